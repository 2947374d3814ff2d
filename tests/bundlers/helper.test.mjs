// `swc-plugin-soundcheck/config`.
import assert from "node:assert/strict";
import { it } from "node:test";
import { App } from "./support/app.mjs";
import { CLEAN, CROSS_FILE, ERROR } from "./support/sources.mjs";

function call(app, options, env) {
  const script = `console.log(JSON.stringify(require("swc-plugin-soundcheck/config").soundcheck(${JSON.stringify(options)})))`;
  return app.run("node", ["--eval", script], { env });
}

const entryOptions = (app, options = {}) => JSON.parse(call(app, options).stdout)[1];

it("hands its options to the index, the report and the plugin", () => {
  const app = new App({ ...CROSS_FILE, "src/old.ts": ERROR, "scripts/a.ts": ERROR });
  app.must("soundcheck", ["--only", "empty-interface", "src", "--write-baseline", "baseline.json"]);
  const rules = { "method-bivariance": "warn" };
  const options = entryOptions(app, { rules, paths: ["src"], baseline: "baseline.json", report: "out/report.json" });
  const expected = app.findings("src", "--rule", "method-bivariance=warn", "--baseline", "baseline.json");
  assert.equal(expected.length, 1);
  assert.deepEqual(JSON.parse(app.read("out/report.json")).findings, expected);
  assert.match(app.transform("src/insured.ts", options).shown, /^warning\[method-bivariance\]/);
  assert.equal(app.transform("src/old.ts", options).shown, "");
});

it("changes the entry, and so the bundler's cache key, only when the findings change", () => {
  const app = new App({ "a.ts": CLEAN });
  const first = entryOptions(app);
  app.write({ "a.ts": `${CLEAN}\n` });
  assert.deepEqual(entryOptions(app), first);
  app.write({ "a.ts": ERROR });
  assert.notDeepEqual(entryOptions(app), first);
});

it("leaves a syntax error to the bundler", () => {
  const { status, output } = call(new App({ "a.ts": CLEAN, "broken.ts": "let = ;;(" }), {});
  assert.equal(status, 0, output);
  assert.match(output, /soundcheck: .*broken\.ts/);
});

it("throws on bad options, and when there is no binary", () => {
  const app = new App({ "a.ts": CLEAN });
  for (const [options, env, expected] of [
    [{ rules: { "empty-interfaces": "off" } }, {}, /`empty-interfaces`.*`empty-interface`/],
    [{ paths: "src" }, {}, /`paths` must be a list/],
    [{ watch: "yes" }, {}, /`watch` must be true or false/],
    [{ report: true }, {}, /`report` must be the path of a file/],
    [{}, { SOUNDCHECK_BIN: app.path("missing") }, /cannot run .*missing/],
  ]) {
    const { status, output } = call(app, options, env);
    assert.equal(status, 1);
    assert.match(output, expected);
  }
});

it("has types that fit each host's configuration and refuse a wrong option", () => {
  const app = new App({
    "config.mts": `import type { Options } from "@swc/core";
import type { SwcLoaderOptions } from "@rspack/core";
import type { NextConfig } from "next";
import react from "@vitejs/plugin-react-swc";
import { soundcheck } from "swc-plugin-soundcheck/config";
const plugins = [soundcheck({ rules: { "unsound-downcast": ["error", { kinds: ["downcast"] }] } })];
export const swc: Options = { jsc: { experimental: { plugins } } };
export const rspack: SwcLoaderOptions = { jsc: { experimental: { plugins } } };
export const next: NextConfig = { experimental: { swcPlugins: plugins } };
react({ plugins });
// @ts-expect-error
soundcheck({ preset: "some" });
`,
  });
  app.must("tsc", ["--noEmit", "--strict", "--skipLibCheck", "--module", "nodenext", "config.mts"]);
});
