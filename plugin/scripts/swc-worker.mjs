// The process behind swc.mjs: a job comes on standard input, and its results go to standard output.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { text } from "node:stream/consumers";

/** @type {import("./swc.mjs").Job} */
const job = JSON.parse(await text(process.stdin));
const swc = createRequire(join(job.hosts, "package.json"))("@swc/core");
const PLUGINS = [[job.plugin, job.options]];

/**
 * @param {string | undefined} filename
 * @param {unknown[]} plugins
 */
function optionsFor(filename, plugins) {
  const parser = { syntax: "typescript", decorators: true, tsx: !filename || /\.[jt]sx$/.test(filename) };
  // One cache for all working folders, as compiling the plugin takes seconds.
  const experimental = { plugins, cacheRoot: join(job.hosts, ".swc") };
  return { filename, swcrc: false, sourceMaps: true, jsc: { target: "esnext", parser, experimental } };
}

/**
 * @param {string} source
 * @param {object} options
 * @returns {Promise<{ code?: string, map?: string, error?: string }>}
 */
async function compile(source, options) {
  try {
    return await swc.transform(source, options);
  } catch (error) {
    return { error: String(error).replace(/\s*Stack backtrace:[^]*/, "") };
  }
}

/**
 * @param {string} source
 * @param {object} options
 * @param {number} runs
 */
async function medianMs(source, options, runs) {
  const times = [];
  for (let run = 0; run < runs; run++) {
    const start = process.cpuUsage();
    await compile(source, options);
    const { user, system } = process.cpuUsage(start);
    times.push((user + system) / 1000);
  }
  return times.sort((a, b) => a - b)[runs >> 1];
}

/**
 * @param {string | { text: string }} file
 * @returns {Promise<import("./swc.mjs").Result>}
 */
async function resultOf(file) {
  const [name, source] = typeof file === "string" ? [resolve(file), readFileSync(file, "utf8")] : [undefined, file.text];
  const [plain, checked] = [optionsFor(name, []), optionsFor(name, PLUGINS)];
  const [before, after] = [await compile(source, plain), await compile(source, checked)];
  const isUnchanged = before.code === after.code && before.map === after.map && !before.error === !after.error;
  const runs = job.timedRuns;
  const addedMs = runs && (await medianMs(source, checked, runs)) - (await medianMs(source, plain, runs));
  return { error: after.error, isUnchanged, addedMs };
}

const results = [];
for (const file of job.files) results.push(await resultOf(file));
console.log(JSON.stringify(results));
