// Usage: node plugin/scripts/measure.mjs [CORPUS...]
// Runs every file of each corpus (rxjs, zod and effect by default) through the plugin in @swc/core:
// alone, with the index, and edited since the index. It fails if a transform traps, if the output
// changes, or if the findings are not the command line's, and prints the time added per module.
// Needs `npm run build` in plugin/, `cargo build --release` and scripts/corpus/install.mjs.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { appendFileSync, cpSync, mkdtempSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { REPOSITORY, corpusFolders } from "../../scripts/corpus/packages.mjs";
import { everyRuleWarns, printedFindings, reportedFindings, transformAll, withoutMessages } from "./swc.mjs";

const PLUGIN = join(REPOSITORY, "plugin/soundcheck.wasm");
const BINARY = resolve(process.env.SOUNDCHECK_BIN ?? join(REPOSITORY, "target/release/soundcheck"));
const TIMED_RUNS = 5;
/** An edited module costs far more than the others, so only so many are timed and compared. */
const EDITED_SAMPLE = 25;

/** @param {string} folder */
function installHost(folder) {
  const newest = JSON.parse(readFileSync(join(REPOSITORY, "tests/bundlers/versions/newest/package.json"), "utf8"));
  writeFileSync(join(folder, "package.json"), JSON.stringify({ dependencies: { "@swc/core": newest.dependencies["@swc/core"] } }));
  execFileSync("npm", ["install", "--ignore-scripts", "--no-audit", "--no-fund", "--silent"], { cwd: folder });
}

/**
 * @param {import("./swc.mjs").Job} job
 * @returns The findings, and the time added to each file.
 */
function compile(job) {
  const { results, printed } = transformAll(job);
  // The plugin may fail a file for a finding, but never in any other way.
  const harmed = results.flatMap(({ error = "", isUnchanged }, place) => {
    const isFinding = error.includes("soundcheck[") && !error.includes("failed to invoke");
    return isUnchanged || isFinding ? [] : [`${job.files[place]}: ${error}`];
  });
  assert.deepEqual(harmed, []);
  assert.doesNotMatch(printed, /^warning: soundcheck/m);
  return { findings: printedFindings(printed), times: results.map(({ addedMs = 0 }) => addedMs) };
}

/** @param {number[]} times */
function summary(times) {
  const sorted = times.toSorted((a, b) => a - b);
  return [0.5, 0.9].map((share) => sorted[Math.floor(sorted.length * share)].toFixed(2)).join(" / ");
}

/**
 * @param {string} hosts
 * @param {string} folder A copy of the corpus, which this edits.
 */
function measure(hosts, folder) {
  const soundcheck = (/** @type {string[]} */ ...args) => execFileSync(BINARY, args, { cwd: folder, encoding: "utf8" });
  const names = readdirSync(join(folder, "src"), { recursive: true, encoding: "utf8" });
  const files = names.filter((name) => /\.[cm]?tsx?$/.test(name)).map((name) => `src/${name}`).sort();
  const sample = files.filter((_, place) => place % Math.ceil(files.length / EDITED_SAMPLE) === 0);
  const job = { hosts, folder, plugin: PLUGIN, files };
  const time = (/** @type {object} */ changes) => summary(compile({ ...job, options: {}, timedRuns: TIMED_RUNS, ...changes }).times);
  const edit = () => sample.forEach((file) => appendFileSync(join(folder, file), "\n"));

  const options = everyRuleWarns(soundcheck("rules", "--format", "json"));
  compile({ ...job, options: { ...options, index: false } });
  soundcheck("index", "--options", JSON.stringify(options), "--report", "report.json");
  /** @type {Parameters<typeof reportedFindings>[0]} */
  const reported = JSON.parse(readFileSync(join(folder, "report.json"), "utf8")).findings;
  assert.deepEqual(compile({ ...job, options }).findings, reportedFindings(reported));
  edit();
  const inSample = reported.filter(({ file }) => sample.includes(file));
  const rechecked = compile({ ...job, options, files: sample }).findings;
  assert.deepEqual(withoutMessages(rechecked), withoutMessages(reportedFindings(inSample)));

  const alone = time({ options: { index: false } });
  soundcheck("index");
  const indexed = time({});
  edit();
  return { files: files.length, findings: reported.length, alone, indexed, edited: time({ files: sample, timedRuns: 1 }) };
}

const { positionals } = parseArgs({ allowPositionals: true });
const hosts = mkdtempSync(join(tmpdir(), "soundcheck-measure-"));
try {
  installHost(hosts);
  console.log(`The module is ${statSync(PLUGIN).size} bytes. Processor time added per file, in ms (median / 90th percentile):`);
  for (const corpus of corpusFolders(positionals.length > 0 ? positionals : ["rxjs", "zod", "effect"])) {
    // Inside the corpus, the copy finds the same packages.
    const copy = mkdtempSync(join(corpus, ".plugin-"));
    try {
      for (const name of ["src", "tsconfig.json"]) cpSync(join(corpus, name), join(copy, name), { recursive: true });
      console.log(basename(corpus), measure(hosts, copy));
    } finally {
      rmSync(copy, { recursive: true });
    }
  }
} finally {
  rmSync(hosts, { recursive: true });
}
