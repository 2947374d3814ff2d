// Usage: node scripts/measure/casts.mjs [--list] [CORPUS...]
// Compares `unsound-downcast` with oxlint's type-aware `no-unsafe-type-assertion`. --list prints each difference.
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { runForJson } from "../corpus/tools.mjs";
import { markdownTable } from "../markdown.mjs";
import { cached, commandLine, lint, listFindings, share, withTotal } from "./comparison.mjs";

/**
 * @typedef {import("./comparison.mjs").Finding} Finding
 * @typedef {{ filename: string, message: string, help?: string, labels: { span: { offset: number, length: number } }[] }} Diagnostic
 */

/**
 * @param {Buffer} bytes
 * @param {number} offset
 */
function positionAt(bytes, offset) {
  const before = bytes.toString("utf8", 0, offset);
  return { line: before.split("\n").length, column: before.length - before.lastIndexOf("\n") };
}

/**
 * @param {string} folder
 * @returns {Finding[]}
 */
function peerFindings(folder) {
  const rule = ["--allow", "all", "--deny", "typescript/no-unsafe-type-assertion"];
  /** @type {{ diagnostics: (Diagnostic & { code?: string })[] }} */
  const { diagnostics } = runForJson("oxlint", ["--type-aware", ...rule, "--format", "json", "src"], folder);
  return diagnostics
    .filter(({ code }) => code?.includes("no-unsafe-type-assertion"))
    .map(({ filename, message, help, labels: [{ span }] }) => {
      const bytes = readFileSync(join(folder, filename));
      return {
        file: filename,
        start: positionAt(bytes, span.offset),
        end: positionAt(bytes, span.offset + span.length),
        kind: /^Unsafe assertion (to|from) /.test(message) ? "any" : "narrowing",
        message: help?.split(/\. (?=Use|Keep)/)[0] ?? message,
      };
    })
    .sort((a, b) => a.file.localeCompare(b.file) || a.start.line - b.start.line);
}

/** @param {Finding} finding */
const place = ({ file, start, end }) => `${file}:${start.line}:${start.column}-${end.line}:${end.column}`;

/**
 * @param {Finding[]} findings
 * @param {Finding[]} others
 */
function absentFrom(findings, others) {
  const places = new Set(others.map(place));
  return findings.filter((finding) => !places.has(place(finding)));
}

/**
 * @param {string} folder
 * @param {boolean} list
 */
function compare(folder, list) {
  const peer = cached(folder, "casts", () => peerFindings(folder));
  const { findings, summary } = lint(folder, "all", "unsound-downcast");
  const wanted = peer.filter(({ kind }) => kind !== "any");
  const extra = absentFrom(findings, peer);
  const missed = absentFrom(wanted, findings);
  if (list) {
    listFindings("EXTRA", folder, extra);
    listFindings("MISSED", folder, missed);
    console.log(`UNDECIDED ${basename(folder)} ${JSON.stringify(summary.undecided)}`);
  }
  return { ours: findings.length, extra: extra.length, peer: wanted.length, missed: missed.length };
}

const { folders, list } = commandLine();
const counts = Object.fromEntries(folders.map((folder) => [basename(folder), compare(folder, list)]));
const rows = withTotal(counts).map(([name, { ours, extra, peer, missed }]) => [
  name,
  ours,
  `${ours - extra} (${share(ours - extra, ours)})`,
  peer,
  `${peer - missed} (${share(peer - missed, peer)})`,
]);
console.log(markdownTable(["Code", "Ours", "Also oxlint's", "oxlint's, without `any`", "Also ours"], rows));
