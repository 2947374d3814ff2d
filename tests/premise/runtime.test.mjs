// The other half of the premise: code that the compiler accepts and a flow rule reports really
// goes wrong. Each rule has a `goes-wrong.ts` fixture, whose `Throws:` line names the failure.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import ts from "typescript";

const FLOW_RULES = [
  "discarded-promise",
  "enum-keys",
  "excess-property-typo",
  "false-predicate",
  "falsy-enum",
  "forgotten-parameter",
  "function-bivariance",
  "lossy-spread",
  "method-bivariance",
  "missing-element",
  "mutable-covariance",
  "number-to-enum",
  "object-keys-cast",
  "orphaned-this",
  "overload-mismatch",
  "readonly-escape",
  "resurfaced-property",
  "stale-narrowing",
  "structural-twin",
  "unawaited-promise",
  "undefined-spread",
  "unsound-downcast",
];

/** These need several modules, so theirs is a folder with a `main.ts`. */
const LOAD_RULES = ["broken-extends", "import-cycle"];

/** @param {string} source */
function transpile(source) {
  const compilerOptions = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ESNext };
  return ts.transpileModule(source, { compilerOptions }).outputText;
}

function run(source) {
  const input = transpile(source);
  return spawnSync(process.execPath, ["--input-type=module"], { input, encoding: "utf8" });
}

for (const rule of FLOW_RULES) {
  test(`what ${rule} reports goes wrong under Node`, () => {
    const fixture = new URL(`../../fixtures/${rule}/goes-wrong.ts`, import.meta.url);
    const source = readFileSync(fixture, "utf8");
    assert.ok(source.includes(`// FLAG ${rule}`), "the fixture expects no finding");
    const [, expected] = source.match(/^\/\/ Throws: (.+)$/m);

    const { status, stderr } = run(source);
    assert.equal(status, 1);
    const [error] = stderr.match(/^\w*Error: .*$/m);
    assert.ok(error.includes(expected), error);
  });
}

for (const rule of LOAD_RULES) {
  test(`what ${rule} reports throws as the modules load`, (context) => {
    const fixture = new URL(`../../fixtures/${rule}/goes-wrong/`, import.meta.url);
    const folder = mkdtempSync(join(tmpdir(), "soundcheck-"));
    context.after(() => rmSync(folder, { recursive: true }));
    writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
    const sources = readdirSync(fixture).map((name) => {
      const source = readFileSync(new URL(name, fixture), "utf8");
      writeFileSync(join(folder, name.replace(/ts$/, "js")), transpile(source));
      return source;
    });
    assert.ok(sources.join("").includes(`// FLAG ${rule}`), "the fixture expects no finding");

    const { stderr } = spawnSync(process.execPath, [join(folder, "main.js")], { encoding: "utf8" });
    assert.match(stderr, /^ReferenceError: Cannot access '\w+' before initialization$/m);
  });
}
