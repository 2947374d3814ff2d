// What the comparisons of a rule with a reference have in common.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { parseArgs } from "node:util";
import { corpusFolders } from "../corpus/packages.mjs";
import { SOUNDCHECK, runForJson } from "../corpus/tools.mjs";

/**
 * @typedef {{ line: number, column: number }} Position
 * @typedef {{ file: string, start: Position, end: Position, message: string, kind?: string }} Finding
 */

/** Reads `[--list] [CORPUS...]`. */
export function commandLine() {
  const { values, positionals } = parseArgs({ allowPositionals: true, options: { list: { type: "boolean" } } });
  return { list: values.list ?? false, folders: corpusFolders(positionals) };
}

/**
 * The reference's answer for a pinned corpus never changes, so it is kept until the corpus is installed again.
 * @template T
 * @param {string} folder
 * @param {string} name
 * @param {() => T} compute
 * @returns {T}
 */
export function cached(folder, name, compute) {
  const path = join(folder, "node_modules/.cache", `${name}.json`);
  if (existsSync(path)) return JSON.parse(readFileSync(path, "utf8"));
  const value = compute();
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, JSON.stringify(value));
  return value;
}

/**
 * @param {string} folder
 * @param {string} preset
 * @param {string} rule
 * @returns {{ findings: Finding[], summary: { undecided: Record<string, number> } }}
 */
export function lint(folder, preset, rule) {
  return runForJson(SOUNDCHECK, ["src", "--preset", preset, "--only", rule, "--format", "json"], folder);
}

/**
 * Prints each finding with the source text that it covers.
 * @param {string} label
 * @param {string} folder
 * @param {Finding[]} findings
 */
export function listFindings(label, folder, findings) {
  for (const { file, start, end, message } of findings) {
    const lines = readFileSync(join(folder, file), "utf8").split("\n");
    const text = lines.slice(start.line - 1, end.line).join("\n").slice(start.column - 1).replaceAll(/\s+/g, " ");
    const excerpt = text.length > 160 ? `${text.slice(0, 80)} … ${text.slice(-80)}` : text;
    console.log(`${label} ${basename(folder)}/${file}:${start.line}:${start.column}  ${excerpt}`);
    console.log(`    ${message.slice(0, 240)}`);
  }
}

/**
 * @param {number} part
 * @param {number} whole
 */
export const share = (part, whole) => (whole === 0 ? "-" : `${((100 * part) / whole).toFixed(1)}%`);

/**
 * Adds a row that sums the others.
 * @template {Record<string, number>} Row
 * @param {Record<string, Row>} rows
 * @returns {[string, Row][]}
 */
export function withTotal(rows) {
  /** @type {Record<string, number>} */
  const total = {};
  for (const [key, count] of Object.values(rows).flatMap(Object.entries)) total[key] = (total[key] ?? 0) + count;
  return [...Object.entries(rows), ["all", /** @type {Row} */ (total)]];
}
