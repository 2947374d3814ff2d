import type { LineItem } from "./basket";

export class Ledger {
  revenue = 0;

  record(item: LineItem): void {
    this.revenue += item.cents;
  }
}
