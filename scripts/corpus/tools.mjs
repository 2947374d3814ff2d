// Runs Soundcheck, the compiler and the peers on a corpus.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, dirname, join, resolve } from "node:path";
import ts from "typescript";
import { CORPUS_ROOT, REPOSITORY } from "./packages.mjs";

export const SOUNDCHECK = resolve(process.env.SOUNDCHECK_BIN ?? join(REPOSITORY, "target/release/soundcheck"));

const PEERS = join(CORPUS_ROOT, "node_modules/.bin");

/** The environment in which `oxlint` and `eslint` are found. */
export const PEER_ENVIRONMENT = { ...process.env, PATH: `${PEERS}${delimiter}${process.env.PATH}` };

/**
 * Runs a linter and parses the JSON that it prints. Exit code 1 only means that it found something.
 * @param {string} command
 * @param {string[]} args
 * @param {string} cwd
 */
export function runForJson(command, args, cwd) {
  if (!existsSync(cwd)) throw new Error(`${cwd} is missing. Run: node scripts/corpus/install.mjs`);
  const run = spawnSync(command, args, { cwd, env: PEER_ENVIRONMENT, encoding: "utf8", maxBuffer: 2 ** 30 });
  if (run.error) throw run.error;
  if (run.status !== 0 && run.status !== 1) {
    throw new Error(`${command} ${args.join(" ")} ended with ${run.status ?? run.signal} in ${cwd}\n${run.stderr}`);
  }
  return JSON.parse(run.stdout);
}

/**
 * The compiler's view of a project.
 * @param {string} tsconfig
 * @param {{ files?: string[], options?: ts.CompilerOptions }} [overrides]
 */
export function compile(tsconfig, { files, options } = {}) {
  const { config, error } = ts.readConfigFile(tsconfig, ts.sys.readFile);
  if (error) throw new Error(ts.flattenDiagnosticMessageText(error.messageText, "\n"));
  const parsed = ts.parseJsonConfigFileContent(config, ts.sys, dirname(tsconfig), options, tsconfig);
  return ts.createProgram(files ?? parsed.fileNames, parsed.options);
}
