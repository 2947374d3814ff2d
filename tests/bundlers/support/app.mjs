// A small project in the folder where run.mjs installed the packages.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join, resolve } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { transformAll } from "../../../plugin/scripts/swc.mjs";

export const REPOSITORY = resolve(import.meta.dirname, "../../..");
export const STAGE = process.env.SOUNDCHECK_STAGE;
assert.ok(STAGE, "Run these tests with `npm test` in plugin/, which installs what they need.");

/** Turns a hang into a failure. */
const TIMEOUT_MS = 600_000;

export class App {
  constructor(files = {}, { versions = "newest", parent = join(STAGE, versions, "apps") } = {}) {
    this.hosts = join(STAGE, versions);
    mkdirSync(parent, { recursive: true });
    this.folder = mkdtempSync(join(parent, "app-"));
    this.write(files);
  }

  path(name) {
    return join(this.folder, name);
  }

  write(files) {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(this.path(name)), { recursive: true });
      const isData = typeof content === "string" || Buffer.isBuffer(content);
      writeFileSync(this.path(name), isData ? content : JSON.stringify(content));
    }
  }

  read(name) {
    return readFileSync(this.path(name), "utf8");
  }

  remove(...names) {
    for (const name of names) rmSync(this.path(name), { recursive: true, force: true });
  }

  get env() {
    const PATH = [join(this.hosts, "node_modules/.bin"), process.env.PATH].join(delimiter);
    const NODE_OPTIONS = `--require ${JSON.stringify(join(import.meta.dirname, "offline.cjs"))}`;
    return { ...process.env, PATH, NODE_OPTIONS, NEXT_TELEMETRY_DISABLED: "1", NO_COLOR: "1", NODE_TEST_CONTEXT: undefined };
  }

  run(command, args = [], { cwd = ".", env = {} } = {}) {
    const { error, status, stdout, stderr } = spawnSync(command, args, {
      cwd: this.path(cwd),
      env: { ...this.env, ...env },
      encoding: "utf8",
      maxBuffer: Infinity,
      timeout: TIMEOUT_MS,
    });
    assert.ifError(error);
    return { status, stdout, output: stripVTControlCharacters(stdout + stderr) };
  }

  /** Like `run`, for a command that must succeed. */
  must(command, args, options) {
    const result = this.run(command, args, options);
    assert.equal(result.status, 0, result.output);
    return result;
  }

  index(...args) {
    return this.must("soundcheck", ["index", ...args]);
  }

  /** The command line's findings. */
  findings(...args) {
    return JSON.parse(this.run("soundcheck", ["--format", "json", ...args]).stdout).findings;
  }

  /** Compiles files in @swc/core, each with its result. */
  transformAll(files, options = {}, { cwd = "." } = {}) {
    return transformAll({ hosts: this.hosts, folder: this.path(cwd), plugin: "swc-plugin-soundcheck", options, files });
  }

  /** Compiles one file in @swc/core. `shown` is all that a user would see. */
  transform(file, options, where) {
    const { results, printed } = this.transformAll([file], options, where);
    const [{ error, isUnchanged }] = results;
    assert.ok(error !== undefined || isUnchanged, "the plugin changed the output");
    const shown = printed + (error ?? "");
    return { fails: error !== undefined, shown, rules: rulesIn(shown) };
  }
}

export function rulesIn(output) {
  return [...output.matchAll(/(?:soundcheck|warning)\[([a-z-]+)\]/g)].map(([, rule]) => rule);
}
