import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

import { Editor } from "../../scripts/editor.mjs";
import { seeded } from "../oracle/random.mjs";
import { BINARY, project } from "./support.mjs";

const EMPTY = "export interface Empty {}\n";
const PETS = "export interface Pet { name: string }\nexport interface Dog extends Pet { bark(): void }\n";
const SAME_PETS = "export interface Pet { name: string }\nexport type Dog = Pet;\n";
const CAST = "import type { Dog, Pet } from './pets';\nexport const bark = (pet: Pet) => (pet as Dog).bark();\n";

async function start(t, files, { flags, ...params } = {}) {
  const { root, write } = project(t, { "tsconfig.json": "{}", ...files });
  const editor = new Editor(BINARY, root, flags);
  t.after(() => editor.process.kill());
  const { capabilities } = await editor.initialize(params);
  const cli = (...args) => spawnSync(BINARY, args, { cwd: root, encoding: "utf8" });
  return { editor, root, write, capabilities, cli };
}

const codes = (diagnostics) => diagnostics.map(({ code }) => code);
const has = (count) => (diagnostics) => diagnostics.length === count;
const at = (line, character) => ({ line, character });
const insert = (line, character, text) => ({ range: { start: at(line, character), end: at(line, character) }, text });

function applied(text, edits) {
  const offset = ({ line, character }) => text.split(/(?<=\n)/).slice(0, line).join("").length + character;
  const lastFirst = edits.toSorted((left, right) => offset(right.range.start) - offset(left.range.start));
  return lastFirst.reduce((all, { range, newText }) => all.slice(0, offset(range.start)) + newText + all.slice(offset(range.end)), text);
}

function actionsFor(editor, path, diagnostic, only) {
  const params = { textDocument: { uri: editor.uri(path) }, range: diagnostic.range, context: { diagnostics: [diagnostic], only } };
  return editor.request("textDocument/codeAction", params);
}

