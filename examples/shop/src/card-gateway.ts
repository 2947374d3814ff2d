import type { CardPayment, Gateway } from "./payments";

export class CardGateway implements Gateway {
  charge(payment: CardPayment): string {
    return `card-${payment.card.number.slice(-4)}-${payment.cents}`;
  }
}
