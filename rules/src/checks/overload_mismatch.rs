use crate::checks::prelude::*;

pub(crate) const ABOUT: About = About {
    name: "overload-mismatch",
    level: Level::Warn,
    summary: "An implementation that returns what one of its overloads rules out",
    kinds: &[RuleKind::on(
        "result",
        "A result that cannot fit the overload under which it is reached",
    )],
    manual: Manual {
        what: "
A `return`, or the end of the body, that is reached with the arguments of one overload and gives a
value which cannot have that overload's return type.

It follows `typeof`, `instanceof`, `in`, comparisons with literals, truthiness, `switch`, type
guards, default values and the number of arguments. It leaves alone a `return` behind any other
test of the parameters that tell the overloads apart, a value whose type is merely wider than the
promised one, a value that is cast to `any`, and a stub that never returns a value.

Where an earlier overload takes the same arguments, the finding is `possible`.",
        why: "
The compiler checks the body against the implementation's signature alone, and that only loosely
against the overloads. Callers see only the overloads, so they get a type that the value lacks.",
        failing: "
export function trim(text: string): string;
export function trim(text: undefined): undefined;
export function trim(text: string | undefined) {
  if (!text) return undefined;
  return text.trim();
}",
        fix: "Make the condition select what the overloads say, or correct the overload.",
        fixed: "
export function trim(text: string): string;
export function trim(text: undefined): undefined;
export function trim(text: string | undefined) {
  if (text === undefined) return undefined;
  return text.trim();
}",
        limits: "
Generators, overloads that return a type parameter or differ in `this`, and parameters that are
assigned to are not checked. Nor is a `return` inside a loop.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct OverloadMismatch {}

struct Mismatch {
    overload: NodeRef,
    /// Counted from 1.
    number: usize,
    exit: NodeId,
    promised: TypeId,
    returned: TypeId,
    confidence: Confidence,
}

impl Violation for Mismatch {
    fn kind(&self) -> &'static str {
        "result"
    }

    fn confidence(&self) -> Confidence {
        self.confidence
    }

    fn cause(&self) -> Option<NodeRef> {
        Some(self.overload)
    }

    fn describe(&self, sema: &mut Semantics) -> Description {
        let wide = sema.base_of_literal(self.returned);
        let returned = if sema.are_disjoint(wide, self.promised) { wide } else { self.returned };
        let [returned, promised] = sema.spell_both([
            (returned, Some(self.overload.to(self.exit)), "a value of another type"),
            (self.promised, Some(self.overload), "a type that this cannot have"),
        ]);
        let number = self.number;
        Description::new(
            format!("A call of overload {number} can get {returned} from here, but that overload promises {promised}."),
            format!("Keep the arguments of overload {number} from getting here, or correct its return type."),
        )
        .see(self.overload, format!("overload {number} is declared here"))
    }
}

impl Rule for OverloadMismatch {
    fn nodes(&self) -> Nodes {
        Nodes::FUNCTION
    }

    fn check_node(&self, cx: &mut Context, node: NodeId) -> Checked {
        let (module, function) = (cx.module, cx.at(node));
        let mut overloads = syntax::overloads_before(module, node);
        overloads.reverse();
        let has_this = |&overload: &NodeId| {
            module.as_function(overload).is_some_and(|own| own.this_type.is_some())
        };
        if overloads.is_empty()
            || module.modifiers(node).contains(Modifiers::GENERATOR)
            || overloads.iter().any(has_this)
        {
            return Ok(());
        }
        // A body that never returns a value is a stub, such as that of a compiler's macro.
        if syntax::returned_values(module, node).is_empty() {
            return Ok(());
        }
        let overloads = cx.sema.limited(Limit::Ancestors, &overloads);
        let overloads: Vec<_> =
            overloads.iter().map(|&overload| Overload::of(cx.sema, function, overload)).collect();
        let count = syntax::parameters(module, node).len();
        let is_telling: Vec<_> = (0..count)
            .map(|position| {
                let is_rest = module
                    .modifiers(syntax::parameters(module, node)[position])
                    .contains(Modifiers::REST);
                let first = overloads[0].parameters.get(position);
                is_rest || overloads.iter().any(|other| other.parameters.get(position) != first)
            })
            .collect();
        let mut found = Vec::<Mismatch>::new();
        for index in 0..overloads.len() {
            for mismatch in mismatches(cx.sema, function, &overloads[..=index], &is_telling) {
                match found.iter_mut().find(|known| known.exit == mismatch.exit) {
                    Some(known) if known.confidence < mismatch.confidence => *known = mismatch,
                    Some(_) => {}
                    None => found.push(mismatch),
                }
            }
        }
        for mismatch in found {
            let is_end = syntax::body(module, node) == Some(mismatch.exit);
            cx.report(if is_end { node } else { mismatch.exit }, mismatch);
        }
        Ok(())
    }
}

struct Overload {
    node: NodeRef,
    /// With `undefined` for an optional one, and up to any rest parameter.
    parameters: Types,
    required: usize,
    has_rest: bool,
    promised: Option<TypeId>,
}

impl Overload {
    fn of(sema: &mut Semantics, function: NodeRef, overload: NodeId) -> Self {
        let (module, node) = (sema.module(function.file), function.to(overload));
        let id = sema.declared_signature(node);
        let signature = sema.signature(id);
        let count = signature.parameters.len() - usize::from(signature.has_rest);
        let parameters = (0..count).map(|position| {
            let ty = sema.parameter_type(&signature, position).unwrap_or(TypeId::UNKNOWN);
            sema.constraint(ty)
        });
        let parameters = parameters.collect();
        let promised = module.as_function(overload).and_then(|own| own.return_type).map(|_| {
            let ty = sema.return_type(id);
            if syntax::is_async(module, function.node) { sema.awaited(ty) } else { ty }
        });
        let says_nothing = TypeFlags::TOP
            | TypeFlags::VOID
            | TypeFlags::OPEN
            | TypeFlags::UNRESOLVED
            | TypeFlags::NEVER;
        let promised = promised.filter(|&ty| !sema.some_member(ty, says_nothing));
        Self {
            node,
            parameters,
            required: signature.required,
            has_rest: signature.has_rest,
            promised,
        }
    }

    /// The calls that it allows, with one member of its union for each telling parameter.
    fn calls(&self, sema: &Semantics, is_telling: &[bool]) -> Vec<Types> {
        let mut calls = vec![Types::new()];
        for (position, &ty) in self.parameters.iter().enumerate() {
            let mut members = sema.union_members(ty);
            if is_telling.get(position) == Some(&false)
                || calls.len() * members.len() > Limit::Ancestors.value()
            {
                members = Types::from_iter([ty]);
            }
            let longer = |call: &Types, member| call.iter().copied().chain([member]).collect();
            calls = calls
                .iter()
                .flat_map(|call| members.iter().map(|&member| longer(call, member)))
                .collect();
        }
        calls
    }

    fn takes(&self, sema: &mut Semantics, call: &[TypeId]) -> bool {
        call.len() >= self.required
            && call.iter().enumerate().all(|(position, &ty)| match self.parameters.get(position) {
                Some(&parameter) => sema.is_assignable(ty, parameter) != Answer::No,
                None => self.has_rest,
            })
    }
}

/// What the last of `overloads` rules out.
fn mismatches(
    sema: &mut Semantics,
    function: NodeRef,
    overloads: &[Overload],
    is_telling: &[bool],
) -> Vec<Mismatch> {
    let Some((overload, earlier)) = overloads.split_last() else { return Vec::new() };
    let Some(promised) = overload.promised else { return Vec::new() };
    let module = sema.module(function.file);
    let mut found = Vec::new();
    for mut call in overload.calls(sema, is_telling) {
        let parameters = syntax::parameters(module, function.node).iter().enumerate();
        let parameters: Vec<_> = parameters
            .map(|(position, &parameter)| match call.get(position) {
                _ if module.modifiers(parameter).contains(Modifiers::REST) => None,
                None if !overload.has_rest => Some(TypeId::UNDEFINED),
                given => given.copied(),
            })
            .collect();
        while call.len() > overload.required
            && call.last().is_some_and(|&last| sema.is(last, TypeFlags::UNDEFINED))
        {
            call.pop();
        }
        let arguments = (!overload.has_rest).then_some(&call[..]);
        let assumptions = Assumptions {
            parameters: &parameters,
            is_telling,
            arguments,
            reading: Reading::Typical,
        };
        for exit in sema.exits(function, &assumptions).into_iter().filter(|exit| exit.is_certain) {
            let Some(returned) = returned_type(sema, function, exit) else { continue };
            if cannot_fit(sema, function.to(exit.node), returned, promised) {
                let confidence = match exit.is_forced {
                    _ if earlier.iter().any(|other| other.takes(sema, &call)) => {
                        Confidence::Possible
                    }
                    true => Confidence::Proven,
                    false => Confidence::Likely,
                };
                let (overload, number) = (overload.node, overloads.len());
                found.push(Mismatch {
                    overload,
                    number,
                    exit: exit.node,
                    promised,
                    returned,
                    confidence,
                });
            }
        }
    }
    found
}

fn returned_type(sema: &mut Semantics, function: NodeRef, exit: Exit) -> Option<TypeId> {
    let module = sema.module(function.file);
    let is_asserted = syntax::without_assertions(module, exit.node) != exit.node;
    let ty = match exit.way {
        Way::Throws => return None,
        Way::Ends => TypeId::UNDEFINED,
        Way::Returns(Some(assumed), _) if !is_asserted => assumed,
        // What a variable really holds may pick another overload of the callee than its declared type does.
        Way::Returns(..) if calls_overloads(sema, function.to(exit.node)) => return None,
        Way::Returns(..) => sema.type_of(function.to(exit.node)),
    };
    let ty = if syntax::is_async(module, function.node) { sema.awaited(ty) } else { ty };
    Some(sema.without_freshness(ty))
}

fn calls_overloads(sema: &mut Semantics, value: NodeRef) -> bool {
    let module = sema.module(value.file);
    let call = if let Kind::Await(inner) = module.kind(value.node) { inner } else { value.node };
    let Kind::Call { callee, arguments, .. } = module.kind(call) else { return false };
    let ty = sema.type_of(value.to(callee));
    let is_variable = |&argument: &NodeId| {
        syntax::local_declaration(module, argument).is_some_and(|own| {
            matches!(module.kind(own), Kind::Variable { annotation: Some(_), .. })
        })
    };
    module.list(arguments).iter().any(is_variable)
        && sema.call_signatures(ty).is_ok_and(|all| all.len() > 1)
}

fn cannot_fit(sema: &mut Semantics, value: NodeRef, returned: TypeId, promised: TypeId) -> bool {
    let is_absent = sema.every_member(returned, TypeFlags::NULLABLE);
    if sema.some_member(returned, TypeFlags::TOP | TypeFlags::NEVER | TypeFlags::VOID)
        || is_absent && !sema.options().strict_null_checks
    {
        return false;
    }
    // A literal has no more than it shows.
    let module = sema.module(value.file);
    let is_exact = matches!(module.kind(value.node), Kind::ObjectLiteral(_))
        && module.members(value.node).iter().all(|&member| module.name(member).is_some());
    sema.union_members(promised).into_iter().all(|wanted| {
        sema.are_disjoint(returned, wanted)
            || is_exact && sema.is(wanted, TypeFlags::OBJECT) && sema.lacks(returned, wanted)
    })
}
