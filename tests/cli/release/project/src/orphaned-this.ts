class Basket {
  total = 0;
  add(price: number) {
    this.total += price;
  }
}
const basket = new Basket();
[2, 3].forEach(basket.add);

const { add } = basket;
add(4);
