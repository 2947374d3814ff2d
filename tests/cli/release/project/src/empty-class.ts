class Verified {}

export function publish(proof: Verified) {
  return proof;
}
publish("unchecked");

class Account { balance = 0; }
export class Savings extends Account {}
export class Checking extends Account {}
export type Personal = Savings | Checking;
export class Dormant extends Account {}
