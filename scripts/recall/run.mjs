// Measures how many bugs that real projects shipped and fixed are reported before their fix.
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { measure } from "./measure.mjs";

const USAGE = `Usage: node scripts/recall/run.mjs [--list FILE] [--only TEXT] OWNER/NAME=CHECKOUT...

Each checkout is a clone with its history and its dependencies. It is only read.
  --list FILE  Use these fixes in place of scripts/recall/fixes.json
  --only TEXT  Measure the fixes of this family, or whose commit starts so`;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { list: { type: "string" }, only: { type: "string" } },
});
if (positionals.length === 0 || !positionals.every((argument) => argument.includes("="))) {
  console.error(USAGE);
  process.exit(2);
}
const checkouts = new Map(positionals.map((pair) => [pair.split("=", 1)[0], pair.slice(pair.indexOf("=") + 1)]));

/** @type {{ families: Record<string, string[]>, fixes: import("./measure.mjs").Fix[] }} */
const { families, fixes } = JSON.parse(readFileSync(values.list ?? new URL("fixes.json", import.meta.url), "utf8"));
const { only = "" } = values;
const selected = fixes.filter(({ family, commit }) => family === only || commit.startsWith(only));

const measured = [];
for (const fix of selected) {
  const checkout = checkouts.get(fix.repository);
  if (checkout === undefined) continue;
  const label = `${fix.repository} ${fix.commit.slice(0, 9)} ${fix.family}${fix.evident ? "" : " (not evident)"}`;
  try {
    const { finding, isRemoved } = measure(fix, families[fix.family] ?? [], checkout);
    const after = isRemoved ? "gone after the fix" : "still there after the fix";
    console.log(`${label}: ${finding ? `${finding.rule} at ${finding.file}:${finding.start.line}, ${after}` : "missed"}`);
    measured.push({ fix, isReported: finding !== undefined, isRemoved });
  } catch (error) {
    console.error(`${label}: ${error instanceof Error ? error.message : error}`);
    process.exitCode = 2;
  }
}

console.log();
for (const [title, evident] of [["Evident bugs", true], ["Other bugs", false]]) {
  const group = measured.filter(({ fix }) => fix.evident === evident);
  const reported = group.filter(({ isReported }) => isReported);
  const removed = reported.filter(({ isRemoved }) => isRemoved);
  console.log(`${title}: ${reported.length} of ${group.length} reported, ${removed.length} gone after the fix`);
}
if (measured.length < selected.length) console.log(`Not measured: ${selected.length - measured.length}`);
