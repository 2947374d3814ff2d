import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const BINARY = process.env.SOUNDCHECK_BIN ?? fileURLToPath(new URL("../../target/debug/soundcheck", import.meta.url));

/** A temporary folder that is removed after the test. */
export function project(t, files) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "soundcheck-")));
  t.after(() => rmSync(root, { recursive: true, force: true }));
  const write = (path, text) => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  };
  for (const [path, text] of Object.entries(files)) write(path, text);
  return { root, write };
}
