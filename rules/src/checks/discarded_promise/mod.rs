mod contracts;
mod failure;

use soundcheck_semantic::syntax::{function_head, instance_members};
use soundcheck_symbols::FunctionKind;

use self::contracts::{
    ignores_result, inherited_contract, is_awaited, is_wrapped, returning_promise, returning_void,
};
use self::failure::rejection;
use crate::checks::prelude::*;
use crate::common::rejection::{catches_its_failure, is_foreign_type, never_waits};
use crate::common::usage::is_imported;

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
a JSX attribute, a member of an object, an override, or a member of an interface. The DOM's event
handlers, timers and the disposal of a `using` count too.

It leaves alone every other return value, a contract with an overload for a promise, a contract whose
result some code is seen to await, a function that never waits or throws, and a handler that deals with its
own failure: all that it awaits is in a `try` with a `catch`, or ends in `.catch(...)`. A `forEach`
callback that waits is reported even then, since the loop does not wait for it.

A handler is a `possible` finding unless something in sight can reject: a `throw`, a request or a file
operation in the code that it waits for, or a promise from out of sight whose failure leaves work half
done, such as a busy flag that stays set or a request with no answer. In a file that nothing imports, a
function that is only declared can reject too. In an imported file, a `forEach` callback that only starts
some work is `possible` unless the function around the loop is async. So is a callback for a function
that one of the project's own `.d.ts` files declares, since its JavaScript may well wait.",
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
        fix: "Await the work, let the contract return a promise, or catch the failure inside the function.",
        fixed: "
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
    /// The function that makes the promise.
    function: Option<NodeRef>,
    /// The signature that returns `void`.
    contract: Option<NodeRef>,
    /// The function, prop, member or base type that takes the subject.
    taker: Option<Name>,
    /// The `await` that a loop goes on without.
    pause: Option<NodeRef>,
    /// A member that its base or interface declares.
    is_override: bool,
    /// It is a handler, and nothing in sight makes its promise reject unseen.
    is_quiet: bool,
    rejection: Option<NodeRef>,
}

impl Violation for Discarded {
    fn kind(&self) -> &'static str {
        if self.is_member { "method" } else { "callback" }
    }

    fn is_usual_in_tests(&self) -> bool {
        self.pause.is_none()
    }

    fn confidence(&self) -> Confidence {
        match self.pause {
            Some(_) => Confidence::Proven,
            None if self.is_quiet => Confidence::Possible,
            None => Confidence::Likely,
        }
    }

    fn cause(&self) -> Option<NodeRef> {
        match self.is_override || self.is_member && self.contract.is_some() {
            true => self.contract,
            false => {
                self.function.filter(|&function| function != self.subject && self.pause.is_none())
            }
        }
    }

    fn describe(&self, sema: &mut Semantics) -> Description {
        let module = sema.module(self.subject.file);
        let subject = match module.name_node(self.subject.node) {
            Some(name) => format!("`{}`", module.source(name)),
            None if module.as_function(self.subject.node).is_some() => "This function".to_owned(),
            None => {
                let named = sema.bound_function(self.subject).unwrap_or(self.subject);
                sema.quote(named, &self.path)
            }
        };
        let taker = self.taker.map_or("its new type".to_owned(), |name| format!("`{name}`"));
        let description = match self.pause {
            Some(pause) => Description::new(
                format!("{subject} returns a promise that {taker} does not wait for, so the code after the loop runs first and a failure goes unhandled."),
                "Use `for...of` with `await`, or `await Promise.all(items.map(...))`.",
            )
            .see(pause, "the loop goes on from here, without the result"),
            None => Description::new(
                format!("{subject} returns a promise, but {taker} ignores the result, so nobody waits for it and a failure becomes an unhandled rejection."),
                "Catch the failure inside the function with `try` and `catch`, or let the contract return a promise.",
            ),
        };
        description
            .see(self.contract, "the contract returns `void`")
            .see(
                self.function.filter(|&function| function != self.subject),
                "the promise comes from here",
            )
            .see(
                self.rejection.filter(|&place| Some(place) != self.function),
                "if this fails, nothing catches it",
            )
    }
}

