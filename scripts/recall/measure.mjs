// Lints the code before and after a fix, in a temporary copy, and looks for a finding at the bug.
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import ts from "typescript";
import { runForJson, SOUNDCHECK } from "../corpus/tools.mjs";

/**
 * @typedef {object} Fix
 * @property {string} repository As `owner/name`.
 * @property {string} commit
 * @property {string} family
 * @property {boolean} evident Whether the code shows the bug, to a reader who knows nothing of its data.
 * @property {string} bug
 * @property {string[]} sites As `path:line`, in the commit's parent.
 *
 * @typedef {{ rule: string, file: string, message: string, start: { line: number } }} Finding
 *
 * @typedef {object} Outcome
 * @property {Finding} [finding] The first at a site, of a rule for the bug's family.
 * @property {boolean} isRemoved Whether that file has fewer findings of that rule after the fix.
 */

const LINTED = /\.([cm]?[jt]sx?|json|vue|svelte)$/;

/**
 * Writes a commit's sources to `folder` through an index of its own, so the checkout stays as it is.
 * @param {string} checkout
 * @param {string} commit
 * @param {string} folder
 */
function exportCommit(checkout, commit, folder) {
  const env = { ...process.env, GIT_INDEX_FILE: join(folder, ".index") };
  /** @type {(args: string[], input?: string) => string} */
  const git = (args, input) =>
    execFileSync("git", ["-C", checkout, "-c", "core.splitIndex=false", ...args], {
      env,
      input,
      encoding: "utf8",
      stdio: "pipe",
      maxBuffer: 2 ** 28,
    });
  git(["read-tree", commit]);
  const files = git(["ls-files", "-z"]).split("\0").filter((file) => LINTED.test(file));
  git(["checkout-index", "-z", "--stdin", `--prefix=${folder}/`], files.join("\0"));

  const packages = files.filter((file) => /(^|\/)package\.json$/.test(file)).map(dirname);
  for (const home of new Set([".", ...packages])) {
    const [installed, link] = [resolve(checkout, home, "node_modules"), join(folder, home, "node_modules")];
    if (existsSync(installed) && !existsSync(link)) symlinkSync(installed, link, "junction");
  }
}

/**
 * Makes the root tsconfig mean what it meant at the commit. The checkout's TypeScript may be 6 or
 * later, where `strict` is the default, and a base that a build generates is not in the history.
 * @param {string} folder
 */
function restoreOptions(folder) {
  const [path, manifest] = [join(folder, "tsconfig.json"), join(folder, "package.json")];
  if (!existsSync(path) || !existsSync(manifest)) return;
  const { config } = ts.readConfigFile(path, ts.sys.readFile);
  if (typeof config.extends === "string" && config.extends.startsWith(".")) {
    if (!["", ".json"].some((ending) => existsSync(join(folder, config.extends + ending)))) delete config.extends;
  }
  const { dependencies, devDependencies } = JSON.parse(readFileSync(manifest, "utf8"));
  const isOld = /^\D*[1-5]\./.test({ ...dependencies, ...devDependencies }.typescript ?? "");
  if (isOld && config.extends === undefined) config.compilerOptions = { strict: false, ...config.compilerOptions };
  writeFileSync(path, JSON.stringify(config));
}

/**
 * @param {string} checkout
 * @param {string} commit
 * @param {string[]} files Those that the commit lacks are left out.
 * @returns {Finding[]}
 */
function lintCommit(checkout, commit, files) {
  const folder = mkdtempSync(join(tmpdir(), "soundcheck-recall-"));
  try {
    exportCommit(checkout, commit, folder);
    restoreOptions(folder);
    const present = files.filter((file) => existsSync(join(folder, file)));
    if (present.length === 0) throw new Error(`${commit} has none of ${files.join(", ")}`);
    const args = ["--preset", "recommended", "--format", "json", ...present];
    return runForJson(SOUNDCHECK, args, folder).findings;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/**
 * @param {Fix} fix
 * @param {string[]} rules The rules whose findings are about the fix's family of bugs.
 * @param {string} checkout A clone that has the commit, with its dependencies installed.
 * @returns {Outcome}
 */
export function measure(fix, rules, checkout) {
  const files = [...new Set(fix.sites.map((site) => site.replace(/:\d+$/, "")))];
  const before = lintCommit(checkout, `${fix.commit}^`, files);
  const finding = before.find(
    ({ rule, file, start }) => rules.includes(rule) && fix.sites.includes(`${file}:${start.line}`),
  );
  if (!finding) return { isRemoved: false };
  /** @param {Finding[]} findings */
  const count = (findings) => findings.filter(({ rule, file }) => rule === finding.rule && file === finding.file).length;
  return { finding, isRemoved: count(lintCommit(checkout, fix.commit, files)) < count(before) };
}
