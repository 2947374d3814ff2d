// Usage: node plugin/scripts/build.mjs [--debian]
// Builds plugin/soundcheck.wasm. All talk goes to standard error, since `npm pack` runs this too.
import { execFileSync } from "node:child_process";
import { copyFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { TARGET, setUpToolchain } from "./toolchain.mjs";

const PACKAGE = resolve(import.meta.dirname, "..");
const REPOSITORY = resolve(PACKAGE, "..");
const LINKER_FLAGS = [
  // For the locals that Rust keeps in linear memory. The host's own stack is the tighter limit.
  `-zstack-size=${8 << 20}`,
  // Otherwise every call and address is padded to five bytes.
  "--compress-relocations",
];

function build() {
  const { values } = parseArgs({ options: { debian: { type: "boolean", default: false } } });
  const { name, cargo, flags, env } = setUpToolchain(values);
  const folder = resolve(REPOSITORY, process.env.CARGO_TARGET_DIR ?? "target", `plugin-${name}`);
  const what = ["--locked", "--package", "soundcheck-plugin", "--profile", "wasm", "--target", TARGET];
  const link = LINKER_FLAGS.map((flag) => `-Clink-arg=${flag}`);
  execFileSync(cargo, ["rustc", ...what, "--target-dir", folder, ...flags, "--", ...link], {
    cwd: REPOSITORY,
    env: { ...process.env, ...env },
    stdio: ["ignore", 2, 2],
  });
  const module = join(PACKAGE, "soundcheck.wasm");
  copyFileSync(join(folder, TARGET, "wasm/soundcheck_plugin.wasm"), module);
  copyFileSync(join(REPOSITORY, "LICENSE"), join(PACKAGE, "LICENSE"));
  console.error(`Wrote ${module} (${statSync(module).size} bytes)`);
}

try {
  build();
} catch (error) {
  console.error(`Cannot build the plugin: ${error instanceof Error ? error.message : error}`);
  process.exitCode = 1;
}
