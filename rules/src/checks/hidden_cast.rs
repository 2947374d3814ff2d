use soundcheck_semantic::syntax::{
    constant_value, named_type, overloads_before, path_up, returned_values,
};
use soundcheck_symbols::{Function, FunctionKind, Keyword};

use crate::checks::prelude::*;
use crate::common::brands::without_brands;
use crate::common::test_code::is_test;
use crate::common::usage::is_imported;

pub(crate) const ABOUT: About = About {
    name: "hidden-cast",
    level: Level::Warn,
    summary: "A function that returns whatever type its caller names",
    kinds: &[
        RuleKind::on("result", "A type parameter that appears only as the function's result"),
        RuleKind::on("predicate", "A type parameter that appears only in the function's type predicate"),
        RuleKind::on("fallback", "Parsed data that is returned as the type of a fallback value"),
    ],
    manual: Manual {
        what: "
A function, method or function type whose type parameter appears in no parameter, and is its
result: `T`, `Promise<T>` or `T | undefined`, whether declared or inferred. An array of `T` counts
when the body fills it from `any` or a cast. So do `value is T`, a `T` that only extends or defaults
to another parameter, and a function that takes a `T` as a fallback and otherwise returns parsed JSON.

It leaves alone factories of empty containers, functions that never produce a `T`, a local function
that only fills marker members such as `_variance`, and a method that only repeats the signature of
the member that it implements.

A parameter that defaults to `any` or `unknown`, or that only picks a brand, gives a `possible` finding.
So does a helper in a test, a private method, one that hands its type parameter on to another call, and one that three or
more calls, or calls in other files, give a type in plain view. In an imported file, some call must let its
place pick the type.",
        why: "
Nothing that the function receives tells it what `T` is, so it cannot check that it returns one.
Each call is a cast, with no `as` for a reader to see. The type may even be inferred from the
variable that takes the result.",
        failing: "
function setting<Value>(text: string): Value {
  return JSON.parse(text);
}
export const port: number = setting('\"8080\"');",
        fix: "Return `unknown`, or take a function that checks the value.",
        fixed: "
function setting<Value>(text: string, check: (value: unknown) => Value): Value {
  return check(JSON.parse(text));
}
export const port: number = setting('\"8080\"', Number);",
        limits: "A result that holds `T` deeper down, such as `{ data: T }`, is not reported.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct HiddenCast {
    /// Names of functions that may choose their result this way. `*` stands for any text.
    #[serde(default)]
    allow: NamePatterns,
}

struct Unchecked {
    kind: &'static str,
    parameter: Name,
    function: Option<Name>,
    confidence: Confidence,
    /// The call that parses what is returned.
    parse: Option<NodeRef>,
}

impl Violation for Unchecked {
    fn kind(&self) -> &'static str {
        self.kind
    }

    fn confidence(&self) -> Confidence {
        self.confidence
    }

    fn describe(&self, _: &mut Semantics) -> Description {
        let parameter = self.parameter;
        let function = self.function.map_or("this function".to_owned(), |name| format!("`{name}`"));
        let message = match self.kind {
            "fallback" => format!(
                "{function} returns parsed data as `{parameter}`, the type of its fallback, and nothing checks that the data has it."
            ),
            "predicate" => format!(
                "`{parameter}` appears only in the predicate of {function}, so each call is a cast: the caller names a type, and nothing tests for it."
            ),
            _ => format!(
                "`{parameter}` appears only in the result of {function}, so each call is a cast: the caller names a type, and nothing checks it."
            ),
        };
        Description::new(
            message,
            format!(
                "Return `unknown`, or take a parameter that checks or produces a `{parameter}`."
            ),
        )
        .see(self.parse, "this gives whatever was stored, with dates as text")
    }
}

/// How a result holds the type parameter.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Holding {
    /// In an array, which may well be empty.
    Elements,
    Value,
}

impl Rule for HiddenCast {
    fn nodes(&self) -> Nodes {
        Nodes::FUNCTION
    }

