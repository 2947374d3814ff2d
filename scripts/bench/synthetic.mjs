// Single files for the benchmark. Each `size` is a count of repeated parts.

/**
 * @param {number} size
 * @param {(index: number) => string} part
 */
const repeat = (size, part) => Array.from({ length: size }, (_, index) => part(index)).join("\n");

export const DOM_FILE = `export function watch(form: HTMLFormElement, report: (text: string) => void) {
  const field = form.querySelector("#name") as HTMLInputElement;
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    report((event.target as HTMLFormElement).action + field.value);
  });
  return document.body.appendChild(form);
}
`;

/** @param {number} size */
export const longFile = (size) =>
  repeat(size, (n) => `export interface Item${n} { id: number; label: string; tags: string[] }
export interface Priced${n} extends Item${n} { price: number }
export function total${n}(items: Item${n}[], extra: Priced${n}): number {
  const all: Item${n}[] = [...items, extra];
  return all.map((item) => (item as Priced${n}).price).reduce((sum, price) => sum + price, 0);
}`);

/** @param {number} size */
export const wideUnion = (size) => `${repeat(size, (n) => `export interface Event${n} { kind: "event${n}"; value${n}: number }`)}
export type AnyEvent =
${repeat(size, (n) => `  | Event${n}`)};
declare function send(event: AnyEvent): void;
${repeat(size, (n) => `export function relay${n}(event: AnyEvent) {
  if (event.kind === "event${n}") send(event);
  send({ kind: "event${n}", value${n}: (event as Event${n}).value${n} });
}`)}
`;

/**
 * A tree of classes, each with two subclasses.
 * @param {number} size
 */
export const classTree = (size) => hierarchy(size, (n) => Math.floor(n / 2));

/**
 * One chain of classes.
 * @param {number} size
 */
export const classChain = (size) => hierarchy(size, (n) => n);

/**
 * @param {number} size
 * @param {(index: number) => number} baseOf
 */
const hierarchy = (size, baseOf) => `export class Layer0 { accept(input: string): number { return input.length; } }
${repeat(size, (n) => `export class Layer${n + 1} extends Layer${baseOf(n)} {
  field${n} = ${n};
  override accept(input: string): number { return super.accept(input) + this.field${n}; }
}
export const layer${n}: Layer${baseOf(n)} = new Layer${n + 1}();`)}
`;
