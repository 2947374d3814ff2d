// The fixtures, and what the compiler says of them.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";

export const root = fileURLToPath(new URL("../../fixtures", import.meta.url));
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

/** The files of each fixture in one rule's folder. */
export function fixturesOf(group) {
  return readdirSync(path.join(root, group), { withFileTypes: true })
    .filter((entry) => entry.isDirectory() || SOURCE.test(entry.name))
    .map((entry) => filesOf(path.join(root, group, entry.name)));
}

export const groups = readdirSync(root, { withFileTypes: true }).filter((entry) => entry.isDirectory()).map((entry) => entry.name);

/** As a tsconfig spells them. */
export function compilerOptionsOf(files) {
  const header = files
    .flatMap((file) => [...readFileSync(file, "utf8").matchAll(/^\/\/ @(\w+): (.*)$/gm)])
    .filter(([, key]) => key !== "preset" && key !== "rules" && key !== "only")
    .map(([, key, value]) => [key, { true: true, false: false }[value] ?? value]);
  return { ...STRICT, ...Object.fromEntries(header) };
}

function optionsOf(files) {
  const { options, errors } = ts.convertCompilerOptionsFromJson(compilerOptionsOf(files), root);
  assert.deepEqual(errors, []);
  return options;
}

const libraries = new Map();

export function diagnose(files) {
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
