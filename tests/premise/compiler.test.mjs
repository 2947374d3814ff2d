// The premise of every rule: the compiler accepts its fixtures. Where it does not, the fixture says
// so, with `@ts-expect-error` or with a compiler option in its header.
import assert from "node:assert/strict";
import { test } from "node:test";
import { diagnose, fixturesOf, groups } from "./fixtures.mjs";

for (const group of groups) {
  test(`tsc --strict accepts fixtures/${group}`, () => {
    const fixtures = fixturesOf(group);
    assert.notEqual(fixtures.length, 0);
    const report = fixtures.map(diagnose).join("");
    assert.ok(report === "", report);
  });
}
