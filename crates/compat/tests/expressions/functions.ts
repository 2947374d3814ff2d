declare const flag: boolean;
declare function fail(): never;

function one() { return 1; }
one(); // is: number
function sign() { return flag ? 1 : -1; }
sign(); // is: 1 | -1
function sometimes() { if (flag) return "yes"; }
sometimes(); // is: "yes" | undefined
function always() { if (flag) return "yes"; fail(); }
always(); // is: string
function covered(side: "port" | "starboard") {
  switch (side) {
    case "port": return [side];
    case "starboard": return [];
  }
}
covered("port"); // is: "port"[]
function countdown(from: number) { if (from === 0) return "done"; return countdown(from - 1); }
countdown(3); // is: string
const throws = () => { throw new Error(); };
throws; // is: () => never

async function later() { return flag ? Promise.resolve(1) : "now"; }
later(); // is: Promise<number | "now">
async function waits<T>(value: T, thenable: { then(done: (value: Date) => void): void }) {
  await value; // is: Awaited<T>
  await thenable; // is: Date
  await Promise.all([later(), flag]); // is: [number | "now", boolean]
}

function* counts() { yield 1; yield 2; return "end"; }
counts(); // is: Generator<1 | 2, string, unknown>
function* delegates() {
  yield* counts(); // is: string
}
function* asks(): Generator<string, void, Date> {
  yield ""; // is: Date
}
async function* streams() { yield later(); }
async function reads() {
  for await (const item of streams()) {
    item; // is: number | "now"
  }
}
declare const handmade: { [Symbol.iterator](): { next(): { done: false; value: Date } | { done: true; value: null } } };
[...handmade]; // is: Date[]

// Inferred predicates.
declare const mixed: (string | number | null)[];
mixed.filter((item) => item !== null); // is: (string | number)[]
mixed.filter((item) => typeof item === "string"); // is: string[]
mixed.filter((item) => !!item); // is: (string | number | null)[]
function isText(value: unknown) { return typeof value === "string"; }
mixed.find(isText); // is: string | undefined

// An alias that recurs through the default of a type parameter.
type Tree = Leaf | Wrapper;
interface Leaf { kind: "leaf" }
interface Wrapper<Inner = Tree> { kind: "wrapper"; inner: Inner }
function unwrap(tree: Tree) {
  if (tree.kind === "wrapper") {
    tree.inner.kind; // is: "leaf" | "wrapper"
  }
}
