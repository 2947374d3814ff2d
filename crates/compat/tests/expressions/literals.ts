declare const flag: boolean;
declare const count: number;
declare const label: string;
enum Tide { Low, High }

// A constant keeps its literal, and anything that can change widens it.
const fixed = "ebb";
fixed; // is: "ebb"
let loose = fixed;
loose; // is: string
const pinned: "ebb" = "ebb";
let stillPinned = pinned;
stillPinned; // is: "ebb"
const boxed = { tide: Tide.Low, depth: -1, flag: true };
boxed; // is: { tide: Tide; depth: number; flag: boolean }
const list = [1, "two"];
list; // is: (string | number)[]
const frozen = { sizes: [1, 2], name: `n${fixed}` } as const;
frozen; // is: { readonly sizes: readonly [1, 2]; readonly name: "nebb" }
`${count}px` as const; // is: `${number}px`
`${count}px`; // is: string
const checked = { tide: "ebb" } satisfies { tide: "ebb" | "flood" };
checked; // is: { tide: "ebb" }
const token = Symbol();
let copy = token;
copy; // is: symbol

// Literals in one union gain each other's keys.
const either = flag ? { width: 1 } : { height: 2 };
either.width; // is: number | undefined
const rows = [{ id: 1 }, { id: 2, note: "" }];
rows[0].note; // is: string | undefined
const many = [{ n: 1 }, { n: 2 }, { n: 3 }, { n: 4 }, { n: 5 }, { n: 6 }, { n: 7 }, { n: 8 }, { n: "" }];
many[0].n; // is: string | number
const keyed = { [label]: count };
keyed; // is: { [key: string]: number }

// Spread.
declare const patch: { depth?: string; extra: null };
const patched = { ...boxed, ...patch };
patched.depth; // is: string | number
const perhaps = { ...(flag && { deep: count }) };
perhaps.deep; // is: number | undefined
class Buoy { lit = true; blink() {} }
const plain = { ...new Buoy() };
plain; // is: { lit: boolean }
function merge<A extends object, B extends object>(a: A, b: B) {
  ({ ...a, ...b }); // is: A & B
}
declare const pair: [string, number];
[...pair, flag] as const; // is: readonly [string, number, boolean]
[...new Set([count])]; // is: number[]

// Destructuring.
const [first, ...others] = pair;
first; // is: string
others; // is: [number]
const { depth = 0, ...remainder } = patch;
depth; // is: string | 0
remainder; // is: { extra: null }
const [left, right] = [count, label];
right; // is: string
function omit<T extends { id: number }>({ id, ...rest }: T) {
  rest; // is: Omit<T, "id">
}
function configure({ retries = 3 } = {}) {
  retries; // is: number
}

// Operators.
count + label; // is: string
2n * 3n; // is: bigint
label && count; // is: "" | number
patch.depth ?? null; // is: string | null
patch.depth || count; // is: string | number
patch.depth?.length; // is: number | undefined
patch.depth!; // is: string
(patch.depth = "", label); // is: string
declare const cleanup: (() => number) | undefined;
cleanup?.(); // is: number | undefined

// Loops.
for (const [key, value] of new Map([[label, count]])) {
  value; // is: number
}
function keys<T extends object>(subject: T) {
  for (const key in subject) {
    key; // is: Extract<keyof T, string>
  }
}

// An assertion inside an optional chain does not end it, but a parenthesis does.
declare const nest: { inner?: { size(): number } } | undefined;
nest?.inner!.size(); // is: number | undefined
(nest?.inner)!.size(); // is: number

declare const scores: { [name: string]: number };
const { [label]: dropped, ...kept } = scores;
kept; // is: { [name: string]: number }
