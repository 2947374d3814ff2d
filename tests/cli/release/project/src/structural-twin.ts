type UserId = string;
type OrderId = string;
declare function cancel(order: OrderId): void;

export function leave(user: UserId) {
  cancel(user);
}

class Metres { value = 0; }
class Seconds { value = 0; }
export const wait: Seconds = new Metres();