impl Rule for DiscardedPromise {
    fn nodes(&self) -> Nodes {
        Nodes::CLAUSE | Nodes::VARIABLES
    }

    fn hazards(&self, _kinds: &[&str]) -> Hazards {
        Hazards::IGNORED_RESULT
    }

    fn has_remote_causes(&self) -> bool {
        true
    }

    fn check_site(&self, cx: &mut Context, site: &Site) -> Checked {
        let (module, value) = (cx.module, site.value);
        if matches!(site.kind, SiteKind::Literal | SiteKind::Cast)
            || matches!(site.slot, Slot::Visitor(_))
            || module.as_function(value.node).is_some() && !may_ignore_result(cx.sema, site)
        {
            return Ok(());
        }
        let call =
            if let Slot::Argument { call, .. } = site.slot { Some(value.to(call)) } else { None };
        let found =
            site.find_in_parts(cx.sema, |sema, part| behind_void(sema, site, part, call))?;
        let Some((mut found, part)) = found else { return Ok(()) };
        let effects = call
            .and_then(|call| cx.sema.library_call(call))
            .map_or(Effects::empty(), |call| call.effects);
        let is_harmless = match found.function {
            _ if effects.intersects(Effects::CHAINS | Effects::LOOKS_UP) => true,
            Some(function) if effects.contains(Effects::LOOPS) => {
                let home = cx.sema.module(function.file);
                let mut nodes = syntax::own_nodes(home, function.node);
                found.pause = nodes
                    .find(|&node| matches!(home.kind(node), Kind::Await(_)))
                    .map(|node| function.to(node));
                never_waits(cx.sema, function)
            }
            function => function.is_some_and(|function| cannot_be_seen_to_fail(cx.sema, function)),
        };
        if !is_harmless
            && !found.taker.is_some_and(|taker| self.allow.matches(taker.as_str()))
            && !expects_promise(cx.sema, site, &part)
            && !is_only_looked_up(cx.sema, site)
        {
            // A loop goes on too early, and an executor's promise never settles, whatever the work is.
            if let Some(handler) = found
                .function
                .filter(|_| !effects.intersects(Effects::LOOPS | Effects::RUNS_EXECUTOR))
            {
                found.rejection = rejection(cx.sema, handler);
                found.is_quiet = found.rejection.is_none()
                    || found.contract.is_some_and(|contract| is_written_by_hand(cx.sema, contract));
            }
            // A function that is not async could not wait for the loop, and only starts the work.
            found.is_quiet |= effects.contains(Effects::LOOPS)
                && module
                    .enclosing_function(value.node)
                    .is_some_and(|outer| !syntax::is_async(module, outer))
                && is_imported(cx.sema, cx.file);
            cx.report_range(value.node, function_head(module, value.node), found);
        }
        Ok(())
    }

    fn check_clause(&self, cx: &mut Context, clause: &HeritageClause) -> Checked {
        let module = cx.module;
        for member in instance_members(module, clause.owner.node)
            .filter(|&member| is_method_like(module, member))
        {
            let subject = cx.at(member);
            if let Some(key) = cx.sema.member_key(subject)
                && !self.allow.matches(&cx.sema.key_text(key))
                && let Some((first, base, contract)) =
                    inherited_contract(cx.sema, clause.owner, key)?
                && first == clause.base
                && cx.sema.overloads(subject).last().is_none_or(|&last| last == subject)
                && let ty = cx.sema.declared_type(subject)
                && let Some(own) = returning_promise(cx.sema, ty)?
            {
                let function = cx.sema.signature(own).declaration;
                let contract = cx.sema.signature(contract).declaration;
                let taker = cx.sema.instance_of(base).map(|base| cx.sema.symbol_name(base));
                if !function.is_some_and(|function| cannot_be_seen_to_fail(cx.sema, function))
                    && !contract.is_some_and(|contract| is_result_awaited(cx.sema, contract))
                {
                    let (path, pause) = (Path::new(), None);
                    let rejection = function.and_then(|function| rejection(cx.sema, function));
                    let found = Discarded {
                        subject,
                        path,
                        is_member: true,
                        function,
                        contract,
                        taker,
                        pause,
                        is_override: true,
                        is_quiet: function.is_some() && rejection.is_none(),
                        rejection,
                    };
                    cx.report(member, found);
                }
            }
        }
        Ok(())
    }

