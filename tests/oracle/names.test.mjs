// The compiler's functions that the core's comments name exist.
import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { test } from "node:test";
import { REPOSITORY } from "../../scripts/corpus/packages.mjs";

test("comments name only what the compiler has", () => {
  const compiler = readFileSync(createRequire(import.meta.url).resolve("typescript"), "utf8");
  // Bundling adds a number to a name that is declared twice.
  const known = new Set(compiler.match(/\w+/g)?.flatMap((word) => [word, word.replace(/\d$/, "")]));
  const folder = join(REPOSITORY, "crates/compat/src");
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".rs"));
  const named = files.flatMap((name) => [...readFileSync(join(folder, name), "utf8").matchAll(/compiler's[\s/!]+`(\w+)`/g)].map((match) => match[1]));
  assert.ok(named.length > 100, `only ${named.length} names were found`);
  assert.deepEqual(named.filter((name) => !known.has(name)), []);
});
