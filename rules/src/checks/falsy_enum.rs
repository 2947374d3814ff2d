use soundcheck_symbols::{AssignOp, BinaryOp, Span, UnaryOp};

use crate::checks::prelude::*;

pub(crate) const ABOUT: About = About {
    name: "falsy-enum",
    level: Level::Warn,
    summary: "A test for presence that takes an enum's `0` or `\"\"` member for absent",
    kinds: &[
        RuleKind::on("test", "A condition, `!`, `Boolean()` or `filter(Boolean)`"),
        RuleKind::on("fallback", "`||` or `||=`, which replaces the member"),
    ],
    manual: Manual {
        what: "
A truthiness test of a value that is either absent or a member of an enum, where one member is `0`
or `\"\"`. The value is optional, nullable, or looked up by a key.

It leaves alone flags, a member whose name says that it means none (`None`, `Unknown`, `NotSet` and
the like), a fallback to that very member, and a condition that also compares the value in a way
that settles the member.",
        why: "
The first member of a numeric enum is `0` unless it says otherwise, and `0` is falsy. So a test that
is meant to ask whether there is a value treats one real member as missing.",
        failing: "
enum Floor { Ground, First, Second }

export function sign(floor?: Floor) {
  return floor ? Floor[floor] : \"Not assigned\";
}",
        fix: "Compare with `undefined` or `null`, and write `??` in place of `||`.",
        fixed: "
enum Floor { Ground, First, Second }

export function sign(floor?: Floor) {
  return floor !== undefined ? Floor[floor] : \"Not assigned\";
}",
        limits: "
The value must come from a variable, member or function of the project whose annotation names the
enum, directly or through aliases. For a member, the enum must be the project's own. Without
`strictNullChecks`, findings are `possible`.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct FalsyEnum {
    /// More names of members that mean none. `*` stands for any text.
    #[serde(default)]
    allow: NamePatterns,
}

/// A member means none if one of the words in its name is among these.
const NONE_WORDS: &str = "none no not nothing null nil undefined unknown unspecified unset empty \
    invalid off disabled false never missing absent uninitialized unassigned";

struct Dropped {
    value: NodeRef,
    ty: TypeId,
    member: EnumMember,
    /// The `||` or `||=`.
    fallback: Option<NodeId>,
    /// The value is a list, whose items are tested.
    is_filtered: bool,
    confidence: Confidence,
}

impl Violation for Dropped {
    fn kind(&self) -> &'static str {
        if self.fallback.is_some() { "fallback" } else { "test" }
    }

    fn confidence(&self) -> Confidence {
        self.confidence
    }

    fn describe(&self, sema: &mut Semantics) -> Description {
        let (module, value) = (sema.module(self.value.file), sema.quote(self.value, &[]));
        let owner = sema.parent(self.member.node).and_then(|owner| sema.name(owner));
        let member = format!("`{}.{}`", owner.map_or("", Name::as_str), self.member.name);
        let falsy = if self.member.is_numeric() { "`0`" } else { "`\"\"`" };
        let (operator, absent) = match [TypeFlags::NULL, TypeFlags::UNDEFINED]
            .map(|flag| sema.some_member(self.ty, flag))
        {
            [true, true] => ("=", "null"),
            [true, false] => ("==", "null"),
            _ => ("==", "undefined"),
        };
        let description = if let Some(fallback) = self.fallback {
            Description::new(
                format!("{member} is {falsy}, so `||` replaces it as if {value} were absent."),
                "Use `??`, which replaces only `null` and `undefined`.",
            )
            .suggest("Use `??`", nullish_edit(module, fallback, self.value.node))
        } else if self.is_filtered {
            Description::new(
                format!(
                    "{member} is {falsy}, so this filter drops it from {value} with the absent items."
                ),
                format!("Filter with `(item) => item !{operator} {absent}`."),
            )
        } else {
            Description::new(
                format!("{member} is {falsy}, so this test treats {value} as absent when it is that member."),
                format!("Compare the value with `{absent}`."),
            )
            .suggest(
                format!("Compare with `{absent}`"),
                comparison_edit(module, self.value.node, operator, absent),
            )
        };
        description.see(self.member.node, format!("this member is {falsy}"))
    }
}

/// `??` cannot stand beside `||` or `&&` without parentheses.
fn nullish_edit(module: &Module, fallback: NodeId, left: NodeId) -> Option<(Span, String)> {
    let right = module.children(fallback).last()?;
    let is_logical = |node| matches!(module.kind(node), Kind::Binary { operator, .. } if operator.may_short_circuit());
    if is_logical(right) || module.parent(fallback).is_some_and(is_logical) {
        return None;
    }
    let gap = module.span(left).end;
    let start =
        gap + module.text.get(gap as usize..module.span(right).start as usize)?.find("||")? as u32;
    Some((Span { start, end: start + 2 }, "??".to_owned()))
}

fn comparison_edit(
    module: &Module,
    value: NodeId,
    operator: &str,
    absent: &str,
) -> Option<(Span, String)> {
    let (parent, text) = (module.parent(value)?, module.source(value));
    let is_tight = matches!(
        module.kind(value),
        Kind::Ident(_) | Kind::Member { .. } | Kind::Index { .. } | Kind::Call { .. }
    );
    match module.kind(parent) {
        _ if !is_tight => None,
        Kind::Unary { .. } => {
            let is_operand = matches!(module.kind(module.parent(parent)?), Kind::Unary { .. })
                || matches!(module.kind(module.parent(parent)?), Kind::Binary { operator, .. } if !operator.may_short_circuit());
            (!is_operand).then(|| (module.span(parent), format!("{text} ={operator} {absent}")))
        }
        // As a value, `a && b` would become `false` where it was `undefined`.
        Kind::Binary { .. } if !is_tested(module, parent) => None,
        _ => Some((module.span(value), format!("{text} !{operator} {absent}"))),
    }
}

/// Whether only the truthiness of an expression is used.
fn is_tested(module: &Module, value: NodeId) -> bool {
    for (parent, child) in syntax::path_up(module, value) {
        match module.kind(parent) {
            Kind::Binary { operator: BinaryOp::LogicalAnd, left, .. }
                if left == child && child != value =>
            {
                return true;
            }
            Kind::Binary { operator: BinaryOp::LogicalAnd | BinaryOp::LogicalOr, .. } => {}
            Kind::Unary { operator: UnaryOp::Bang, .. } => return true,
            Kind::Switch { .. } | Kind::Binary { .. } => return false,
            _ => return syntax::test_of(module, parent) == Some(child),
        }
    }
    false
}

impl Rule for FalsyEnum {
    fn nodes(&self) -> Nodes {
        Nodes::TRUTH_TEST | Nodes::CALL
    }

    fn check_node(&self, cx: &mut Context, node: NodeId) -> Checked {
        let module = cx.module;
        let is_boolean = |name| matches!(module.kind(name), Kind::Ident(used) if used.symbol.is_none() && used.name == "Boolean");
        match module.kind(node) {
            Kind::Binary { operator, left, right } => {
                let is_tested = is_tested(module, node);
                let fallback = (operator == BinaryOp::LogicalOr && !is_tested).then_some(node);
                self.check(cx, left, fallback, false)?;
                // In `a || b || c`, the value of `b` is tested too.
                let outer = module
                    .parent(node)
                    .filter(|&outer| syntax::test_of(module, outer) == Some(node));
                match outer.map(|outer| module.kind(outer)) {
                    _ if is_tested => self.check(cx, right, None, false),
                    Some(Kind::Binary { operator: BinaryOp::LogicalOr, .. }) => {
                        self.check(cx, right, outer, false)
                    }
                    Some(Kind::Binary { operator: BinaryOp::LogicalAnd, .. }) => {
                        self.check(cx, right, None, false)
                    }
                    _ => Ok(()),
                }
            }
            Kind::Assign { operator: AssignOp::OrAssign, target, .. } => {
                self.check(cx, target, Some(node), false)
            }
            Kind::Unary { operand, .. } => self.check(cx, operand, None, false),
            Kind::Call { callee, arguments, .. } => {
                match (module.kind(callee), module.list(arguments)) {
                    (_, &[value]) if is_boolean(callee) => self.check(cx, value, None, false),
                    (Kind::Member { object, .. }, &[test])
                        if is_boolean(test)
                            && cx.sema.may_be_falsy_enum(cx.at(object))
                            && cx.sema.has_effect(cx.at(node), Effects::TESTS) =>
                    {
                        self.check(cx, object, None, true)
                    }
                    _ => Ok(()),
                }
            }
            _ => syntax::test_of(module, node)
                .map_or(Ok(()), |test| self.check(cx, test, None, false)),
        }
    }
}

impl FalsyEnum {
    fn check(
        &self,
        cx: &mut Context,
        node: NodeId,
        fallback: Option<NodeId>,
        is_filtered: bool,
    ) -> Checked {
        let (module, value) = (cx.module, cx.at(node));
        let sema = &mut *cx.sema;
        if !sema.may_be_falsy_enum(value) {
            return Ok(());
        }
        let mut ty = sema.type_of(value).resolved()?;
        if is_filtered {
            let Some(item) = sema.type_at(ty, &[Access::Item])? else { return Ok(()) };
            ty = item;
        }
        let ty = sema.constraint(ty);
        let present = sema.non_nullable(ty);
        let origin = syntax::constant_value(module, node).unwrap_or(node);
        let is_looked_up = matches!(module.kind(origin), Kind::Index { .. });
        let is_strict = sema.options().strict_null_checks;
        let Some(enumeration) =
            sema.enum_of(present).filter(|_| present != ty || is_looked_up || !is_strict)
        else {
            return Ok(());
        };
        let members = sema.enum_members(enumeration);
        let Some(&member) = members.iter().find(|member| member.is_falsy()) else { return Ok(()) };
        if !sema.is_assignable(member.ty, present).decided()?
            || members.iter().any(|member| member.is_falsy() && self.means_none(member.name))
            || members.iter().any(|member| is_flag(sema.module(member.node.file), member.node.node))
            || is_settled(sema, value, member)
        {
            return Ok(());
        }
        let confidence = if is_strict { Confidence::Likely } else { Confidence::Possible };
        cx.report(node, Dropped { value, ty, member, fallback, is_filtered, confidence });
        Ok(())
    }

    fn means_none(&self, name: Name) -> bool {
        let mut words = String::new();
        let mut follows_lowercase = false;
        for letter in name.as_str().chars() {
            if !letter.is_alphabetic() || letter.is_uppercase() && follows_lowercase {
                words.push(' ');
            }
            words.extend(letter.to_lowercase().filter(|letter| letter.is_alphabetic()));
            follows_lowercase = letter.is_lowercase();
        }
        self.allow.matches(name.as_str())
            || words.split_whitespace().any(|word| NONE_WORDS.split(' ').any(|none| none == word))
    }
}

/// Whether a member is written with bit operations, or in binary.
fn is_flag(module: &Module, member: NodeId) -> bool {
    module.subtree(member).any(|node| match module.kind(node) {
        Kind::Binary { operator, .. } => matches!(operator, BinaryOp::LShift | BinaryOp::BitOr),
        Kind::Number(_) => module.source(node).starts_with("0b"),
        _ => false,
    })
}

/// Whether the code around the test gives the member the same treatment as an absent value anyway.
fn is_settled(sema: &mut Semantics, value: NodeRef, member: EnumMember) -> bool {
    use BinaryOp::{BitAnd, EqEq, EqEqEq, Gt, GtEq};
    let module = sema.module(value.file);
    let is_logical = |&outer: &NodeId| match module.kind(outer) {
        Kind::Binary { operator, .. } => operator.may_short_circuit(),
        kind => {
            matches!(kind, Kind::Unary { .. } | Kind::Assign { operator: AssignOp::OrAssign, .. })
        }
    };
    let whole = module.ancestors(value.node).take_while(is_logical).last().unwrap_or(value.node);
    let is_member = |sema: &mut Semantics, node| {
        matches!(module.kind(node), Kind::Number(0.0))
            || matches!(module.kind(node), Kind::Member { name, .. } if name == member.name)
                && sema.resolve(value.to(node), SymbolFlags::VALUE).ok()
                    == sema.declared_symbol(member.node)
    };
    let fallback = match module.parent(whole).map(|outer| module.kind(outer)) {
        Some(Kind::Conditional { test, then, otherwise }) if test == whole => {
            [(then, otherwise), (otherwise, then)].into_iter().any(|(kept, other)| {
                sema.is_same_reference(value, value.to(kept)) && is_member(sema, other)
            })
        }
        _ => module.children(whole).last().is_some_and(|last| is_member(sema, last)),
    };
    let operands = module.subtree_where(whole, |inner| is_logical(&inner));
    let comparisons: Vec<_> = operands
        .filter_map(|node| match module.kind(node) {
            Kind::Binary { operator, left, right } if !operator.may_short_circuit() => {
                let is_decisive = matches!(operator, BitAnd | EqEq | EqEqEq | Gt | GtEq)
                    || is_member(sema, right);
                is_decisive.then_some(left)
            }
            _ => None,
        })
        .collect();
    fallback || comparisons.into_iter().any(|left| sema.is_same_reference(value, value.to(left)))
}
