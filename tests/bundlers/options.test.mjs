// Options, files of settings and suppression comments, with each module checked alone.
import assert from "node:assert/strict";
import { symlinkSync } from "node:fs";
import { it } from "node:test";
import { App } from "./support/app.mjs";
import { ERROR, WARNING } from "./support/sources.mjs";

it("sets levels, and shows a warning once even beside an error", () => {
  const app = new App({ "a.ts": ERROR + WARNING });
  const failed = app.transform("a.ts");
  assert.deepEqual([failed.fails, failed.rules], [true, ["empty-interface", "unsound-downcast"]]);
  const passed = app.transform("a.ts", { rules: { "empty-interface": "warn", "unsound-downcast": "off" } });
  assert.deepEqual([passed.fails, passed.rules], [false, ["empty-interface"]]);
});

it("takes a preset and a rule's options", () => {
  const app = new App({ "a.ts": "export const read = (value: unknown) => value as string;\n" });
  assert.deepEqual(app.transform("a.ts").rules, []);
  assert.deepEqual(app.transform("a.ts", { preset: "all" }).rules, ["unsound-downcast"]);
  assert.ok(app.transform("a.ts", { rules: { "unsound-downcast": ["error", { kinds: ["from-unknown"] }] } }).fails);
});

it("matches `ignore` and `overrides` from the working folder", () => {
  const files = ["src/a.ts", "src/a.test.ts", "generated/a.ts"];
  const app = new App(Object.fromEntries(files.map((name) => [name, ERROR])));
  const overrides = [{ files: ["**/*.test.ts"], rules: { "empty-interface": "off" } }];
  const { results } = app.transformAll(files, { ignore: ["generated/**"], overrides });
  assert.deepEqual(results.map(({ error }) => error !== undefined), [true, false, false]);
});

it("obeys suppression comments", () => {
  const app = new App({ "a.ts": "// soundcheck-disable-next-line empty-interface -- a marker\nexport interface Marker {}\n" });
  assert.equal(app.transform("a.ts").shown, "");
});

it("lays the options over soundcheck.json, or over the file that `config` names", () => {
  const app = new App({
    "a.ts": ERROR + WARNING,
    "soundcheck.json": '\ufeff{ "rules": { "empty-interface": "off", "unsound-downcast": "off" }, /* quiet */ }',
    "other.json": { rules: { "unsound-downcast": "off" } },
  });
  assert.deepEqual(app.transform("a.ts").rules, []);
  assert.deepEqual(app.transform("a.ts", { rules: { "unsound-downcast": "warn" } }).rules, ["unsound-downcast"]);
  assert.deepEqual(app.transform("a.ts", { config: "./other.json" }).rules, ["empty-interface"]);
});

it("leaves out what the baseline holds", () => {
  const app = new App({ "src/a.ts": ERROR });
  app.must("soundcheck", ["--write-baseline", "ci/baseline.json"]);
  app.write({ "src/a.ts": WARNING + ERROR });
  assert.deepEqual(app.transform("src/a.ts", { baseline: "ci/baseline.json" }).rules, ["unsound-downcast"]);
});

it("skips JavaScript and node_modules before it reads the options", () => {
  const app = new App({ "a.js": "export const a = 1;", "node_modules/lib/a.ts": ERROR });
  const { results, printed } = app.transformAll(["a.js", "node_modules/lib/a.ts"], { nonsense: true });
  assert.deepEqual([results, printed], [[{ isUnchanged: true }, { isUnchanged: true }], ""]);
});

for (const [options, expected] of [
  [{ rule: {} }, /bad options: .*`rule`.*`rules`/],
  [{ baselin: "a" }, /bad options: .*`baselin`.*`baseline`/],
  [{ rules: { "empty-interfaces": "off" } }, /bad options: .*`empty-interfaces`.*`empty-interface`/],
  [{ rules: { "empty-interface": "loud" } }, /bad options: .*`loud`/],
  [{ ignore: "a.ts" }, /bad options: `ignore` must be an array/],
  [{ index: "yes" }, /bad options: `index` must be true or false/],
  [{ config: 1 }, /bad options: `config` must be the path of a file/],
  [{ report: "a.json" }, /bad options: `report` .*helper/],
  [[], /bad options: they must be an object/],
  [{ config: "missing.json" }, /cannot read missing\.json/],
  [{ config: "broken.json" }, /broken\.json:1:3: /],
  [{ baseline: "../outside.json" }, /cannot read \.\.\/outside\.json: a plugin cannot leave the working folder/],
  [{ config: "link/broken.json" }, /cannot read link\/broken\.json: a plugin cannot follow a symbolic link/],
  [{ config: "deep/link/broken.json" }, /a plugin cannot follow a symbolic link/],
]) {
  it(`refuses ${JSON.stringify(options)}`, () => {
    const app = new App({ "a.ts": "export {};", "broken.json": '{ "rule": {} }', "deep/b.ts": "" });
    symlinkSync(".", app.path("link"));
    symlinkSync("..", app.path("deep/link"));
    const { fails, shown } = app.transform("a.ts", options);
    assert.ok(fails);
    assert.match(shown, expected);
  });
}
