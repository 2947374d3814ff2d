use crate::checks::prelude::*;

pub(crate) const ABOUT: About = About {
    name: "private-heritage",
    level: Level::Warn,
    summary: "An interface that inherits a class's private members",
    kinds: &[Kind::on("extends", "An interface extending a class with private or protected members")],
    manual: Manual {
        what: "
An interface that extends a class with private, protected or `#private` instance members, own or
inherited. It leaves alone an interface that merges with a class.",
        why: "
The interface inherits the hidden members, and only that class and its subclasses can have them. No
object literal or test double fits the interface, so those that stand in for it get there by a cast.",
        failing: "
class Mailer {
  private sent = 0;
  send() {
    this.sent += 1;
  }
}

export interface Outbox extends Mailer {
  flush(): void;
}",
        mend: "Extend only the public members, or declare a subclass.",
        mended: "
class Mailer {
  private sent = 0;
  send() {
    this.sent += 1;
  }
}

export interface Outbox extends Pick<Mailer, keyof Mailer> {
  flush(): void;
}",
        limits: "
An interface that extends such an interface is not reported again. Interfaces in `declare module`
are skipped.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct PrivateHeritage {}

impl Rule for PrivateHeritage {}
