// Draws wall times as an SVG bar chart, one group of bars for each project, each group to its own scale.

const WIDTH = 720;
const LABEL_WIDTH = 170;
const BAR_WIDTH = 460;
const ROW = 22;

/** @param {number} seconds */
export const duration = (seconds) => (seconds < 1 ? `${(seconds * 1000).toFixed(0)} ms` : `${seconds.toPrecision(3)} s`);

/**
 * @param {{ title: string, bars: { label: string, seconds: number, ours: boolean }[] }[]} groups
 */
export function barChart(groups) {
  const shapes = [];
  let y = 8;
  for (const { title, bars } of groups) {
    y += ROW;
    shapes.push(`<text x="16" y="${y}" font-weight="600">${title}</text>`);
    const longest = Math.max(...bars.map(({ seconds }) => seconds));
    for (const { label, seconds, ours } of bars) {
      y += ROW;
      const width = Math.max(1, Math.round((BAR_WIDTH * seconds) / longest));
      shapes.push(
        `<text x="${LABEL_WIDTH - 8}" y="${y}" text-anchor="end">${label}</text>`,
        `<rect x="${LABEL_WIDTH}" y="${y - 13}" width="${width}" height="16" fill="${ours ? "#0969da" : "#afb8c1"}"/>`,
        `<text x="${LABEL_WIDTH + width + 6}" y="${y}">${duration(seconds)}</text>`,
      );
    }
    y += ROW / 2;
  }
  const height = y + 8;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img" font-family="system-ui, sans-serif" font-size="13" fill="#1f2328">
<title>Wall time of a whole run; shorter is better</title>
<rect width="${WIDTH}" height="${height}" rx="6" fill="#fff"/>
${shapes.join("\n")}
</svg>
`;
}
