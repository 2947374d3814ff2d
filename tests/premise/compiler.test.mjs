// The premise of every rule: the compiler accepts its fixtures. Where it does not, the fixture says
// so, with `@ts-expect-error` or with a compiler option in its header.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import ts from "typescript";

const root = fileURLToPath(new URL("../../fixtures", import.meta.url));
const SOURCE = /\.[cm]?tsx?$/;
const STRICT = {
  strict: true,
  noEmit: true,
  target: "es2022",
  module: "esnext",
  moduleResolution: "bundler",
  jsx: "preserve",
  lib: ["esnext", "dom"],
  types: [],
  allowImportingTsExtensions: true,
  ignoreDeprecations: "6.0",
};

/** A fixture is a file in a rule's folder, or a folder of files in it. */
function filesOf(fixture) {
  if (SOURCE.test(fixture)) return [fixture];
  const names = readdirSync(fixture, { recursive: true, encoding: "utf8" });
  return names.filter((name) => SOURCE.test(name)).map((name) => path.join(fixture, name));
}

function optionsOf(files) {
  const header = files
    .flatMap((file) => [...readFileSync(file, "utf8").matchAll(/^\/\/ @(\w+): (.*)$/gm)])
    .filter(([, key]) => key !== "preset" && key !== "rules" && key !== "only")
    .map(([, key, value]) => [key, { true: true, false: false }[value] ?? value]);
  const json = { ...STRICT, ...Object.fromEntries(header) };
  const { options, errors } = ts.convertCompilerOptionsFromJson(json, root);
  assert.deepEqual(errors, []);
  return options;
}

const libraries = new Map();

function diagnose(files) {
  const options = optionsOf(files);
  const host = ts.createCompilerHost(options);
  const parse = host.getSourceFile;
  host.getSourceFile = (name, version) => {
    if (!name.includes("/typescript/lib/")) return parse(name, version);
    if (!libraries.has(name)) libraries.set(name, parse(name, version));
    return libraries.get(name);
  };
  const program = ts.createProgram(files, options, host);
  const diagnostics = files
    .map((file) => program.getSourceFile(file))
    .flatMap((file) => [
      ...program.getSyntacticDiagnostics(file),
      ...program.getSemanticDiagnostics(file),
    ]);
  return ts.formatDiagnostics(diagnostics, host);
}

for (const group of readdirSync(root, { withFileTypes: true })) {
  if (!group.isDirectory()) continue;
  test(`tsc --strict accepts fixtures/${group.name}`, () => {
    const folder = path.join(root, group.name);
    const fixtures = readdirSync(folder, { withFileTypes: true })
      .filter((entry) => entry.isDirectory() || SOURCE.test(entry.name))
      .map((entry) => filesOf(path.join(folder, entry.name)));
    assert.notEqual(fixtures.length, 0);
    const report = fixtures.map(diagnose).join("");
    assert.ok(report === "", report);
  });
}
