type Format = (number) => string;

const cents: Format = (amount) => amount.toFixed(2);
cents("12");

export function move({ x: number }) {}
