// The verdicts that the core's specification expects are the compiler's.
import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { REPOSITORY } from "../../scripts/corpus/packages.mjs";
import { createProject, readTypes } from "./compiler.mjs";
import { SCRATCH } from "./suites.mjs";

const SPECIFICATION = join(REPOSITORY, "crates/compat/tests/specification");
/** The verdicts that are about a statement, and whether it compiles. */
const COMPILES = { casts: true, "never casts": false, accepts: true, rejects: false };
const camelCase = (name) => name.replaceAll(/_(\w)/g, (_, letter) => letter.toUpperCase());

for (const name of readdirSync(SPECIFICATION)) {
  test(name, () => {
    const text = readFileSync(join(SPECIFICATION, name), "utf8");
    const options = [...text.matchAll(/^\/\/ option: (\w+) = (\w+)$/gm)].map(([, key, value]) => [camelCase(key), value === "true"]);
    const folder = join(SCRATCH, "specification", name);
    createProject(folder, { compilerOptions: { lib: ["esnext"], target: "esnext", types: [], ...Object.fromEntries(options) } });

    const cases = [...text.matchAll(/^\/\/ (yes|no|unsound|casts|never casts|accepts|rejects): (.+) -> (.+)$/gm)];
    const rows = cases.map(([, verdict, source, target], index) => {
      if (verdict.endsWith("casts")) return { types: [target], declarations: `((value: ${source}) => value as ${target});` };
      if (verdict in COMPILES) return { types: [target], declarations: `const value${index}: ${target} = ${source};` };
      return { types: [source, target] };
    });
    const { checker, types } = readTypes(folder, `${text}\nexport {};`, rows);
    const disputed = cases.filter(([, verdict], index) => {
      if (verdict in COMPILES) return Boolean(types[index]) !== COMPILES[verdict];
      return !types[index] || checker.isTypeAssignableTo(...types[index]) !== (verdict !== "no");
    });
    assert.ok(cases.length > 0);
    assert.deepEqual(disputed.map(([line]) => line), []);
  });
}
