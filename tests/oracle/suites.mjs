// A suite is a project folder with a probe file, and pairs with the compiler's verdicts.
import { readFileSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { CORPUS_ROOT, REPOSITORY, typescriptFiles } from "../../scripts/corpus/packages.mjs";
import { createProject, judge } from "./compiler.mjs";
import { generatePairs } from "./generate.mjs";
import { seeded } from "./random.mjs";
import { importsOf, realPairs } from "./real.mjs";

/** Below the repository, so that its TypeScript and packages are found. */
export const SCRATCH = join(REPOSITORY, "target/oracle");

export const MODERN = { strict: true, target: "es2022", module: "esnext", moduleResolution: "bundler", lib: ["esnext", "dom"], types: [] };

/** Compiler options, each with its share of the generated pairs. */
const PROFILES = {
  strict: [0.35, { ...MODERN, types: ["node"] }],
  loose: [0.15, { ...MODERN, strict: false }],
  exact: [0.15, { ...MODERN, exactOptionalPropertyTypes: true, noUncheckedIndexedAccess: true }],
  bivariant: [0.1, { ...MODERN, strictFunctionTypes: false, strictBindCallApply: false, strictBuiltinIteratorReturn: false }],
  nullable: [0.1, { ...MODERN, strictNullChecks: false, strictPropertyInitialization: false }],
  es2015: [0.075, { strict: true, target: "es2015", lib: ["es2015"] }],
  defaults: [0.075, {}],
};

/** About a fifth of the generated pairs do not compile. */
const SURPLUS = 1.5;

export function generatedSuites(seed, count) {
  const world = readFileSync(join(import.meta.dirname, "world.ts"), "utf8");
  return Object.entries(PROFILES).map(([name, [share, compilerOptions]]) => {
    const folder = join(SCRATCH, `${name}-${seed}`);
    const wanted = Math.ceil(count * share);
    const prepare = () => {
      createProject(folder, { compilerOptions });
      return judge(folder, world, generatePairs(`${name}-${seed}`, Math.ceil(wanted * SURPLUS))).slice(0, wanted);
    };
    return { name, folder, prepare };
  });
}

function realSuite({ name, folder, config, specifiers }, seed, count) {
  const prepare = () => {
    const preamble = importsOf(specifiers);
    createProject(folder, config);
    return judge(folder, preamble, realPairs(seeded(`${name}-${seed}`), folder, preamble, count));
  };
  return { name, folder, prepare };
}

/** The declaration files of a package in the repository's node_modules. */
export function packageSuite(name, seed, count) {
  const config = { compilerOptions: { ...MODERN, skipLibCheck: true } };
  return realSuite({ name, folder: join(SCRATCH, `${name}-${seed}`), config, specifiers: [name] }, seed, count);
}

/** The source of an installed corpus, whose types are partly inferred. */
export function corpusSuite(corpus, seed, count) {
  const name = basename(corpus);
  const folder = join(CORPUS_ROOT, ".pairs", `${name}-${seed}`);
  const fromFolder = (...path) => relative(folder, join(corpus, ...path)).replaceAll("\\", "/");
  const modules = typescriptFiles(join(corpus, "src")).filter((file) => /^export /m.test(readFileSync(join(corpus, "src", file), "utf8")));
  const specifiers = modules.map((file) => fromFolder("src", file));
  return realSuite({ name, folder, config: { extends: fromFolder("tsconfig.json") }, specifiers }, seed, count);
}
