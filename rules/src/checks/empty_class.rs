use soundcheck_symbols::BinaryOp;

use crate::checks::prelude::*;
use crate::members::{adds_nothing, instance_members, is_memberless};
use crate::syntax::is_heritage;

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

struct Indistinct {
    name: Name,
    evidence: Evidence,
}

enum Evidence {
    UsedAsType(NodeRef),
    Meets { sibling: SymbolRef, base: TypeId, place: NodeRef },
    Extends(TypeId),
}

impl Hazard for Indistinct {
    fn kind(&self) -> &'static str {
        match self.evidence {
            Evidence::UsedAsType(_) => "empty",
            Evidence::Meets { .. } => "siblings",
            Evidence::Extends(_) => "subclass",
        }
    }

    fn describe(&self, checker: &mut Checker) -> Description {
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
                let (other, base) = (checker.program.symbol(sibling).name, checker.print(base));
                Description::new(
                    format!("`{name}` and `{other}` add nothing to `{base}`, so the compiler accepts either for the other."),
                    help,
                )
                .see(place, "they are meant to differ here")
                .see(checker.class_declaration(sibling).map(|it| it.0), format!("`{other}` is declared here"))
            }
            Evidence::Extends(base) => {
                let base = checker.print(base);
                Description::new(format!("`{name}` adds nothing to `{base}`, so any `{base}` is accepted as a `{name}`."), help)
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
        let Some(class) = cx.checker.program.declared_symbol(cx.at(node)) else { return Ok(()) };
        if is_candidate(cx.checker, class)
            && let Some(evidence) = evidence(cx, class)?
            && !is_error(cx.checker, class)?
        {
            cx.report(node, Indistinct { name, evidence });
        }
        Ok(())
    }
}

fn is_candidate(checker: &Checker, class: SymbolRef) -> bool {
    checker
        .class_declaration(class)
        .is_some_and(|(_, it)| !it.modifiers.contains(Modifiers::DECORATED))
        && adds_nothing(checker, class)
}

fn is_error(checker: &mut Checker, class: SymbolRef) -> Checked<bool> {
    let error = checker.program.global(Name::new("Error"), SymbolFlags::TYPE)?;
    checker.derives_from(class, error).decided()
}

fn evidence(cx: &mut Context, class: SymbolRef) -> Checked<Option<Evidence>> {
    let uses = cx.checker.program.uses_of_type(class);
    if let Some(&place) = uses.iter().find(|&&name| is_type_use(cx.checker, name))
        && is_memberless(cx.checker, class)?
    {
        return Ok(Some(Evidence::UsedAsType(place)));
    }
    for &name in &uses {
        if let Some(meeting) = meeting(cx.checker, class, name)? {
            return Ok(Some(meeting));
        }
    }
    if !cx.wants("subclass") {
        return Ok(None);
    }
    Ok(base_of(cx.checker, class)?.map(Evidence::Extends))
}

fn is_type_use(checker: &Checker, name: NodeRef) -> bool {
    let module = checker.module(name.file);
    module.parent(name.node).is_some_and(|parent| match module.kind(parent) {
        Kind::TypeReference { .. } => !is_heritage(module, parent),
        Kind::ImportType { is_typeof, .. } => !is_typeof,
        _ => false,
    })
}

/// The base, with `unknown` for the class's own type parameters so that two classes' can be equal.
fn base_of(checker: &mut Checker, class: SymbolRef) -> Checked<Option<TypeId>> {
    let Some(&base) = checker.bases(class).first() else { return Ok(None) };
    let parameters = checker.own_parameters(class);
    let mapper = checker.mapper(parameters.iter().map(|&parameter| (parameter, TypeId::UNKNOWN)));
    let base = checker.instantiate(base, mapper).resolved()?;
    Ok((!checker.is(base, TypeFlags::ANY | TypeFlags::HAS_UNRESOLVED)).then_some(base))
}

/// A sibling that this use of the class is set against.
fn meeting(checker: &mut Checker, class: SymbolRef, name: NodeRef) -> Checked<Option<Evidence>> {
    for other in alternatives(checker.module(name.file), name.node) {
        if let Ok(sibling) = checker.resolve(name.to(other), SymbolFlags::TYPE)
            && sibling != class
            && is_candidate(checker, sibling)
            && let Some(base) = base_of(checker, class)?
            && base_of(checker, sibling) == Ok(Some(base))
        {
            return Ok(Some(Evidence::Meets { sibling, base, place: name }));
        }
    }
    Ok(None)
}

/// The names in the same union, or those that the same function tests the same value against.
fn alternatives(module: &Module, name: NodeId) -> Vec<NodeId> {
    // Keeps a huge union or chain from costing the square of its size.
    const MOST: usize = 128;
    let instance_test = |node| match module.kind(node) {
        Kind::Binary { operator: BinaryOp::InstanceOf, left, right } => {
            Some((module.source(left), right))
        }
        _ => None,
    };
    let Some(parent) = module.parent(name) else { return Vec::new() };
    if let Some((subject, _)) = instance_test(parent) {
        let scope = module.enclosing_function(parent).unwrap_or(NodeId::ROOT);
        let tests = module
            .subtree_where(scope, |it| module.as_function(it).is_none())
            .filter_map(instance_test);
        return tests.filter(|test| test.0 == subject).map(|test| test.1).take(MOST).collect();
    }
    let Some(Kind::UnionType(members)) = module.parent(parent).map(|it| module.kind(it)) else {
        return Vec::new();
    };
    let name_of = |&member: &NodeId| match module.kind(member) {
        Kind::TypeReference { name, .. } => Some(name),
        _ => None,
    };
    let members = module.list(members);
    let first = members.partition_point(|&member| member < parent).saturating_sub(MOST / 2);
    members[first..].iter().take(MOST).filter_map(name_of).collect()
}