    fn check_node(&self, cx: &mut Context, node: NodeId) -> Checked {
        let module = cx.module;
        let Some(function) = module.as_function(node) else { return Ok(()) };
        for &parameter in module.list(function.type_parameters) {
            let is_output_only = is_output_only(module, function, parameter);
            if !is_output_only && !may_take_fallback(module, function, parameter) {
                continue;
            }
            let name =
                module.name(node).or_else(|| module.name(module.name_node(module.parent(node)?)?));
            if name.is_some_and(|name| self.allow.matches(name.as_str()))
                || !overloads_before(module, node).is_empty()
                || is_phantom(module, node)
            {
                break;
            }
            let ty = cx.sema.declared_type(cx.at(parameter));
            let claim = function.return_type.and_then(|result| match module.kind(result) {
                Kind::TypePredicate { annotation, .. } => annotation,
                _ => None,
            });
            let signature = cx.sema.declared_signature(cx.at(node));
            let result = match claim {
                Some(claim) => cx.sema.declared_type(cx.at(claim)),
                None => cx.sema.return_type(signature).resolved()?,
            };
            let Some(holding) = holding(cx.sema, result, ty, 0) else { continue };
            let parse = (!is_output_only).then(|| returned_parse(cx, node)).flatten();
            let kind = match claim {
                _ if parse.is_some() => "fallback",
                _ if !is_output_only => continue,
                Some(_) => "predicate",
                None if produces(cx, node, function, holding)? => "result",
                None => continue,
            };
            if !repeats_a_contract(cx, node)?
                && let Some(own_name) = module.name(parameter)
            {
                let is_idiom = is_test(module)
                    || claims_nothing(cx.sema, cx.at(parameter))
                    || kind == "result"
                        && (function.modifiers.contains(Modifiers::PRIVATE)
                            || is_forwarded(module, function, parameter)
                            || is_established(cx.sema, cx.at(node)));
                let confidence = if is_idiom { Confidence::Possible } else { Confidence::Likely };
                cx.report(
                    parameter,
                    Unchecked { kind, parameter: own_name, function: name, confidence, parse },
                );
            }
        }
        Ok(())
    }
}

fn mentions(module: &Module, place: NodeId, parameter: NodeId) -> bool {
    let symbol = module.declared_symbol(parameter);
    module.subtree(place).any(|node| named_type(module, node) == symbol)
}

fn is_output_only(module: &Module, function: &Function, parameter: NodeId) -> bool {
    let mut inputs = module.list(function.parameters).iter().chain(&function.this_type);
    let mut others =
        module.list(function.type_parameters).iter().filter(|&&other| other != parameter);
    // `R = Events[K]` only names a computed type, where `To = From` lets the caller pick another.
    let mut bounds = module.children(parameter).filter(|&bound| {
        !matches!(module.kind(bound), Kind::TypeReference { arguments, .. } if arguments.is_empty())
    });
    let is_computed =
        bounds.any(|bound| others.clone().any(|&other| mentions(module, bound, other)));
    !inputs.any(|&input| mentions(module, input, parameter))
        && !is_computed
        && !others.any(|&other| mentions(module, other, parameter))
        && function
            .return_type
            .or(function.body)
            .is_some_and(|output| mentions(module, output, parameter))
}

/// Whether the type parameter is the type of a value that the function takes, and of no callback.
fn may_take_fallback(module: &Module, function: &Function, parameter: NodeId) -> bool {
    let mut inputs = module
        .list(function.parameters)
        .iter()
        .filter(|&&input| mentions(module, input, parameter))
        .peekable();
    let is_plain = |node| match module.kind(node) {
        Kind::TypeReference { arguments, .. } => arguments.is_empty(),
        kind => !matches!(kind, Kind::Function(_) | Kind::TypeLiteral(_)),
    };
    function.body.is_some()
        && inputs.peek().is_some()
        && inputs.all(|&input| module.subtree(input).all(is_plain))
}

/// The `JSON.parse` or the like whose result a function returns, unless it parses its own argument's copy.
fn returned_parse(cx: &mut Context, function: NodeId) -> Option<NodeRef> {
    let module = cx.module;
    let parse = Trace::new(cx.at(function), &[Access::Result], Scope::Callees).find(
        cx.sema,
        |sema, source| {
            let is_parse = source.path.is_empty() && sema.has_effect(source.node, Effects::PARSES);
            if is_parse { Visit::Found(source.node) } else { Visit::Enter }
        },
    )?;
    let returns_a_parameter = |&value: &NodeId| {
        let trace = Trace::new(cx.at(value), &[], Scope::Callees);
        let parameter = trace.find(cx.sema, |_, source| {
            let declaration = (source.node.file == cx.file)
                .then(|| syntax::local_declaration(module, source.node.node))
                .flatten();
            let is_own = declaration
                .is_some_and(|declared| syntax::parameters(module, function).contains(&declared));
            if is_own && source.path.is_empty() { Visit::Found(()) } else { Visit::Enter }
        });
        parameter.is_some()
    };
    returned_values(module, function).iter().any(returns_a_parameter).then_some(parse)
}

