use soundcheck_compat::{Answer, Global, PropertyKey};
use soundcheck_symbols::{Function, FunctionKind, VariableKind};

use crate::checks::prelude::*;
use crate::flow::returned_values;
use crate::syntax::{named_type, overloads_before, path_up};

pub(crate) const ABOUT: About = About {
    name: "hidden-cast",
    level: Level::Warn,
    summary: "A function that returns whatever type its caller names",
    kinds: &[RuleKind::on("result", "A type parameter that appears only as the function's result")],
    manual: Manual {
        what: "
A function, method or function type whose type parameter appears in no parameter, and is its
result: `T`, `Promise<T>` or `T | undefined`, whether declared or inferred. An array of `T` counts
when the body fills it from `any` or a cast.

It leaves alone factories of empty containers, functions that never produce a `T`, a local function
that only fills marker members such as `_variance`, and a method that only repeats the signature of
the member that it implements.",
        why: "
Nothing that the function receives tells it what `T` is, so it cannot check that it returns one.
Each call is a cast, with no `as` for a reader to see. The type may even be inferred from the
variable that takes the result.",
        failing: "
function setting<Value>(text: string): Value {
  return JSON.parse(text);
}
export const port: number = setting('\"8080\"');",
        mend: "Return `unknown`, or take a function that checks the value.",
        mended: "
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
    parameter: Name,
    function: Option<Name>,
    result: TypeId,
}

impl Hazard for Unchecked {
    fn kind(&self) -> &'static str {
        "result"
    }

    fn describe(&self, checker: &mut Checker) -> Description {
        let (parameter, result) = (self.parameter, checker.print(self.result));
        let function = self.function.map_or("this function".to_owned(), |name| format!("`{name}`"));
        Description::new(
            format!(
                "`{parameter}` appears only in the result of {function}, `{result}`, so each call is a cast: \
                 the caller names a type, and nothing checks that the value has it."
            ),
            format!(
                "Return `unknown`, or take a parameter that checks or produces a `{parameter}`."
            ),
        )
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
            if !is_output_only(module, function, parameter) {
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
            let result = cx.checker.return_type_of(cx.at(node)).resolved()?;
            let ty = cx.checker.type_parameter(cx.at(parameter));
            if let Some(holding) = holding(cx.checker, result, ty, 0)
                && produces(cx, node, function, holding)?
                && !repeats_a_contract(cx, node)?
                && let Some(own_name) = module.name(parameter)
            {
                cx.report(parameter, Unchecked { parameter: own_name, function: name, result });
            }
        }
        Ok(())
    }
}

fn is_output_only(module: &Module, function: &Function, parameter: NodeId) -> bool {
    let mentions = |place: NodeId, parameter| {
        let symbol = module.declared_symbol(parameter);
        module.subtree(place).any(|node| named_type(module, node) == symbol)
    };
    let mut inputs = module.list(function.parameters).iter().chain(&function.this_type);
    let mut others =
        module.list(function.type_parameters).iter().filter(|&&other| other != parameter);
    !inputs.any(|&input| mentions(input, parameter))
        && !others.any(|&other| mentions(other, parameter) || mentions(parameter, other))
        && function.return_type.or(function.body).is_some_and(|output| mentions(output, parameter))
}

/// A local function that only fills members such as `_variance`, which are there for their type.
fn is_phantom(module: &Module, function: NodeId) -> bool {
    let Some(symbol) = module.declared_symbol(function) else { return false };
    let fills_marker = |&name: &NodeId| {
        let member = module
            .parent(name)
            .filter(|&it| matches!(module.kind(it), Kind::PropertyAssignment { .. }));
        member.and_then(|it| module.name(it)).is_some_and(|key| key.as_str().starts_with('_'))
    };
    let uses = module.uses(symbol);
    !module.symbol(symbol).flags.contains(SymbolFlags::EXPORTED)
        && !uses.is_empty()
        && uses.iter().all(fills_marker)
}

fn holding(checker: &mut Checker, ty: TypeId, parameter: TypeId, depth: u32) -> Option<Holding> {
    const MAX_WRAPPERS: u32 = 6;
    if ty == parameter || depth == MAX_WRAPPERS {
        return (ty == parameter).then_some(Holding::Value);
    }
    if let Some(element) = checker.array_element(ty) {
        return holding(checker, element, parameter, depth + 1).map(|_| Holding::Elements);
    }
    let parts = if checker.is(ty, TypeFlags::UNION) {
        checker.union_members(ty).to_vec()
    } else if checker.is(ty, TypeFlags::INTERSECTION) {
        let parts = checker.intersection_members(ty).to_vec();
        // Another part may take the value in, as a deferred promise's `resolve` does.
        let is_only_one = parts.iter().filter(|&&it| checker.mentions(it, parameter)).count() == 1;
        is_only_one.then_some(parts)?
    } else {
        vec![unwrapped(checker, ty)?]
    };
    parts.into_iter().filter_map(|part| holding(checker, part, parameter, depth + 1)).max()
}

