// The source of an npm package as a project of its own.
import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { REPOSITORY } from "../../scripts/corpus/packages.mjs";
import { MODERN, SCRATCH } from "./suites.mjs";

/**
 * Copies the package's `src` folder out of node_modules, and gives the path of a tsconfig for it.
 * @param {string} name
 */
export function sourceProject(name) {
  const folder = join(SCRATCH, `source-${name}`);
  mkdirSync(folder, { recursive: true });
  const filter = (/** @type {string} */ path) => !/tsconfig|[\\/](tests|benchmarks)$/.test(path);
  cpSync(join(REPOSITORY, "node_modules", name, "src"), join(folder, "src"), { recursive: true, dereference: true, filter });
  const compilerOptions = { ...MODERN, types: ["node"], skipLibCheck: true, exactOptionalPropertyTypes: name === "effect" };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions, include: ["src"] }));
  return join(folder, "tsconfig.json");
}