/// Whether the parameter defaults to a type that promises nothing, or only picks among brands.
fn claims_nothing(sema: &mut Semantics, parameter: NodeRef) -> bool {
    let Kind::TypeParameter { constraint, default, .. } = sema.kind(parameter) else {
        return false;
    };
    let [constraint, default] = [constraint, default]
        .map(|bound| bound.map(|bound| sema.declared_type(parameter.to(bound))));
    default.is_some_and(|default| sema.is(default, TypeFlags::TOP))
        || constraint.is_some_and(|constraint| {
            let (unbranded, is_branded) = without_brands(sema, constraint);
            is_branded && !sema.is(unbranded, TypeFlags::UNION)
        })
}

/// Whether the body hands the type parameter on to a call, which then makes the claim.
fn is_forwarded(module: &Module, function: &Function, parameter: NodeId) -> bool {
    function.body.into_iter().flat_map(|body| module.subtree(body)).any(|node| {
        matches!(module.kind(node), Kind::Call { type_arguments, .. }
            if module.list(type_arguments).iter().any(|&argument| mentions(module, argument, parameter)))
    })
}

/// Whether the function is the project's usual way to type outside data: several calls, or one in
/// another file, name a type in plain view as a cast would, or it is in use and no call hides one.
fn is_established(sema: &mut Semantics, function: NodeRef) -> bool {
    const SEVERAL: usize = 3;
    let callers = sema.callers(function);
    let names_type = |call: &&NodeRef| matches!(sema.kind(**call), Kind::Call { type_arguments, .. } if !type_arguments.is_empty());
    let (explicit, inferred): (Vec<NodeRef>, Vec<NodeRef>) =
        callers.calls.iter().partition(names_type);
    explicit.len() >= SEVERAL
        || explicit.iter().any(|call| call.file != function.file)
        || is_imported(sema, function.file)
            && !inferred.into_iter().any(|call| is_inferred_from_place(sema, call))
}

/// Whether the place of a call's result picks its type. A declared result is as plain as a type argument.
fn is_inferred_from_place(sema: &mut Semantics, call: NodeRef) -> bool {
    let value = sema.parent(call).filter(|&outer| matches!(sema.kind(outer), Kind::Await(_)));
    let value = value.unwrap_or(call);
    !matches!(Slot::of(sema.module(call.file), value.node), Some(Slot::Return(_)))
        && sema
            .contextual_type(value)
            .is_some_and(|ty| !sema.is(ty, TypeFlags::TOP | TypeFlags::VOID_LIKE))
}

/// A local function that only fills members such as `_variance`, which are there for their type.
fn is_phantom(module: &Module, function: NodeId) -> bool {
    let Some(symbol) = module.declared_symbol(function) else { return false };
    let fills_marker = |&name: &NodeId| {
        let member = module
            .parent(name)
            .filter(|&parent| matches!(module.kind(parent), Kind::PropertyAssignment { .. }));
        member
            .and_then(|member| module.name(member))
            .is_some_and(|key| key.as_str().starts_with('_'))
    };
    let uses = module.uses(symbol);
    !module.symbol(symbol).flags.contains(SymbolFlags::EXPORTED)
        && !uses.is_empty()
        && uses.iter().all(fills_marker)
}

fn holding(sema: &mut Semantics, ty: TypeId, parameter: TypeId, depth: usize) -> Option<Holding> {
    if ty == parameter || !sema.within(Limit::Nesting, depth) {
        return (ty == parameter).then_some(Holding::Value);
    }
    if let Some(element) = sema.array_element(ty) {
        return holding(sema, element, parameter, depth + 1).map(|_| Holding::Elements);
    }
    let parts = if sema.is(ty, TypeFlags::UNION) {
        sema.union_members(ty).to_vec()
    } else if sema.is(ty, TypeFlags::INTERSECTION) {
        let parts = sema.intersection_members(ty).to_vec();
        // Another part may take the value in, as a deferred promise's `resolve` does.
        let is_only_one =
            parts.iter().filter(|&&part| sema.is(part, TypeFlags::HAS_PARAMETERS)).count() == 1;
        is_only_one.then_some(parts)?
    } else {
        vec![unwrapped(sema, ty)?]
    };
    parts.into_iter().filter_map(|part| holding(sema, part, parameter, depth + 1)).max()
}

/// The `T` of `Promise<T>`, `PromiseLike<T>`, `Awaited<T>` or `Readonly<T>`.
fn unwrapped(sema: &mut Semantics, ty: TypeId) -> Option<TypeId> {
    if sema.is_global_type(ty, Global::Promise) || sema.is_global_type(ty, Global::PromiseLike) {
        return sema.type_arguments(ty).first().copied();
    }
    let (alias, arguments) = sema.alias_of(ty)?;
    arguments
        .first()
        .copied()
        .filter(|_| ["Awaited", "Readonly"].iter().any(|name| sema.is_global(alias, name)))
}

