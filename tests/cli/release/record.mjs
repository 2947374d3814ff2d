// Usage: node tests/cli/release/record.mjs BINARY
// Fills stored/ with what a release's own binary makes of project/ and of each line of commands.txt.
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

const binary = resolve(process.argv[2]);
const stored = join(import.meta.dirname, "stored");
mkdirSync(stored, { recursive: true });

/**
 * Runs in a new copy of the project, away from this checkout's packages.
 * @param {string} args
 * @param {Record<string, string>} keep The files to store, by their names in the project.
 * @param {string[]} given The stored files that the project gets first.
 */
function run(args, keep = {}, given = []) {
  const cwd = mkdtempSync(join(tmpdir(), "soundcheck-"));
  try {
    cpSync(join(import.meta.dirname, "project"), cwd, { recursive: true });
    for (const name of given) cpSync(join(stored, name), join(cwd, name));
    const result = spawnSync(binary, args.split(" "), { cwd, encoding: "utf8" });
    for (const [from, to] of Object.entries(keep)) cpSync(join(cwd, from), join(stored, to));
    return result;
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

/**
 * Only the fields and their types are promised, so lists and texts are cut short.
 * @param {string} text
 */
function fieldsOf(text) {
  if (!/^[[{]/.test(text)) return undefined;
  return JSON.parse(text, (_, value) => (Array.isArray(value) ? value.slice(0, 1) : typeof value === "string" ? "" : value));
}

run("init", { "soundcheck.json": "init.json" });
run("index", { ".soundcheck/index": "index" });
run("--config every-key.json --format json --output report.json", { "report.json": "report.json" });
run("--config every-key.json --write-baseline baseline.json", { "baseline.json": "baseline.json" });
writeFileSync(join(stored, "rules.json"), run("rules --format json").stdout);

const commands = readFileSync(join(import.meta.dirname, "commands.txt"), "utf8").trim().split("\n");
const transcript = commands.map((args) => {
  const { status, stdout } = run(args, {}, ["baseline.json", "init.json"]);
  return `${JSON.stringify({ args, exit: status, json: fieldsOf(stdout) })}\n`;
});
writeFileSync(join(stored, "commands.jsonl"), transcript.join(""));
