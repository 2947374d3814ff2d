use crate::checks::prelude::*;

pub(crate) const ABOUT: About = About {
    name: "empty-interface",
    level: Level::Error,
    summary: "An interface with no members, which almost any value fits",
    kinds: &[
        Kind::on("empty", "An interface with no members and no base"),
        Kind::on("inherited", "An interface whose bases have no members either"),
    ],
    manual: Manual {
        what: "
An interface that has no members once all its declarations are merged and its bases are followed,
in whichever files they are.

It leaves alone the type `{}`, an interface inside `declare global` or `declare module`, a global
one in a declaration file, and a registry: an interface for others to fill, which its module only
consults through `keyof`, indexing or a conditional type, or uses as a base.",
        why: "
Types are compared by their members. With none to compare, everything but `null` and `undefined`
fits, so the annotation looks like a check and is none.",
        failing: "
interface Credentials {}

export function signIn(credentials: Credentials) {
  return JSON.stringify(credentials);
}
signIn(42);",
        mend: "Declare the members. If any object will do, write `object`.",
        mended: "
interface Credentials {
  token: string;
}

export function signIn(credentials: Credentials) {
  return JSON.stringify(credentials);
}
signIn({ token: \"t-1\" });",
        limits: "
An interface with a base that cannot be resolved is not reported. One that is filled in only by a
consumer outside the project is reported, unless it reads as a registry: list it under `allow`.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct EmptyInterface {
    /// Names of interfaces that may be empty. `*` stands for any text, as in `*Props`.
    #[serde(default)]
    allow: NamePatterns,
}

impl Rule for EmptyInterface {}
