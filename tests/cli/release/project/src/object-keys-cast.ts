interface Margin { top: number; left: number }
function print(margin: Margin) {
  const sides = Object.keys(margin) as (keyof Margin)[];
  return sides.map((side) => margin[side].toFixed(1));
}
const styled = { top: 1, left: 2, unit: "px" };
print(styled);
