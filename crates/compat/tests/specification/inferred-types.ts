// An array literal is the last candidate for a type argument.
type Batch<V> = { mode: "one"; load: V } | { mode: "many"; load: V[] };
declare function firstOf<V>(batch: Batch<V>): V;
const firstWord = firstOf({ mode: "many", load: ["x", "y"] });

// A destructuring default joins the property's widened literal type.
let { side = "left" as "left" } = { side: "right" };

// A destructured variable with a declared union type is narrowed by its initial value.
let [phase]: ["draft" | "final"] = ["draft"];
const { stage }: { stage: "draft" | "final" } = { stage: "draft" };

// A generic callback's own type parameter must not leak into the outer inference.
declare function withScope<Out>(body: <Tag>(token: Tag) => Out): Out;
declare function withCount<Out>(body: <N extends number>(count: N) => Out): Out;
const scoped = withScope((token) => token);
const counted = withCount((count) => count);

// Calling a union of overloaded function types.
interface Lax { (key: number): number; (key: string, hint?: string): boolean }
interface Exact { (key: number): number; (key: string): string }
declare const lookup: Lax | Exact;
const looked = lookup("k");
interface Typed { (key: number): number; (key: string): string }
interface Loose { (key: number): number; (key: any): any }
declare const read: Typed | Loose;
const readOut = read("k");

// Inference from `Pick<T, K>` where K's constraint is another type parameter.
declare function whole<R, Keys extends keyof R, Chosen extends Keys>(part: Pick<R, Chosen>): R;
const rebuilt = whole({ size: 1 });

// Generic signatures whose parameters intersect a type parameter.
type TakesScalar = <V>(value: (V & string) | (V & number)) => void;
type TakesFlag = <V>(value: (V & 0) | (V & 1)) => void;
type TakesKey = <R, K extends keyof R>(key: keyof R & K) => void;
type TakesBoth = <P extends string | number, Q extends string | number>(key: P & Q) => void;

// The rest of a variadic tuple, after more arguments than the fixed part.
declare function preset<Head extends unknown[], Tail extends unknown[]>(
  run: (...all: [...Head, ...Tail]) => void, ...head: Head): (...tail: Tail) => void;
declare function logLine(level: number, ...words: string[]): void;
const logMore = preset(logLine, 1, "a", "b");

// A spread leaves out a key that a later operand declares private.
class Shown { level = 1 }
class Hidden { private level?: number }
const merged = { ...new Shown(), ...new Hidden() };

// yes: typeof firstWord -> string
// no: typeof firstWord -> string[]
// yes: typeof side -> "left" | "right"
// no: string -> typeof side
// yes: typeof phase -> "draft"
// yes: typeof stage -> "draft"
// yes: number -> typeof scoped
// yes: number -> typeof counted
// no: typeof looked -> number
// yes: typeof looked -> string | boolean
// yes: typeof readOut -> boolean
// yes: typeof readOut -> string
// no: string -> typeof rebuilt
// yes: typeof rebuilt -> { size: number }
// yes: TakesScalar -> TakesFlag
// yes: TakesKey -> TakesBoth
// no: typeof logMore -> (flag: boolean) => void
// yes: {} -> typeof merged

// An empty interface that extends `any` is compared as `any`.
type Anything = any;
interface Open extends Anything {}
// yes: Open -> { id: number }
