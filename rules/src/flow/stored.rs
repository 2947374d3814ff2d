//! The types that a write stores. A parameter stands for the argument of the call that led there.

use soundcheck_compat::{
    Answer, Checker, Element, ElementKind, NodeRef, Property, PropertyFlags, PropertyKey, Shape,
    TypeFlags, TypeId,
};
use soundcheck_symbols::{Kind, Modifiers, Module, NodeId, SymbolFlags};

use super::callee::Invocation;
use super::library::MethodCall;
use super::reach::Frame;
use super::roots::share_a_root;
use super::slot::{is_guarded, passes_on};

/// What the call of `frame` passes for a parameter.
enum Passed {
    One(NodeRef),
    Rest(Vec<NodeRef>),
}

/// `None` unless `value` names a parameter that still holds its argument.
fn passed(checker: &Checker, value: NodeRef, frame: &Frame) -> Option<Passed> {
    let module = checker.module(value.file);
    let Kind::Ident(used) = module.kind(value.node) else { return None };
    let symbol = module.symbol(used.symbol?);
    let parameter = module.parent(*symbol.declarations.first()?)?;
    if value.file != frame.function.file || symbol.flags.contains(SymbolFlags::ASSIGNED) {
        return None;
    }
    let parameters = module.list(module.as_function(frame.function.node)?.parameters);
    let position = parameters.binary_search(&parameter).ok()?;
    let caller = checker.module(frame.call.file);
    let invocation = Invocation::at(caller, frame.call.node)?;
    let at_caller = |&argument: &NodeId| frame.call.to(argument);
    if module.modifiers(parameter).contains(Modifiers::REST) {
        return Some(Passed::Rest(
            invocation.arguments.iter().skip(position).map(at_caller).collect(),
        ));
    }
    let default = || {
        let Kind::Parameter { initializer, .. } = module.kind(parameter) else { return None };
        initializer.map(|it| value.to(it))
    };
    invocation.placed(caller).get(position).map(at_caller).or_else(default).map(Passed::One)
}

/// Follows a parameter outwards to what was passed for it.
pub(super) fn passed_for(
    checker: &Checker,
    mut value: NodeRef,
    mut frame: Option<&Frame>,
) -> NodeRef {
    while let Some(Passed::One(argument)) = frame.and_then(|it| passed(checker, value, it)) {
        (value, frame) = (argument, frame.and_then(|it| it.outer.as_deref()));
    }
    value
}

/// A stored value, in the code of one frame.
#[derive(Clone, Copy)]
pub(super) struct Scene<'f> {
    pub value: NodeRef,
    /// An expression of the same code for the object that is written to.
    pub container: NodeRef,
    pub frame: Option<&'f Frame>,
}

