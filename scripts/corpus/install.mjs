// Usage: node scripts/corpus/install.mjs [NAME...]
// Installs the peers and each corpus as NAME/{tsconfig.json,src} in .corpus/, or in $SOUNDCHECK_CORPUS.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { CORPORA, CORPUS_ROOT, HELD_OUT, TOOLS, typescriptFiles } from "./packages.mjs";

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

/**
 * The peers obey disable comments, which would hide their findings. The replacement keeps every position.
 * @param {string} text
 */
const defused = (text) => text.replaceAll(/(es|ox)lint-disable/g, "$1lint-defused");

/** @param {import("./packages.mjs").Corpus} corpus */
function installCorpus(corpus) {
  const folder = join(CORPUS_ROOT, corpus.name);
  console.log(`${corpus.package}@${corpus.version} -> ${folder}`);
  install(folder, { [corpus.package]: corpus.version, ...corpus.extra });
  const source = join(folder, "node_modules", corpus.package, "src");
  for (const stale of ["src", "node_modules/.cache"]) rmSync(join(folder, stale), { recursive: true, force: true });
  for (const file of typescriptFiles(source).filter((path) => !TESTS_AND_BENCHMARKS.test(path))) {
    const copy = join(folder, "src", file);
    mkdirSync(dirname(copy), { recursive: true });
    writeFileSync(copy, defused(readFileSync(join(source, file), "utf8")));
  }
  if (corpus.beside) cpSync(join(source, "..", corpus.beside), join(folder, basename(corpus.beside)), { recursive: true });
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
