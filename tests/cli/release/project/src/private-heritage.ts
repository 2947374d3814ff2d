class Mailer {
  private sent = 0;
  send() {
    this.sent += 1;
  }
}

export interface Outbox extends Mailer {
  flush(): void;
}
