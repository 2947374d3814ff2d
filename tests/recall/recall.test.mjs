// The measure of recall, on a repository that the test makes.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";

const scripts = fileURLToPath(new URL("../../scripts/recall/", import.meta.url));
const root = mkdtempSync(join(tmpdir(), "soundcheck-history-"));
const checkout = join(root, "shop");
after(() => rmSync(root, { recursive: true }));

/** @param {string[]} args */
const git = (...args) =>
  execFileSync("git", ["-c", "user.name=Test", "-c", "user.email=test@example.com", ...args], {
    cwd: checkout,
    encoding: "utf8",
  }).trim();

/** @param {string} test */
function commit(test) {
  writeFileSync(join(checkout, "door.ts"), `import { isOpen } from "lock";\nexport const isShut = ${test};\n`);
  git("add", "door.ts");
  git("commit", "--no-gpg-sign", "--message", "Change the door");
  return git("rev-parse", "HEAD");
}

test("a bug counts if a rule of its family reports one of its sites", () => {
  mkdirSync(join(checkout, "node_modules/lock"), { recursive: true });
  writeFileSync(join(checkout, "node_modules/lock/index.d.ts"), "export function isOpen(): Promise<boolean>;");
  git("init", "--quiet");
  commit("!isOpen()");
  const [reworded, fixed] = [commit("!!!isOpen()"), commit("!(await isOpen())")];
  const fix = { repository: "a/shop", commit: fixed, family: "promise", evident: true, sites: ["door.ts:2"] };
  const fixes = [
    fix,
    { ...fix, commit: reworded },
    { ...fix, sites: ["door.ts:1"] },
    { ...fix, family: "spread", evident: false },
    { ...fix, commit: "0".repeat(40) },
    { ...fix, repository: "a/other" },
  ];
  const list = join(root, "fixes.json");
  writeFileSync(list, JSON.stringify({ families: { promise: ["unawaited-promise"], spread: ["lossy-spread"] }, fixes }));
  const index = readFileSync(join(checkout, ".git/index"));

  const args = [join(scripts, "run.mjs"), "--list", list, `a/shop=${checkout}`];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
  assert.deepEqual(stdout.trim().split("\n").map((line) => line.replace(/^a\/shop \w+ /, "")), [
    "promise: unawaited-promise at door.ts:2, gone after the fix",
    "promise: unawaited-promise at door.ts:2, still there after the fix",
    "promise: missed",
    "spread (not evident): missed",
    "",
    "Evident bugs: 2 of 3 reported, 1 gone after the fix",
    "Other bugs: 0 of 1 reported, 0 gone after the fix",
    "Not measured: 2",
  ]);
  assert.match(stderr, /^a\/shop 000000000 promise: /);
  assert.equal(status, 2);
  assert.deepEqual(readFileSync(join(checkout, ".git/index")), index);
  assert.equal(git("status", "--porcelain"), "?? node_modules/");
});

test("each listed fix has a known family, a full commit and sites", () => {
  const { families, fixes } = JSON.parse(readFileSync(join(scripts, "fixes.json"), "utf8"));
  for (const { commit, family, sites } of fixes) {
    assert.match(commit, /^[\da-f]{40}$/);
    assert.ok(family in families, family);
    assert.match(sites.join("\n"), /^(.+:\d+(\n|$))+$/);
  }
});
