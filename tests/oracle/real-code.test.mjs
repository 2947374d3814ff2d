// On real code, the core's answers are the compiler's, and do not depend on the order of asking.
import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { sourceProject } from "./packages.mjs";
import { describeOutcome, historyOf, isDecided, isWrong, typesAt } from "./probe.mjs";
import { sampleExpressions } from "./sample.mjs";

const QUESTIONS = 3000;
const EXPRESSIONS = 1000;

for (const name of ["rxjs", "zod", "effect"]) {
  const tsconfig = sourceProject(name);

  test(`fresh and warm checkers agree on ${name}`, () => {
    assert.deepEqual(historyOf(tsconfig, QUESTIONS), { asked: QUESTIONS, differences: [] });
  });

  test(`the types of expressions in ${name} are the compiler's, or unknown`, () => {
    const outcomes = typesAt(tsconfig, sampleExpressions(tsconfig, "test", EXPRESSIONS), join(dirname(tsconfig), "samples.json"));
    assert.ok(outcomes.length > EXPRESSIONS * 0.8, `only ${outcomes.length} expressions were sampled`);
    assert.deepEqual(outcomes.filter(isWrong).map(describeOutcome), []);
    assert.ok(outcomes.filter(isDecided).length >= outcomes.length * 0.99, "too few types are decided");
  });
}
