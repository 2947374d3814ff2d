// The types that the core's expression tests expect are the compiler's.
import assert from "node:assert/strict";
import { mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import ts from "typescript";
import { REPOSITORY } from "../../scripts/corpus/packages.mjs";
import { SCRATCH } from "./suites.mjs";

const CASES = join(REPOSITORY, "crates/compat/tests/expressions");
const FOLDER = join(SCRATCH, "expressions");

mkdirSync(FOLDER, { recursive: true });
const texts = new Map(readdirSync(CASES).map((name) => [name, readFileSync(join(CASES, name), "utf8")]));
for (const [name, text] of texts) {
  writeFileSync(join(FOLDER, name), `${text.replaceAll(/\/\/ is: (.+)/g, "null! as $1;")}\nexport {};`);
}
const program = ts.createProgram(
  [...texts.keys()].map((name) => join(FOLDER, name)),
  { strict: true, lib: ["lib.esnext.d.ts"], target: ts.ScriptTarget.ESNext, types: [], jsx: ts.JsxEmit.Preserve },
);
const checker = program.getTypeChecker();

function* casesIn(node) {
  for (const [index, statement] of (node.statements ?? []).entries()) {
    if (statement.getText().startsWith("null! as ")) yield [node.statements[index - 1].expression, statement.expression];
  }
  for (const child of node.getChildren()) yield* casesIn(child);
}

for (const [name, text] of texts) {
  test(name, () => {
    const file = program.getSourceFile(join(FOLDER, name));
    const errors = ts.getPreEmitDiagnostics(program, file).map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, " "));
    assert.deepEqual(errors, []);

    const cases = [...casesIn(file)];
    assert.equal(cases.length, text.split("// is: ").length - 1);
    const disputed = cases.flatMap(([value, expectation]) => {
      const [found, expected] = [value, expectation].map((node) => checker.getWidenedType(checker.getTypeAtLocation(node)));
      const isSame = checker.isTypeAssignableTo(found, expected) && checker.isTypeAssignableTo(expected, found);
      return isSame && !(found.flags & ts.TypeFlags.Any) ? [] : `${value.getText()} is ${checker.typeToString(found)}`;
    });
    assert.deepEqual(disputed, []);
  });
}
