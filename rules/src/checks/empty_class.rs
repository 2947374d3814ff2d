use crate::checks::prelude::*;

pub(crate) const ABOUT: About = About {
    name: "empty-class",
    level: Level::Warn,
    summary: "A class that the compiler cannot tell from other values, or from its siblings",
    kinds: &[
        Kind::on("empty", "A class with no instance members that is used as a type"),
        Kind::on(
            "siblings",
            "Subclasses that add nothing and meet in a union or `instanceof` chain",
        ),
        Kind::optional("subclass", "Any other subclass that adds nothing"),
    ],
    manual: Manual {
        what: "
A class with no instance members, own or inherited, that some file of the project uses as a type;
and subclasses that add nothing to their base, where the code tries to tell them apart.

It leaves alone decorated classes, subclasses of `Error`, and an empty class that is only
constructed, extended or used for its static members.",
        why: "
A class is compared by its members, not by its name. Everything but `null` and `undefined` fits a
class that has none, and two subclasses that add none are one type to the compiler: either is
accepted where the other is asked for.",
        failing: "
class Verified {}

export function publish(proof: Verified) {
  return proof;
}
publish(\"unchecked\");",
        mend: "Give the class a private member. With `declare` it costs nothing at run time.",
        mended: "
class Verified {
  declare private readonly brand: never;
}

export function publish(proof: Verified) {
  return proof;
}
publish(new Verified());",
        limits: "
Uses are sought in the project's own files, through static imports and re-exports. A class with a
base that cannot be resolved is not reported.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct EmptyClass {
    /// Names of classes that may be empty. `*` stands for any text, as in `*Token`.
    #[serde(default)]
    allow: NamePatterns,
}

impl Rule for EmptyClass {}
