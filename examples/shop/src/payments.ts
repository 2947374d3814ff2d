export interface Payment {
  cents: number;
}

export interface CardPayment extends Payment {
  card: { number: string };
}

export interface Gateway {
  charge(payment: Payment): string;
}

export function receiptLine(payment: Payment): string {
  const { card } = payment as CardPayment;
  return `Paid with the card ending in ${card.number.slice(-4)}`;
}
