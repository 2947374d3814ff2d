//! Where the value of an expression goes, by syntax alone.

use soundcheck_symbols::{FunctionKind, Kind, List, Module, Name, NodeId};

use crate::syntax::{is_plain, outermost};

/// What receives a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    /// The initializer or default value of a `Variable`, `Parameter`, `Property` or
    /// `PatternElement`.
    Declaration(NodeId),
    /// The target of `=`, `??=`, `||=` or `&&=`.
    Assignment(NodeId),
    Argument {
        call: NodeId,
        position: usize,
    },
    /// The result of this function.
    Return(NodeId),
    Yield,
    /// A `PropertyAssignment` or a method of an object literal.
    Member {
        literal: NodeId,
        member: NodeId,
    },
    Element {
        literal: NodeId,
        position: usize,
    },
    /// An attribute of a JSX element or, without `attribute`, a child.
    Attribute {
        element: NodeId,
        attribute: Option<NodeId>,
    },
    /// The annotation of a `satisfies`.
    Satisfies(NodeId),
    /// A `Cast` node. Only a site has this slot.
    Cast(NodeId),
    /// The callback that is given each item. Only a site has this slot.
    Visitor(NodeId),
}

impl Slot {
    /// Where the value of any expression goes.
    pub fn of(module: &Module, value: NodeId) -> Option<Self> {
        let value = outermost(module, value);
        let parent = module.parent(value)?;
        let position_in = |list: List| module.list(list).binary_search(&value).ok();
        Some(match module.kind(parent) {
            Kind::Variable { initializer: given, .. }
            | Kind::Parameter { initializer: given, .. }
            | Kind::Property { initializer: given, .. }
            | Kind::PatternElement { default: given, .. }
                if given == Some(value) =>
            {
                Self::Declaration(parent)
            }
            Kind::Assign { operator, target, .. } if target != value && is_plain(operator) => {
                Self::Assignment(target)
            }
            Kind::Call { arguments, .. } | Kind::New { arguments, .. } => {
                Self::Argument { call: parent, position: position_in(arguments)? }
            }
            Kind::Return(_) => Self::Return(module.enclosing_function(parent)?),
            Kind::Function(id) if module.function(id).body == Some(value) => Self::Return(parent),
            Kind::Yield { delegates: false, .. } => Self::Yield,
            Kind::PropertyAssignment { key, .. } if key != value => {
                let literal = module.parent(parent)?;
                match module.kind(literal) {
                    Kind::JsxAttributes(_) => Self::Attribute {
                        element: module.parent(literal)?,
                        attribute: Some(parent),
                    },
                    _ => Self::Member { literal, member: parent },
                }
            }
            Kind::ObjectLiteral(_) if module.as_function(value)?.kind == FunctionKind::Method => {
                Self::Member { literal: parent, member: value }
            }
            Kind::ArrayLiteral(elements) => {
                Self::Element { literal: parent, position: position_in(elements)? }
            }
            Kind::JsxElement { tag: Some(_), children, .. } if position_in(children).is_some() => {
                Self::Attribute { element: parent, attribute: None }
            }
            Kind::Satisfies { operand, annotation } if operand == value => {
                Self::Satisfies(annotation)
            }
            _ => return None,
        })
    }

    /// The slot of the outermost literal that this one is part of, else this one.
    pub fn root(mut self, module: &Module) -> Option<Self> {
        while let Self::Member { literal, .. } | Self::Element { literal, .. } = self {
            self = Self::of(module, literal)?;
        }
        Some(self)
    }

    /// The name of the function, attribute, member or variable that takes the value.
    pub fn name(self, module: &Module) -> Option<Name> {
        match self {
            Self::Argument { call, .. } => module.name(module.children(call).next()?),
            Self::Attribute { attribute, .. } => module.name(attribute?),
            Self::Member { member: named, .. }
            | Self::Assignment(named)
            | Self::Declaration(named) => module.name(named),
            _ => None,
        }
    }

    /// False where syntax alone shows that the slot takes its type from the value.
    pub(crate) fn may_have_type(self, module: &Module) -> bool {
        match self {
            Self::Declaration(declaration) => match module.kind(declaration) {
                Kind::Variable { annotation, .. } | Kind::Property { annotation, .. } => {
                    annotation.is_some()
                }
                _ => true,
            },
            Self::Return(function) => module.as_function(function).is_some_and(|syntax| {
                syntax.return_type.is_some()
                    || syntax.kind != FunctionKind::Declaration && is_expected(module, function)
            }),
            Self::Member { literal, .. } | Self::Element { literal, .. } => {
                is_expected(module, literal)
            }
            _ => true,
        }
    }
}

/// Whether the place of this expression may give it a type.
fn is_expected(module: &Module, value: NodeId) -> bool {
    match module.parent(outermost(module, value)).map(|parent| (parent, module.kind(parent))) {
        Some((_, Kind::Cast { .. })) => true,
        Some((spread, Kind::Spread(_))) => module.parent(spread).is_some_and(|literal| {
            matches!(module.kind(literal), Kind::JsxAttributes(_)) || is_expected(module, literal)
        }),
        _ => Slot::of(module, value).is_some_and(|slot| slot.may_have_type(module)),
    }
}
