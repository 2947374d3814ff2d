// The plugin and the command line agree on every fixture.
import assert from "node:assert/strict";
import { appendFileSync, cpSync, readFileSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { it } from "node:test";
import { everyRuleWarns, printedFindings, reportedFindings, transformAll, withoutMessages } from "../../plugin/scripts/swc.mjs";
import { App, REPOSITORY, STAGE } from "./support/app.mjs";

const FIXTURES = join(REPOSITORY, "fixtures");
const FILES = readdirSync(FIXTURES, { recursive: true }).filter((name) => /(?<!\.d)\.tsx?$/.test(name));
const OPTIONS = everyRuleWarns(new App().must("soundcheck", ["rules", "--format", "json"]).stdout);

function pluginFindings(app, files, options) {
  const plugin = join(app.hosts, "node_modules/swc-plugin-soundcheck/soundcheck.wasm");
  const { results, printed } = transformAll({ hosts: app.hosts, folder: app.folder, plugin, options, files });
  assert.deepEqual(files.filter((_, place) => !results[place].isUnchanged), []);
  return printedFindings(printed);
}

function assertAgree(fromPlugin, reported) {
  assert.ok(new Set(reported.map(({ rule }) => rule)).size >= 20, "the fixtures exercise too few rules");
  assert.deepEqual(fromPlugin, reportedFindings(reported));
}

it("reports in a module alone what the command line reports for that module alone", () => {
  // No TypeScript is installed above this folder, and no import finds its file.
  const app = new App({ "soundcheck.json": OPTIONS }, { parent: join(STAGE, "alone") });
  const files = FILES.map((name, number) => {
    const path = `${number}/alone${name.endsWith("x") ? ".tsx" : ".ts"}`;
    app.write({ [path]: readFileSync(join(FIXTURES, name)) });
    return path;
  });
  // From the folder above, the command line would read the other files too.
  const reported = files.flatMap((file) => {
    const { stdout } = app.run("soundcheck", ["--format", "json"], { cwd: dirname(file) });
    return JSON.parse(stdout).findings.map((finding) => ({ ...finding, file }));
  });
  assertAgree(pluginFindings(app, files, { index: false }), reported);
});

it("reports through the index what the command line reports, before and after an edit", () => {
  const app = new App({ "soundcheck.json": OPTIONS });
  cpSync(FIXTURES, app.folder, { recursive: true });
  app.index();
  const reported = app.findings().filter(({ file }) => FILES.includes(file));
  assertAgree(pluginFindings(app, FILES, {}), reported);
  for (const file of FILES) appendFileSync(app.path(file), "\n");
  assert.deepEqual(withoutMessages(pluginFindings(app, FILES, {})), withoutMessages(reportedFindings(reported)));
});