test("unsaved text gets diagnostics with related locations and a link to the rule's page", async (t) => {
  const { editor } = await start(t, { "pets.ts": PETS });
  const path = "new folder/../[id] é.ts";
  const [cast] = await editor.open(path, CAST.replace("export const", "/* 😀 */ export const"));
  assert.deepEqual([cast.code, cast.source, cast.severity], ["unsound-downcast", "soundcheck", 2]);
  assert.deepEqual(cast.range, { start: at(1, 44), end: at(1, 54) });
  assert.ok(cast.relatedInformation.some(({ location }) => location.uri === editor.uri("pets.ts")));
  assert.match(readFileSync(fileURLToPath(cast.codeDescription.href), "utf8"), /^# unsound-downcast/);

  assert.deepEqual(await editor.change(path, { range: { start: at(1, 47), end: at(1, 54) }, text: "" }), []);
  assert.deepEqual(codes(await editor.change(path, insert(2, 0, EMPTY))), ["empty-interface"]);
  await editor.close(path);
  await editor.diagnostics(path, has(0));
  assert.equal(await editor.quit(), 0);
});

test("an edit updates the other open files, and closing goes back to the disk", async (t) => {
  const { editor } = await start(t, { "pets.ts": SAME_PETS, "a.ts": CAST });
  assert.deepEqual(await editor.open("a.ts", CAST), []);
  await editor.open("pets.ts", SAME_PETS);
  await editor.change("pets.ts", { text: PETS });
  await editor.diagnostics("a.ts", has(1));
  await editor.close("pets.ts");
  await editor.diagnostics("a.ts", has(0));
});

test("half-typed code keeps the last findings, on their code, and makes no noise", async (t) => {
  const { editor } = await start(t, {});
  await editor.open("pets.ts", PETS + EMPTY);
  await editor.open("a.ts", CAST);
  const messages = editor.messages.length;
  const [kept] = await editor.change("pets.ts", insert(0, 0, "const half = (\n"));
  assert.deepEqual([kept.code, kept.range.start], ["empty-interface", at(3, 17)]);
  assert.deepEqual(await actionsFor(editor, "pets.ts", kept), []);
  assert.deepEqual(codes(await editor.change("a.ts", insert(0, 0, "\n"))), ["unsound-downcast"]);
  assert.equal(editor.messages.length, messages);
  assert.deepEqual(await editor.change("pets.ts", { text: PETS }), []);
});

test("changes on disk are picked up without a word from the client", async (t) => {
  const { editor, root, write, cli } = await start(t, { "a.ts": CAST }, { flags: ["--baseline", "baseline.json"] });
  const after = async (change, accepts) => {
    change();
    await editor.diagnostics("a.ts", accepts);
  };
  assert.deepEqual(await editor.open("a.ts", CAST), []);
  await after(() => write("pets/index.ts", PETS), has(1));
  await after(() => write("pets/index.ts", SAME_PETS), has(0));
  write("other/pets.ts", PETS);
  await after(() => rmSync(join(root, "pets"), { recursive: true }) ?? write("tsconfig.json", '{ "compilerOptions": { "rootDirs": [".", "other"] } }'), has(1));
  await after(() => write("soundcheck.json", '{ "rules": { "unsound-downcast": "error" } }'), ([first]) => first.severity === 1);
  await after(() => cli("--write-baseline", "baseline.json"), has(0));
  await after(() => rmSync(join(root, "baseline.json")), has(1));

  write("soundcheck.json", '{ "rules": { "no-such-rule": "off" } }');
  await editor.until(() => editor.messages.find(({ method, params }) => method === "window/showMessage" && params.message.includes("no-such-rule")));
  assert.equal((await editor.change("a.ts", insert(0, 0, "\n")))[0].severity, 1);
  await after(() => write("soundcheck.json", '{ "ignore": ["a.ts"] }'), has(0));
});

test("a fix is offered first, and applying it removes the finding", async (t) => {
  const capabilities = { workspace: { workspaceEdit: { documentChanges: true } } };
  const { editor } = await start(t, {}, { capabilities });
  const text = "/* 😀 */ export let a: String, b: Number;\n";
  const [first] = await editor.open("a.ts", text);
  const result = ({ edit }) => applied(text, edit.documentChanges[0].edits);
  const [fix] = await actionsFor(editor, "a.ts", first);
  assert.deepEqual([fix.kind, fix.edit.documentChanges[0].textDocument.version], ["quickfix", 1]);
  assert.equal(result(fix), text.replace("String", "string"));
  const all = await actionsFor(editor, "a.ts", first, ["source.fixAll"]);
  assert.deepEqual(all.map(result), [text.replace("String", "string").replace("Number", "number")]);
  assert.deepEqual(await editor.change("a.ts", { text: result(all[0]) }), []);
});

test("a suppression comment takes the form that its place needs", async (t) => {
  const { editor } = await start(t, { "pets.ts": PETS });
  const header = "import type { Dog, Pet } from './pets';\nexport const f = (pet: Pet) =>";
  const use = "(pet as Dog).bark()";
  const cases = [
    ["a.ts", `${header}\r\n\t${use};\r\n`, "\t// soundcheck-disable-next-line unsound-downcast\r\n\t("],
    ["b.tsx", `${header} <p>\n  {${use}}\n</p>;`, "  {/* soundcheck-disable-next-line unsound-downcast */}\n"],
    ["c.ts", `${header} \`\n\${${use}}\n\`;`, "/* soundcheck-disable-line unsound-downcast */ pet"],
    ["d.ts", `${header}\n// @ts-expect-error\n${use};`, "; // soundcheck-disable-line unsound-downcast"],
    ["e.ts", `${header}\n// soundcheck-disable-next-line wrapper-type -- why\n${use} as void | String;`, "next-line unsound-downcast, wrapper-type -- why"],
    ["f.vue", `<script lang="ts">\n${header} ${use};\n</script>`, "// soundcheck-disable-next-line unsound-downcast\n"],
  ];
  for (const [path, text, expected] of cases) {
    const cast = (await editor.open(path, text)).find(({ code }) => code === "unsound-downcast");
    const actions = (await actionsFor(editor, path, cast)).filter(({ title }) => title.startsWith("Disable"));
    const texts = actions.map(({ edit }) => applied(text, edit.changes[editor.uri(path)]));
    assert.ok(texts[0].includes(expected), texts[0]);
    assert.equal(texts.length, path.endsWith(".vue") ? 1 : 2);
    for (const suppressed of texts) assert.deepEqual(await editor.change(path, { text: suppressed }), []);
  }
});

test("a client that pulls gets nothing published, and is told when to pull again", async (t) => {
  const capabilities = { textDocument: { diagnostic: {} }, workspace: { diagnostics: { refreshSupport: true } } };
  const { editor, write, capabilities: offered } = await start(t, { "pets.ts": PETS }, { capabilities });
  assert.equal(offered.diagnosticProvider.interFileDependencies, true);
  const textDocument = { uri: editor.uri("a.ts"), languageId: "typescript", version: 1, text: CAST };
  const pull = async () => codes((await editor.request("textDocument/diagnostic", { textDocument })).items);
  await editor.connection.sendNotification("textDocument/didOpen", { textDocument });
  assert.deepEqual(await pull(), ["unsound-downcast"]);
  write("pets.ts", SAME_PETS);
  await editor.until(() => editor.messages.find(({ method }) => method === "workspace/diagnostic/refresh"));
  assert.deepEqual(await pull(), []);
  assert.equal(editor.published.size, 0);
});

test("each workspace folder has its own configuration", async (t) => {
  const { editor } = await start(t, { "app/soundcheck.json": '{ "rules": { "empty-interface": "warn" } }' });
  assert.equal((await editor.open("app/a.ts", EMPTY))[0].severity, 1);
  const event = { added: [{ uri: editor.uri("app"), name: "app" }], removed: [] };
  await editor.connection.sendNotification("workspace/didChangeWorkspaceFolders", { event });
  await editor.diagnostics("app/a.ts", ([first]) => first?.severity === 2);
  assert.equal((await editor.open("b.ts", EMPTY.replace("Empty", "Other")))[0].severity, 1);
});

test("bad messages get an error, and the server goes on", async (t) => {
  const { editor } = await start(t, {}, { flags: ["--stdio"] });
  await assert.rejects(editor.request("textDocument/hover", {}), { code: -32601 });
  await assert.rejects(editor.request("textDocument/codeAction", { range: 1 }), { code: -32602 });
  await editor.connection.sendNotification("textDocument/didOpen", {});
  const textDocument = { uri: "untitled:1", languageId: "typescript", version: 1, text: EMPTY };
  await editor.connection.sendNotification("textDocument/didOpen", { textDocument });
  await editor.open("a.ts", "");
  const backwards = { range: { start: at(9, 99), end: at(0, 0) }, text: EMPTY };
  assert.deepEqual(codes(await editor.change("a.ts", backwards)), ["empty-interface"]);
  editor.process.stdin.end();
  assert.equal(await editor.exit, 1);
});

test("after seeded edits, additions, renames and deletions the diagnostics are a cold run's", async (t) => {
  const { editor, root, write, cli } = await start(t, { "a.ts": CAST, "b.ts": EMPTY, "pets.ts": PETS });
  const { pick } = seeded(7);
  const [open, closed] = [["a.ts", "b.ts"], ["pets.ts", "pets.tsx", "pets.d.ts", "c.ts"]];
  const texts = [PETS, SAME_PETS, CAST, CAST + EMPTY, "export * from './b';", "export * from './c';"];
  await editor.open("a.ts", CAST);
  await editor.open("b.ts", EMPTY);
  const seen = new Set();
  for (let step = 0; step < 60; step++) {
    const [path, text] = [pick([...open, ...closed]), pick(texts)];
    write(path, text);
    if (open.includes(path)) await editor.change(path, { text });
    else pick([() => {}, () => rmSync(join(root, path)), () => renameSync(join(root, path), join(root, pick(closed)))])();
    const { findings } = JSON.parse(cli("--format", "json").stdout);
    for (const file of open) {
      const cold = findings.filter((finding) => finding.file === file).map(({ start, message }) => `${start.line} ${message}`).join();
      const shown = (all) => all.map(({ range, message }) => `${range.start.line + 1} ${message.split("\n")[0]}`).join();
      await editor.diagnostics(file, (all) => shown(all) === cold);
      seen.add(cold);
    }
  }
  assert.ok(seen.size >= 3);
});