/// Whether the function ever hands back a value of the parameter's type.
fn produces(
    cx: &mut Context,
    node: NodeId,
    function: &Function,
    holding: Holding,
) -> Checked<bool> {
    let module = cx.module;
    if function.body.is_none() {
        let takes_never = |&input: &NodeId| matches!(module.kind(input), Kind::Parameter { annotation: Some(ty), .. } if module.kind(ty) == Kind::Keyword(Keyword::Never));
        return Ok(
            holding == Holding::Value && !module.list(function.parameters).iter().any(takes_never)
        );
    }
    for value in returned_values(module, node) {
        let value = constant_value(module, value).unwrap_or(value);
        if is_empty(cx.sema, cx.at(value)) {
            continue;
        }
        if matches!(module.kind(value), Kind::Cast { .. }) {
            return Ok(true);
        }
        let ty = cx.sema.type_of(cx.at(value));
        let ty = unwrapped(cx.sema, ty).unwrap_or(ty);
        let is_produced = match holding {
            Holding::Value => !cx.sema.every_member(ty, TypeFlags::NEVER | TypeFlags::NULLABLE),
            Holding::Elements => cx.sema.is(ty.resolved()?, TypeFlags::ANY),
        };
        if is_produced {
            return Ok(true);
        }
    }
    Ok(false)
}

/// An empty collection, `null as T | null`, a rejection, or a promise that is never fulfilled.
fn is_empty(sema: &mut Semantics, value: NodeRef) -> bool {
    let module = sema.module(value.file);
    let is_unused = |&parameter: &NodeId| {
        module.declared_symbol(parameter).is_some_and(|symbol| module.uses(symbol).is_empty())
    };
    match (module.kind(value.node), sema.library_call(value)) {
        (Kind::ArrayLiteral(elements), _) => elements.is_empty(),
        (Kind::Cast { operand, annotation }, _) if module.kind(operand) == Kind::Null => {
            matches!(module.kind(annotation), Kind::UnionType(_))
        }
        (Kind::Cast { operand, .. }, _) => is_empty(sema, value.to(operand)),
        (_, Some(call)) if call.effects.contains(Effects::RUNS_EXECUTOR) => {
            call.arguments.first().is_some_and(|&executor| {
                module.as_function(executor).is_some()
                    && syntax::parameters(module, executor).first().is_none_or(is_unused)
            })
        }
        (Kind::New { .. }, Some(call)) => call.returns == Returns::ArgumentCopy,
        (_, call) => call.is_some_and(|call| call.effects.contains(Effects::REJECTS)),
    }
}

/// Whether another declaration dictates this signature, and so is the one to report.
fn repeats_a_contract(cx: &mut Context, node: NodeId) -> Checked<bool> {
    let module = cx.module;
    if module.as_function(node).is_some_and(|function| function.kind == FunctionKind::FunctionType)
    {
        return Ok(false);
    }
    for (parent, child) in path_up(module, node) {
        match module.kind(parent) {
            Kind::ObjectLiteral(_)
            | Kind::PropertyAssignment { .. }
            | Kind::Property { annotation: None, .. } => {}
            Kind::Variable { annotation, .. } | Kind::Property { annotation, .. } => {
                return Ok(annotation.is_some());
            }
            Kind::Satisfies { .. } | Kind::Cast { .. } | Kind::Assign { .. } => return Ok(true),
            Kind::Call { .. } | Kind::New { .. } => return Ok(child != node),
            Kind::Return(_) | Kind::Function(_) => {
                let outer =
                    module.enclosing_function(child).and_then(|outer| module.as_function(outer));
                return Ok(outer.is_some_and(|outer| outer.return_type.is_some()));
            }
            Kind::Class(_) | Kind::Interface { .. } => return is_inherited(cx, parent, child),
            _ => break,
        }
    }
    Ok(false)
}

fn is_inherited(cx: &mut Context, owner: NodeId, member: NodeId) -> Checked<bool> {
    let Some(key) = cx.sema.member_key(cx.at(member)) else { return Ok(false) };
    let clauses = HeritageClause::all_of(cx.module, cx.at(owner));
    let bases: Vec<_> = clauses.filter_map(|clause| clause.instance_types(cx.sema)).collect();
    Answer::any(bases.into_iter().map(|(_, base)| cx.sema.declared_property(base, key).exists()))
        .decided()
}
