// Assembles the benchmark's projects beside the corpora. A project that is already there is kept.
import { cpSync, existsSync, mkdirSync, readFileSync, readdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { CORPUS_ROOT, corpusFolders, typescriptFiles } from "../corpus/packages.mjs";
import { DOM_FILE, classChain, classTree, longFile, wideUnion } from "./synthetic.mjs";

const INPUTS = join(CORPUS_ROOT, "bench-inputs");
const MONOREPO_COPIES = 4;
const [RXJS, ZOD] = corpusFolders(["rxjs", "zod"]);

/**
 * @param {string} name
 * @param {(src: string) => void} fill
 */
function project(name, fill) {
  const folder = join(INPUTS, name);
  if (existsSync(folder)) return folder;
  const draft = `${folder}.draft`;
  rmSync(draft, { recursive: true, force: true });
  mkdirSync(join(draft, "src"), { recursive: true });
  cpSync(join(RXJS, "tsconfig.json"), join(draft, "tsconfig.json"));
  fill(join(draft, "src"));
  renameSync(draft, folder);
  return folder;
}

/**
 * @param {string} name
 * @param {string} text
 */
const oneFile = (name, text) => project(name, (src) => writeFileSync(join(src, "index.ts"), text));

/** Every corpus several times over, each copy a package with its own tsconfig and linked dependencies. */
export const monorepo = () =>
  project("monorepo", (src) => {
    rmSync(join(src, "../tsconfig.json"));
    for (const corpus of corpusFolders([])) {
      for (let copy = 1; copy <= MONOREPO_COPIES; copy++) {
        const folder = join(src, `${basename(corpus)}-${copy}`);
        mkdirSync(folder);
        for (const part of readdirSync(corpus)) {
          if (part === "src" || part === "tsconfig.json") cpSync(join(corpus, part), join(folder, part), { recursive: true });
          else symlinkSync(join(corpus, part), join(folder, part));
        }
      }
    }
  });

export const domFile = () => oneFile("dom", DOM_FILE);

/** @param {number} copies */
const manyFiles = (copies) =>
  project(`files-${copies}`, (src) => {
    for (let copy = 1; copy <= copies; copy++) {
      for (const corpus of [RXJS, ZOD]) cpSync(join(corpus, "src"), join(src, `${basename(corpus)}-${copy}`), { recursive: true });
    }
  });

/** Each way of growing, as a project and one with ten times its code. */
export function growingProjects() {
  /** @type {[string, number, (size: number) => string][]} */
  const kinds = [
    ["More files (copies of rxjs and zod)", 1, manyFiles],
    ["One file (functions)", 1000, (size) => oneFile(`file-${size}`, longFile(size))],
    ["One union (members)", 200, (size) => oneFile(`union-${size}`, wideUnion(size))],
    ["A tree of classes", 1000, (size) => oneFile(`tree-${size}`, classTree(size))],
    ["A chain of classes", 100, (size) => oneFile(`chain-${size}`, classChain(size))],
  ];
  return kinds.map(([name, size, make]) => ({ name, size, small: make(size), large: make(size * 10) }));
}

/**
 * The peers' six rules that are nearest to ours, as an ESLint configuration file.
 * @param {string[]} rules
 */
export function eslintConfig(rules) {
  const levels = Object.fromEntries(rules.map((rule) => [`@typescript-eslint/${rule}`, "error"]));
  const path = join(INPUTS, "eslint.config.mjs");
  const text = `import tseslint from "typescript-eslint";
export default [{
  ...tseslint.configs.base,
  files: ["**/*.ts"],
  languageOptions: { parser: tseslint.parser, parserOptions: { project: "./tsconfig.json", tsconfigRootDir: process.cwd() } },
  rules: ${JSON.stringify(levels)},
}];
`;
  mkdirSync(INPUTS, { recursive: true });
  writeFileSync(path, text);
  return path;
}

export function emptyOxlintConfig() {
  const path = join(INPUTS, "oxlintrc.json");
  mkdirSync(INPUTS, { recursive: true });
  writeFileSync(path, "{}");
  return path;
}

/** @param {string} folder */
export function lineCount(folder) {
  const own = typescriptFiles(join(folder, "src"));
  return own.reduce((sum, file) => sum + readFileSync(join(folder, "src", file), "utf8").split("\n").length - 1, 0);
}
