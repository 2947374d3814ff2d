// The other half of the premise: code that the compiler accepts and a flow rule reports really
// goes wrong. Each rule has a `goes-wrong.ts` fixture, whose `Throws:` line names the failure.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import ts from "typescript";

const FLOW_RULES = [
  "discarded-promise",
  "excess-property-typo",
  "forgotten-parameter",
  "function-bivariance",
  "lossy-spread",
  "method-bivariance",
  "missing-element",
  "mutable-covariance",
  "number-to-enum",
  "object-keys-cast",
  "orphaned-this",
  "readonly-escape",
  "resurfaced-property",
  "structural-twin",
  "unawaited-promise",
  "undefined-spread",
  "unsound-downcast",
];

function run(source) {
  const compilerOptions = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ESNext };
  const input = ts.transpileModule(source, { compilerOptions }).outputText;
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
