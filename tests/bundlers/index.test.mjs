// The project index: what it adds, how it ages, and what happens without it.
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { readFileSync, renameSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { it } from "node:test";
import { App, REPOSITORY } from "./support/app.mjs";
import { CLEAN, CROSS_FILE, ERROR, WARNING, courier, insured } from "./support/sources.mjs";

const HAZARD = ["method-bivariance"];

function indexed(files = {}, ...args) {
  const app = new App({ ...CROSS_FILE, ...files });
  app.index(...args);
  return app;
}

it("sees imported types, unless told not to", () => {
  const app = indexed();
  assert.deepEqual(app.transform("src/insured.ts").rules, HAZARD);
  assert.equal(app.transform("src/insured.ts", { index: false }).shown, "");
});

it("checks an edited module against the snapshot", () => {
  const app = indexed();
  app.write({ "src/insured.ts": `\n\n${insured()}` });
  assert.match(app.transform("src/insured.ts").shown, /5 \| +deliver\(parcel: InsuredParcel\)/);
  app.write({ "src/insured.ts": insured().replace("deliver(", "insure(") });
  assert.equal(app.transform("src/insured.ts").shown, "");
});

it("finds an import cycle through the index, also in a module that was edited since", () => {
  const checkout = (from) => `import { rates } from "${from}";\nexport const shipping = rates.standard;\n`;
  const app = indexed({
    "src/shop/index.ts": 'export * from "./checkout";\nexport * from "./rates";\n',
    "src/shop/rates.ts": "export const rates = { standard: 5 };\n",
    "src/shop/checkout.ts": checkout("./index"),
  });
  assert.deepEqual(app.transform("src/shop/checkout.ts").rules, ["import-cycle"]);
  app.write({ "src/shop/checkout.ts": `\n${checkout("./index")}` });
  assert.deepEqual(app.transform("src/shop/checkout.ts").rules, ["import-cycle"]);
  app.write({ "src/shop/checkout.ts": checkout("./rates") });
  assert.deepEqual(app.transform("src/shop/checkout.ts").rules, []);
});

it("keeps the tsconfig's options and aliases, globals and the DOM for a new module", () => {
  const app = indexed({
    "tsconfig.json": { compilerOptions: { strict: true, strictFunctionTypes: false, paths: { "@/*": ["./src/*"] } } },
    "soundcheck.json": { preset: "strict" },
    "src/globals.d.ts": "interface Labelled { label: string }",
    "src/insured.ts": insured("@/courier"),
  });
  app.write({
    "src/new/alias.ts": insured("@/courier"),
    "src/new/relative.ts": insured("../courier.js"),
    "src/new/dom.ts": "export const input = (node: Element) => node as HTMLInputElement;",
    "src/new/global.ts": "export const named = (item: Labelled) => item as Labelled & { name: string };",
    "src/new/loose.ts": "export const show: (id: string | number) => void = (id: string) => void id.trim();",
  });
  const rules = ["alias", "relative", "dom", "global", "loose"].map((name) => app.transform(`src/new/${name}.ts`).rules);
  assert.deepEqual(rules, [HAZARD, HAZARD, ["unsound-downcast"], ["unsound-downcast"], ["function-bivariance"]]);
});

it("hides what the command line hides, and shows it under the same settings", () => {
  const lookUp = "export const input = (node: Element) => node as HTMLInputElement;\n";
  const app = indexed({ "src/dom.ts": lookUp });
  assert.deepEqual([app.findings("src/dom.ts").length, app.findings("src/dom.ts", "--preset", "strict").length], [0, 1]);
  assert.equal(app.transform("src/dom.ts").shown, "");
  for (const options of [{ preset: "strict" }, { confidence: "possible" }, { rules: { "unsound-downcast": ["warn", { confidence: "possible" }] } }]) {
    assert.match(app.transform("src/dom.ts", options).shown, /^warning\[unsound-downcast\][^]*confidence: possible/);
  }
});

it("notices an edit to a direct import, in either direction", () => {
  const app = indexed();
  app.write({ "src/courier.ts": courier("InsuredParcel") });
  assert.deepEqual(app.transform("src/insured.ts").rules, []);
  app.index();
  app.write({ "src/courier.ts": courier("Parcel") });
  assert.deepEqual(app.transform("src/insured.ts").rules, HAZARD);
});

it("stays within the host's budget when two hundred imports have changed", () => {
  const names = Array.from({ length: 200 }, (_, number) => `src/part${number}/a.ts`);
  const parts = (text) => Object.fromEntries(names.map((name) => [name, text]));
  const app = indexed({ ...parts(CLEAN), "src/insured.ts": insured() + names.map((name) => `import "../${name}";\n`).join("") });
  app.write(parts(CLEAN + "\n"));
  assert.deepEqual(app.transform("src/insured.ts").rules, HAZARD);
});

it("reads a snapshot of up to 48 MiB, and says so when it is larger", () => {
  const incompressible = (mebibytes) => `// ${randomBytes((mebibytes * 3) << 18).toString("base64")}`;
  const app = indexed({ "src/large.ts": incompressible(45) });
  app.write({ "src/insured.ts": `\n${insured()}`, "src/courier.ts": `\n${courier("Parcel")}` });
  assert.deepEqual(app.transform("src/insured.ts").rules, HAZARD);
  app.write({ "src/larger.ts": incompressible(4) });
  app.index();
  app.write({ "src/insured.ts": insured() });
  assert.match(app.transform("src/insured.ts").shown, /checked alone.*too large/);
});

it("applies the baseline before and after an edit", () => {
  const app = new App(CROSS_FILE);
  app.must("soundcheck", ["--write-baseline", "baseline.json"]);
  app.index("--baseline", "baseline.json");
  assert.equal(app.transform("src/insured.ts").shown, "");
  app.write({ "src/insured.ts": WARNING + insured() });
  assert.deepEqual(app.transform("src/insured.ts").rules, ["unsound-downcast"]);
});

it("only warns of a rule that is newer than the baseline, and says how to accept it", () => {
  const app = indexed({ "baseline.json": { version: 1, rules: [], files: {} } }, "--baseline", "baseline.json");
  for (const edit of ["", "\n"]) {
    app.write({ "src/insured.ts": insured() + edit });
    const { fails, rules, shown } = app.transform("src/insured.ts");
    assert.deepEqual([fails, rules], [false, HAZARD]);
    assert.match(shown, /newer than the baseline.*--write-baseline baseline\.json/);
  }
});

it("lets the plugin's options win over those of the index, and keeps its flags", () => {
  const app = indexed({ "src/a.ts": ERROR }, "--rule", "empty-interface=warn");
  const { fails, rules } = app.transform("src/insured.ts", { rules: { "method-bivariance": "warn" } });
  assert.deepEqual([fails, rules], [false, HAZARD]);
  app.write({ "src/a.ts": `\n${ERROR}` });
  assert.match(app.transform("src/a.ts").shown, /^warning\[empty-interface\]/);
});

it("carries a configuration from above the working folder", () => {
  const app = new App({ "soundcheck.json": { overrides: [{ files: ["web/old/**"], rules: { "empty-interface": "off" } }] } });
  app.write({ "web/old/a.ts": CLEAN, "web/a.ts": CLEAN });
  app.must("soundcheck", ["index"], { cwd: "web" });
  app.write({ "web/old/a.ts": ERROR, "web/a.ts": ERROR });
  assert.deepEqual(["old/a.ts", "a.ts"].map((file) => app.transform(file, {}, { cwd: "web" }).fails), [false, true]);
});

it("is silent on a file that the command line reads but does not lint", () => {
  const app = indexed({ "src/a.ts": 'import "../vendor/b";', "vendor/b.ts": ERROR }, "src");
  assert.equal(app.transform("vendor/b.ts").shown, "");
});

const FILE = ".soundcheck/index";
const change = (edit) => (app) => app.write({ [FILE]: edit(readFileSync(app.path(FILE))) });

for (const [state, spoil, expected] of [
  ["missing", (app) => app.remove(FILE), /is missing/],
  ["empty", change(() => ""), /is damaged/],
  ["cut short", change((bytes) => bytes.subarray(0, bytes.length >> 1)), /is damaged/],
  ["old", change((bytes) => Buffer.concat([Buffer.from("soundcheck index 0"), bytes.subarray(18)])), /another version/],
  ["from release 0.1.0", change(() => readFileSync(join(REPOSITORY, "tests/cli/release/stored/index"))), /another version/],
  ["behind a link", (app) => (renameSync(app.path(".soundcheck"), app.path("moved")), symlinkSync("moved", app.path(".soundcheck"))), /symbolic link/],
]) {
  it(`checks the module alone, and says so, when the index is ${state}`, () => {
    const app = indexed({ "src/insured.ts": insured() + WARNING });
    spoil(app);
    const { fails, shown, rules } = app.transform("src/insured.ts");
    assert.deepEqual([fails, rules], [false, ["unsound-downcast"]]);
    assert.match(shown, /src\/insured\.ts was checked alone/);
    assert.match(shown, expected);
  });
}

it("tells a project that never had an index once, not once for each module", () => {
  const files = { "a.ts": insured(), "b.ts": insured(), "c.ts": insured() };
  const { printed } = new App(files).transformAll(Object.keys(files));
  assert.equal(printed.match(/there is no index/g)?.length, 1, printed);
});

it("is written beside a file that does not parse, but not under bad settings", () => {
  const app = new App({ ...CROSS_FILE, "src/broken.ts": "let = ;;(" });
  const refused = app.run("soundcheck", ["index", "--options", '{ "rule": {} }']);
  assert.deepEqual([refused.status, refused.stdout], [2, ""]);
  assert.match(refused.output, /bad options: .*`rules`/);
  const { status, output } = app.run("soundcheck", ["index"]);
  assert.equal(status, 2);
  assert.match(output, /src\/broken\.ts/);
  assert.deepEqual(app.transform("src/insured.ts").rules, HAZARD);
});
