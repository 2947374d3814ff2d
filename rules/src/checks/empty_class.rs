use soundcheck_symbols::BinaryOp;

use crate::checks::prelude::*;
use crate::common::empty_types::{adds_nothing, is_memberless, type_uses};
use crate::common::usage::is_imported;
use soundcheck_semantic::syntax::{instance_members, is_heritage};

pub(crate) const ABOUT: About = About {
    name: "empty-class",
    level: Level::Warn,
    summary: "A class that the compiler cannot tell from other values, or from its siblings",
    kinds: &[
        RuleKind::on("empty", "A class with no instance members that is used as a type"),
        RuleKind::on(
            "siblings",
            "Subclasses that add nothing and meet in a union or `instanceof` chain",
        ),
        RuleKind::optional("subclass", "Any other subclass that adds nothing"),
    ],
    manual: Manual {
        what: "
A class with no instance members, own or inherited, that some file of the project uses as a type;
and subclasses that add nothing to their base, where the code tries to tell them apart.

It leaves alone decorated classes, subclasses of `Error`, and an empty class that is only
constructed, extended or used for its static members. A class of an imported file that has a constructor
is there for what that does, and is a `possible` finding.",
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
        fix: "Give the class a private member. With `declare` it costs nothing at run time.",
        fixed: "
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

struct Indistinct {
    name: Name,
    evidence: Evidence,
    /// It is in use for what its constructor does.
    is_preset: bool,
}

enum Evidence {
    UsedAsType(NodeRef),
    Meets { sibling: SymbolRef, base: TypeId, place: NodeRef },
    Extends(TypeId),
}

impl Violation for Indistinct {
    fn kind(&self) -> &'static str {
        match self.evidence {
            Evidence::UsedAsType(_) => "empty",
            Evidence::Meets { .. } => "siblings",
            Evidence::Extends(_) => "subclass",
        }
    }

    fn confidence(&self) -> Confidence {
        match self.evidence {
            Evidence::Extends(_) => Confidence::Likely,
            _ if self.is_preset => Confidence::Possible,
            Evidence::UsedAsType(_) => Confidence::Proven,
            Evidence::Meets { .. } => Confidence::Likely,
        }
    }

    fn describe(&self, sema: &mut Semantics) -> Description {
        let name = self.name;
        let help = format!(
            "Give `{name}` a member of its own, such as `declare private readonly brand: never`."
        );
        match self.evidence {
            Evidence::UsedAsType(place) => Description::new(
                format!("`{name}` has no instance members, so any value but `null` and `undefined` fits it, even `42`."),
                help,
            )
            .see(place, "it is used as a type here"),
            Evidence::Meets { sibling, base, place } => {
                let (other, base) = (sema.symbol_name(sibling), sema.spell(base, None, "the base class"));
                Description::new(
                    format!("`{name}` and `{other}` add nothing to {base}, so the compiler accepts either for the other."),
                    help,
                )
                .see(place, "they are meant to differ here")
                .see(sema.class_declaration(sibling), format!("`{other}` is declared here"))
            }
            Evidence::Extends(base) => {
                let base = sema.spell(base, None, "the base class");
                Description::new(format!("`{name}` adds nothing to {base}, so any instance of that is accepted as a `{name}`."), help)
            }
        }
    }
}

impl Rule for EmptyClass {
    fn nodes(&self) -> Nodes {
        Nodes::CLASS
    }

    fn supersedes(&self) -> &'static [&'static str] {
        &["unused-type-parameter"]
    }

    fn check_node(&self, cx: &mut Context, node: NodeId) -> Checked {
        let Some(name) = cx.module.name(node) else { return Ok(()) };
        if instance_members(cx.module, node).next().is_some() || self.allow.matches(name.as_str()) {
            return Ok(());
        }
        let Some(class) = cx.sema.declared_symbol(cx.at(node)) else { return Ok(()) };
        if is_candidate(cx.sema, class)
            && let Some(evidence) = evidence(cx, class)?
            && !cx.sema.supertypes(class).into_iter().any(|base| cx.sema.is_global(base, "Error"))
        {
            let is_preset =
                syntax::constructor(cx.module, node).is_some() && is_imported(cx.sema, cx.file);
            cx.report(node, Indistinct { name, evidence, is_preset });
        }
        Ok(())
    }
}

