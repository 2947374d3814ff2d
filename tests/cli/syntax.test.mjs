// The premise of the parser's tests: the compiler accepts what they say it does.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import ts from "typescript";

const lines = readFileSync(new URL("../../crates/symbols/src/parse/accepted.txt", import.meta.url), "utf8");
const options = { target: ts.ScriptTarget.ESNext, lib: ["lib.esnext.d.ts"], types: [], ignoreDeprecations: "6.0" };

test("the compiler accepts each line of accepted.txt", () => {
  const host = ts.createCompilerHost(options);
  const [read, libraries] = [host.getSourceFile, new Map()];
  for (const line of lines.trim().split("\n")) {
    const file = ts.createSourceFile("a.ts", line.replaceAll("\\n", "\n"), options.target);
    host.getSourceFile = (name, version) => {
      if (name === file.fileName) return file;
      if (!libraries.has(name)) libraries.set(name, read(name, version));
      return libraries.get(name);
    };
    const program = ts.createProgram([file.fileName], { ...options, strict: false }, host);
    const errors = [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)];
    assert.equal(ts.formatDiagnostics(errors, host), "", line);
  }
});
