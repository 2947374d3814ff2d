enum Gear { Low, High }
const labels: Record<Gear, string> = { [Gear.Low]: "low", [Gear.High]: "high" };

export function label(text: string) {
  const gear: Gear = Number(text);
  return labels[gear].toUpperCase();
}

export const isLow = (gear: number) => gear === Gear.Low;
