#!/usr/bin/env node
const { spawnSync } = require("node:child_process");
const { binaryPath } = require("./binary.cjs");

/** The exit code for a job that was not done. */
const INCOMPLETE = 2;

try {
  const { error, signal, status } = spawnSync(binaryPath(), process.argv.slice(2), { stdio: "inherit" });
  if (error) throw error;
  process.exitCode = status ?? INCOMPLETE;
  if (signal) process.kill(process.pid, signal);
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = INCOMPLETE;
}
