// How fast the language server answers an edit, and whether its memory stays level.
//
//   node scripts/bench/edits.mjs [--edits N] FOLDER...
//
// It opens a sample of each project's files and types into them in turn. Nothing on disk changes.
// Memory is read from /proc, so this needs Linux.
import { readFileSync } from "node:fs";
import { basename, join, relative, resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import { parseArgs } from "node:util";
import ts from "typescript";
import { SOUNDCHECK, runForJson } from "../corpus/tools.mjs";
import { Editor } from "../editor.mjs";
import { markdownTable } from "../markdown.mjs";

const OPEN_FILES = 20;
const COLD_RUNS = 3;
const PAUSE_EVERY = 50;
const PAUSE_MS = 500;

/** @type {(values: number[], share: number) => number} */
const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) * share)];

/** @param {() => unknown} work */
async function milliseconds(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** @param {Editor} editor */
function residentMebibytes(editor) {
  const status = readFileSync(`/proc/${editor.process.pid}/status`, "utf8");
  return Math.round(Number(/VmRSS:\s*(\d+)/.exec(status)?.[1]) / 1024);
}

/**
 * Files of all sizes, spread evenly over the project.
 * @param {string} folder
 */
function sample(folder) {
  const files = ts.sys.readDirectory(folder, [".ts", ".tsx"], ["**/*.d.ts"], ["**/*"]).map((path) => relative(folder, path));
  const step = Math.max(1, Math.floor(files.length / OPEN_FILES));
  return files.filter((_, index) => index % step === 0).slice(0, OPEN_FILES);
}

/**
 * @param {string} folder
 * @param {number} edits
 */
async function measure(folder, edits) {
  const cold = [];
  while (cold.length < COLD_RUNS) cold.push(await milliseconds(() => runForJson(SOUNDCHECK, ["--format", "json"], folder)));

  const [editor, files] = [new Editor(SOUNDCHECK, folder), sample(folder)];
  const [times, memory] = /** @type {number[][]} */ ([[], []]);
  try {
    await editor.initialize();
    for (const path of files) await editor.open(path, readFileSync(join(folder, path), "utf8"));
    for (let edit = 0; edit < edits; edit++) {
      const path = files[edit % files.length];
      // Each edit adds a finding or takes it away, so a stale answer shows.
      const adds = Math.floor(edit / files.length) % 2 === 0;
      const text = readFileSync(join(folder, path), "utf8") + (adds ? `\nexport interface Typed${edit} {}\n` : "");
      /** @type {(diagnostics: { message: unknown }[]) => boolean} */
      const isFresh = (diagnostics) => diagnostics.some(({ message }) => /`Typed\d+`/.test(String(message))) === adds;
      times.push(await milliseconds(() => editor.change(path, { text }).then(() => editor.diagnostics(path, isFresh))));
      // A pause now and then lets the server lint the other open files too.
      if (edit % PAUSE_EVERY === 0) await setTimeout(PAUSE_MS);
      memory.push(residentMebibytes(editor));
    }
    await editor.quit();
  } finally {
    editor.process.kill();
  }
  const [median, coldRun] = [quantile(times, 0.5), quantile(cold, 0.5)];
  const tenths = [memory.slice(edits / 10, edits / 5), memory.slice(-edits / 10)].map((part) => `${quantile(part, 0.5)} MiB`);
  const figures = [coldRun, median, quantile(times, 0.95)].map((time) => `${time.toFixed(0)} ms`);
  return [basename(folder), ...figures, `${((100 * median) / coldRun).toFixed(1)}%`, ...tenths];
}

const { values, positionals } = parseArgs({ options: { edits: { type: "string", default: "1000" } }, allowPositionals: true });
if (positionals.length === 0 || !(Number(values.edits) >= 10)) {
  console.error("usage: node scripts/bench/edits.mjs [--edits N] FOLDER...   (N is at least 10)");
  process.exit(2);
}
const rows = [];
for (const folder of positionals) rows.push(await measure(resolve(folder), Number(values.edits)));
const header = ["Project", "Cold run", "Median edit", "95th percentile", "Median / cold", "Memory, second tenth", "Memory, last tenth"];
console.log(markdownTable(header, rows));
