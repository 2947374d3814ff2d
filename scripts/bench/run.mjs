// Usage: node scripts/bench/run.mjs [repositories] [peers] [scaling] [--checkouts FOLDER] [--runs N] [--slow-runs N] [--write]
// Runs the named parts of the benchmark, or all. --write puts the results in docs/performance.md and docs/benchmark.svg.
import { readFileSync, writeFileSync } from "node:fs";
import { cpus, totalmem, type } from "node:os";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import { REPOSITORY, corpusFolders, typescriptFiles } from "../corpus/packages.mjs";
import { markdownTable } from "../markdown.mjs";
import { barChart, duration } from "./chart.mjs";
import { domFile, emptyOxlintConfig, growingProjects, lineCount, monorepo } from "./inputs.mjs";
import { checkouts, timings, typicalFile } from "./repositories.mjs";
import { SLOW_SECONDS, eslint, floor, medianCost, oxlint, soundcheck } from "./tools.mjs";

/** @typedef {import("./tools.mjs").Cost} Cost */

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { checkouts: { type: "string" }, runs: { type: "string", default: "7" }, "slow-runs": { type: "string", default: "3" }, write: { type: "boolean" } },
});
const repeats = { runs: Number(values.runs), slowRuns: Number(values["slow-runs"]) };

/**
 * @param {import("./tools.mjs").Tool} tool
 * @param {string} folder
 * @param {number} files How many it must read at least
 */
function measure(tool, folder, files = typescriptFiles(join(folder, "src")).length) {
  const cost = medianCost(tool, { folder, files }, repeats);
  console.error(`${basename(tool.command[0])} on ${basename(folder)}: ${both(cost)}`);
  return cost;
}

/** @param {Cost | undefined} cost */
const both = (cost) => (cost ? `${duration(cost.seconds)}, ${cost.mebibytes.toFixed(0)} MiB` : "not run");

/** @param {number} ratio */
const times = (ratio) => `${ratio.toFixed(ratio < 2 ? 2 : 1)}×`;

/** @param {number} part */
const percent = (part) => `${(100 * part).toFixed(0)}%`;

function repositories() {
  if (!values.checkouts) throw new Error("Name the folder that holds the repositories with --checkouts.");
  const results = checkouts(values.checkouts).map(({ name, folder, commit }) => ({
    name,
    commit,
    ours: measure(soundcheck(), folder, 1),
    // An empty configuration keeps a repository's own Oxlint settings out.
    oxlint: measure(oxlint("--disable-nested-config", "--config", emptyOxlintConfig()), folder, 1),
    oneThread: measure(soundcheck("--threads", "1"), folder, 1),
    oneFile: measure(soundcheck(typicalFile(folder)), folder, 1),
    ...timings(folder),
  }));
  const groups = results.map((result) => ({
    title: result.name,
    bars: [
      { label: "Soundcheck", seconds: result.ours.seconds, ours: true },
      { label: "oxlint --type-aware", seconds: result.oxlint.seconds, ours: false },
    ],
  }));
  if (values.write) writeFileSync(join(REPOSITORY, "docs/benchmark.svg"), barChart(groups));
  const costs = markdownTable(
    ["Repository", "Commit", "Soundcheck", "oxlint `--type-aware`", "Faster than oxlint", "Share of its memory"],
    results.map(({ name, commit, ours, oxlint: peer }) => [name, commit, both(ours), both(peer), times(peer.seconds / ours.seconds), percent(ours.mebibytes / peer.mebibytes)]),
  );
  const parts = markdownTable(
    ["Repository", "Two threads over one", "One named file", "Share of the full run", "Slowest file"],
    results.map(({ name, ours, oneThread, oneFile, slowestSeconds }) => [
      name,
      times(oneThread.seconds / ours.seconds),
      duration(oneFile.seconds),
      percent(oneFile.seconds / ours.seconds),
      duration(slowestSeconds),
    ]),
  );
  return `${costs}\n\n${parts}`;
}

function peers() {
  const projects = [
    ...corpusFolders(["rxjs", "zod", "effect"]).map((folder) => ({ name: basename(folder), folder, withEslint: true })),
    { name: "monorepo", folder: monorepo(), withEslint: false },
    { name: "one DOM file", folder: domFile(), withEslint: false },
  ];
  const results = projects.map(({ name, folder, withEslint }) => ({
    title: `${name} (${lineCount(folder).toLocaleString("en")} lines)`,
    parsing: measure(floor(), folder),
    ours: measure(soundcheck("src"), folder),
    oxlint: measure(oxlint("src"), folder),
    eslint: withEslint ? measure(eslint(), folder) : undefined,
  }));
  const costs = markdownTable(
    ["Code", "Soundcheck", "oxlint `--type-aware`", "typescript-eslint", "Parsing alone"],
    results.map((result) => [result.title, both(result.ours), both(result.oxlint), both(result.eslint), both(result.parsing)]),
  );
  const ratios = markdownTable(
    ["Code", "Faster than oxlint", "Faster than typescript-eslint", "Share of oxlint's memory", "Time over parsing alone"],
    results.map(({ title, ours, parsing, ...peer }) => [
      title,
      times(peer.oxlint.seconds / ours.seconds),
      peer.eslint ? times(peer.eslint.seconds / ours.seconds) : "not run",
      percent(ours.mebibytes / peer.oxlint.mebibytes),
      times(ours.seconds / parsing.seconds),
    ]),
  );
  return `${costs}\n\n${ratios}`;
}

function scaling() {
  const rows = growingProjects().map(({ name, size, ...folders }) => {
    const [small, large] = [folders.small, folders.large].map((folder) => measure(soundcheck("src"), folder));
    return [name, `${size} to ${size * 10}`, both(small), both(large), times(large.seconds / small.seconds), times(large.mebibytes / small.mebibytes)];
  });
  return markdownTable(["What grows", "Count", "Small", "Ten times the code", "Time", "Memory"], rows);
}

function machine() {
  const hardware = `${cpus().length} cores (${cpus()[0].model}), ${(totalmem() / 2 ** 30).toFixed(0)} GiB, ${type()}, Node.js ${process.version}`;
  return `Measured on ${hardware}. Runs for each median: ${repeats.runs}, or ${repeats.slowRuns} where a run takes over ${SLOW_SECONDS} s.`;
}

/**
 * Replaces what stands between the two comments that carry `name`.
 * @param {string} name
 * @param {string} text
 */
function writeSection(name, text) {
  const path = join(REPOSITORY, "docs/performance.md");
  const section = new RegExp(`(?<=<!-- ${name} -->\n).*?(?=<!-- /${name} -->)`, "s");
  const page = readFileSync(path, "utf8");
  if (!section.test(page)) throw new Error(`${path} has no <!-- ${name} --> section`);
  writeFileSync(path, page.replace(section, () => `${text}\n`));
}

/** @type {Record<string, () => string>} */
const PARTS = { machine, repositories, peers, scaling };
const chosen = positionals.length > 0 ? ["machine", ...positionals] : Object.keys(PARTS);
const stranger = chosen.find((name) => !(name in PARTS));
if (stranger) throw new Error(`The benchmark has no part called ${stranger}. Choose from repositories, peers and scaling.`);
for (const name of chosen) {
  const text = PARTS[name]();
  console.log(`\n${text}`);
  if (values.write) writeSection(name, text);
}