impl Scene<'_> {
    fn with(self, node: NodeId) -> Self {
        Self { value: self.value.to(node), ..self }
    }

    /// The scene of an argument of this frame's call.
    fn at_caller(self, value: NodeRef) -> Self {
        self.frame.map_or(self, |frame| Self {
            value,
            container: frame.call.to(frame.argument),
            frame: frame.outer.as_deref(),
        })
    }

    fn passed(self, checker: &Checker) -> Option<Passed> {
        passed(checker, self.value, self.frame?)
    }

    pub(super) fn types(self, checker: &mut Checker) -> Vec<TypeId> {
        let (module, node) = (checker.module(self.value.file), self.value.node);
        let operands: Vec<_> =
            module.children(node).filter(|&it| passes_on(module, node, it)).collect();
        if !operands.is_empty() {
            return operands.into_iter().flat_map(|it| self.operand_types(checker, it)).collect();
        }
        if let Some(Passed::One(argument)) = self.passed(checker) {
            let seen = checker.type_of_expression(self.value);
            let passed = self.at_caller(argument).types(checker);
            return passed.into_iter().map(|ty| narrowed_to(checker, ty, seen)).collect();
        }
        match module.kind(node) {
            Kind::Spread(list) => self.with(list).item_types(checker),
            Kind::ArrayLiteral(all) if has_spread(module, node) => {
                let items: Vec<_> =
                    module.list(all).iter().flat_map(|&it| self.with(it).types(checker)).collect();
                items.into_iter().map(|item| checker.array_of(item, false)).collect()
            }
            _ if self.is_moved(checker) => Vec::new(),
            _ => vec![exact_type(checker, self.value)],
        }
    }

    fn operand_types(self, checker: &mut Checker, operand: NodeId) -> Vec<TypeId> {
        let mut types = self.with(operand).types(checker);
        if is_guarded(checker.module(self.value.file), operand) {
            types.iter_mut().for_each(|ty| *ty = checker.non_nullable(*ty));
        }
        types
    }

    /// The types of the items, where the value is a list that is spread.
    fn item_types(self, checker: &mut Checker) -> Vec<TypeId> {
        match self.passed(checker) {
            Some(Passed::One(list)) => self.at_caller(list).item_types(checker),
            Some(Passed::Rest(all)) => {
                all.into_iter().flat_map(|it| self.at_caller(it).types(checker)).collect()
            }
            None if self.is_moved(checker) => Vec::new(),
            None => {
                let list = exact_type(checker, self.value);
                vec![checker.iterated(list, false)]
            }
        }
    }

    /// Whether the value is read from the container, or is an object made of what is there.
    fn is_moved(self, checker: &mut Checker) -> bool {
        let Self { value, container, .. } = self;
        let module = checker.module(value.file);
        if value.file != container.file || !share_a_root(module, value.node, container.node) {
            return false;
        }
        let computes = matches!(module.kind(value.node), Kind::Call { .. })
            && !MethodCall::at(module, value.node).is_some_and(|it| it.gives_item());
        let ty = checker.type_of_expression(value);
        !(computes && checker.every_member(ty, TypeFlags::PRIMITIVE))
    }
}

fn has_spread(module: &Module, literal: NodeId) -> bool {
    module.children(literal).any(|it| matches!(module.kind(it), Kind::Spread(_)))
}

/// The members of an argument's type that get past the callee's guards to a use of type `seen`.
fn narrowed_to(checker: &mut Checker, passed: TypeId, seen: TypeId) -> TypeId {
    if checker.is(seen, TypeFlags::HAS_PARAMETERS) {
        return passed;
    }
    let members = checker.union_members(passed);
    let fits = |&it: &TypeId| checker.is_assignable(it, seen) != Answer::No;
    let kept: Vec<_> = members.iter().copied().filter(fits).collect();
    checker.union(&kept)
}

/// An expression's type with its literals as they are written, whatever its place widens them to.
pub(super) fn exact_type(checker: &mut Checker, value: NodeRef) -> TypeId {
    exact_type_at(checker, value, 0)
}

fn exact_type_at(checker: &mut Checker, value: NodeRef, depth: usize) -> TypeId {
    const MAX_DEPTH: usize = 4;
    let module = checker.module(value.file);
    let is_plain = |it| matches!(module.kind(it), Kind::PropertyAssignment { key, .. } if module.name(key).is_some());
    match module.kind(value.node) {
        Kind::ObjectLiteral(all)
            if depth < MAX_DEPTH && module.list(all).iter().all(|&it| is_plain(it)) =>
        {
            let mut shape = Shape::default();
            for &member in module.list(all) {
                if let (Kind::PropertyAssignment { value: inner, .. }, Some(name)) =
                    (module.kind(member), module.name(member))
                {
                    let ty = exact_type_at(checker, value.to(inner), depth + 1);
                    shape.add(Property::new(PropertyKey::Name(name), PropertyFlags::empty(), ty));
                }
            }
            checker.synthetic(shape)
        }
        Kind::ArrayLiteral(all) if depth < MAX_DEPTH && !has_spread(module, value.node) => {
            let element = |&it: &NodeId| {
                Element::new(ElementKind::Required, exact_type_at(checker, value.to(it), depth + 1))
            };
            let elements: Vec<_> = module.list(all).iter().map(element).collect();
            checker.tuple(&elements, false)
        }
        // An empty collection takes its type arguments from its place.
        Kind::New { arguments, type_arguments, callee }
            if arguments.is_empty()
                && type_arguments.is_empty()
                && matches!(
                    module.source(callee),
                    "Map" | "Set" | "Array" | "WeakMap" | "WeakSet"
                ) =>
        {
            TypeId::NEVER
        }
        _ => {
            let ty = checker.type_of_expression(value);
            let ty = checker.widen(ty);
            checker.regular(ty)
        }
    }
}
