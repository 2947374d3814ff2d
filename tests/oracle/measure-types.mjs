// Usage: node tests/oracle/measure-types.mjs CHECKOUTS [NAME...] [--seed S] [--count N] [--list N] [--reuse]
// Compares the types of sampled expressions with the compiler's, and exits with 1 if one is wrong.
// CHECKOUTS is a folder of repositories with their dependencies installed. A NAME is one of PROJECTS, or the path of a
// tsconfig in that folder. --list shows wrong and unknown types. --reuse keeps the samples of the last run with this seed.
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { markdownTable } from "../../scripts/markdown.mjs";
import { share } from "../../scripts/measure/comparison.mjs";
import { describeOutcome, isDecided, isWrong, typesAt } from "./probe.mjs";
import { sampleExpressions } from "./sample.mjs";
import { SCRATCH } from "./suites.mjs";

/** @type {Record<string, string>} */
const PROJECTS = {
  vue: "vue/tsconfig.json",
  outline: "outline/tsconfig.json",
  xterm: "xterm/src/browser/tsconfig.json",
  excalidraw: "excalidraw/tsconfig.json",
  umami: "umami/tsconfig.json",
  ghostfolio: "ghostfolio/apps/api/tsconfig.app.json",
};

const { values, positionals: [checkouts, ...names] } = parseArgs({
  allowPositionals: true,
  options: { seed: { type: "string", default: "1" }, count: { type: "string", default: "4000" }, list: { type: "string", default: "0" }, reuse: { type: "boolean" } },
});
if (!checkouts) throw new Error("The first argument is a folder of checkouts.");
mkdirSync(SCRATCH, { recursive: true });

/** @param {string} name */
function run(name) {
  const tsconfig = resolve(checkouts, PROJECTS[name] ?? name);
  const saved = join(SCRATCH, `types-${name.replaceAll(/\W/g, "-")}-${values.seed}.json`);
  const samples = values.reuse && existsSync(saved) ? JSON.parse(readFileSync(saved, "utf8")) : sampleExpressions(tsconfig, values.seed, Number(values.count));
  return { name, outcomes: typesAt(tsconfig, samples, saved) };
}

const results = (names.length > 0 ? names : Object.keys(PROJECTS)).map(run);
for (const { outcomes } of results) {
  for (const outcome of outcomes.filter(isWrong).slice(0, Number(values.list))) console.log(`WRONG ${describeOutcome(outcome)}`);
  for (const outcome of outcomes.filter((each) => !isDecided(each)).slice(0, Number(values.list))) console.log(`UNKNOWN ${describeOutcome(outcome)}`);
}
const all = results.flatMap(({ outcomes }) => outcomes);
const rows = [...results, { name: "all", outcomes: all }].map(({ name, outcomes }) => {
  const causes = new Map();
  for (const { cause } of outcomes.filter((outcome) => !isDecided(outcome))) causes.set(cause, (causes.get(cause) ?? 0) + 1);
  const counts = [...causes].sort((a, b) => b[1] - a[1]).map(([cause, count]) => `${count} \`${cause}\``);
  return [name, outcomes.length, share(outcomes.filter(isDecided).length, outcomes.length), outcomes.filter(isWrong).length, counts.join(", ")];
});
console.log(markdownTable(["Project", "Expressions", "Decided", "Wrong", "Causes of unknown"], rows));
process.exitCode = all.some(isWrong) ? 1 : 0;