    /// `using` calls `[Symbol.dispose]` and ignores its result.
    fn check_node(&self, cx: &mut Context, node: NodeId) -> Checked {
        let module = cx.module;
        for variable in module.children(node).filter(|_| syntax::is_using(module, node)) {
            let Kind::Variable { initializer: Some(value), annotation: None, .. } =
                module.kind(variable)
            else {
                continue;
            };
            let ty = cx.sema.type_of(cx.at(value));
            let (ty, key) = (
                cx.sema.non_nullable(ty),
                PropertyKey::Symbol(UniqueSymbol::WellKnown(Name::new("dispose"))),
            );
            if let Some(dispose) = cx.sema.property(ty, key).decided()?
                && let ty = cx.sema.property_type(&dispose)
                && let Some(own) = returning_promise(cx.sema, ty)?
                && !is_reported_at_member(cx.sema, &dispose)?
                && let function = cx.sema.signature(own).declaration
                && !function.is_some_and(|function| never_waits(cx.sema, function))
            {
                let (subject, path) = (cx.at(value), Path::from_slice(&[Access::of_key(key)]));
                let (taker, contract, pause) = (Some(Name::new("using")), None, None);
                cx.report(
                    value,
                    Discarded {
                        subject,
                        path,
                        is_member: true,
                        function,
                        contract,
                        taker,
                        pause,
                        is_override: false,
                        is_quiet: false,
                        rejection: None,
                    },
                );
            }
        }
        Ok(())
    }
}

/// Asked before a function literal is typed, which may resolve the call around it.
fn may_ignore_result(sema: &mut Semantics, site: &Site) -> bool {
    site.declared_targets(sema).iter().any(|&target| {
        sema.is_global_type(target, Global::Function)
            || sema.is(target, TypeFlags::INDEXED_ACCESS | TypeFlags::CONDITIONAL)
            || returning_void(sema, target) != Ok(None)
    })
}

fn is_method_like(module: &Module, member: NodeId) -> bool {
    let function = match module.kind(member) {
        Kind::Property { initializer: Some(inner), .. }
        | Kind::Property { annotation: Some(inner), .. } => inner,
        _ => member,
    };
    module
        .as_function(function)
        .is_some_and(|syntax| !matches!(syntax.kind, FunctionKind::Getter | FunctionKind::Setter))
}

fn behind_void(
    sema: &mut Semantics,
    site: &Site,
    part: &Part,
    call: Option<NodeRef>,
) -> Checked<Option<(Discarded, Part)>> {
    let module = sema.module(site.value.file);
    let contract = returning_void(sema, part.target)?;
    let mut is_timer = || {
        sema.is_global_type(part.target, Global::Function)
            && call.is_some_and(|call| sema.has_effect(call, Effects::IS_TIMER))
    };
    if contract.is_none() && !is_timer() || site.is_overwritten(sema, part.path.first().copied()) {
        return Ok(None);
    }
    let Some(own) = returning_promise(sema, part.source)? else { return Ok(None) };
    if let Some((member, _)) = &part.properties
        && is_reported_at_member(sema, member)?
    {
        return Ok(None);
    }
    let subject = sema.bound_function(site.value).unwrap_or(site.value);
    let in_sight = Trace::new(subject, &part.path, Scope::Callees).find(sema, |sema, source| {
        match sema.kind(source.node) {
            Kind::Function(_) if source.path.is_empty() => Visit::Found(source.node),
            _ => Visit::Enter,
        }
    });
    if in_sight.is_none() && part.path.is_empty() && is_wrapped(sema, subject) {
        return Ok(None);
    }
    let found = Discarded {
        subject: site.value,
        path: part.path.clone(),
        is_member: part.properties.is_some()
            || matches!(site.slot, Slot::Member { member, .. } if member == site.value.node),
        function: in_sight.or(sema.signature(own).declaration),
        contract: contract.and_then(|id| sema.signature(id).declaration),
        taker: site.slot.name(module),
        pause: None,
        is_override: false,
        is_quiet: false,
        rejection: None,
    };
    Ok(Some((found, part.clone())))
}

