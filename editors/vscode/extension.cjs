// Starts `soundcheck server`. All else is the server's work.
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");
const { findBinary } = require("./binary.cjs");

/** By name, since VS Code knows a component's language only if another extension adds it. */
const FILES = "**/*.{ts,tsx,mts,cts,vue,svelte,astro}";

/** @type {LanguageClient | undefined} */
let client;
/** Restarts wait for each other, so that two servers never run. */
let queue = Promise.resolve();

async function start() {
  const settings = vscode.workspace.getConfiguration("soundcheck");
  const folders = (vscode.workspace.workspaceFolders ?? []).map((folder) => folder.uri.fsPath);
  const options = ["config", "tsconfig", "baseline"].map((key) => [key, settings.get(key) || undefined]);
  try {
    const server = { command: findBinary(settings.get("path", ""), folders), args: ["server"] };
    client = new LanguageClient("soundcheck", "Soundcheck", server, {
      documentSelector: [{ scheme: "file", pattern: FILES }],
      initializationOptions: Object.fromEntries(options),
    });
    await client.start();
  } catch (error) {
    const advice = "Install it with `npm install --save-dev soundcheck`, or set `soundcheck.path`.";
    void vscode.window.showErrorMessage(`Soundcheck did not start. ${advice} (${error})`);
  }
}

async function stop() {
  // A client whose server never started refuses to stop.
  await client?.dispose().catch(() => {});
  client = undefined;
}

function restart() {
  queue = queue.then(stop).then(start);
  return queue;
}

/** @param {vscode.ExtensionContext} context */
exports.activate = (context) => {
  context.subscriptions.push(
    vscode.commands.registerCommand("soundcheck.restart", restart),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("soundcheck") && restart()),
  );
  return restart();
};

exports.deactivate = () => queue.then(stop);
