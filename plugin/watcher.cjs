// Keeps `soundcheck index --watch` running for as long as this process does.
const { spawn } = require("node:child_process");

/** A host may load the configuration again, with a new copy of this module. */
const RUNNING = Symbol.for("swc-plugin-soundcheck.watchers");
/** Tells a host's workers, which load the configuration too, that their folder is watched. */
const WATCHED_FOLDER = "SOUNDCHECK_WATCHED_FOLDER";
const DEVELOPMENT_ARGUMENTS = ["dev", "serve", "watch", "--watch", "-w"];

/** @typedef {{ key: string, stop: () => void }} Watcher */

function isDevelopment() {
  return process.env.NODE_ENV === "development" || process.argv.slice(2).some((word) => DEVELOPMENT_ARGUMENTS.includes(word));
}

/**
 * @param {string} command
 * @param {string[]} args Those of `soundcheck index`.
 */
function watch(command, args) {
  /** @type {Map<string, Watcher>} */
  const running = (/** @type {any} */ (globalThis)[RUNNING] ??= new Map());
  const [folder, key] = [process.cwd(), JSON.stringify([command, ...args])];
  const previous = running.get(folder);
  if (previous ? previous.key === key : process.env[WATCHED_FOLDER] === folder) return;
  previous?.stop();

  // It ends when its input closes, which the system sees to however this process ends.
  const flags = ["--watch", "--until-stdin-closes", "--changes-only"];
  const child = spawn(command, ["index", ...flags, ...args], { stdio: ["pipe", "ignore", "inherit"], windowsHide: true });
  const watcher = { key, stop: () => child.stdin.destroy() };
  /** @param {unknown} cause */
  const warn = (cause) => {
    if (running.get(folder) !== watcher) return;
    // The next load of the configuration starts another.
    watcher.key = "";
    process.stderr.write(`soundcheck: the index is no longer kept fresh (${cause}). Restart to refresh it.\n`);
  };
  child.on("error", warn);
  child.on("exit", (code, signal) => signal === "SIGINT" || warn(signal ?? `exit code ${code}`));
  // Neither may keep a build from ending.
  child.unref();
  /** @type {import("node:net").Socket} */ (child.stdin).unref();
  running.set(folder, watcher);
  process.env[WATCHED_FOLDER] = folder;
}

exports.isDevelopment = isDevelopment;
exports.watch = watch;
