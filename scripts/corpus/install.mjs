// Usage: node scripts/corpus/install.mjs [NAME...]
// Installs the peers and each corpus as NAME/{tsconfig.json,src} in .corpus/, or in $SOUNDCHECK_CORPUS.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { CORPORA, CORPUS_ROOT, HELD_OUT, TOOLS } from "./packages.mjs";

const COMPILER_OPTIONS = {
  strict: true,
  noEmit: true,
  target: "es2022",
  module: "esnext",
  moduleResolution: "bundler",
  lib: ["esnext", "dom", "dom.iterable"],
  types: ["node"],
  skipLibCheck: true,
  allowImportingTsExtensions: true,
};

const TESTS_AND_BENCHMARKS = /(^|\/)(tests?|__tests__|__mocks__|benchmarks?)(\/|$)|\.(test|spec|slow-spec|bench|stories)\.tsx?$/;

/**
 * Installs `dependencies` in `folder`, unless they are there already.
 * @param {string} folder
 * @param {Record<string, string>} dependencies
 */
function install(folder, dependencies) {
  const manifest = JSON.stringify({ private: true, dependencies }, null, 2);
  const stamp = join(folder, "node_modules/.installed");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === manifest) return;
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "package.json"), manifest);
  const flags = ["--ignore-scripts", "--legacy-peer-deps", "--no-audit", "--no-fund", "--loglevel=error"];
  execFileSync("npm", ["install", ...flags], { cwd: folder, stdio: "inherit" });
  writeFileSync(stamp, manifest);
}

/** @param {import("./packages.mjs").Corpus} corpus */
function installCorpus(corpus) {
  const folder = join(CORPUS_ROOT, corpus.name);
  console.log(`${corpus.package}@${corpus.version} -> ${folder}`);
  install(folder, { [corpus.package]: corpus.version, ...corpus.extra });
  const source = join(folder, "node_modules", corpus.package, "src");
  rmSync(join(folder, "src"), { recursive: true, force: true });
  cpSync(source, join(folder, "src"), {
    recursive: true,
    filter: (path) =>
      !TESTS_AND_BENCHMARKS.test(relative(source, path).replaceAll("\\", "/")) &&
      (/\.[cm]?tsx?$/.test(path) || statSync(path).isDirectory()),
  });
  const config = { compilerOptions: { ...COMPILER_OPTIONS, ...corpus.options }, include: ["src"] };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify(config, null, 2));
}

const known = [...CORPORA, ...HELD_OUT];
const named = process.argv.slice(2).map((name) => {
  const corpus = known.find((candidate) => candidate.name === name);
  if (!corpus) throw new Error(`No corpus is called ${name}. Choose from ${known.map((c) => c.name).join(", ")}.`);
  return corpus;
});
install(CORPUS_ROOT, TOOLS);
for (const corpus of named.length > 0 ? named : CORPORA) installCorpus(corpus);
