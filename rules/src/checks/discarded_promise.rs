use soundcheck_compat::{Global, Property, PropertyKey, SignatureId, SignatureKind};

use crate::checks::prelude::*;
use crate::flow::{Action, Interest, MethodCall, Pair, Path, implementation, quote, spell};
use crate::members::instance_members;
use crate::promises::{
    catches_its_failure, function_head, is_async, is_foreign_type, may_return_promise, never_waits,
};

pub(crate) const ABOUT: About = About {
    name: "discarded-promise",
    level: Level::Warn,
    summary: "An async function behind a contract that returns `void`",
    kinds: &[
        RuleKind::on(
            "callback",
            "A function that returns a promise, where one that returns `void` is asked for",
        ),
        RuleKind::on(
            "method",
            "A member that returns a promise, where its base or interface returns `void`",
        ),
    ],
    manual: Manual {
        what: "
A function or method that returns a promise and stands for one that returns `void`: as a callback,
a JSX attribute, a member of an object, an override, or an implementation of an interface. The DOM's
event handlers and timers count too, though they are declared more loosely.

It leaves alone every other return value, a contract that admits a promise, a callee that is seen to
await the result, a function that never waits or throws, and a handler that deals with its
own failure: all that it awaits is in a `try` with a `catch`, or ends in `.catch(...)`. A `forEach`
callback that waits is reported even then, since the loop does not wait for it.",
        why: "
Whoever calls through the contract does not know that there is a promise. It goes on before the work
is done, its `try` does not see a failure, and an unhandled rejection ends a Node process.",
        failing: "
declare function save(row: string): Promise<void>;

export async function saveAll(rows: string[]) {
  rows.forEach(async (row) => {
    await save(row);
  });
}",
        mend: "Await the work, let the contract return a promise, or catch the failure inside the function.",
        mended: "
declare function save(row: string): Promise<void>;

export async function saveAll(rows: string[]) {
  await Promise.all(rows.map(save));
}",
        limits: "
Only `Promise` counts, not other objects with a `then`. A function that only forwards the promise of
an interface's method, or that is a member of a dependency's type, is reported in `forEach` alone:
many of those never reject. A dependency that awaits a callback which it declares as `void` cannot
be seen to do so: list it in `allow`.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct DiscardedPromise {
    /// Names of functions, attributes and members that may be given an async function. `*` stands
    /// for any text, as in `on*`.
    #[serde(default)]
    allow: NamePatterns,
}

struct Discarded {
    /// The value that flows, or the member of a class.
    subject: NodeRef,
    path: Path,
    is_member: bool,
    own: SignatureId,
    contract: Option<SignatureId>,
    /// The type that declares the contract.
    target: TypeId,
}

impl Hazard for Discarded {
    fn kind(&self) -> &'static str {
        if self.is_member { "method" } else { "callback" }
    }

    fn describe(&self, checker: &mut Checker) -> Description {
        let module = checker.module(self.subject.file);
        let subject = match module.name_node(self.subject.node) {
            Some(name) => format!("`{}`", module.source(name)),
            None if module.as_function(self.subject.node).is_some() => "This function".to_owned(),
            None => format!("`{}{}`", quote(checker, self.subject), spell(&self.path)),
        };
        const LONGEST: usize = 40;
        let returns = checker.return_type(self.own);
        let returns = returns
            .resolved()
            .ok()
            .filter(|&it| !checker.is(it, TypeFlags::HAS_UNRESOLVED))
            .map(|it| checker.print(it));
        let returns = returns
            .filter(|it| it.len() <= LONGEST)
            .map_or("a promise".to_owned(), |it| format!("`{it}`"));
        let target = checker.print(self.target);
        let own = checker.signature(self.own).declaration.filter(|&it| it != self.subject);
        Description::new(
            format!(
                "{subject} returns {returns}, but whoever calls it through `{target}` ignores the result. Nobody waits for it, and a failure becomes an unhandled rejection."
            ),
            "Await the work, let the contract return a promise, or put the whole body in `try` with a `catch`.",
        )
        .see(self.contract.and_then(|it| checker.signature(it).declaration), "the contract returns `void`")
        .see(own, "the promise comes from here")
    }
}

impl Rule for DiscardedPromise {
    fn nodes(&self) -> Nodes {
        Nodes::SITE | Nodes::CLAUSE
    }

    fn check_site(&self, cx: &mut Context, site: &Site) -> Checked {
        let (module, value) = (cx.module, site.value);
        if module.as_function(value.node).is_some() && !may_return_promise(cx.checker, value)
            || site.is_only_compared(module)
            || !site.leaves(cx.checker, Openings::PROCEDURE)
        {
            return Ok(());
        }
        let found = site.find_in_pairs(cx.checker, Interest::Procedures, |checker, pair| {
            behind_void(checker, site, pair)
        })?;
        let Some(found) = found else { return Ok(()) };
        let taker = taker(module, site.slot).map_or("", Name::as_str);
        // `finally` waits for its callback, though that is declared to return `void`.
        let is_harmless = match taker {
            "finally" => true,
            "forEach" => never_waits(module, value.node),
            _ => cannot_be_seen_to_fail(cx.checker, &found),
        };
        if !is_harmless && !self.allow.matches(taker) && !is_awaited(cx.checker, site, &found.path)
        {
            cx.report_caused_by(value.node, function_head(module, value.node), found);
        }
        Ok(())
    }

    fn check_clause(&self, cx: &mut Context, clause: &Clause) -> Checked {
        let module = cx.module;
        if module.as_class(clause.owner.node).is_none() {
            return Ok(());
        }
        let members = instance_members(module, clause.owner.node);
        let candidates: Vec<_> =
            members.filter(|&it| may_return_promise(cx.checker, clause.owner.to(it))).collect();
        for member in candidates {
            let Some(name) = module.name(member).filter(|it| !self.allow.matches(it.as_str()))
            else {
                continue;
            };
            let Some((first, target, contract)) = void_contract(cx.checker, clause.owner, name)?
            else {
                continue;
            };
            let ty = cx.checker.type_of_declaration(cx.at(member));
            if first == clause.base
                && let Some(own) = promising(cx.checker, ty)?
            {
                let found = Discarded {
                    subject: cx.at(member),
                    path: Path::new(),
                    is_member: true,
                    own,
                    contract: Some(contract),
                    target,
                };
                if !cannot_be_seen_to_fail(cx.checker, &found) {
                    cx.report(member, found);
                }
            }
        }
        Ok(())
    }
}

/// The first clause of a class in which the member returns `void`, with that type and signature.
fn void_contract(
    checker: &mut Checker,
    class: NodeRef,
    name: Name,
) -> Checked<Option<(NodeRef, TypeId, SignatureId)>> {
    for clause in Clause::all_of(checker.module(class.file), class) {
        if let Some(base) = clause.target(checker)
            && let Some(ty) = checker.member_type(base, PropertyKey::Name(name)).decided()?
            && let Some(contract) = returning_void(checker, ty)?
        {
            return Ok(Some((clause.base, base, contract)));
        }
    }
    Ok(None)
}

fn behind_void(checker: &mut Checker, site: &Site, pair: &Pair) -> Checked<Option<Discarded>> {
    let contract = returning_void(checker, pair.target)?;
    let is_timer = || {
        matches!(
            taker(checker.module(site.value.file), site.slot).map(Name::as_str),
            Some("setTimeout" | "setInterval")
        )
    };
    if contract.is_none() && !(is_timer() && checker.is_global_type(pair.target, Global::Function))
    {
        return Ok(None);
    }
    let Some(own) = promising(checker, pair.source)? else { return Ok(None) };
    if let Some(member) = pair.property
        && is_reported_in_class(checker, &member)?
    {
        return Ok(None);
    }
    let is_member = pair.property.is_some()
        || matches!(site.slot, Slot::Member { member, .. } if member == site.value.node);
    let (subject, path) = (site.value, pair.path.clone());
    Ok(Some(Discarded { subject, path, is_member, own, contract, target: pair.target }))
}

fn is_reported_in_class(checker: &mut Checker, member: &Property) -> Checked<bool> {
    let owner = member.declaration.and_then(|it| checker.parent(it));
    let (Some(owner), Some(name)) = (owner, member.key.name()) else { return Ok(false) };
    Ok(void_contract(checker, owner, name)?.is_some())
}

/// A call signature of the type, if the result of each one is ignored.
fn returning_void(checker: &mut Checker, ty: TypeId) -> Checked<Option<SignatureId>> {
    let all = call_signatures(checker, ty)?;
    let mut is_ignored = |id| match checker.return_type(id) {
        // The DOM declares its handlers as `(this: Target, ev: Event) => any`.
        TypeId::ANY => {
            checker.signature(id).declaration.is_some_and(|it| checker.is_library(it.file))
                && checker.parameter_name(id, 0) == "ev"
        }
        result => result == TypeId::VOID,
    };
    Ok(all.first().copied().filter(|_| all.iter().all(|&it| is_ignored(it))))
}

/// A call signature of the type, if each one may return a promise.
fn promising(checker: &mut Checker, ty: TypeId) -> Checked<Option<SignatureId>> {
    let all = call_signatures(checker, ty)?;
    for &signature in &all {
        let declaration = checker.signature(signature).declaration;
        if !declaration.is_some_and(|it| is_async(checker.module(it.file), it.node)) {
            let returns = checker.return_type(signature).resolved()?;
            let members = checker.union_members(returns);
            // `void | Promise<void>` is a contract itself, and says nothing of the function behind it.
            if members.contains(&TypeId::VOID)
                || !members.iter().any(|&it| checker.is_global_type(it, Global::Promise))
            {
                return Ok(None);
            }
        }
    }
    Ok(all.first().copied())
}

fn call_signatures(checker: &mut Checker, ty: TypeId) -> Checked<Vec<SignatureId>> {
    let ty = checker.non_nullable(ty);
    if checker.is(ty, TypeFlags::OBJECT | TypeFlags::INTERSECTION) {
        checker.signatures(ty, SignatureKind::Call)
    } else {
        Ok(Vec::new())
    }
}

/// The name of the function, attribute or member that takes the value.
fn taker(module: &Module, slot: Slot) -> Option<Name> {
    match slot {
        Slot::Argument { call, .. } => module.name(module.children(call).next()?),
        Slot::Attribute { attribute, .. } => module.name(attribute?),
        Slot::Member { member: named, .. } | Slot::Assignment(named) | Slot::Declaration(named) => {
            module.name(named)
        }
        _ => None,
    }
}

/// The function does its work at once or catches its failure, or the promise is another package's,
/// which may well never reject.
fn cannot_be_seen_to_fail(checker: &mut Checker, found: &Discarded) -> bool {
    let module = checker.module(found.subject.file);
    let bound = MethodCall::at(module, found.subject.node).filter(|it| it.name == "bind");
    let subject = bound.map_or(found.subject, |it| found.subject.to(it.receiver));
    let known = found.path.is_empty().then(|| implementation(checker, subject)).flatten();
    known.or(checker.signature(found.own).declaration).is_some_and(|function| {
        is_foreign_type(checker, function)
            || never_waits(checker.module(function.file), function.node)
            || catches_its_failure(checker, function)
    })
}

/// Whether the code that gets the function has an overload for a promise, or is seen to await it.
fn is_awaited(checker: &mut Checker, site: &Site, path: &Path) -> bool {
    let is_overloaded = path.is_empty()
        && site.demands(checker).iter().any(|&it| matches!(promising(checker, it), Ok(Some(_))));
    is_overloaded
        || site.effects(checker).iter().filter(|it| it.path == *path).any(|effect| {
            let Action::Call(call) = effect.action else { return false };
            let parent = checker.parent(effect.file.node(call));
            parent.is_some_and(|it| matches!(checker.kind(it), Kind::Await(_)))
        })
}
