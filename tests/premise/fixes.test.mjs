// The premise of every fix: the fixed fixture still compiles, and has lost its finding.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { after, test } from "node:test";
import ts from "typescript";
import { compilerOptionsOf, diagnose, fixturesOf, groups, root } from "./fixtures.mjs";

const binary = process.env.SOUNDCHECK_BIN ?? path.join(root, "../target/debug/soundcheck");
const stage = realpathSync(mkdtempSync(path.join(tmpdir(), "soundcheck-fixes-")));
after(() => rmSync(stage, { recursive: true }));
symlinkSync(path.join(root, "../node_modules"), path.join(stage, "node_modules"), "junction");

const read = (file) => readFileSync(file, "utf8");

/** Copies a fixture into a project of its own. */
function copy(sources, folder) {
  const files = sources.map((source) => path.join(stage, folder, path.relative(root, source)));
  sources.forEach((source, place) => cpSync(source, files[place]));
  writeFileSync(path.join(stage, folder, "tsconfig.json"), JSON.stringify({ compilerOptions: compilerOptionsOf(sources) }));
  return { sources, folder, files };
}

function lint(folder, ...args) {
  const { stdout } = spawnSync(binary, [folder, "--preset", "all", "--format", "json", ...args], { cwd: stage, encoding: "utf8", maxBuffer: Infinity });
  const { findings, problems } = JSON.parse(stdout);
  assert.deepEqual(problems, []);
  return findings;
}

const within = (findings, { folder }) => findings.filter(({ file }) => file.startsWith(`${folder}/`));
const projects = groups.flatMap(fixturesOf).map((sources, number) => copy(sources, `all/${number}`));
const findings = lint("all");

test("--fix leaves code that compiles, emits the same JavaScript and needs no second run", () => {
  const isSafe = ({ fixes }) => fixes.some((fix) => fix.safe);
  const left = lint("all", "--fix");
  assert.deepEqual(left.filter(isSafe), []);
  assert.equal(left.length, findings.filter((finding) => !isSafe(finding)).length);

  const fixed = projects.filter((project) => within(findings, project).some(isSafe));
  assert.notEqual(fixed.length, 0);
  const emitted = (file) => ts.transpile(read(file), { target: "esnext", jsx: "preserve" }, file);
  for (const { sources, files } of fixed) {
    assert.equal(diagnose(files), "");
    assert.deepEqual(files.map(emitted), sources.map(emitted));
  }

  const texts = () => projects.flatMap(({ files }) => files.map(read));
  const once = texts();
  assert.deepEqual(lint("all", "--fix"), left);
  assert.deepEqual(texts(), once);
});

/** `object` in place of `Object` is meant to make the compiler refuse a primitive. */
const EXPOSED = /^.*Type '(?:number|string|boolean)' is not assignable to type 'object'\.\n/gm;

/** As an editor would. */
function apply(file, { edits }) {
  const source = ts.createSourceFile(file, read(file), ts.ScriptTarget.Latest);
  const offset = ({ line, column }) => source.getPositionOfLineAndCharacter(line - 1, column - 1);
  const edit = (text, { start, end, text: inserted }) => text.slice(0, offset(start)) + inserted + text.slice(offset(end));
  writeFileSync(file, edits.reduceRight(edit, source.text));
}

test("each fix that is only suggested leaves code that compiles, without its finding", () => {
  const trials = [];
  for (const project of projects) {
    const before = within(findings, project);
    for (const finding of before) {
      for (const fix of finding.fixes.filter(({ safe }) => !safe)) {
        const trial = copy(project.sources, `one/${trials.length}`);
        apply(path.join(stage, trial.folder, path.relative(project.folder, finding.file)), fix);
        trials.push({ ...trial, before, rule: finding.rule, name: `${fix.message} at ${finding.file}:${finding.start.line}` });
      }
    }
  }
  assert.notEqual(trials.length, 0);
  const left = lint("one");
  const faults = trials.flatMap((trial) => {
    const count = (list) => list.filter(({ rule }) => rule === trial.rule).length;
    const fault = diagnose(trial.files).replace(EXPOSED, "") || (count(within(left, trial)) >= count(trial.before) && "the finding stays");
    return fault ? [`${trial.name}: ${fault}`] : [];
  });
  assert.deepEqual(faults, []);
});
