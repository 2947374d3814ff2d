// Whole repositories, linted from their roots with no configuration, as a new user would.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { SOUNDCHECK } from "../corpus/tools.mjs";

/**
 * The git checkouts in a folder, with their commits.
 * @param {string} folder
 */
export function checkouts(folder) {
  const names = readdirSync(folder).filter((name) => existsSync(join(folder, name, ".git")));
  if (names.length === 0) throw new Error(`${folder} holds no git checkout.`);
  return names.toSorted().map((name) => {
    const cwd = resolve(folder, name);
    const commit = execFileSync("git", ["rev-parse", "--short=10", "HEAD"], { cwd, encoding: "utf8" }).trim();
    return { name, folder: cwd, commit };
  });
}

/**
 * The processor time of the slowest file in a full run, by `--timings`.
 * @param {string} cwd
 */
export function timings(cwd) {
  const run = spawnSync(SOUNDCHECK, ["--timings", "--format", "json"], { cwd, encoding: "utf8", maxBuffer: 2 ** 30 });
  const slowest = /slowest files\n +([\d.]+) ms/.exec(run.stderr);
  if (!slowest) throw new Error(`--timings named no file in ${cwd}\n${run.stderr}`);
  return { slowestSeconds: Number(slowest[1]) / 1000 };
}

/**
 * The TypeScript file of the median size, as a stand-in for the one in a commit.
 * @param {string} cwd
 */
export function typicalFile(cwd) {
  const listing = execFileSync("git", ["ls-tree", "-r", "--long", "HEAD"], { cwd, encoding: "utf8", maxBuffer: 2 ** 30 });
  const files = [...listing.matchAll(/ (\d+)\t(.+(?<!\.d)\.tsx?)$/gm)].map(([, size, path]) => ({ size: Number(size), path }));
  return files.toSorted((a, b) => a.size - b.size)[Math.floor(files.length / 2)].path;
}
