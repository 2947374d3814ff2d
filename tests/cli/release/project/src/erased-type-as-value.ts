interface Refund {
  amount: number;
}
export const isRefund = (value: object) => value instanceof Refund;
export const blank = () => new Refund();
export const sort = () => typeof Refund;
