// Usage: node tests/oracle/measure.mjs generated|packages|corpus [NAME...] [--seed S] [--count N] [--list N] [--reuse]
// Prints how Soundcheck's verdicts compare with the compiler's, and exits with 1 if one is wrong.
// --list shows the shortest wrong and unknown pairs. --reuse keeps the pairs and verdicts of the last run with this seed.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { corpusFolders } from "../../scripts/corpus/packages.mjs";
import { markdownTable } from "../../scripts/markdown.mjs";
import { share } from "../../scripts/measure/comparison.mjs";
import { answer, describePair, isUnknown, isWrong } from "./differential.mjs";
import { corpusSuite, generatedSuites, packageSuite } from "./suites.mjs";

const { values, positionals: [kind, ...names] } = parseArgs({
  allowPositionals: true,
  options: { seed: { type: "string", default: "1" }, count: { type: "string" }, list: { type: "string", default: "0" }, reuse: { type: "boolean" } },
});

function suites() {
  const count = Number(values.count ?? (kind === "generated" ? 10_000 : 1000));
  if (kind === "generated") return generatedSuites(values.seed, count).filter(({ name }) => names.length === 0 || names.includes(name));
  if (kind === "packages") return names.map((name) => packageSuite(name, values.seed, count));
  if (kind === "corpus") return corpusFolders(names).map((folder) => corpusSuite(folder, values.seed, count));
  throw new Error("The first argument is generated, packages or corpus.");
}

function run({ name, folder, prepare }) {
  const saved = join(folder, "expected.json");
  if (!values.reuse || !existsSync(saved)) writeFileSync(saved, JSON.stringify(prepare()));
  return answer(folder, JSON.parse(readFileSync(saved, "utf8"))).map((pair) => ({ ...pair, suite: name }));
}

function row(name, pairs) {
  const decided = pairs.filter((pair) => !isUnknown(pair)).length;
  const assignable = pairs.filter(({ expected }) => expected === "yes").length;
  return [name, pairs.length, share(assignable, pairs.length), share(decided, pairs.length), pairs.filter(isWrong).length];
}

function list(label, pairs) {
  const size = ({ source, target, declarations = "" }) => source.length + target.length + declarations.length;
  for (const pair of pairs.toSorted((a, b) => size(a) - size(b)).slice(0, Number(values.list))) {
    console.log(`${label} ${pair.suite}: ${describePair(pair)}`);
  }
}

const results = suites().map((suite) => [suite.name, run(suite)]);
const all = results.flatMap(([, pairs]) => pairs);
list("WRONG", all.filter(isWrong));
list("UNKNOWN", all.filter(isUnknown));
const causes = new Map();
for (const { reason } of all.filter(isUnknown)) causes.set(reason, (causes.get(reason) ?? 0) + 1);
console.log(markdownTable(["Pairs from", "Pairs", "Assignable", "Decided", "Wrong"], [...results, ["all", all]].map((result) => row(...result))));
console.log(`\n${markdownTable(["Cause of unknown", "Pairs"], [...causes].sort((a, b) => b[1] - a[1]))}`);
process.exitCode = all.some(isWrong) ? 1 : 0;
