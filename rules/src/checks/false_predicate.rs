use soundcheck_symbols::{BinaryOp, UnaryOp};

use crate::checks::prelude::*;

pub(crate) const ABOUT: About = About {
    name: "false-predicate",
    level: Level::Warn,
    summary: "A type guard or assertion whose tests contradict what it claims",
    kinds: &[
        RuleKind::on("never", "No value of the claimed type passes"),
        RuleKind::on("accepts", "A value that cannot have the claimed type passes"),
        RuleKind::on("rejects", "A whole member of the claimed union fails a guard"),
    ],
    manual: Manual {
        what: "
A function that returns `value is T` or `asserts value is T`, where its own tests show that no `T`
passes, that something passes which cannot be a `T` (`null`, say, or another member of the union),
or that a guard is false for a whole member of `T`.

It understands `typeof`, `instanceof`, `in`, comparisons with literals, `includes` on a list of
them, truthiness, `switch` and calls of other guards. It leaves alone a body whose result depends on
anything else, and a test that is merely loose, such as `Array.isArray` for `string[]`.

A guard on `unknown` that lets nearly everything pass is a `possible` finding.",
        why: "
The compiler takes a type predicate on trust, and narrows by it in both branches. So a guard that
was copied, inverted, or left behind when a union grew gives every caller a wrong type.",
        failing: "
const isPresent = (name: string | null | undefined): name is string => name !== undefined;

export const initials = [\"Ada\", null].filter(isPresent).map((name) => name.charAt(0));",
        fix: "
Make the tests and the claim agree. Where the body is one expression, leave the predicate out: the
compiler then infers one that is true.",
        fixed: "
const isPresent = (name: string | null | undefined) => name !== undefined && name !== null;

export const initials = [\"Ada\", null].filter(isPresent).map((name) => name.charAt(0));",
        limits: "
Predicates about `this`, and functions that assign to the parameter, are not checked. Nor is it
checked that a guard tests every property of `T`.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct FalsePredicate {}

/// What `unknown` can hold, as far as `typeof` and comparisons tell it apart.
const ANY_VALUE: [TypeId; 7] = [
    TypeId::NULL,
    TypeId::UNDEFINED,
    TypeId::STRING,
    TypeId::NUMBER,
    TypeId::TRUE,
    TypeId::BIGINT,
    TypeId::SYMBOL,
];

/// With this many of those passing, a guard does not try to be exact.
const LOOSE: usize = 4;

#[derive(Clone, Copy)]
enum Lie {
    Never,
    Accepts(TypeId),
    Rejects(TypeId),
}

struct Contradiction {
    lie: Lie,
    function: NodeRef,
    claim: NodeRef,
    /// Where the function gives its wrong answer.
    exit: NodeRef,
    confidence: Confidence,
}

impl Violation for Contradiction {
    fn kind(&self) -> &'static str {
        match self.lie {
            Lie::Never => "never",
            Lie::Accepts(_) => "accepts",
            Lie::Rejects(_) => "rejects",
        }
    }

    fn confidence(&self) -> Confidence {
        self.confidence
    }

    fn describe(&self, sema: &mut Semantics) -> Description {
        let claimed = sema.declared_type(self.claim);
        let claimed = sema.spell(claimed, self.function, "the claimed type");
        let mut spell = |ty| {
            let ty = if ty == TypeId::TRUE { TypeId::BOOLEAN } else { ty };
            sema.spell(ty, self.function, "one member of the union")
        };
        let (message, help, note) = match self.lie {
            Lie::Never => (
                format!(
                    "No value of {claimed} passes these tests, so whatever does pass is wrongly taken for one."
                ),
                format!("Test for {claimed}, or claim the type that is tested."),
                format!("{claimed} fails here"),
            ),
            Lie::Accepts(ty) => {
                let other = spell(ty);
                (
                    format!("{other} passes these tests, and callers then take it for {claimed}."),
                    format!("Rule out {other} too, or add it to the claimed type."),
                    format!("{other} passes here"),
                )
            }
            Lie::Rejects(ty) => {
                let member = spell(ty);
                (
                    format!(
                        "{member} fails these tests though it is part of {claimed}, so callers wrongly rule it out where the guard is false."
                    ),
                    format!("Let {member} pass, or take it out of the claimed type."),
                    format!("{member} fails here"),
                )
            }
        };
        let is_block = matches!(sema.kind(self.exit), Kind::Block(_));
        Description::new(message, help).see(Some(self.exit).filter(|_| !is_block), note)
    }
}

impl Rule for FalsePredicate {
    fn nodes(&self) -> Nodes {
        Nodes::FUNCTION
    }

    fn check_node(&self, cx: &mut Context, node: NodeId) -> Checked {
        let module = cx.module;
        let function = module.as_function(node).filter(|function| function.body.is_some());
        let Some(predicate) = function.and_then(|function| function.return_type) else {
            return Ok(());
        };
        let Kind::TypePredicate { asserts, parameter: name @ Some(_), annotation: Some(claim) } =
            module.kind(predicate)
        else {
            return Ok(());
        };
        let parameters = syntax::parameters(module, node);
        let Some(position) =
            parameters.iter().position(|&parameter| module.name(parameter) == name)
        else {
            return Ok(());
        };
        // A body that never looks at the value is a cast on purpose.
        let symbol = module.declared_symbol(parameters[position]);
        if symbol.is_none_or(|symbol| module.uses(symbol).is_empty()) {
            return Ok(());
        }
        let guard = Guard {
            function: cx.at(node),
            parameter: cx.at(parameters[position]),
            position,
            asserts,
        };
        let claim = cx.at(claim);
        if let Some((lie, exit, confidence)) = guard.lie(cx.sema, claim)? {
            let (function, exit) = (guard.function, cx.at(exit));
            cx.report(predicate, Contradiction { lie, function, claim, exit, confidence });
        }
        Ok(())
    }
}

/// `NonNullable<T>` is `T & {}`, which rules out only what `{}` does.
fn is_excluded(sema: &mut Semantics, input: TypeId, claimed: TypeId) -> bool {
    sema.union_members(claimed).into_iter().all(|member| {
        let parts = sema.intersection_members(member);
        sema.are_disjoint(input, member)
            || sema.is(input, TypeFlags::NULLABLE)
                && parts.into_iter().any(|part| sema.are_disjoint(input, part))
    })
}

/// Whether a literal is what a `typeof` is compared with.
fn is_type_name(module: &Module, literal: NodeId) -> bool {
    let mut operands = module.parent(literal).into_iter().flat_map(|outer| module.children(outer));
    operands.any(|operand| {
        matches!(module.kind(operand), Kind::Unary { operator: UnaryOp::TypeOf, .. })
    })
}

struct Guard {
    function: NodeRef,
    parameter: NodeRef,
    position: usize,
    asserts: bool,
}

impl Guard {
    fn lie(
        &self,
        sema: &mut Semantics,
        claim: NodeRef,
    ) -> Checked<Option<(Lie, NodeId, Confidence)>> {
        let written = sema.declared_type(claim).resolved()?;
        let claimed = sema.constraint(written).resolved()?;
        let declared = sema.declared_type(self.parameter).resolved()?;
        let bound = sema.constraint(declared).resolved()?;
        if claimed == TypeId::NEVER || sema.some_member(written, TypeFlags::CONDITIONAL) {
            return Ok(None);
        }
        let members = sema.union_members(claimed);
        let (mut rejected, mut is_never) = (None, true);
        for &member in sema.limited(Limit::Neighbors, &members) {
            let exit = self.always(sema, member, false);
            is_never &= exit.is_some();
            if let Some(exit) = exit.filter(|_| rejected.is_none())
                && sema.is_assignable(member, bound).decided()?
            {
                rejected = Some((member, exit));
            }
        }
        if let Some((_, exit)) = rejected.filter(|_| is_never) {
            return Ok(Some((Lie::Never, exit, Confidence::Proven)));
        }
        let is_open = sema.some_member(bound, TypeFlags::TOP | TypeFlags::PARAMETER);
        let mut accepted = Vec::new();
        let inputs = self.inputs(sema, declared, bound, claimed);
        for &input in sema.limited(Limit::Neighbors, &inputs) {
            // In `(value: T | null): value is T`, `null` is what the guard is there to remove.
            let is_removed = sema.is(written, TypeFlags::PARAMETER)
                && sema.is(input, TypeFlags::NULLABLE)
                && sema.union_members(declared).contains(&written)
                && sema.union_members(declared).contains(&input);
            if let Some(exit) = self.always(sema, input, true)
                && (is_removed || is_excluded(sema, input, claimed))
            {
                accepted.push((input, exit));
            }
        }
        if let Some(&(input, exit)) = accepted.first() {
            let confidence = match (is_open && accepted.len() >= LOOSE, is_open) {
                (true, _) => Confidence::Possible,
                (_, true) => Confidence::Likely,
                _ => Confidence::Proven,
            };
            return Ok(Some((Lie::Accepts(input), exit, confidence)));
        }
        // A type argument picks only a part of its constraint.
        let rejected = rejected.filter(|_| !self.asserts && written == claimed);
        // A `string` stays a `string` where the guard says no, so nothing is narrowed wrongly.
        let is_harmless = sema.some_member(bound, TypeFlags::STRING | TypeFlags::NUMBER)
            && sema.every_member(claimed, TypeFlags::LITERAL);
        let confidence = if is_harmless { Confidence::Possible } else { Confidence::Likely };
        Ok(rejected.map(|(member, exit)| (Lie::Rejects(member), exit, confidence)))
    }

    /// The kinds of value that the parameter can have, and the classes that the body tests for.
    fn inputs(
        &self,
        sema: &mut Semantics,
        declared: TypeId,
        bound: TypeId,
        claimed: TypeId,
    ) -> Types {
        let mut inputs = match sema.is(bound, TypeFlags::TOP | TypeFlags::PARAMETER) {
            true => sema.union_members(declared).into_iter().chain(ANY_VALUE).collect(),
            false => sema.union_members(bound),
        };
        let mut seen = rustc_hash::FxHashSet::default();
        let is_strict = sema.options().strict_null_checks;
        inputs.retain(|input| {
            !sema.is(*input, TypeFlags::TOP | TypeFlags::OPEN)
                && (is_strict || !sema.is(*input, TypeFlags::NULLABLE))
                && seen.insert(*input)
        });
        inputs.extend(self.named_values(sema, bound));
        let is_nominal = sema.union_members(claimed).into_iter().all(|member| {
            sema.is(member, TypeFlags::PRIMITIVE)
                || sema.declaration_of(member).is_some_and(|own| {
                    matches!(sema.kind(own), Kind::Class(_)) || sema.is_library_class(own)
                })
        });
        let module = sema.module(self.function.file);
        for node in syntax::own_nodes(module, self.function.node).filter(|_| is_nominal) {
            if let Kind::Binary { operator: BinaryOp::InstanceOf, right, .. } = module.kind(node)
                && let class = sema.type_of(self.function.to(right))
                && let Ok(Some(instance)) =
                    sema.type_at(class, &[Access::Key(Name::new("prototype"))])
                && sema.is_assignable(instance, bound) == Answer::Yes
            {
                inputs.push(instance);
            }
        }
        inputs
    }

    /// The literals that the body names, where not all of their kind pass anyway.
    fn named_values(&self, sema: &mut Semantics, bound: TypeId) -> Types {
        let module = sema.module(self.function.file);
        let mut values = Types::new();
        let own = syntax::own_nodes(module, self.function.node);
        let nodes = own.flat_map(|node| {
            std::iter::once(node)
                .chain(syntax::listed_items(module, node).into_iter().flatten().copied())
        });
        for node in nodes.take(Limit::FlowSteps.value()) {
            if let Kind::String(_) | Kind::Number(_) = module.kind(node)
                && !is_type_name(module, node)
                && let value = sema.type_of(self.function.to(node))
                && let kind = sema.base_of_literal(value)
                && !values.contains(&value)
                && sema.is_assignable(kind, bound) == Answer::Yes
                && self.always(sema, kind, true).is_none()
            {
                values.push(value);
            }
        }
        values
    }

    /// An exit of the function, if all that a value of this type can take give this answer.
    fn always(&self, sema: &mut Semantics, input: TypeId, passes: bool) -> Option<NodeId> {
        let mut parameters = vec![None; self.position + 1];
        parameters[self.position] = Some(input);
        let reading = if passes { Reading::Typical } else { Reading::Universal };
        let assumptions =
            Assumptions { parameters: &parameters, is_telling: &[], arguments: None, reading };
        let exits = sema.exits(self.function, &assumptions);
        let agrees = |exit: &Exit| match exit.way {
            way if self.asserts => (way != Way::Throws) == passes,
            way => matches!(way, Way::Returns(_, Some(answer)) if answer == passes),
        };
        // An assertion that never throws leaves its check to something that is not understood.
        let module = sema.module(self.function.file);
        let can_fail = !self.asserts
            || syntax::own_nodes(module, self.function.node)
                .any(|node| matches!(module.kind(node), Kind::Throw(_)));
        exits.last().filter(|_| can_fail && exits.iter().all(agrees)).map(|exit| exit.node)
    }
}