fn is_candidate(sema: &Semantics, class: SymbolRef) -> bool {
    let is_plain = |class: NodeRef| {
        !sema.module(class.file).modifiers(class.node).contains(Modifiers::DECORATED)
    };
    sema.class_declaration(class).is_some_and(is_plain) && adds_nothing(sema, class)
}

fn evidence(cx: &mut Context, class: SymbolRef) -> Checked<Option<Evidence>> {
    let uses = type_uses(cx.sema, class);
    if let Some(&place) = uses.iter().find(|&&name| is_type_use(cx.sema, name))
        && is_memberless(cx.sema, class)?
    {
        return Ok(Some(Evidence::UsedAsType(place)));
    }
    for &name in &uses {
        if let Some(meeting) = meeting(cx.sema, class, name)? {
            return Ok(Some(meeting));
        }
    }
    if !cx.wants("subclass") {
        return Ok(None);
    }
    Ok(base_of(cx.sema, class)?.map(Evidence::Extends))
}

fn is_type_use(sema: &Semantics, name: NodeRef) -> bool {
    let module = sema.module(name.file);
    module.parent(name.node).is_some_and(|parent| match module.kind(parent) {
        Kind::TypeReference { .. } => !is_heritage(module, parent),
        Kind::ImportType { is_typeof, .. } => !is_typeof,
        _ => false,
    })
}

/// The base, with `unknown` for the class's own type parameters so that two classes' can be equal.
fn base_of(sema: &mut Semantics, class: SymbolRef) -> Checked<Option<TypeId>> {
    let Some(&base) = sema.bases(class).first() else { return Ok(None) };
    let Some(declaration) = sema.class_declaration(class) else { return Ok(None) };
    let base = sema.substitute(base, declaration, TypeId::UNKNOWN).resolved()?;
    Ok((!sema.is(base, TypeFlags::ANY | TypeFlags::HAS_UNRESOLVED)).then_some(base))
}

/// A sibling that this use of the class is set against.
fn meeting(sema: &mut Semantics, class: SymbolRef, name: NodeRef) -> Checked<Option<Evidence>> {
    for other in alternatives(sema, name) {
        if let Ok(sibling) = sema.resolve(name.to(other), SymbolFlags::TYPE)
            && sibling != class
            && is_candidate(sema, sibling)
            && let Some(base) = base_of(sema, class)?
            && base_of(sema, sibling) == Ok(Some(base))
        {
            return Ok(Some(Evidence::Meets { sibling, base, place: name }));
        }
    }
    Ok(None)
}

/// The names in the same union, or those that the same function tests the same value against.
fn alternatives(sema: &mut Semantics, name: NodeRef) -> Vec<NodeId> {
    let module = sema.module(name.file);
    let instance_test = |node| match module.kind(node) {
        Kind::Binary { operator: BinaryOp::InstanceOf, left, right } => {
            Some((name.to(left), right))
        }
        _ => None,
    };
    let Some(parent) = module.parent(name.node) else { return Vec::new() };
    match (instance_test(parent), module.parent(parent).map(|outer| module.kind(outer))) {
        (Some((subject, _)), _) => {
            let scope = module.enclosing_function(parent).unwrap_or(NodeId::ROOT);
            let nodes = module.subtree_where(scope, |inner| module.as_function(inner).is_none());
            let tests = nodes.filter_map(instance_test).take(Limit::Neighbors.value());
            tests
                .filter(|&(tested, _)| sema.is_same_reference(tested, subject))
                .map(|(_, class)| class)
                .collect()
        }
        (_, Some(Kind::UnionType(members))) => {
            let name_of = |&member: &NodeId| match module.kind(member) {
                Kind::TypeReference { name, .. } => Some(name),
                _ => None,
            };
            let members = module.list(members);
            let first = members
                .partition_point(|&member| member < parent)
                .saturating_sub(Limit::Neighbors.value() / 2);
            sema.limited(Limit::Neighbors, &members[first..]).iter().filter_map(name_of).collect()
        }
        _ => Vec::new(),
    }
}