/// The `T` of `Promise<T>`, `PromiseLike<T>`, `Awaited<T>` or `Readonly<T>`.
fn unwrapped(checker: &mut Checker, ty: TypeId) -> Option<TypeId> {
    if checker.is_global_type(ty, Global::Promise)
        || checker.is_global_type(ty, Global::PromiseLike)
    {
        return checker.type_arguments(ty).first().copied();
    }
    let (alias, arguments) = checker.alias_of(ty)?;
    arguments
        .first()
        .copied()
        .filter(|_| ["Awaited", "Readonly"].iter().any(|it| checker.program.is_global(alias, it)))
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
        let takes_never = |&it: &NodeId| matches!(module.kind(it), Kind::Parameter { annotation: Some(it), .. } if module.source(it) == "never");
        return Ok(
            holding == Holding::Value && !module.list(function.parameters).iter().any(takes_never)
        );
    }
    for value in returned_values(module, node) {
        let value = constant_value(module, value).unwrap_or(value);
        if is_empty_by_syntax(module, value) {
            continue;
        }
        if matches!(module.kind(value), Kind::Cast { .. }) {
            return Ok(true);
        }
        let ty = cx.checker.type_of_expression(cx.at(value));
        let ty = unwrapped(cx.checker, ty).unwrap_or(ty);
        let is_produced = match holding {
            Holding::Value => !cx.checker.every_member(ty, TypeFlags::NEVER | TypeFlags::NULLABLE),
            Holding::Elements => cx.checker.is(ty.resolved()?, TypeFlags::ANY),
        };
        if is_produced {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The initializer of the constant that an expression names.
fn constant_value(module: &Module, expression: NodeId) -> Option<NodeId> {
    let Kind::Ident(used) = module.kind(expression) else { return None };
    let symbol = module.symbol(used.symbol?);
    match module.kind(module.parent(*symbol.declarations.first()?)?) {
        Kind::Variable { kind: VariableKind::Const, initializer, .. } => initializer,
        _ => None,
    }
}

/// An empty array, `null as T | null`, a rejection, or a promise that is never fulfilled.
fn is_empty_by_syntax(module: &Module, value: NodeId) -> bool {
    let is_unused =
        |&it: &NodeId| module.declared_symbol(it).is_some_and(|it| module.uses(it).is_empty());
    match module.kind(value) {
        Kind::ArrayLiteral(elements) => elements.is_empty(),
        Kind::Cast { operand, annotation } if module.kind(operand) == Kind::Null => {
            matches!(module.kind(annotation), Kind::UnionType(_))
        }
        Kind::Cast { operand, .. } => is_empty_by_syntax(module, operand),
        Kind::Call { callee, .. } => module.source(callee) == "Promise.reject",
        Kind::New { callee, arguments, .. } if module.source(callee) == "Promise" => {
            let executor = module.list(arguments).first().and_then(|&it| module.as_function(it));
            executor.is_some_and(|it| module.list(it.parameters).first().is_none_or(is_unused))
        }
        Kind::New { callee, .. } => module.source(callee) == "Array",
        _ => false,
    }
}

/// Whether another declaration dictates this signature, and so is the one to report.
fn repeats_a_contract(cx: &mut Context, node: NodeId) -> Checked<bool> {
    let module = cx.module;
    if module.as_function(node).is_some_and(|it| it.kind == FunctionKind::FunctionType) {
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
                let outer = module.enclosing_function(child).and_then(|it| module.as_function(it));
                return Ok(outer.is_some_and(|it| it.return_type.is_some()));
            }
            Kind::Class(_) | Kind::Interface { .. } => return is_inherited(cx, parent, child),
            _ => break,
        }
    }
    Ok(false)
}

fn is_inherited(cx: &mut Context, owner: NodeId, member: NodeId) -> Checked<bool> {
    let (Some(name), Some(symbol)) =
        (cx.module.name(member), cx.checker.program.declared_symbol(cx.at(owner)))
    else {
        return Ok(false);
    };
    let mut contracts = cx.checker.bases(symbol).to_vec();
    if let Some(class) = cx.module.as_class(owner) {
        contracts.extend(cx.checker.types_of_annotations(cx.at(owner), class.implements));
    }
    let has_it =
        |contract| cx.checker.declared_property(contract, PropertyKey::Name(name)).exists();
    Answer::any(contracts.into_iter().map(has_it)).decided()
}
