// Asks the compiler about type expressions in the top-level scope of a probe file.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { compile } from "../../scripts/corpus/tools.mjs";

export const PROBE = "probe.ts";

/** Makes `folder` a project whose only root is the probe. */
export function createProject(folder, config) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ ...config, include: [], files: [PROBE] }, null, 2));
}

export function compileProbe(folder, text) {
  writeFileSync(join(folder, PROBE), text);
  const program = compile(join(folder, "tsconfig.json"));
  const file = program.getSourceFile(join(folder, PROBE));
  return { program, file, checker: program.getTypeChecker() };
}

/**
 * Reads each row, `{ types: [TEXT...], declarations? }`, after `preamble`.
 * Gives the checker and each row's types, or undefined for a row that does not compile.
 */
export function readTypes(folder, preamble, rows) {
  const firstLine = preamble.split("\n").length;
  const lines = rows.map(({ types, declarations = "" }, row) =>
    [declarations, ...types.map((type, column) => `declare let probe_${row}_${column}: ${type};`)].join(" "),
  );
  const parses = (line) => ts.createSourceFile(PROBE, line, ts.ScriptTarget.Latest).parseDiagnostics.length === 0;
  const { program, file, checker } = compileProbe(folder, [preamble, ...lines.map((line) => (parses(line) ? line : ""))].join("\n"));
  const rowAt = (offset) => file.getLineAndCharacterOfPosition(offset).line - firstLine;
  const types = rows.map(() => undefined);
  for (const statement of file.statements.filter(ts.isVariableStatement)) {
    const [{ name, type }] = statement.declarationList.declarations;
    if (name.text?.startsWith("probe_")) (types[rowAt(name.end)] ??= []).push(checker.getTypeFromTypeNode(type));
  }
  for (const { start, messageText } of program.getSemanticDiagnostics(file)) {
    if (rowAt(start) < 0) throw new Error(`${file.fileName}: ${ts.flattenDiagnosticMessageText(messageText, "\n")}`);
    types[rowAt(start)] = undefined;
  }
  return { checker, types: types.map((row) => (row?.some((type) => type.intrinsicName === "error") ? undefined : row)) };
}

/** The compiler itself throws on a few variadic tuples, which leaves them without a verdict. */
function verdictOn(checker, source, target) {
  try {
    return checker.isTypeAssignableTo(source, target) ? "yes" : "no";
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    return undefined;
  }
}

/** Adds the compiler's verdict to the pairs that compile, and leaves the probe holding what they need. */
export function judge(folder, preamble, pairs) {
  const rows = pairs.map(({ source, target, declarations }) => ({ types: [source, target], declarations }));
  const { checker, types } = readTypes(folder, preamble, rows);
  const judged = pairs.flatMap((pair, index) => {
    const expected = types[index] && verdictOn(checker, ...types[index]);
    return expected ? { ...pair, expected } : [];
  });
  writeFileSync(join(folder, PROBE), [preamble, ...judged.flatMap((pair) => pair.declarations ?? []), ""].join("\n"));
  return judged;
}
