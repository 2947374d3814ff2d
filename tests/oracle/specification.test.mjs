// The verdicts that the core's specification expects are the compiler's.
import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { REPOSITORY } from "../../scripts/corpus/packages.mjs";
import { createProject, readTypes } from "./compiler.mjs";
import { SCRATCH } from "./suites.mjs";

const SPECIFICATION = join(REPOSITORY, "compat/tests/specification");
const camelCase = (name) => name.replaceAll(/_(\w)/g, (_, letter) => letter.toUpperCase());

for (const name of readdirSync(SPECIFICATION)) {
  test(name, () => {
    const text = readFileSync(join(SPECIFICATION, name), "utf8");
    const options = [...text.matchAll(/^\/\/ option: (\w+) = (\w+)$/gm)].map(([, key, value]) => [camelCase(key), value === "true"]);
    const folder = join(SCRATCH, "specification", name);
    createProject(folder, { compilerOptions: { lib: ["esnext"], target: "esnext", types: [], ...Object.fromEntries(options) } });

    const cases = [...text.matchAll(/^\/\/ (yes|no|unsound|casts|never casts): (.+) -> (.+)$/gm)];
    const rows = cases.map(([, verdict, source, target]) => ({
      types: [source, target],
      declarations: verdict.endsWith("casts") ? `((value: ${source}) => value as ${target});` : "",
    }));
    const { checker, types } = readTypes(folder, `${text}\nexport {};`, rows);
    const disputed = cases.filter(([, verdict], index) => {
      if (verdict.endsWith("casts")) return Boolean(types[index]) !== (verdict === "casts");
      return !types[index] || checker.isTypeAssignableTo(...types[index]) !== (verdict !== "no");
    });
    assert.ok(cases.length > 0);
    assert.deepEqual(disputed.map(([line]) => line), []);
  });
}
