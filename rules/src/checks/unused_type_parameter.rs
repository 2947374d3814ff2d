use rustc_hash::FxHashSet;
use soundcheck_symbols::{Keyword, Role};

use crate::checks::prelude::*;
use crate::common::registries::is_registry;
use soundcheck_semantic::syntax::{headline, is_augmentation, path_up};

pub(crate) const ABOUT: About = About {
    name: "unused-type-parameter",
    level: Level::Error,
    summary: "A type parameter that has no effect on its type",
    kinds: &[
        RuleKind::on("unused", "A parameter that is never mentioned"),
        RuleKind::on("recursive", "A parameter that is only passed back to its own type"),
        RuleKind::on("forwarded", "A parameter that is only passed on to other unused parameters"),
    ],
    manual: Manual {
        what: "
A type parameter of an interface, class, alias or function that reaches no member, parameter or
result, however many types and files it is passed through.

It leaves alone a name that starts with `_`, a parameter annotated `in` or `out`, one that
`extends never`, and one that a merged declaration uses. A private, optional or symbol-keyed member
is a use. So is passing the parameter to a dependency's type, or reading it back with `infer`. A
function that only repeats a type's unused parameter is a `possible` finding. So is one that other
files call, always without type arguments.",
        why: "
Type arguments count only through the members that they end up in. If `Entity` reaches none,
`Id<User>` and `Id<Order>` are the same type, and mixing them up is no error.",
        failing: "
interface Id<Entity> {
  value: string;
}

declare const userId: Id<{ email: string }>;
export const orderId: Id<{ total: number }> = userId;",
        fix: "Use the parameter in a member, which may be optional and never set, or remove it.",
        fixed: "
declare const entity: unique symbol;
interface Id<Entity> {
  value: string;
  readonly [entity]?: Entity;
}

declare const userId: Id<{ email: string }>;
export const sameId: Id<{ email: string }> = userId;",
        limits: "
A mention in a constructor, a function's body or another parameter's constraint counts as a use.
Interfaces in `declare global` and `declare module` are skipped, since they must repeat the
parameters of the declaration that they add to.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct UnusedTypeParameter {}

struct Unused {
    parameter: NodeRef,
    owner: NodeRef,
    /// The unused parameter that it is passed to, which may be one of its own owner's.
    receiver: Option<Receiver>,
    is_function: bool,
    /// Other files call the function, and no call names a type.
    is_never_given: bool,
}

#[derive(Clone, Copy)]
struct Receiver {
    parameter: NodeRef,
    owner: SymbolRef,
    is_own: bool,
}

impl Violation for Unused {
    fn kind(&self) -> &'static str {
        match self.receiver {
            None => "unused",
            Some(Receiver { is_own: true, .. }) => "recursive",
            Some(_) => "forwarded",
        }
    }

    fn is_usual_in_tests(&self) -> bool {
        true
    }

    fn confidence(&self) -> Confidence {
        // A function that takes a generic type has to repeat its parameter.
        if self.is_function && self.receiver.is_some() || self.is_never_given {
            Confidence::Possible
        } else {
            Confidence::Proven
        }
    }

    fn cause(&self) -> Option<NodeRef> {
        self.receiver.filter(|receiver| !receiver.is_own).map(|receiver| receiver.parameter)
    }

    fn describe(&self, sema: &mut Semantics) -> Description {
        let module = sema.module(self.owner.file);
        let name = module.name(self.parameter.node).map_or("", Name::as_str);
        let owner = module.name(self.owner.node).map(|owner| format!("`{owner}`"));
        let fault =
            match self.receiver.map(|receiver| (receiver.is_own, sema.symbol_name(receiver.owner)))
            {
                None => "is never used".to_owned(),
                Some((true, own)) => format!("is only passed back to `{own}`"),
                Some((false, other)) => {
                    format!("is only passed on to `{other}`, which does not use it")
                }
            };
        let (effect, place) = if self.is_function {
            let function = owner.as_deref().unwrap_or("the function");
            (format!("a type argument given to {function} checks nothing"), "a parameter's type")
        } else {
            let ty = owner.as_deref().unwrap_or("the class");
            (
                format!("{ty} is the same type whatever `{name}` is, and a mix-up goes unnoticed"),
                "a member, which may be optional or private",
            )
        };
        Description::new(
            format!("Type parameter `{name}` {fault}, so {effect}."),
            format!(
                "Use `{name}` in {place}, or remove it. If it is only a label, name it `_{name}`."
            ),
        )
        .see(self.cause(), "this parameter has no effect")
    }
}

impl Rule for UnusedTypeParameter {
    fn nodes(&self) -> Nodes {
        Nodes::TYPE_PARAMETER
    }

    fn has_remote_causes(&self) -> bool {
        true
    }

    fn check_node(&self, cx: &mut Context, node: NodeId) -> Checked {
        let (module, parameter) = (cx.module, cx.at(node));
        // `infer` and mapped types declare parameters too.
        let Some(owner) =
            module.parent(node).filter(|&owner| !module.type_parameters(owner).is_empty())
        else {
            return Ok(());
        };
        if has_effect(cx.sema, parameter)
            || merged_parameters(cx.sema, parameter).first() != Some(&parameter)
            || (is_blank_interface(module, owner) && is_registry(cx.sema, cx.at(owner)))
        {
            return Ok(());
        }
        let mentions: Vec<_> = mentions(module, node).collect();
        if let Some(function) = module.as_function(owner) {
            // Type arguments are inferred from each other, so the parameter still links two places.
            let is_input = |&mention: &NodeId| {
                module
                    .list(function.parameters)
                    .iter()
                    .any(|&input| module.contains(input, mention))
            };
            if mentions.len() > 1 || !mentions.iter().all(is_input) {
                return Ok(());
            }
        }
        let mut all: Vec<_> = mentions
            .iter()
            .flat_map(|&mention| receivers(cx.sema, cx.at(mention), owner))
            .collect();
        all.sort_by_key(|receiver| receiver.is_own);
        let receiver = all.into_iter().find(|receiver| !has_effect(cx.sema, receiver.parameter));
        let is_never_given =
            module.as_function(owner).is_some() && is_never_given(cx.sema, cx.at(owner));
        cx.report_range(
            owner,
            headline(module, node),
            Unused {
                parameter,
                owner: cx.at(owner),
                receiver,
                is_function: module.as_function(owner).is_some(),
                is_never_given,
            },
        );
        Ok(())
    }
}

fn is_never_given(sema: &mut Semantics, function: NodeRef) -> bool {
    let callers = sema.callers(function);
    let is_plain = |&call: &NodeRef| matches!(sema.kind(call), Kind::Call { type_arguments, .. } if type_arguments.is_empty());
    callers.calls.iter().any(|call| call.file != function.file)
        && callers.calls.iter().all(is_plain)
}

/// Whether the parameter reaches anything but parameters that have no effect themselves.
fn has_effect(sema: &mut Semantics, parameter: NodeRef) -> bool {
    let mut search = Search::default();
    // A parameter met again counts as unused, which is final once a round learns nothing new.
    loop {
        let known = search.effective.len();
        let found = search.visit(sema, parameter, 0);
        if found || search.effective.len() == known {
            return found;
        }
        search.visited.clear();
    }
}

#[derive(Default)]
struct Search {
    effective: FxHashSet<NodeRef>,
    visited: FxHashSet<NodeRef>,
}

impl Search {
    fn visit(&mut self, sema: &mut Semantics, parameter: NodeRef, depth: usize) -> bool {
        if !sema.within(Limit::Ancestors, depth) || self.effective.contains(&parameter) {
            return true;
        }
        let mut declarations = merged_parameters(sema, parameter).into_iter();
        let is_effective = (depth == 0 || self.visited.insert(parameter))
            && declarations.any(|merged| self.visit_declaration(sema, merged, depth));
        if is_effective && depth > 0 {
            self.effective.insert(parameter);
        }
        is_effective
    }

    fn visit_declaration(
        &mut self,
        sema: &mut Semantics,
        parameter: NodeRef,
        depth: usize,
    ) -> bool {
        let module = sema.module(parameter.file);
        let Some(owner) = module.parent(parameter.node) else { return true };
        let is_deliberate = module
            .modifiers(parameter.node)
            .intersects(Modifiers::IN | Modifiers::OUT)
            || module.name(parameter.node).is_some_and(|name| name.as_str().starts_with('_'))
            || matches!(module.kind(parameter.node), Kind::TypeParameter { constraint: Some(bound), .. } if module.kind(bound) == Kind::Keyword(Keyword::Never));
        let is_open = matches!(module.kind(owner), Kind::Interface { .. })
            && (is_augmentation(module, owner) || (depth > 0 && is_blank_interface(module, owner)));
        is_deliberate
            || is_open
            || module.role != Role::Source
            || mentions(module, parameter.node).any(|mention| {
                let receivers = receivers(sema, parameter.to(mention), owner);
                receivers.iter().all(|receiver| self.visit(sema, receiver.parameter, depth + 1))
            })
            || is_read_back(sema, parameter.to(owner), parameter.node)
    }
}

/// Whether a conditional type infers the argument of this parameter, which tells instances apart.
fn is_read_back(sema: &Semantics, owner: NodeRef, parameter: NodeId) -> bool {
    let position = sema
        .module(owner.file)
        .type_parameters(owner.node)
        .iter()
        .position(|&own| own == parameter);
    let (Some(symbol), Some(position)) = (sema.declared_symbol(owner), position) else {
        return false;
    };
    sema.references(symbol, SymbolFlags::TYPE).into_iter().any(|name| {
        let module = sema.module(name.file);
        let Some(Kind::TypeReference { arguments, .. }) =
            sema.parent(name).map(|parent| sema.kind(parent))
        else {
            return false;
        };
        let mut inside = module
            .list(arguments)
            .get(position)
            .into_iter()
            .flat_map(|&argument| module.subtree(argument));
        inside.any(|node| matches!(module.kind(node), Kind::InferType(_)))
    })
}

/// The nodes that declare this parameter in each declaration of its owner.
fn merged_parameters(sema: &Semantics, parameter: NodeRef) -> Vec<NodeRef> {
    let owner = sema
        .parent(parameter)
        .filter(|&owner| matches!(sema.kind(owner), Kind::Interface { .. } | Kind::Class(_)));
    let Some(symbol) = owner.and_then(|owner| sema.declared_symbol(owner)) else {
        return vec![parameter];
    };
    let all = sema.type_declarations(symbol).into_iter().flat_map(|owner| {
        sema.module(owner.file).type_parameters(owner.node).iter().map(move |&node| owner.to(node))
    });
    all.filter(|&other| sema.name(other) == sema.name(parameter)).collect()
}

fn is_blank_interface(module: &Module, node: NodeId) -> bool {
    matches!(module.kind(node), Kind::Interface { extends, members, .. } if extends.is_empty() && members.is_empty())
}

/// Where a parameter's owner names it, outside the parameter's own constraint.
fn mentions(module: &Module, parameter: NodeId) -> impl Iterator<Item = NodeId> {
    let (symbol, name) = (module.declared_symbol(parameter), module.name(parameter));
    let owner = module.parent(parameter).unwrap_or(parameter);
    module.subtree(owner).filter(move |&node| match module.kind(node) {
        Kind::EntityName { used, .. } => used.symbol == symbol && !module.contains(parameter, node),
        // `new T()` and `(T) => void` are other rules' findings.
        Kind::Binding { name: bound, .. } => {
            Some(bound) == name && module.name_node(owner) != Some(node)
        }
        Kind::Ident(used) => used.symbol.is_none() && Some(used.name) == name,
        _ => false,
    })
}

/// The parameters in whose arguments a mention lies. It has an effect only if all of them do.
fn receivers(sema: &mut Semantics, mention: NodeRef, owner: NodeId) -> Vec<Receiver> {
    let module = sema.module(mention.file);
    let mut receivers = Vec::new();
    for (parent, child) in path_up(module, mention.node).take_while(|&(_, child)| child != owner) {
        let (name, arguments) = match module.kind(parent) {
            Kind::TypeReference { name, arguments } => (Some(name), arguments),
            Kind::ImportType { path, arguments, is_typeof: false, .. } => (path, arguments),
            Kind::New { callee, type_arguments, .. } => (Some(callee), type_arguments),
            Kind::Class(id) => (module.class(id).extends, module.class(id).extends_arguments),
            // `infer` reads type arguments whether or not they reach a member.
            Kind::ConditionalType { check, extends, .. } if child == check || child == extends => {
                return Vec::new();
            }
            _ => continue,
        };
        if let (Some(name), Some(position)) =
            (name, module.list(arguments).iter().position(|&argument| argument == child))
        {
            receivers.extend(receiver(sema, mention.to(name), position, mention.to(owner)));
        }
    }
    receivers
}

fn receiver(
    sema: &mut Semantics,
    name: NodeRef,
    position: usize,
    from: NodeRef,
) -> Option<Receiver> {
    let is_value = matches!(sema.kind(name), Kind::Ident(_) | Kind::Member { .. });
    let owner =
        sema.resolve(name, if is_value { SymbolFlags::VALUE } else { SymbolFlags::TYPE }).ok()?;
    if is_value && !sema.symbol_flags(owner).contains(SymbolFlags::CLASS) {
        return None;
    }
    let declarations = sema.type_declarations(owner);
    let first = declarations.first()?;
    let parameter = first.to(*sema.module(first.file).type_parameters(first.node).get(position)?);
    Some(Receiver { parameter, owner, is_own: declarations.contains(&from) })
}
