// Each host's build of one small app, under the configuration that docs/bundlers.md gives for it.
import assert from "node:assert/strict";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { join, relative } from "node:path";
import { describe, it } from "node:test";
import { App, REPOSITORY, rulesIn } from "./app.mjs";
import { CLEAN, CROSS_FILE, ERROR, WARNING } from "./sources.mjs";

const ENTRY = '["swc-plugin-soundcheck", {}]';
const MANUAL = readFileSync(join(REPOSITORY, "docs/bundlers.md"), "utf8");

export function documented(title) {
  const blocks = [...MANUAL.matchAll(/^```\w+ title="(.+)"\n([^]*?)^```/gm)];
  const block = blocks.find(([, name]) => name === title);
  assert.ok(block, `docs/bundlers.md has no block called ${title}`);
  return block[2];
}

const SOURCES = {
  ...CROSS_FILE,
  "package.json": { private: true },
  "src/label.ts": WARNING,
  "src/total.ts": CLEAN,
  "src/main.ts": `import { InsuredCourier } from "./insured";
import { label } from "./label";
import { total } from "./total";
export const receipt: string = label(total) + new InsuredCourier().deliver({ weight: 1, policy: "p" });
console.log(receipt);
`,
};

function emitted(app, folder) {
  const entries = readdirSync(app.path(folder), { recursive: true, withFileTypes: true });
  const paths = entries.filter((entry) => entry.isFile()).map((entry) => relative(app.folder, join(entry.parentPath, entry.name)));
  // Next.js 16.1 does not always map its own minified code the same way, so only the app's maps count.
  const isFrameworkMap = (path, text) => path.startsWith(".next") && path.endsWith(".map") && !text.includes("InsuredCourier");
  return Object.fromEntries(paths.map((path) => [path, app.read(path)]).filter(([path, text]) => !isFrameworkMap(path, text)));
}

/** All that Next.js has written, but for the compiled plugin, which takes seconds to make again. */
function nextOutput(app) {
  const within = (folder) => (existsSync(app.path(folder)) ? readdirSync(app.path(folder)).map((name) => `${folder}/${name}`) : []);
  return [...within(".next"), ...within(".next/cache")].filter((path) => path !== ".next/cache" && path !== ".next/cache/swc");
}

/** JSON cannot call the helper, so such a host gets the documented command instead. */
export function useIndex(app, config) {
  if (config === ".swcrc") return app.index("--report", "soundcheck-report.json");
  app.write({ [config]: documented("helper") + documented(config).replace(ENTRY, "entry") });
}

/**
 * The tests run in order on one app. `warnings` is how often the host shows each warning.
 */
export function describeHost(name, { config, command: [command, ...args], versions, files = {}, out = "dist", warnings = 1 }) {
  describe(name, () => {
    const app = new App({ ...SOURCES, ...files }, { versions });
    const clean = () => app.remove(out, ...nextOutput(app));
    const build = () => {
      clean();
      return app.run(command, args);
    };

    it("passes without a hazard, shows the warning, and emits what it does without the plugin", () => {
      assert.ok(documented(config).includes(ENTRY));
      app.write({ [config]: documented(config).replace(ENTRY, "") });
      const plain = build();
      assert.equal(plain.status, 0, plain.output);
      const expected = emitted(app, out);
      assert.ok(Object.entries(expected).some(([path, code]) => path.endsWith(".map") || code.includes("sourceMappingURL=data:")));
      assert.ok(Object.values(expected).some((code) => code.includes(".policy.trim()")));

      app.write({ [config]: documented(config) });
      const { status, output } = build();
      assert.equal(status, 0, output);
      assert.deepEqual(rulesIn(output), Array(warnings).fill("unsound-downcast"), output);
      if (warnings > 0) assert.match(output, /2 [|│] +return id as string;/);
      assert.deepEqual(emitted(app, out), expected);
    });

    it("fails on a hazard, with the rule and a code frame", () => {
      app.write({ [config]: documented(config), "src/total.ts": ERROR });
      const { status, output } = build();
      assert.equal(status, 1, output);
      assert.ok(rulesIn(output).includes("empty-interface"), output);
      assert.match(output, /2 [|│] export interface Marker \{\}/);
    });

    it("fails on a hazard across files, given the index, and yields the command line's report", () => {
      app.write({ [config]: documented(config), "src/total.ts": CLEAN });
      // The report counts the JavaScript that it passes over, an earlier build's included.
      clean();
      useIndex(app, config);
      const expected = app.run("soundcheck", ["--format", "json"]).stdout;
      const { status, output } = build();
      assert.equal(status, 1, output);
      assert.ok(rulesIn(output).includes("method-bivariance"), output);
      assert.match(output, /3 [|│] +deliver\(parcel: InsuredParcel\)/);
      assert.match(output, /src\/courier\.ts:4:/);
      assert.doesNotMatch(output, /checked alone/);
      assert.equal(app.read("soundcheck-report.json"), expected);
    });
  });
}
