// Usage: node scripts/picture.mjs
// Draws a real report on the example as docs/report.svg, for the README.
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { REPOSITORY } from "./corpus/packages.mjs";
import { SOUNDCHECK } from "./corpus/tools.mjs";

const COLUMNS = 112;
const CHARACTER_WIDTH = 7.85;
const LINE_HEIGHT = 18;
const MARGIN = 16;
const PLAIN = "#e6edf3";
/** By the last digit of a colour's escape code. */
const COLOURS = [PLAIN, "#ff7b72", "#3fb950", "#d29922", "#58a6ff", "#bc8cff", "#39c5cf", PLAIN];

/** @param {string} text */
const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

/**
 * The rows that a terminal would show, each as SVG.
 * @param {string} report
 */
function rows(report) {
  const all = [];
  let colour = PLAIN;
  for (const line of report.trimEnd().split("\n")) {
    let [row, column] = ["", 0];
    for (const [index, piece] of line.split("\u001b[").entries()) {
      const [, code, text] = /^(?:([\d;]*)m)?(.*)$/.exec(index > 0 ? piece : `1m${piece}`) ?? [];
      if (code === "0") colour = PLAIN;
      else if (/^[39][0-7]$/.test(code)) colour = COLOURS[Number(code) % 10];
      for (const word of text.match(/ +|\S+/g) ?? []) {
        if (column + word.length > COLUMNS && word.trim()) {
          all.push(row);
          [row, column] = ["", 0];
        }
        row += colour === PLAIN ? escaped(word) : `<tspan fill="${colour}">${escaped(word)}</tspan>`;
        column += word.length;
      }
    }
    all.push(row);
  }
  return all;
}

const run = spawnSync(SOUNDCHECK, ["--only", "orphaned-this,mutable-covariance"], {
  cwd: join(REPOSITORY, "examples/shop"),
  env: { ...process.env, FORCE_COLOR: "1" },
  encoding: "utf8",
});
if (run.status !== 1) throw new Error(`Soundcheck ended with ${run.status}\n${run.stderr}`, { cause: run.error });
const lines = rows(run.stdout).map((row, index) => `<text x="${MARGIN}" y="${MARGIN + LINE_HEIGHT * (index + 1)}" xml:space="preserve">${row}</text>`);
const [width, height] = [Math.ceil(COLUMNS * CHARACTER_WIDTH) + 2 * MARGIN, lines.length * LINE_HEIGHT + 2 * MARGIN + 8];
writeFileSync(
  join(REPOSITORY, "docs/report.svg"),
  `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img" font-family="ui-monospace, Menlo, Consolas, monospace" font-size="13" fill="${PLAIN}">
<title>Soundcheck's report on the example</title>
<rect width="${width}" height="${height}" rx="6" fill="#0d1117"/>
${lines.join("\n")}
</svg>
`,
);
