// Runs the core's `probe` example, which `cargo test` builds beside the binary.
import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { SOUNDCHECK, runForJson } from "../../scripts/corpus/tools.mjs";

const PROBE = join(dirname(SOUNDCHECK), "examples/probe");

/** @typedef {import("./sample.mjs").Sample & { found?: string, cause?: string }} Outcome */

/**
 * Adds the type that Soundcheck finds, or the cause for which it finds none.
 * @param {string} tsconfig
 * @param {import("./sample.mjs").Sample[]} samples
 * @param {string} scratchFile
 * @returns {Outcome[]}
 */
export function typesAt(tsconfig, samples, scratchFile) {
  writeFileSync(scratchFile, JSON.stringify(samples));
  const answers = runForJson(PROBE, ["types", tsconfig, scratchFile], dirname(tsconfig));
  return samples.map((sample, index) => ({ ...sample, ...answers[index] }));
}

/**
 * Asks about `count` expressions in fresh and in warm checkers, and gives the answers that differ.
 * @param {string} tsconfig
 * @param {number} count
 * @returns {{ asked: number, differences: string[] }}
 */
export const historyOf = (tsconfig, count) => runForJson(PROBE, ["history", tsconfig, String(count)], dirname(tsconfig));

export const isDecided = (/** @type {Outcome} */ { found }) => found !== undefined;
export const isWrong = (/** @type {Outcome} */ outcome) => isDecided(outcome) && outcome.found !== outcome.expected;

/**
 * Shows the two types from shortly before their first difference.
 * @param {Outcome} outcome
 */
export function describeOutcome({ file, line, text, expected, found, cause }) {
  if (found === undefined) return `${file}:${line}: ${text}\n    ${cause}, for ${expected.slice(0, 100)}`;
  let same = 0;
  while (same < found.length && found[same] === expected[same]) same += 1;
  const part = (/** @type {string} */ type) => type.slice(Math.max(0, same - 50), same + 110);
  return `${file}:${line}: ${text}\n    compiler:   ${part(expected)}\n    soundcheck: ${part(found)}`;
}
