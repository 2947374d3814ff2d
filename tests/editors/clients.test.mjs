import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

import { findBinary } from "../../editors/vscode/binary.cjs";
import { BINARY, project } from "./support.mjs";

const lacksNeovim = spawnSync("nvim", ["--version"]).error !== undefined;

test("Neovim shows diagnostics while typing, and applies a code action", { skip: lacksNeovim && "nvim is not on the PATH" }, (t) => {
  const { root } = project(t, { "a.ts": "export interface Saved {}\n" });
  const script = fileURLToPath(new URL("neovim.lua", import.meta.url));
  const env = { ...process.env, SOUNDCHECK_BIN: BINARY, XDG_CACHE_HOME: root, XDG_STATE_HOME: root };
  const run = spawnSync("nvim", ["--headless", "--clean", "-n", "-S", script], { cwd: root, env, encoding: "utf8", timeout: 120_000 });
  assert.equal(run.status, 0, run.stderr);
  assert.deepEqual(run.stdout.trim().split("\n"), [
    "[empty-interface@0:17]",
    "[empty-interface@0:26 empty-interface@1:17]",
    "[empty-interface@2:17]",
    "// soundcheck-disable-next-line empty-interface",
  ]);
});

test("the VS Code extension takes the setting, then the project's binary, then the PATH", (t) => {
  const bare = project(t, {}).root;
  const { root } = project(t, {
    "node_modules/soundcheck/package.json": '{ "exports": { "./binary": "./binary.cjs" } }',
    "node_modules/soundcheck/binary.cjs": "exports.binaryPath = () => 'own';",
  });
  assert.equal(findBinary("bin/lint", [root]), join(root, "bin/lint"));
  assert.equal(findBinary("lint", [root]), "lint");
  assert.equal(findBinary("", [bare, join(root, "packages/app")]), "own");
  assert.equal(findBinary("", [bare]), "soundcheck");
});
