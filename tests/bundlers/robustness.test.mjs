// Modules that must not hang, trap or abort a build.
import assert from "node:assert/strict";
import { it } from "node:test";
import { App } from "./support/app.mjs";
import { documented } from "./support/hosts.mjs";
import { ERROR, WARNING } from "./support/sources.mjs";

const repeat = (count, line) => Array.from({ length: count }, (_, number) => line(number)).join("\n");

it("passes modules with no code", () => {
  const files = { "empty.ts": "", "blank.ts": "\n", "comment.ts": "// é", "shebang.ts": "#!/usr/bin/env node", "mark.ts": "\ufeff" };
  const { results, printed } = new App(files).transformAll(Object.keys(files));
  assert.deepEqual([results, printed], [Object.keys(files).map(() => ({ isUnchanged: true })), ""]);
});

it("checks a module of types alone, and code that has no file name", () => {
  const app = new App({ "types.ts": "export interface Marker {}" });
  for (const file of ["types.ts", { text: ERROR }, { text: `${ERROR}export const view = <p>{total}</p>;` }]) {
    assert.deepEqual(app.transform(file).rules, ["empty-interface"]);
  }
});

it("points at the right place after a byte-order mark, CRLF and emoji", () => {
  const app = new App({ "é a.ts": `\ufeff// 😀\r\n${WARNING.replace("return", '"😀"; return').replaceAll("\n", "\r\n")}` });
  assert.match(app.transform("é a.ts").shown, /--> é a\.ts:3:16\n/);
  const { shown } = app.transform("é a.ts", { rules: { "unsound-downcast": "error" } });
  assert.match(shown, /3 \| {3}"😀"; return id as string;\r?\n +: {16}\^{12}\n/);
});

for (const level of ["warn", "error"]) {
  it(`shows 500 findings at the level ${level}, with and without the index`, () => {
    const app = new App({ "a.ts": repeat(500, (number) => `export interface Marker${number} {}`) });
    const options = { rules: { "empty-interface": level } };
    assert.equal(app.transform("a.ts", options).rules.length, 500);
    app.index("--options", JSON.stringify(options));
    assert.equal(app.transform("a.ts", options).rules.length, 500);
  });
}

const nest = (depth, open, core, close) => open.repeat(depth) + core + close.repeat(depth);

/** Code of each shape that makes the parser, the lowering or the checker recurse. */
const SHAPES = {
  parentheses: (depth) => `export const a = ${nest(depth, "(", "1", ")")} as number;`,
  arrays: (depth) => `export const a = ${nest(depth, "[", "1", "]")} as unknown[];`,
  objects: (depth) => `export const a = ${nest(depth, "{ a: ", "1", " }")} as object;`,
  calls: (depth) => `declare function f<T>(x: T): T;\nexport const a = ${nest(depth, "f(", "1", ")")} as number;`,
  callbacks: (depth) => `declare function f<T>(x: () => T): T;\nexport const a = ${nest(depth, "f(() => ", "1", ")")} as number;`,
  blocks: (depth) => `export function f(a: string | number) { ${nest(depth, "if (a) { ", "return a as string | number;", " }")} }`,
  operators: (depth) => `export const a = (${"1 + ".repeat(depth)}1) as number;`,
  methods: (depth) => `export const a = ""${".trim()".repeat(depth)} as string;`,
  typeArguments: (depth) => `declare const a: ${nest(depth, "Array<", "1", ">")};\nexport const b = a as ${nest(depth, "Array<", "number", ">")};`,
  aliases: (depth) => `type T0 = 1;\n${repeat(depth, (n) => `type T${n + 1} = T${n} | ${n};`)}\nexport const a = 1 as T${depth};`,
  variables: (depth) => `const a0 = 1;\n${repeat(depth, (n) => `const a${n + 1} = [a${n}][0];`)}\nexport const a = a${depth} as number;`,
  functions: (depth) => `const f0 = () => 1;\n${repeat(depth, (n) => `const f${n + 1} = () => f${n}();`)}\nexport const a = f${depth}() as number;`,
  bases: (depth) => `interface I0 { a: 1 }\n${repeat(depth, (n) => `interface I${n + 1} extends I${n} { b${n}: 1 }`)}\nexport const f = (a: I${depth}) => a as I0;`,
  members: (depth) => `type A0 = 1; type B0 = number;\n${repeat(depth, (n) => `interface A${n + 1} { a: A${n} } interface B${n + 1} { a: B${n} }`)}\nexport const f = (a: A${depth}) => a as B${depth};`,
  guards: (depth) => `export function f(a: string | number) {\n${repeat(depth, (n) => `if (a === ${n}) a = "";`)}\nreturn a as string | number; }`,
  recursiveType: (depth) => `type Count<T extends 1[]> = T["length"] extends ${depth} ? T : [...Count<[...T, 1]>];\nexport const f = (a: Count<[]>) => a as 1[];`,
};

const NESTED = ["parentheses", "arrays", "objects", "calls", "callbacks", "blocks", "methods", "typeArguments"];
/** Some lie just within the limit of 200 levels, for shapes that take one, two or three each. */
const DEPTHS = [30, 62, 95, 195, 300, 1100];

for (const [shape, code] of Object.entries(SHAPES)) {
  it(`survives deep ${shape}`, () => {
    const files = Object.fromEntries(DEPTHS.map((depth) => [`${depth}.ts`, code(depth)]));
    const app = new App(files);
    const outcomes = (options) => app.transformAll(Object.keys(files), options).results.map(({ error, isUnchanged }) => {
      // Under any plugin, the host cannot read its own program back once lists nest too deep.
      return error?.includes("DepthOverflow") ? "refused by the host" : (error ?? isUnchanged);
    });
    const unchecked = outcomes({ ignore: ["*"] });
    assert.deepEqual(unchecked.slice(0, 2), [true, true]);
    assert.deepEqual(outcomes({ preset: "all" }), unchecked);
  });
}

it("survives the same in Rspack, whose Wasm runtime has half the stack", () => {
  const entries = Object.entries(SHAPES).flatMap(([shape, code]) => {
    // Deeper nesting than this overflows Rspack's own stack.
    const depths = DEPTHS.filter((depth) => depth <= 300 || !NESTED.includes(shape));
    return depths.map((depth) => [`src/${shape}-${depth}.ts`, code(depth)]);
  });
  const app = new App({
    ...Object.fromEntries(entries),
    "src/main.ts": entries.map(([name]) => `import "../${name}";`).join("\n"),
    "rspack.config.mjs": documented("rspack.config.mjs"),
    "soundcheck.json": { preset: "all" },
  });
  const { output } = app.run("rspack", ["build", "--mode", "development"]);
  assert.match(output, /Rspack .*compiled/);
  const errors = output.split(/^(?=ERROR in|WARNING in)/m).filter((message) => message.startsWith("ERROR"));
  assert.deepEqual(errors.filter((error) => !error.includes("DepthOverflow")).map((error) => error.slice(0, 200)), []);
});
