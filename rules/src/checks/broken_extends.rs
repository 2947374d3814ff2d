use crate::checks::prelude::*;

pub(crate) const ABOUT: About = About {
    name: "broken-extends",
    level: Level::Error,
    summary: "An `extends` clause that fails at run time",
    kinds: &[
        Kind::on("order", "A class that is evaluated before its base"),
        Kind::on("es5-builtin", "A subclass of a built-in that loses its prototype under ES5"),
    ],
    manual: Manual {
        what: "
A class that is evaluated before the declaration of its base in the same module. And, where `target`
is ES5, a subclass of `Error`, `Array`, `Map` or `Set` that does not restore its prototype.

It leaves alone a class inside a function that runs later, and newer targets.",
        why: "
Classes are not hoisted, so a base declared further down throws as the module loads. The compiler
rejects that, but SWC builds it.

Compiled to ES5, `super()` on a built-in gives a new object with the built-in's prototype. The
subclass's methods are missing from it, and `instanceof` the subclass is false.",
        failing: "
export class Invoice extends Entry {
  due = 30;
}
export class Entry {
  amount = 0;
}",
        mend: "
Declare the base first. Under ES5, call `Object.setPrototypeOf(this, new.target.prototype)` after
`super()`, or raise the target.",
        mended: "
export class Entry {
  amount = 0;
}
export class Invoice extends Entry {
  due = 30;
}",
        limits: "
Import cycles are not followed. A constructor that hands `this` to a helper is taken to restore the
prototype there.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct BrokenExtends {}

impl Rule for BrokenExtends {}
