// The plugin under a made-up host, whose replies it cannot decode.
import assert from "node:assert/strict";
import { closeSync, openSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { it } from "node:test";
import { WASI } from "node:wasi";
import { App, STAGE } from "./support/app.mjs";

const MODULE = new WebAssembly.Module(readFileSync(join(STAGE, "newest/node_modules/swc-plugin-soundcheck/soundcheck.wasm")));
/** In CBOR: a tagged array that starts with the span from 1 to 2. */
const PROGRAM = [0xc0, 0x81, 0x82, 1, 2];
const NONSENSE = [0xff, 0xff];

/** `answering` names the host's functions that reply, with nonsense. */
function transform(program, answering) {
  const app = new App();
  const stderr = openSync(app.path("stderr"), "w");
  const wasi = new WASI({ version: "preview1", stderr });
  const calls = [];
  const store = (bytes) => {
    const start = exports.__alloc(bytes.length);
    new Uint8Array(exports.memory.buffer).set(bytes, start);
    return [start, bytes.length];
  };
  const host = (name) => (...args) => {
    calls.push(name);
    if (name === "__emit_diagnostics") calls.push(Buffer.from(exports.memory.buffer, ...args).toString());
    if (!answering.includes(name)) return 0;
    const reply = store(NONSENSE);
    new Uint32Array(exports.memory.buffer, args.at(-1), 2).set(reply);
    return 1;
  };
  const instance = new WebAssembly.Instance(MODULE, { ...wasi.getImportObject(), env: new Proxy({}, { get: (_, name) => host(name) }) });
  const { exports } = instance;
  wasi.initialize(instance);
  exports.__transform_plugin_process_impl(...store(program), 0, 0);
  closeSync(stderr);
  return { calls: calls.join("\n"), printed: app.read("stderr") };
}

for (const [what, program, answering, lastCall] of [
  ["program", NONSENSE, [], "__set_transform_result"],
  ["file name", PROGRAM, ["__get_transform_context"], "__get_transform_context"],
  ["source file", PROGRAM, ["__lookup_char_pos_source_map_proxy"], "__lookup_char_pos_source_map_proxy"],
]) {
  it(`hands the host an error, and prints it too, when it cannot decode the ${what}`, () => {
    const { calls, printed } = transform(program, answering);
    assert.match(calls, new RegExp(`${lastCall}\n__emit_diagnostics\n[^]*nothing was checked`));
    assert.match(printed, /nothing was checked/);
  });
}
