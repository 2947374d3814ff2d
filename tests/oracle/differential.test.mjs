// Soundcheck never contradicts the compiler, and seldom has to say that it does not know.
import assert from "node:assert/strict";
import { test } from "node:test";
import { answer, decidedShare, describePair, isWrong } from "./differential.mjs";
import { generatedSuites, packageSuite } from "./suites.mjs";

const SEED = "test";

function check(suites, { atLeast, decided }) {
  const pairs = suites.flatMap(({ folder, prepare }) => answer(folder, prepare()));
  assert.ok(pairs.length >= atLeast, `only ${pairs.length} pairs compile`);
  assert.deepEqual(pairs.filter(isWrong).map(describePair), []);
  assert.ok(decidedShare(pairs) >= decided, `only ${decidedShare(pairs)} of the pairs are decided`);
}

test("generated pairs, under seven sets of compiler options", () => {
  check(generatedSuites(SEED, 10_000), { atLeast: 10_000, decided: 0.98 });
});

for (const name of ["rxjs", "zod", "effect"]) {
  test(`pairs of the types that ${name} declares`, () => {
    check([packageSuite(name, SEED, 1000)], { atLeast: 900, decided: 0.9 });
  });
}
