// The programs that the benchmark times, and how it times them.
import { spawnSync } from "node:child_process";
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { PEER_ENVIRONMENT, SOUNDCHECK } from "../corpus/tools.mjs";
import { eslintConfig } from "./inputs.mjs";

/**
 * @typedef {{ command: string[], filesRead: (report: any) => number }} Tool
 * @typedef {{ seconds: number, mebibytes: number }} Cost
 */

const PEER_RULES = [
  "no-unsafe-type-assertion",
  "no-unnecessary-type-parameters",
  "unbound-method",
  "no-empty-object-type",
  "no-unsafe-enum-comparison",
  "no-wrapper-object-types",
];

/** oxlint follows links, and would lint the monorepo's dependencies. */
const LINKED = ["node_modules", "src/*/shared", "src/*/third_party"];

/** A run that takes longer than this is repeated fewer times. */
export const SLOW_SECONDS = 4;

/**
 * @param {string[]} args Paths and flags
 * @returns {Tool}
 */
export const soundcheck = (...args) => ({
  command: [SOUNDCHECK, "--preset", "recommended", "--format", "json", ...args],
  filesRead: (report) => report.summary.files,
});

/**
 * @param {string[]} args Paths and flags
 * @returns {Tool}
 */
export const oxlint = (...args) => ({
  command: ["oxlint", "--type-aware", ...LINKED.flatMap((folder) => ["--ignore-pattern", folder]), "--allow", "all", ...PEER_RULES.flatMap((rule) => ["--deny", `typescript/${rule}`]), "--format", "json", ...args],
  filesRead: (report) => report.number_of_files,
});

/** @returns {Tool} */
export const eslint = () => ({
  command: ["eslint", "--config", eslintConfig(PEER_RULES), "--format", "json", "src/**/*.ts"],
  filesRead: (report) => report.filter((/** @type {any} */ file) => file.fatalErrorCount === 0).length,
});

/** @returns {Tool} */
export const floor = () => ({ command: [join(dirname(SOUNDCHECK), "examples/floor"), "src"], filesRead: (count) => count });

/**
 * One whole process, under GNU time for its peak memory. It must have read all `files`; links may add a few.
 * @param {Tool} tool
 * @param {string} cwd
 * @param {number} files
 * @returns {Cost}
 */
function runOnce({ command, filesRead }, cwd, files) {
  const scratch = mkdtempSync(join(tmpdir(), "soundcheck-bench-"));
  const [memory, report] = [join(scratch, "memory"), join(scratch, "report")];
  const output = openSync(report, "w");
  try {
    const started = performance.now();
    const run = spawnSync("time", ["--quiet", "--format=%M", `--output=${memory}`, ...command], {
      cwd,
      env: PEER_ENVIRONMENT,
      stdio: ["ignore", output, "pipe"],
    });
    const seconds = (performance.now() - started) / 1000;
    if (run.error) throw new Error("The benchmark needs GNU time on the PATH.", { cause: run.error });
    // A real repository may have a file that does not parse, which is exit code 2. The count of files shows a run that failed.
    if (run.status === null || run.status > 2) throw new Error(`${command[0]} ended with ${run.status} in ${cwd}\n${run.stderr}`);
    const read = filesRead(JSON.parse(readFileSync(report, "utf8")));
    if (read < files) throw new Error(`${command[0]} read ${read} of the ${files} files in ${cwd}`);
    return { seconds, mebibytes: Number(readFileSync(memory, "utf8")) / 1024 };
  } finally {
    closeSync(output);
    rmSync(scratch, { recursive: true });
  }
}

/** @param {number[]} values */
function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[Math.floor((sorted.length - 1) / 2)] + sorted[Math.floor(sorted.length / 2)]) / 2;
}

/**
 * @param {Tool} tool
 * @param {{ folder: string, files: number }} project
 * @param {{ runs: number, slowRuns: number }} repeats
 * @returns {Cost}
 */
export function medianCost(tool, { folder, files }, { runs, slowRuns }) {
  const costs = [runOnce(tool, folder, files)];
  while (costs.length < (costs[0].seconds > SLOW_SECONDS ? slowRuns : runs)) costs.push(runOnce(tool, folder, files));
  return { seconds: median(costs.map((cost) => cost.seconds)), mebibytes: median(costs.map((cost) => cost.mebibytes)) };
}
