use crate::checks::prelude::*;

pub(crate) const ABOUT: About = About {
    name: "initializer-order",
    level: Level::Error,
    summary: "A subclass's field that its base's constructor reaches too early",
    kinds: &[
        Kind::on("overwritten", "A field whose initializer undoes what an override just set"),
        Kind::on("read-early", "An override that reads a field before it is initialized"),
    ],
    manual: Manual {
        what: "
A base class's constructor or field initializer that calls, directly or through other methods, an
override that writes or reads a field of the subclass. The base may be in any file.

It leaves alone `declare` fields, a field that only gives a base's field another default, a read
that allows for `undefined`, and code that runs later, in a callback or after an `await`.",
        why: "
A subclass's fields are set up only when `super()` returns. Until then they read as `undefined`,
whatever their type, and afterwards their initializers replace whatever was stored in them. With
`useDefineForClassFields`, a field with no initializer is reset to `undefined` too.",
        failing: "
class Form {
  constructor() {
    this.build();
  }
  build() {}
}

export class Login extends Form {
  inputs: string[] = [];
  override build() {
    this.inputs = [\"user\", \"password\"];
  }
}",
        mend: "
Mark a field that the override sets with `declare`, and drop its initializer. Pass a value that the
base needs as an argument of `super()`.",
        mended: "
class Form {
  constructor() {
    this.build();
  }
  build() {}
}

export class Login extends Form {
  declare inputs: string[];
  override build() {
    this.inputs = [\"user\", \"password\"];
  }
}",
        limits: "
Only calls on `this` and `super` are followed. A base known only from a declaration file has no
constructor to read.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct InitializerOrder {}

impl Rule for InitializerOrder {}
