export interface LineItem {
  label: string;
  cents: number;
}

export interface Product extends LineItem {
  shelf: { aisle: number };
}

export function addShipping(items: LineItem[]): void {
  items.push({ label: "Shipping", cents: 490 });
}

export function aislesToVisit(products: readonly Product[]): number[] {
  return products.map((product) => product.shelf.aisle);
}
