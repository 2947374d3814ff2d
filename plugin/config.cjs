// CommonJS, because every bundler's configuration can load that, whatever it is compiled to.
const { spawnSync } = require("node:child_process");
const { createHash } = require("node:crypto");
const { readFileSync } = require("node:fs");
const watcher = require("./watcher.cjs");

const DEFAULT_REPORT = ".soundcheck/report.json";

/** @type {typeof import("./config.d.cts").soundcheck} */
function soundcheck(options = {}) {
  const { paths = [], tsconfig, report = DEFAULT_REPORT, config, baseline, watch = watcher.isDevelopment(), ...settings } = options;
  if (typeof watch !== "boolean") throw badOption("`watch` must be true or false");
  if (!Array.isArray(paths) || !paths.every(isPath)) throw badOption("`paths` must be a list of paths");
  const flags = Object.entries({ tsconfig, report, config, baseline }).flatMap(([name, path]) => {
    if (path === undefined) return [];
    if (!isPath(path)) throw badOption(`\`${name}\` must be the path of a file`);
    return [`--${name}=${path}`];
  });
  const [command, args] = [binary(), [...flags, `--options=${JSON.stringify(settings)}`, "--", ...paths]];
  writeIndex(command, args);
  const entry = { ...settings, config, baseline, index: true, revision: revisionOf(report) };
  if (watch) watcher.watch(command, args);
  // Turbopack refuses `undefined` in options.
  return ["swc-plugin-soundcheck", JSON.parse(JSON.stringify(entry))];
}

/** @param {unknown} value */
function isPath(value) {
  return typeof value === "string" && value !== "";
}

/** @param {string} fault */
function badOption(fault) {
  return new TypeError(`soundcheck: bad options: ${fault}`);
}

/**
 * @param {string} command
 * @param {string[]} args
 */
function writeIndex(command, args) {
  const { error, stdout, stderr, signal } = spawnSync(command, ["index", ...args], { encoding: "utf8" });
  if (error) {
    throw new Error(`soundcheck: cannot run ${command}. Install the \`soundcheck\` package beside the plugin.`, {
      cause: error,
    });
  }
  // A file that does not parse makes the exit code 2, but the index is written all the same, and
  // that file is the bundler's to report. Standard output is empty only when there is no index.
  if (stdout === "") throw new Error(`soundcheck: cannot write the index.\n${signal ?? stderr.trim()}`);
  process.stderr.write(stderr.replace(/^(?=.)/gm, "soundcheck: "));
}

function binary() {
  if (process.env.SOUNDCHECK_BIN) return process.env.SOUNDCHECK_BIN;
  let locator;
  try {
    locator = require.resolve("soundcheck/binary", { paths: [__dirname, process.cwd()] });
  } catch {
    // `cargo install` puts it on the PATH.
    return "soundcheck";
  }
  return String(require(locator).binaryPath());
}

/**
 * Changes when the findings do, so that a bundler's cache cannot hide a new one.
 * @param {string} report
 */
function revisionOf(report) {
  const { findings } = JSON.parse(readFileSync(report, "utf8"));
  return createHash("sha256").update(JSON.stringify(findings)).digest("hex").slice(0, 16);
}

exports.soundcheck = soundcheck;