/// The project's own declaration of JavaScript says what a callback need not return, and nothing
/// checks that against what the code does with a result.
fn is_written_by_hand(sema: &Semantics, contract: NodeRef) -> bool {
    let module = sema.module(contract.file);
    let is_function = |node| {
        module.as_function(node).is_some_and(|syntax| syntax.kind == FunctionKind::Declaration)
    };
    module.role == soundcheck_symbols::Role::Source
        && module.is_declaration_file
        && module.ancestors(contract.node).any(is_function)
}

fn is_reported_at_member(sema: &mut Semantics, member: &Property) -> Checked<bool> {
    let Some(owner) = member.declaration.and_then(|member| sema.parent(member)) else {
        return Ok(false);
    };
    Ok(inherited_contract(sema, owner, member.key)?.is_some())
}

/// The function does its work at once or catches its failure, or the promise is another package's,
/// which may well never reject.
fn cannot_be_seen_to_fail(sema: &mut Semantics, function: NodeRef) -> bool {
    is_foreign_type(sema, function)
        || never_waits(sema, function)
        || catches_its_failure(sema, function)
}

/// Whether the code that gets the function has an overload for a promise, or is seen to await it.
fn expects_promise(sema: &mut Semantics, site: &Site, part: &Part) -> bool {
    let has_overload = site.declared_targets(sema).iter().any(|&target| {
        let Ok(Some(function)) = sema.type_at(target, &part.path) else { return false };
        sema.call_signatures(function).unwrap_or_default().into_iter().any(|id| {
            let result = sema.return_type(id);
            !ignores_result(sema, id)
                && (sema.is(result, TypeFlags::TOP) || sema.awaited(result) != result)
        })
    });
    let property = match (part.properties, site.slot) {
        (Some((_, wanted)), _) => wanted.and_then(|wanted| wanted.declaration),
        (
            _,
            Slot::Member { member: place, .. }
            | Slot::Attribute { attribute: Some(place), .. }
            | Slot::Assignment(place),
        ) => sema.written_property(site.value.to(place)),
        _ => None,
    };
    let uses = site.uses(sema);
    has_overload
        || is_awaited(sema, uses, &part.path)
        || property.is_some_and(|property| is_result_awaited(sema, property))
}

/// The project's own `off` compares the function with those that it has, and never calls it.
fn is_only_looked_up(sema: &mut Semantics, site: &Site) -> bool {
    let taker = site.slot.name(sema.module(site.value.file));
    taker.is_some_and(|name| may_have_effect(name, Effects::LOOKS_UP))
        && !site.uses(sema).is_empty()
        && site.uses(sema).iter().all(|used| used.kind == UseKind::Operand)
}

/// Whether some code calls a member of the project's, and waits for the result.
fn is_result_awaited(sema: &mut Semantics, member: NodeRef) -> bool {
    let member = match sema.parent(member) {
        Some(property) if matches!(sema.kind(property), Kind::Property { .. }) => property,
        _ => member,
    };
    sema.module(member.file).role == soundcheck_symbols::Role::Source
        && sema.accesses_of(member, |_| true).into_iter().any(|access| {
            let uses = sema.uses(access, Scope::Callees);
            is_awaited(sema, &uses, &[])
        })
}
