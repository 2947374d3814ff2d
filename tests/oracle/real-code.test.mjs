// On real code, the core's answers do not depend on the order of asking.
import assert from "node:assert/strict";
import { test } from "node:test";
import { sourceProject } from "./packages.mjs";
import { historyOf } from "./probe.mjs";

const QUESTIONS = 3000;

for (const name of ["rxjs", "zod", "effect"]) {
  const tsconfig = sourceProject(name);

  test(`fresh and warm checkers agree on ${name}`, () => {
    assert.deepEqual(historyOf(tsconfig, QUESTIONS), { asked: QUESTIONS, differences: [] });
  });
}
