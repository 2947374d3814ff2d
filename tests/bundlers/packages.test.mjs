// The ways to install Soundcheck.
import assert from "node:assert/strict";
import { cpSync, lstatSync, readFileSync, readdirSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { it } from "node:test";
import { pathToFileURL } from "node:url";
import { App, REPOSITORY, STAGE, rulesIn } from "./support/app.mjs";
import { documented } from "./support/hosts.mjs";
import { courier, insured } from "./support/sources.mjs";

const PLATFORM_PACKAGE = `@soundcheck/${process.platform}-${process.arch}`;
const installed = (path) => join(STAGE, "newest/node_modules", path);
const manifest = (name) => JSON.parse(readFileSync(installed(`${name}/package.json`), "utf8"));

/** An app with no `node_modules` above it. */
const loneApp = (files) => new App(files, { parent: join(STAGE, "alone") });

function assertLintsTheExample(app, command, ...args) {
  cpSync(join(REPOSITORY, "examples/shop"), app.path("shop"), { recursive: true });
  const { status, output } = app.run(command, [...args, "shop"]);
  assert.equal(status, 1, output);
  assert.match(output, /method-bivariance/);
}

it("gives each package the binary's version, a licence and no install script", () => {
  const version = new App().must("soundcheck", ["--version"]).stdout.trim().split(" ")[1];
  for (const name of ["soundcheck", PLATFORM_PACKAGE, "swc-plugin-soundcheck"]) {
    const { scripts = {}, ...fields } = manifest(name);
    assert.equal(fields.version, version);
    assert.deepEqual(Object.keys(scripts).filter((script) => /install|prepare/.test(script)), []);
    assert.match(readFileSync(installed(`${name}/LICENSE`), "utf8"), /^MIT License/);
  }
  assert.equal(manifest("swc-plugin-soundcheck").peerDependencies.soundcheck, version);
  assert.ok(statSync(installed("soundcheck/config.schema.json")).isFile());
});

it("keeps the Wasm module within 3 MB", () => {
  const { size } = statSync(installed(`swc-plugin-soundcheck/${manifest("swc-plugin-soundcheck").main}`));
  assert.ok(size <= 3_000_000, `${size} bytes`);
});

it("runs through npx", () => {
  assertLintsTheExample(new App(), "npx", "--no-install", "soundcheck");
});

it("names the platform's package when that is missing", () => {
  const app = loneApp();
  cpSync(installed("soundcheck"), app.path("soundcheck"), { recursive: true });
  const { status, output } = app.run("node", ["soundcheck/cli.cjs"]);
  assert.equal(status, 2);
  assert.ok(output.includes(PLATFORM_PACKAGE), output);
});

it("sees a linked package's types under pnpm, before and after an edit", () => {
  const tarball = (start) => `file:${join(STAGE, "tarballs", readdirSync(join(STAGE, "tarballs")).find((name) => start.test(name)))}`;
  const app = loneApp({
    "package.json": {
      dependencies: {
        "@swc/core": manifest("@swc/core").version,
        courier: "file:courier",
        soundcheck: tarball(/^soundcheck-\d/),
        "swc-plugin-soundcheck": tarball(/^swc-plugin-/),
      },
      pnpm: { overrides: { [PLATFORM_PACKAGE]: tarball(/^soundcheck-[a-z]/) } },
    },
    "courier/package.json": { name: "courier", version: "1.0.0", types: "index.ts" },
    "courier/index.ts": courier("Parcel"),
    "src/insured.ts": insured("courier"),
  });
  app.must("pnpm", ["install", "--ignore-scripts", "--store-dir", join(STAGE, "pnpm-store"), "--config.update-notifier=false"]);
  assert.ok(lstatSync(app.path("node_modules/courier")).isSymbolicLink());

  for (const edit of ["", 'writeFileSync("src/insured.ts", ' + JSON.stringify(`\n${insured("courier")}`) + ");\n"]) {
    app.write({ "build.mjs": documented("helper") + edit + documented("build.mjs").replace('["swc-plugin-soundcheck", {}]', "entry") });
    // The helper must find the binary among pnpm's links, not on the PATH.
    const { status, output } = app.run("node", ["build.mjs"], { env: { PATH: process.env.PATH } });
    assert.equal(status, 1, output);
    assert.deepEqual(rulesIn(output), ["method-bivariance"], output);
  }
});

/** The development profile and the checkout's own target folder spare a build of every dependency. */
function assertCargoInstalls(app, ...source) {
  const target = resolve(REPOSITORY, process.env.CARGO_TARGET_DIR ?? "target");
  app.must("cargo", ["install", "--locked", "--debug", "--target-dir", target, "--root", app.path("root"), ...source]);
  assertLintsTheExample(app, app.path("root/bin/soundcheck"));
}

it("installs with cargo from a path", () => {
  assertCargoInstalls(loneApp(), "--path", REPOSITORY);
});

it("installs with cargo from a git URL", () => {
  // A repository made from the working tree, so that uncommitted work is tested too.
  const app = loneApp();
  const filter = (path) => !["target", "node_modules", ".git", ".corpus"].includes(basename(path));
  cpSync(REPOSITORY, app.path("repository"), { recursive: true, filter });
  const identity = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"];
  for (const step of [["init"], ["add", "--all"], ["commit", "--no-verify", "--message", "Snapshot"]]) {
    app.must("git", [...identity, ...step], { cwd: "repository" });
  }
  assertCargoInstalls(app, "--git", pathToFileURL(app.path("repository")).href, "soundcheck");
});
