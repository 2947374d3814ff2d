use crate::checks::prelude::*;
use crate::common::empty_types::{is_memberless, type_uses};
use crate::common::registries::is_registry;
use crate::common::usage::is_imported;
use soundcheck_semantic::syntax::is_augmentation;

pub(crate) const ABOUT: About = About {
    name: "empty-interface",
    level: Level::Error,
    summary: "An interface with no members, which almost any value fits",
    kinds: &[
        RuleKind::on("empty", "An interface with no members and no base"),
        RuleKind::on("inherited", "An interface whose bases have no members either"),
    ],
    manual: Manual {
        what: "
An interface that has no members once all its declarations are merged and its bases are followed,
in whichever files they are.

It leaves alone the type `{}`, an interface inside `declare global` or `declare module`, a global
one in a declaration file, and a registry: an interface for others to fill, which its module only
consults through `keyof`, indexing or a conditional type, or uses as a base. If its module never
names it, the project's other files decide.

An interface that fills a type argument of a base class, as in `Component<Props, State>`, is a `possible`
finding. So is one that fills a slot in a `declare module`, and one in an imported file that is the base
of interfaces with members.",
        why: "
Types are compared by their members. With none to compare, everything but `null` and `undefined`
fits, so the annotation looks like a check and is none.",
        failing: "
interface Credentials {}

export function signIn(credentials: Credentials) {
  return JSON.stringify(credentials);
}
signIn(42);",
        fix: "Declare the members. If any object will do, write `object`.",
        fixed: "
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

struct Empty {
    /// It fills a type argument of a base class, as the props of a component do, or a slot in a
    /// module's augmentation, or is the root of a family.
    is_placeholder: bool,
    name: Name,
    /// The first base, if there is one.
    base: Option<TypeId>,
}

impl Violation for Empty {
    fn kind(&self) -> &'static str {
        if self.base.is_some() { "inherited" } else { "empty" }
    }

    fn confidence(&self) -> Confidence {
        if self.is_placeholder { Confidence::Possible } else { Confidence::Proven }
    }

    fn describe(&self, sema: &mut Semantics) -> Description {
        let name = self.name;
        let inherited = self
            .base
            .map(|base| format!(", and inherits none from {}", sema.spell(base, None, "its base")));
        let base = self.base.and_then(|base| sema.declaration_of(base));
        Description::new(
            format!(
                "`{name}` has no members{}, so any value but `null` and `undefined` fits it, even `42`.",
                inherited.unwrap_or_default()
            ),
            "Declare its members. If any object will do, use the type `object`.",
        )
        .see(base, "this base has no members either")
    }
}

impl Rule for EmptyInterface {
    fn nodes(&self) -> Nodes {
        Nodes::INTERFACE
    }

    fn supersedes(&self) -> &'static [&'static str] {
        &["unused-type-parameter"]
    }

    fn check_node(&self, cx: &mut Context, node: NodeId) -> Checked {
        let module = cx.module;
        if !module.members(node).is_empty() || is_augmentation(module, node) {
            return Ok(());
        }
        let Some(symbol) = cx.sema.declared_symbol(cx.at(node)) else { return Ok(()) };
        let name = cx.sema.symbol_name(symbol);
        if cx.sema.type_declarations(symbol).first() != Some(&cx.at(node))
            || cx.sema.symbol_flags(symbol).contains(SymbolFlags::CLASS)
            || self.allow.matches(name.as_str())
            || !is_memberless(cx.sema, symbol)?
            || is_registry(cx.sema, cx.at(node))
        {
            return Ok(());
        }
        let base = cx.sema.bases(symbol).first().copied();
        let is_placeholder = module
            .declared_symbol(node)
            .map_or(&[][..], |own| module.uses(own))
            .iter()
            .filter_map(|&used| module.parent(used))
            .any(|reference| {
                syntax::is_in_ambient_module(module, reference)
                    && !syntax::is_in_ambient_module(module, node)
                    || !syntax::is_heritage(module, reference)
                        && module
                            .parent(reference)
                            .is_some_and(|owner| module.as_class(owner).is_some())
            });
        let is_placeholder =
            is_placeholder || is_imported(cx.sema, cx.file) && is_extended(cx.sema, symbol);
        cx.report(node, Empty { is_placeholder, name, base });
        Ok(())
    }
}

fn is_extended(sema: &mut Semantics, interface: SymbolRef) -> bool {
    type_uses(sema, interface).into_iter().filter_map(|name| sema.parent(name)).any(|reference| {
        syntax::is_heritage(sema.module(reference.file), reference.node)
            && sema.parent(reference).is_some_and(|owner| matches!(sema.kind(owner), Kind::Interface { members, .. } if !members.is_empty()))
    })
}
