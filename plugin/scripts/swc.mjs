// Runs files through the plugin in @swc/core. That takes a process of its own, since the plugin
// sees the process's working folder and writes to its standard error.
import { spawnSync } from "node:child_process";
import { join } from "node:path";

/** Turns a hang into a failure. */
const TIMEOUT_MS = 120_000;
const TIMEOUT_MS_PER_FILE = 2_000;

/**
 * @typedef {object} Job
 * @property {string} hosts A folder where the host is installed.
 * @property {string} folder The working folder.
 * @property {string} plugin The plugin's package name or path.
 * @property {unknown} options
 * @property {(string | { text: string })[]} files Paths, or code that has no name.
 * @property {number} [timedRuns] How often to compile each file for `addedMs`.
 *
 * @typedef {object} Result
 * @property {string} [error] What the transform threw.
 * @property {boolean} isUnchanged Whether code and source map, or the host's own error, are as without the plugin.
 * @property {number} [addedMs] The processor time that the plugin adds: a difference of medians.
 */

/**
 * @param {Job} job
 * @returns {{ results: Result[], printed: string }}
 */
export function transformAll(job) {
  const { error, status, signal, stdout, stderr } = spawnSync(process.execPath, [join(import.meta.dirname, "swc-worker.mjs")], {
    cwd: job.folder,
    input: JSON.stringify(job),
    encoding: "utf8",
    maxBuffer: Infinity,
    timeout: TIMEOUT_MS + job.files.length * TIMEOUT_MS_PER_FILE,
  });
  if (error || status !== 0) throw new Error(`@swc/core ended with ${signal ?? status}:\n${stderr}`, { cause: error });
  return { results: JSON.parse(stdout), printed: stderr };
}

/**
 * Each printed warning's rule, place and message.
 * @param {string} printed
 */
export function printedFindings(printed) {
  const matches = printed.matchAll(/^warning\[(.+?)\]: (.*)\n +--> (.+)$/gm);
  return [...matches].map(([, rule, message, place]) => `${place} ${rule}: ${message}`).sort();
}

/**
 * A report's findings, in the form of `printedFindings`.
 * @param {{ file: string, start: { line: number, column: number }, rule: string, message: string }[]} findings
 */
export function reportedFindings(findings) {
  return findings.map(({ file, start, rule, message }) => `${file}:${start.line}:${start.column} ${rule}: ${message}`).sort();
}

/**
 * For findings from separate checks, whose messages may list a union's members in another order.
 * @param {string[]} findings
 */
export function withoutMessages(findings) {
  return findings.map((finding) => finding.slice(0, finding.indexOf(": ")));
}

/**
 * Options under which every finding of every rule is a warning, and so is printed.
 * @param {string} rulesJson The output of `soundcheck rules --format json`.
 */
export function everyRuleWarns(rulesJson) {
  /** @type {{ name: string }[]} */
  const rules = JSON.parse(rulesJson);
  return { preset: "all", rules: Object.fromEntries(rules.map(({ name }) => [name, "warn"])) };
}
