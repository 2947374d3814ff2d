class Boat { hull = 1; isYacht(): this is Yacht { return this instanceof Yacht; } }
class Yacht extends Boat { sails = 2 }
type Shape = { kind: "round"; radius: number } | { kind: "flat"; width: number } | { kind: "none" };
declare function isText(value: unknown): value is string;
declare function assert(condition: unknown): asserts condition;
declare function assertText(value: unknown): asserts value is string;

function kinds(value: string | number[] | (() => void) | null, anything: unknown) {
  if (typeof value === "object") {
    value; // is: number[] | null
  } else if (typeof value !== "function") {
    value; // is: string
  }
  if (anything) {
    anything; // is: {}
  }
  anything; // is: unknown
  if (typeof anything === "object" && anything !== null && "size" in anything) {
    anything.size; // is: unknown
  }
  if (anything === "exact") {
    anything; // is: "exact"
  }
}

function classes(boat: Boat | string) {
  if (boat instanceof Yacht) {
    boat; // is: Yacht
  } else if (!isText(boat) && boat.isYacht()) {
    boat; // is: Yacht
  }
  boat; // is: Boat | string
}

function tags(shape: Shape, holder: { shape?: Shape }) {
  if ("radius" in shape) {
    shape.kind; // is: "round"
  }
  if (holder.shape?.kind === "flat") {
    holder.shape; // is: { kind: "flat"; width: number }
  }
  switch (shape.kind) {
    case "round":
    case "flat":
      shape.kind; // is: "round" | "flat"
      break;
    default:
      shape; // is: { kind: "none" }
  }
  switch (true) {
    case shape.kind === "round":
      shape.radius; // is: number
  }
}

function switchesOnTypeof(value: string | number | boolean) {
  switch (typeof value) {
    case "string":
      return;
    default:
      value; // is: number | boolean
  }
}

function assertions(first: string | null, second: unknown) {
  assert(first !== null);
  first; // is: string
  assertText(second);
  second; // is: string
}

function generics<T extends string | undefined, S extends Shape, U>(text: T, shape: S, other: U) {
  if (text !== undefined) {
    text.length; // is: number
  }
  if (shape.kind === "round") {
    shape.radius; // is: number
  }
  if (other != null) {
    other; // is: U & {}
  }
  if (isText(other)) {
    other; // is: U & string
  }
}

function aliases(value: string | number, shape: Shape) {
  const isNumber = typeof value === "number";
  if (isNumber) {
    value; // is: number
  }
  const { kind } = shape;
  if (kind === "flat") {
    shape.width; // is: number
  }
}

function together({ ok, result }: { ok: true; result: number } | { ok: false; result: Error }) {
  if (ok) {
    result; // is: number
  }
}
declare function finish(report: (...outcome: [true, number] | [false, Error]) => void): void;
finish((ok, result) => {
  if (!ok) {
    result; // is: Error
  }
});

function keys(table: Record<string, string | null>, key: string) {
  if (table[key] !== null) {
    table[key]; // is: string
  }
}

function constantKeys(table: Record<string, string | null>) {
  const key = "name";
  if (table[key] !== null) {
    table.name; // is: string
  }
}

type Check = (value: unknown) => boolean;
function unionsOfGuards(value: string | number | null, either: typeof isText | ((value: unknown) => value is number), loose: typeof isText | Check) {
  if (either(value)) {
    value; // is: string | number
  }
  if (loose(value)) {
    value; // is: string | number | null
  }
}

type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9 | 10 | 11;
function wide(tagged: { [D in Digit]: { tag: D; value: [D] } }[Digit]) {
  switch (tagged.tag) {
    case 3:
    case 4:
      tagged.value; // is: [3] | [4]
  }
  if (tagged.tag === 7) {
    tagged.value; // is: [7]
  }
}
