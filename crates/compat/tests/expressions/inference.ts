declare const flag: boolean;
declare function same<T>(value: T): T;

// Array literals are united, and come after the other candidates.
declare function either<T>(first: T, second: T): T;
either([1], ["a"]); // is: number[] | string[]
declare function unwrap<T>(box: { value: T } | { value: T[] }): T;
unwrap({ value: [1] }); // is: number

// A default is the context of the value that it stands in for.
const { mode = "fast" } = { mode: "slow" };
mode; // is: "fast" | "slow"
const [level = 1] = [2];
level; // is: 1 | 2
let { loose = "fast" } = { loose: "slow" };
loose; // is: string
function resize({ width = 1 } = { width: 2 }) {}
declare const width: {} extends Parameters<typeof resize>[0] ? "optional" : "required";
width; // is: "optional"

// A binding starts with the part of the initializer that it gets.
const { outer: [inner], absent = 1 }: { outer: [string | number]; absent?: 1 | 2 } = { outer: ["a"] };
inner; // is: string
absent; // is: 1 | 2

// A default has been applied by the time that a closure runs.
const later: (limit?: number | string) => () => void = (limit = 1) => () => {
  limit; // is: number | string
  limit = 2;
};

// A callback takes over the type parameters of its context.
declare function scoped<Out>(body: <Key extends string>(key: Key) => Out): Out;
scoped((key) => [key]); // is: string[]
declare function overloaded(body: <Key>(key: Key) => Key): "generic";
declare function overloaded(body: unknown): "other";
overloaded((key) => key); // is: "generic"

// Written type arguments must meet an overload's constraints.
declare function read<T extends { id: number }>(key: string): T[];
declare function read<T>(key: string): T;
read<string>("a"); // is: string

// Two instantiations of an intersection correspond member by member.
interface Brand<T> {}
type Token<T> = symbol & Brand<T>;
declare function inject<T>(token: Token<T> | string): T;
declare const token: Token<number>;
inject(token); // is: number

// A variable that takes its type from its values offers them no context.
declare function stored<T = string>(): T;
function restore() {
  let path;
  path = stored();
  path; // is: string
}

// A function that is inferred as a whole keeps the literals that its first context kept.
same(() => 1); // is: () => 1
declare function action<T extends () => { done: boolean }>(run: T): T;
action(() => ({ done: true }))(); // is: { done: true }

// A union of overloaded functions has the signatures that every member can serve.
declare const find: { (id: number): 1; (name: string, exact?: boolean): 2 } | { (id: number): 3; (name: string): 4 };
find("a"); // is: 2 | 4

// What is not inferred yet counts as `never` inside an object type.
declare function lazy<T>(load: () => Promise<T | { default: T }>): T;
lazy(() => {
  return new Promise((resolve) => {
    resolve; // is: (value: { default: never } | PromiseLike<{ default: never }>) => void
  });
});

// After the call is resolved, `this` is the literal itself.
declare function register<T extends { run(): unknown; enabled?: boolean }>(action: T): T;
register({
  enabled: true,
  run() {
    this.enabled; // is: true
    return this.enabled;
  },
});

// Only the first spread that adds something keeps its index signature.
declare const counts: Record<string, number>;
declare const opaque: object;
({ ...opaque, ...counts }).total; // is: number

// A function that the first overload gave no context infers its result without one.
declare function fallback<T = never>(): T;
declare function define<T>(setup: (props: T) => void): "function";
declare function define<T>(options: { setup(): T | void }): T[];
define({ setup: () => fallback() }); // is: never[]

// A constraint that leads back to the type proves nothing.
declare function classify<T>(witness: T): { (value: T & undefined): "absent"; (value: unknown): "other" };
function present<T, K extends keyof T>(slot: Partial<T>[K], value: Partial<T>[K] & {}) {
  classify(slot)(value); // is: "other"
}

// A guard on a discriminant narrows that property, and not the object.
declare function isRound(kind: string): kind is "circle";
function measure(shape: { kind: "circle" } | { kind: "square" }) {
  if (isRound(shape.kind)) {
    shape.kind; // is: "circle"
    shape; // is: { kind: "circle" } | { kind: "square" }
  }
}
