// An editor in miniature, on Microsoft's protocol library. The server's tests and benchmark use it.
import { spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { createProtocolConnection } from "vscode-languageserver-protocol/node";

/** Only a failure waits this long. */
const PATIENCE_MS = 60_000;

/** @typedef {import("vscode-languageserver-protocol").Diagnostic} Diagnostic */
/** @typedef {import("vscode-languageserver-protocol").TextDocumentContentChangeEvent} Change */

export class Editor {
  /** @type {Map<string, { version?: number, diagnostics: Diagnostic[] }>} By URI. */
  published = new Map();
  /** @type {{ method: string, params: any }[]} All else that the server has sent. */
  messages = [];
  /** @type {Map<string, number>} */
  #versions = new Map();
  #events = new EventEmitter();

  /**
   * @param {string} binary
   * @param {string} root
   * @param {string[]} flags
   */
  constructor(binary, root, flags = []) {
    this.root = root;
    this.process = spawn(binary, ["server", ...flags], { stdio: ["pipe", "pipe", "inherit"] });
    this.exit = once(this.process, "exit").then(([code]) => code);
    this.connection = /** @type {import("vscode-jsonrpc").MessageConnection} */ (
      createProtocolConnection(this.process.stdout, this.process.stdin)
    );
    /** @type {(method: string, params: any) => void} */
    const take = (method, params) => {
      if (method === "textDocument/publishDiagnostics") this.published.set(params.uri, params);
      else this.messages.push({ method, params });
      this.#events.emit("message");
    };
    this.connection.onNotification(take);
    this.connection.onRequest(take);
    this.connection.listen();
  }

  /** @param {string} path */
  uri(path) {
    return pathToFileURL(join(this.root, path)).href;
  }

  /** @param {object} params */
  async initialize(params = {}) {
    const result = await this.request("initialize", { processId: null, rootUri: this.uri("."), capabilities: {}, ...params });
    await this.connection.sendNotification("initialized", {});
    return result;
  }

  /** @type {(method: string, params: object) => Promise<any>} */
  request(method, params) {
    return this.connection.sendRequest(method, params);
  }

  /** @type {(path: string, text: string) => Promise<Diagnostic[]>} */
  async open(path, text) {
    const uri = this.uri(path);
    this.#versions.set(uri, 1);
    this.published.delete(uri);
    await this.connection.sendNotification("textDocument/didOpen", { textDocument: { uri, languageId: "typescript", version: 1, text } });
    return this.diagnostics(path);
  }

  /** @type {(path: string, ...changes: Change[]) => Promise<Diagnostic[]>} */
  async change(path, ...contentChanges) {
    const uri = this.uri(path);
    const version = (this.#versions.get(uri) ?? 0) + 1;
    this.#versions.set(uri, version);
    await this.connection.sendNotification("textDocument/didChange", { textDocument: { uri, version }, contentChanges });
    return this.diagnostics(path);
  }

  /** @param {string} path */
  close(path) {
    this.#versions.delete(this.uri(path));
    return this.connection.sendNotification("textDocument/didClose", { textDocument: { uri: this.uri(path) } });
  }

  /**
   * Waits for diagnostics that are for the file's latest version, and that `accepts` takes.
   * @type {(path: string, accepts?: (diagnostics: Diagnostic[]) => boolean) => Promise<Diagnostic[]>}
   */
  diagnostics(path, accepts = () => true) {
    return this.until(() => {
      const last = this.published.get(this.uri(path));
      const isCurrent = last !== undefined && last.version === this.#versions.get(this.uri(path));
      return isCurrent && accepts(last.diagnostics) ? last.diagnostics : undefined;
    });
  }

  /**
   * @template T
   * @param {() => T | undefined} look
   * @returns {Promise<T>}
   */
  async until(look) {
    const signal = AbortSignal.timeout(PATIENCE_MS);
    for (let found = look(); ; found = look()) {
      if (found !== undefined) return found;
      await once(this.#events, "message", { signal }).catch(() => {
        throw new Error(`The server went quiet after ${JSON.stringify([[...this.published.values()], this.messages])}`);
      });
    }
  }

  async quit() {
    await this.connection.sendRequest("shutdown");
    await this.connection.sendNotification("exit");
    return this.exit;
  }
}
