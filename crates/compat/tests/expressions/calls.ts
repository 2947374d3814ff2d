declare const words: string[];
declare function same<T>(value: T): T;
declare function wrap<T>(value: T): { value: T };

same("a"); // is: "a"
wrap("a"); // is: { value: string }
wrap<number>(1); // is: { value: number }
words.map((word) => word.length); // is: number[]
words.reduce((sum, word) => sum + word.length, 0); // is: number
new Map([["a", 1]]); // is: Map<string, number>
Promise.resolve(1).then((one) => [one]); // is: Promise<number[]>
declare function nothingKnown<T>(from: T[]): T;
nothingKnown(0 as any); // is: unknown

// Overloads.
declare function parse(text: string): number;
declare function parse(text: string, radix: 16): bigint;
declare function parse(value: number): string;
parse(""); // is: number
parse("", 16); // is: bigint
parse(1); // is: string
interface Factory { make(kind: string): "earlier" }
interface Factory { make(kind: string): "later" }
declare const factory: Factory;
factory.make(""); // is: "later"
declare function on(event: "tick", handle: (at: number) => void): void;
declare function on(event: "text", handle: (line: string) => void): void;
on("text", (line) => {
  line; // is: string
});

// What is expected of the result counts.
declare function listen<T>(handle: (value: T) => void): (value: T) => void;
const listener: (value: Date) => void = listen((value) => {
  value; // is: Date
});
declare function lazily<T>(make: () => T): T;
const mode: { mode: "on" } = lazily(() => {
  const made = 1;
  made; // is: 1
  return { mode: "on" };
});

// Callbacks wait for the other arguments, and teach those after them.
declare function apply<A, B>(change: (value: A) => B, value: A): B;
apply((value) => [value], 1); // is: number[]
declare function staged<T>(steps: { make: (seed: number) => T; use: (made: T) => void }): T;
staged({
  make: (seed) => [seed],
  use: (made) => {
    made; // is: number[]
  },
});

// `const` type parameters, literal constraints and rest parameters.
declare function exact<const T>(value: T): T;
exact({ sizes: [1, 2] }); // is: { readonly sizes: readonly [1, 2] }
declare function named<N extends string>(options: { name: N; note?: string }): N[];
named({ name: "left" }); // is: "left"[]
declare function all<T extends unknown[]>(...values: T): T;
all(1, "a"); // is: [number, string]
declare function tags<T extends readonly [string, ...string[]]>(...values: T): T;
declare function tags(): [];
function forward<S extends "a" | "b">(tag: S) {
  tags(tag, "c"); // is: [S, "c"]
}
declare function either<T extends readonly (string | number)[]>(...values: T): { all: T };
declare function either(...values: boolean[]): null;
function forwardAgain<S extends string | number>(tag: S) {
  either(tag); // is: { all: [S] }
}

// Generic functions as arguments and results.
declare function pipe<A, B, C>(value: A, first: (a: A) => B, second: (b: B) => C): C;
declare function each<A, B>(change: (value: A) => B): (list: A[]) => B[];
pipe(words, each((word) => word.length), wrap); // is: { value: number[] }
declare function compose<A, B, C>(first: (a: A) => B, second: (b: B) => C): (a: A) => C;
compose(wrap, same)(1); // is: { value: number }

// Tagged templates, `super` and `this`.
declare function sql<T>(texts: TemplateStringsArray, value: T): T[];
sql`${words}`; // is: string[][]
class Vessel<T> {
  constructor(readonly load: (cargo: T) => void) {}
  self() { return this; }
}
class Barge extends Vessel<number> {
  draft;
  constructor() {
    super((cargo) => {
      cargo; // is: number
    });
    this.draft = "deep";
  }
  check() {
    super.self(); // is: this
    const { load } = this;
    load; // is: (cargo: number) => void
  }
}
new Barge().self(); // is: Barge
new Barge().draft; // is: string
const counter = {
  total: 0,
  read() { return this.total; },
};
counter.read(); // is: number
declare function component<D>(options: { data: D; methods: Record<string, () => void> & ThisType<D> }): void;
component({
  data: { open: true },
  methods: {
    toggle() {
      this.open; // is: boolean
    },
  },
});

// A tag chooses among the members of an expected union.
type Field = { kind: "text"; check(value: string): void } | { kind: "size"; check(value: number): void };
const field: Field = {
  kind: "size",
  check(value) {
    value; // is: number
  },
};
((given) => {
  given; // is: string[]
})(words);

// A function that is itself what is inferred gives itself no parameter types.
declare function remember<F extends Function>(callback: F): F;
remember((quiet = false) => {
  quiet; // is: boolean
});

// Callbacks alone say nothing through a mapped type, so the expected result decides.
declare function define<T extends { id: string }>(setUp: (made: T) => void, methods: { [K in keyof T]?: T[K] }): T;
const defined: { id: string; rename(to: string): void } = define(
  (made) => {
    made.rename; // is: (to: string) => void
  },
  { rename(to) {} },
);

declare function unbox<T extends unknown[]>(...boxes: [...{ [K in keyof T]: { value: T[K] } }]): T;
function unboxAll<U extends unknown[]>(...boxes: [...{ [K in keyof U]: { value: U[K] } }]) {
  unbox(...boxes); // is: U
}

const starter: { modes: ["on"] } = class {
  static modes = ["on"];
  static check() {
    this.modes; // is: ["on"]
  }
};

// A constraint that forbids other keys still expects literals for its own.
type Only<Known, Given> = Known & { [K in Exclude<keyof Given, keyof Known>]: never };
declare function run<O extends Only<{ quiet?: boolean }, O>>(options: O): O["quiet"];
run({ quiet: true }); // is: true

// A property written beside a spread can rule an overload out.
declare function stop(options: { after?: number }): "plain";
declare function stop(options: { after?: number; force?: true }): "forced";
declare const timing: { after?: number };
stop({ ...timing, force: true }); // is: "forced"
