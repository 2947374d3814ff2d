// Finds a Rust toolchain that can build for Wasm, and installs one if there is none.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";

export const TARGET = "wasm32-wasip1";

const DEBIAN_PACKAGES = ["rustc-web", "cargo-web", "rust-web-src", "wasi-libc"];
/** Behind some firewalls rustup waits for ever instead of failing. */
const RUSTUP_TIMEOUT_MS = 120_000;

/**
 * @typedef {object} Toolchain
 * @property {string} name
 * @property {string} cargo
 * @property {string[]} flags
 * @property {Record<string, string>} env
 */

/**
 * @param {{ debian: boolean }} wishes Whether to go straight to Debian's packages.
 * @returns {Toolchain}
 */
export function setUpToolchain({ debian }) {
  if (!succeeds("rustc", ["--version"])) throw new Error("Rust is missing. Install it with rustup.");
  if (!debian && hasTarget()) return DEFAULT_TOOLCHAIN;
  if (hasDebianPackages()) return debianToolchain();
  if (!debian && addTarget()) return DEFAULT_TOOLCHAIN;
  installDebianPackages();
  return debianToolchain();
}

/** @type {Toolchain} */
const DEFAULT_TOOLCHAIN = { name: "default", cargo: "cargo", flags: [], env: {} };

function hasTarget() {
  return existsSync(output("rustc", ["--print", "target-libdir", "--target", TARGET]));
}

function addTarget() {
  console.error(`Installing Rust's standard library for Wasm: rustup target add ${TARGET}`);
  spawnSync("rustup", ["target", "add", TARGET], { stdio: ["ignore", 2, 2], timeout: RUSTUP_TIMEOUT_MS });
  return hasTarget();
}

function hasDebianPackages() {
  const query = spawnSync("dpkg-query", ["--show", "--showformat=${db:Status-Status}\n", ...DEBIAN_PACKAGES]);
  return query.status === 0 && String(query.stdout).trim().split("\n").every((status) => status === "installed");
}

function installDebianPackages() {
  if (!succeeds("apt-get", ["--version"])) {
    throw new Error(`Cannot get Rust's ${TARGET} target. Install rustup, then run: rustup target add ${TARGET}`);
  }
  console.error(`Installing Debian's Rust, with the sources of its library: apt-get install ${DEBIAN_PACKAGES.join(" ")}`);
  const asRoot = process.getuid?.() === 0 ? [] : ["sudo"];
  for (const step of [["update"], ["install", "--yes", "--no-install-recommends", ...DEBIAN_PACKAGES]]) {
    const [command, ...args] = [...asRoot, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", ...step];
    execFileSync(command, args, { stdio: ["inherit", 2, 2] });
  }
}

/**
 * Debian ships no standard library for Wasm with this compiler, so Cargo builds one.
 * @returns {Toolchain}
 */
function debianToolchain() {
  const ownLibraries = output("rustc", ["--print", "target-libdir"]);
  const libc = dirname(debianFile("wasi-libc", "/libc.a"));
  return {
    name: "debian",
    cargo: debianFile("cargo-web", "/bin/cargo"),
    flags: ["-Zbuild-std=std,panic_abort"],
    env: {
      RUSTC: debianFile("rustc-web", "/bin/rustc"),
      RUSTC_BOOTSTRAP: "1",
      CARGO_TARGET_WASM32_WASIP1_LINKER: join(ownLibraries, "../bin/rust-lld"),
      // This form wins over a RUSTFLAGS in the environment.
      CARGO_ENCODED_RUSTFLAGS: ["-Clink-self-contained=no", `-L${libc}`].join("\x1f"),
    },
  };
}

/**
 * @param {string} name A package.
 * @param {string} ending
 */
function debianFile(name, ending) {
  const file = output("dpkg", ["--listfiles", name]).split("\n").find((path) => path.endsWith(ending));
  if (!file) throw new Error(`The package ${name} has no file that ends in ${ending}.`);
  return file;
}

/**
 * @param {string} command
 * @param {string[]} args
 */
function output(command, args) {
  return execFileSync(command, args, { encoding: "utf8" }).trim();
}

/**
 * @param {string} command
 * @param {string[]} args
 */
function succeeds(command, args) {
  return spawnSync(command, args).status === 0;
}
