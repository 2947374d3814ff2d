export class Invoice extends Entry {
  due = 30;
}
export class Entry {
  amount = 0;
}
