// Checks the reports and the configuration with a JSON Schema validator, and the example with tsc.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";

import Ajv from "ajv";
import AjvDraft4 from "ajv-draft-04";
import addFormats from "ajv-formats";

const require = createRequire(import.meta.url);
const root = fileURLToPath(new URL("../..", import.meta.url));
const binary = process.env.SOUNDCHECK_BIN ?? join(root, "target/debug/soundcheck");

const project = mkdtempSync(join(tmpdir(), "soundcheck-"));
after(() => rmSync(project, { recursive: true }));
cpSync(join(root, "examples/shop"), project, { recursive: true });
writeFileSync(join(project, "src/é #1 [50%].ts"), "export interface Empty {}");
writeFileSync(join(project, "src/broken file.ts"), "const = ;");

function soundcheck(...args) {
  return spawnSync(binary, args, { cwd: project, encoding: "utf8" });
}

/** Returns a function that lists a value's faults under the schema. */
function validator(schema, Draft = Ajv) {
  const ajv = addFormats(new Draft({ strict: false, unicodeRegExp: false, logger: false }));
  const validate = ajv.compile(schema);
  return (value) => (validate(value) ? [] : validate.errors);
}

test("SARIF follows the official schema", () => {
  const schema = require("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json");
  const faults = validator(schema, AjvDraft4);
  const log = JSON.parse(soundcheck("--format", "sarif").stdout);
  assert.deepEqual(faults(log), []);

  const related = log.runs[0].results.flatMap((result) => result.relatedLocations);
  related[0].physicalLocation.artifactLocation.uri = "not a uri";
  assert.notDeepEqual(faults(log), []);
});

test("the JSON report follows its schema", () => {
  const faults = validator(require("../../schemas/report.schema.json"));
  const report = JSON.parse(soundcheck("--format", "json").stdout);
  assert.deepEqual(faults(report), []);
  assert.deepEqual(faults(require("./release/stored/report.json")), []);
  assert.notDeepEqual(faults({ ...report, version: 2 }), []);

  report.findings[0].severity = "warn";
  assert.notDeepEqual(faults(report), []);
});

test("the configuration schema accepts what the binary accepts", () => {
  const faults = validator(require("../../schemas/config.schema.json"));
  const manual = readFileSync(join(root, "docs/configuration.md"), "utf8");
  soundcheck("init");
  const valid = [
    JSON.parse(readFileSync(join(project, "soundcheck.json"), "utf8")),
    JSON.parse(/```json\n(.*?)```/s.exec(manual)[1]),
    { $schema: "anywhere", preset: "all" },
    { preset: "strict", confidence: "proven", rules: { "empty-class": ["warn", { confidence: "possible" }] } },
    require("./release/stored/init.json"),
  ];
  const invalid = [
    { presets: "all" },
    { confidence: "sure" },
    { rules: { "no-such-rule": "off" } },
    { rules: { "empty-class": "fatal" } },
    { rules: { "unsound-downcast": ["warn", { kinds: ["sideways"] }] } },
    { overrides: [{ rules: {} }] },
  ];
  for (const config of [...valid, ...invalid]) {
    const text = JSON.stringify(config);
    writeFileSync(join(project, "candidate.json"), text);
    const refused = soundcheck("--config", "candidate.json", "src/ids.ts").status === 2;
    assert.equal(refused, invalid.includes(config), text);
    assert.equal(faults(config).length > 0, refused, text);
  }
});

test("the example passes tsc --strict", () => {
  const args = [require.resolve("typescript/bin/tsc"), "--project", join(root, "examples/shop")];
  const { status, stdout } = spawnSync(process.execPath, args, { encoding: "utf8" });
  assert.equal(status, 0, stdout);
});
