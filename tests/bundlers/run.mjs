// Usage: node tests/bundlers/run.mjs [--keep FOLDER] [NAME.test.mjs...] [-- NODE_FLAG...]
// Packs the packages, installs them beside the hosts in a folder outside the checkout, and runs
// the tests there. `--keep` reuses a folder, which saves installing the hosts again.
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";

const REPOSITORY = resolve(import.meta.dirname, "../..");
const NPM_FLAGS = ["--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error"];

const execute = (cwd, command, ...args) => execFileSync(command, args, { cwd, stdio: ["ignore", "ignore", "inherit"] });

function binary() {
  if (process.env.SOUNDCHECK_BIN) return resolve(process.env.SOUNDCHECK_BIN);
  execute(REPOSITORY, "cargo", "build", "--locked");
  return resolve(REPOSITORY, process.env.CARGO_TARGET_DIR ?? "target", "debug/soundcheck");
}

function pack(folder) {
  if (!existsSync(join(REPOSITORY, "plugin/soundcheck.wasm"))) execute(REPOSITORY, "node", "plugin/scripts/build.mjs");
  execute(REPOSITORY, "node", "npm/pack.mjs", "--out", folder, `${process.platform}-${process.arch}=${binary()}`);
  execute(REPOSITORY, "npm", "pack", "./plugin", "--pack-destination", folder, ...NPM_FLAGS);
  return readdirSync(folder).map((name) => join(folder, name));
}

function install(folder, versions, tarballs) {
  if (!existsSync(folder)) {
    console.log(`Installing tests/bundlers/versions/${versions} in ${folder}`);
    cpSync(join(import.meta.dirname, "versions", versions), folder, { recursive: true });
    execute(folder, "npm", "ci", ...NPM_FLAGS);
  }
  for (const old of ["apps", "node_modules/soundcheck", "node_modules/@soundcheck", "node_modules/swc-plugin-soundcheck"]) {
    rmSync(join(folder, old), { recursive: true, force: true });
  }
  execute(folder, "npm", "install", "--no-save", ...NPM_FLAGS, ...tarballs);
}

const { values, positionals } = parseArgs({ allowPositionals: true, options: { keep: { type: "string" } } });
if (values.keep) mkdirSync(values.keep, { recursive: true });
const stage = realpathSync(values.keep ?? mkdtempSync(join(tmpdir(), "soundcheck-bundlers-")));
try {
  const tarballs = pack(join(stage, "tarballs"));
  for (const versions of ["newest", "oldest"]) install(join(stage, versions), versions, tarballs);

  const flags = positionals.filter((argument) => argument.startsWith("-"));
  const named = positionals.filter((argument) => !flags.includes(argument));
  const tests = named.length > 0 ? named : readdirSync(import.meta.dirname).filter((name) => name.endsWith(".test.mjs"));
  // The tests must find the binary as a user would, in the installed packages.
  const env = { ...process.env, SOUNDCHECK_BIN: undefined, SOUNDCHECK_STAGE: stage };
  const args = ["--test", "--test-concurrency=2", "--test-reporter=spec", ...flags, ...tests];
  process.exitCode = spawnSync("node", args, { cwd: import.meta.dirname, env, stdio: "inherit" }).status ?? 1;
} finally {
  if (!values.keep) rmSync(stage, { recursive: true, force: true });
}
