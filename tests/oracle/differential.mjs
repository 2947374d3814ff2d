// Compares `soundcheck assignable` with the compiler's verdicts.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { SOUNDCHECK, runForJson } from "../../scripts/corpus/tools.mjs";
import { PROBE } from "./compiler.mjs";

/** Adds Soundcheck's `verdict` and `reason` to each pair. */
export function answer(folder, pairs) {
  writeFileSync(join(folder, "pairs.json"), JSON.stringify(pairs.map(({ source, target }) => [source, target])));
  const answers = runForJson(SOUNDCHECK, ["assignable", PROBE, "--pairs", "pairs.json", "--format", "json"], folder);
  if (answers.length !== pairs.length) throw new Error(`${folder}: ${answers.length} answers for ${pairs.length} pairs`);
  return pairs.map((pair, index) => ({ ...pair, ...answers[index] }));
}

export const isUnknown = ({ verdict }) => verdict === "unknown";
export const isWrong = (pair) => !isUnknown(pair) && pair.verdict !== pair.expected;
export const decidedShare = (pairs) => 1 - pairs.filter(isUnknown).length / pairs.length;

export function describePair({ source, target, declarations, expected, verdict, reason }) {
  const lines = [declarations, source, target, `compiler: ${expected}; soundcheck: ${verdict} ${reason?.slice(0, 300) ?? ""}`];
  return lines.filter(Boolean).join("\n    ");
}
