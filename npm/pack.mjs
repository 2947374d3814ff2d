// Usage: node npm/pack.mjs [--out FOLDER] [PLATFORM=BINARY...]
// Packs `soundcheck`, and a package for each binary, into FOLDER (dist/). PLATFORM is as in
// `linux-x64`. With no binary given, it builds one for this machine.
import { execFileSync, execSync } from "node:child_process";
import { chmodSync, cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";

const REPOSITORY = resolve(import.meta.dirname, "..");
const SOURCE = join(REPOSITORY, "npm/soundcheck");
const MANIFEST = JSON.parse(readFileSync(join(SOURCE, "package.json"), "utf8"));

/** @param {string} os */
const binaryName = (os) => (os === "win32" ? "soundcheck.exe" : "soundcheck");

/** @returns {[platform: string, binary: string]} */
function buildForThisMachine() {
  execFileSync("cargo", ["build", "--release", "--locked"], { cwd: REPOSITORY, stdio: "inherit" });
  const binary = resolve(REPOSITORY, process.env.CARGO_TARGET_DIR ?? "target", "release", binaryName(process.platform));
  return [`${process.platform}-${process.arch}`, binary];
}

/**
 * @param {string} argument
 * @returns {[platform: string, binary: string]}
 */
function parseBinary(argument) {
  const [, platform, binary] = argument.match(/^([^=]+)=(.+)$/) ?? [];
  if (!platform) throw new Error(`Expected PLATFORM=BINARY, not ${argument}.`);
  return [platform, binary];
}

/**
 * @param {string} out
 * @param {object} manifest
 * @param {(folder: string) => void} addFiles
 */
function pack(out, manifest, addFiles) {
  const folder = mkdtempSync(join(tmpdir(), "soundcheck-pack-"));
  try {
    addFiles(folder);
    cpSync(join(REPOSITORY, "LICENSE"), join(folder, "LICENSE"));
    writeFileSync(join(folder, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
    // Through a shell, since npm is a batch file on Windows.
    const tarball = execSync("npm pack --silent", { cwd: folder, encoding: "utf8" }).trim();
    cpSync(join(folder, tarball), join(out, tarball));
    console.log(join(out, tarball));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/**
 * @param {string} out
 * @param {[platform: string, binary: string]} build
 * @returns The package's name.
 */
function packBinary(out, [platform, binary]) {
  const name = `@soundcheck/${platform}`;
  const known = Object.keys(MANIFEST.optionalDependencies);
  if (!known.includes(name)) throw new Error(`There is no package ${name}. There are ${known.join(", ")}.`);
  const [os, cpu] = platform.split("-");
  const { version, license } = MANIFEST;
  const description = `The Soundcheck binary for ${platform}`;
  pack(out, { name, version, description, license, os: [os], cpu: [cpu], preferUnplugged: true }, (folder) => {
    cpSync(binary, join(folder, binaryName(os)), { dereference: true });
    chmodSync(join(folder, binaryName(os)), 0o755);
  });
  return name;
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { out: { type: "string", default: join(REPOSITORY, "dist") } },
});
mkdirSync(values.out, { recursive: true });
const builds = positionals.length > 0 ? positionals.map(parseBinary) : [buildForThisMachine()];
const names = builds.map((build) => packBinary(values.out, build));
// Only what was packed is listed, so that npm asks no registry for the rest.
const optionalDependencies = Object.fromEntries(names.map((name) => [name, MANIFEST.version]));
pack(values.out, { ...MANIFEST, optionalDependencies }, (folder) => {
  cpSync(SOURCE, folder, { recursive: true });
  cpSync(join(REPOSITORY, "schemas/config.schema.json"), join(folder, "config.schema.json"));
});
