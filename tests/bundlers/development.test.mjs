// The helper under each host's development mode, with real edits.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, readdirSync, readlinkSync, statSync } from "node:fs";
import { createServer } from "node:net";
import { it } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { App } from "./support/app.mjs";
import { useIndex } from "./support/hosts.mjs";
import { NEXT_APP, courier, insured } from "./support/sources.mjs";

/** Turns a hang into a failure. */
const TIMEOUT_MS = 240_000;
/** Processes are found through /proc. */
const OPTIONS = { skip: process.platform !== "linux" };

const SOURCES = {
  "package.json": { private: true },
  "src/courier.ts": courier("InsuredParcel"),
  "src/insured.ts": insured(),
  "src/main.ts": `import { InsuredCourier } from "./insured";
export const receipt: string = new InsuredCourier().deliver({ weight: 1, policy: "delivered" });
`,
};

async function until(isDone, describe) {
  const deadline = Date.now() + TIMEOUT_MS;
  while (!(await isDone())) {
    assert.ok(Date.now() < deadline, describe());
    await sleep(100);
  }
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return String(port);
}

/** The ids of the `soundcheck index --watch` processes in the app's folder. */
function watchersOf(app) {
  return readdirSync("/proc").filter((id) => {
    try {
      return readlinkSync(`/proc/${id}/cwd`) === app.folder && readFileSync(`/proc/${id}/cmdline`, "utf8").includes("index\0--watch");
    } catch {
      return false;
    }
  });
}

/** Starts a host in a process group of its own, which is ended after the test. */
function start(context, app, [command, ...args]) {
  const child = spawn(command, args, { cwd: app.folder, env: app.env, detached: true });
  context.after(() => {
    try {
      process.kill(-child.pid, "SIGKILL");
    } catch {
      // The group has already ended.
    }
  });
  const host = { child, output: "" };
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (host.output += text));
  host.prints = (pattern) => until(() => pattern.test(host.output), () => `no ${pattern} in:\n${host.output}`);
  host.edit = (files, pattern) => {
    host.output = "";
    app.write(files);
    return host.prints(pattern);
  };
  return host;
}

const nextJs = (bundler) => ({
  config: "next.config.mjs",
  files: NEXT_APP,
  command: (port) => ["next", "dev", `--${bundler}`, "--hostname", "127.0.0.1", "--port", port],
  page: "/",
  // Its launcher passes a signal on to the server, but cannot pass on a SIGKILL.
  signal: "SIGTERM",
});

const HOSTS = {
  Vite: {
    config: "vite.config.mjs",
    command: (port) => ["vite", "--host", "127.0.0.1", "--port", port, "--strictPort"],
    page: "/src/insured.ts",
  },
  webpack: { config: "webpack.config.mjs", command: () => ["webpack", "--watch", "--mode", "development"] },
  "Next.js with Turbopack": nextJs("turbopack"),
  "Next.js with webpack": nextJs("webpack"),
};

for (const [name, { config, files, command, page, signal = "SIGKILL" }] of Object.entries(HOSTS)) {
  it(`keeps the index fresh under ${name}, and leaves no process behind`, OPTIONS, async (context) => {
    const [app, port] = [new App({ ...SOURCES, ...files }), await freePort()];
    useIndex(app, config);
    const host = start(context, app, command(port));
    const status = () => fetch(`http://127.0.0.1:${port}${page}`).then((reply) => reply.status, () => 0);
    const answers = (code) => until(async () => (await status()) === code, () => `no ${code}:\n${host.output}`);
    await (page ? answers(200) : host.prints(/compiled successfully/));
    assert.equal(watchersOf(app).length, 1);

    const inImporter = /error\[method-bivariance\].*\n +--> src\/insured\.ts:3:/;
    await host.edit({ "src/courier.ts": courier("Parcel") }, inImporter);
    assert.equal(JSON.parse(app.read("soundcheck-report.json")).summary.errors, 1);
    await host.edit({ "src/courier.ts": courier("InsuredParcel") }, /0 new findings and 1 gone/);

    // The plugin alone cannot reach a file that is newer than its index.
    await host.edit({ "src/depot/base.ts": courier("Parcel"), "src/insured.ts": insured("./depot/base") }, inImporter);
    const saved = host.edit({ "src/insured.ts": `\n${insured("./depot/base")}` }, /soundcheck\[method-bivariance\]/);
    await Promise.all([saved, page && answers(500)]);

    await host.edit({ "soundcheck.json": { rules: { "method-bivariance": "off" } } }, /1 gone/);
    app.write({ "src/insured.ts": insured("./depot/base") });
    await (page ? answers(200) : host.prints(/compiled successfully/));

    assert.equal(watchersOf(app).length, 1);
    host.child.kill(signal);
    await until(() => watchersOf(app).length === 0, () => "the watcher outlived its host");
  });
}

const HELPER = 'const { soundcheck } = require("swc-plugin-soundcheck/config");';

it("keeps one watcher when the configuration is loaded again, and rests when nothing changes", OPTIONS, async (context) => {
  const app = new App(SOURCES);
  const loads = ['"strict"', '"all"', '"all"'].map((preset) => `soundcheck({ watch: true, report: "report.json", preset: ${preset} });`);
  const host = start(context, app, ["node", "--eval", `${HELPER} ${loads.join(" ")} console.log("loaded"); process.stdin.resume();`]);
  await host.prints(/loaded/);
  const written = () => statSync(app.path(".soundcheck/index")).mtimeMs;
  const rests = async () => {
    const before = written();
    await sleep(1000);
    return written() === before && watchersOf(app).length === 1;
  };
  await until(rests, () => `${watchersOf(app).length} watchers, or an index that is written for ever`);

  process.kill(Number(watchersOf(app)[0]), "SIGKILL");
  await host.prints(/no longer kept fresh \(SIGKILL\)/);
});

it("does not keep a finished script alive, and starts no watcher for a build", OPTIONS, async () => {
  const app = new App(SOURCES);
  const hasWatcher = (env) => app.must("node", ["--print", `${HELPER} soundcheck(); "SOUNDCHECK_WATCHED_FOLDER" in process.env`], { env }).stdout;
  assert.deepEqual(["production", "development"].map((NODE_ENV) => hasWatcher({ NODE_ENV })), ["false\n", "true\n"]);
  await until(() => watchersOf(app).length === 0, () => "the watcher outlived its parent");
});
