import { addShipping, aislesToVisit, type Product } from "./basket";
import type { Id } from "./ids";
import type { Ledger } from "./ledger";
import type { Gateway, Payment } from "./payments";
import { retry } from "./retry";

export interface Order {
  id: Id<Order>;
  products: Product[];
  payment: Payment;
}

export function checkout(order: Order, gateway: Gateway, ledger: Ledger) {
  const products = order.products;
  addShipping(products);

  const policy = { name: "charge", maxAtempts: 3 };
  const reference = retry(() => gateway.charge(order.payment), policy);

  products.forEach(ledger.record);
  return { reference, aisles: aislesToVisit(products) };
}
