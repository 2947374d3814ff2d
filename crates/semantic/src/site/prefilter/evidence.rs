//! The hazards that a value shows without any type: in its own syntax, or in its declaration's.
//!
//! A member is known only by its name here, so it shows what any member of that name does.

use soundcheck_symbols::{FunctionKind, Keyword, Kind, Name, NodeId, SymbolFlags};

use super::Hazards;
use crate::library::{effects_by_name, may_return_argument};
use crate::syntax::{enclosing_class, evaluates_to, is_async, parameters, returned_values};
use crate::{Effects, Limit, NodeRef, PropertyKey, Semantics};

const OBJECT: Hazards = Hazards::FUNCTION.union(Hazards::OPTIONAL);

pub(super) fn of_value(sema: &mut Semantics, value: NodeRef) -> Hazards {
    Reader::new(sema).node(value)
}

/// For the declaration of a function, a method or a signature.
pub(super) fn of_function(sema: &mut Semantics, function: NodeRef) -> Hazards {
    Reader::new(sema).node(function) & Hazards::FUNCTION
}

pub(super) fn of_result(sema: &mut Semantics, function: NodeRef) -> Hazards {
    Reader::new(sema).result(function)
}

/// For a function that is written at the site. What it returns is a site of its own.
pub(super) fn of_literal(sema: &mut Semantics, function: NodeRef) -> Hazards {
    let module = sema.module(function.file);
    let is_annotated = |&parameter: &NodeId| {
        matches!(module.kind(parameter), Kind::Parameter { annotation: Some(_), .. })
    };
    let mut hazards = Hazards::empty();
    hazards.set(Hazards::PARAMETERS, parameters(module, function.node).iter().any(is_annotated));
    hazards.set(Hazards::IGNORED_RESULT, Reader::new(sema).may_give_promise(function));
    hazards
}

impl Semantics<'_, '_> {
    /// The pre-filter for a function's result: false where its declaration rules a promise out.
    pub fn may_give_promise(&mut self, function: NodeRef) -> bool {
        !self.has_prefilters
            || self.module(function.file).as_function(function.node).is_none()
            || Reader::new(self).may_give_promise(function)
    }
}

struct Reader<'s, 'c, 'p> {
    sema: &'s mut Semantics<'c, 'p>,
    steps: usize,
    /// False while the members of one name are read, which must not lead to more names.
    reads_names: bool,
}

impl<'s, 'c, 'p> Reader<'s, 'c, 'p> {
    fn new(sema: &'s mut Semantics<'c, 'p>) -> Self {
        Self { sema, steps: Limit::Declarations.value(), reads_names: true }
    }

    fn has_step(&mut self) -> bool {
        self.steps = self.steps.saturating_sub(1);
        self.steps > 0
    }

    fn all(&mut self, around: NodeRef, nodes: impl IntoIterator<Item = NodeId>) -> Hazards {
        nodes.into_iter().map(|node| self.node(around.to(node))).collect()
    }

    /// An expression, a type or a declaration.
    fn node(&mut self, at: NodeRef) -> Hazards {
        if !self.has_step() {
            return Hazards::all();
        }
        let module = self.sema.module(at.file);
        match module.kind(at.node) {
            Kind::Function(id) => {
                // A function type may hide parameters, and a contextual parameter takes what it gets.
                let is_own = |&parameter: &NodeId| match module.kind(parameter) {
                    Kind::Parameter { annotation, initializer: None, .. } => annotation
                        .is_some_and(|ty| {
                            !matches!(
                                module.kind(ty),
                                Kind::Keyword(Keyword::Any | Keyword::Unknown)
                            )
                        }),
                    _ => true,
                };
                let mut hazards = Hazards::empty();
                hazards.set(
                    Hazards::PARAMETERS,
                    module.function(id).body.is_none()
                        || parameters(module, at.node).iter().any(is_own),
                );
                hazards.set(Hazards::IGNORED_RESULT, self.may_give_promise(at));
                hazards
            }
            Kind::Class(_) => OBJECT,
            Kind::Interface { extends, .. } if !extends.is_empty() => OBJECT,
            Kind::ObjectLiteral(all) => {
                Hazards::OPTIONAL | self.all(at, module.list(all).iter().copied())
            }
            Kind::Interface { members, .. } | Kind::TypeLiteral(members) => {
                let functions: Vec<_> = module
                    .list(members)
                    .iter()
                    .filter_map(|&member| function_of(self.sema, at.to(member)))
                    .collect();
                functions.into_iter().map(|function| self.node(function)).collect::<Hazards>()
                    | Hazards::OPTIONAL
            }
            Kind::New { type_arguments, .. } if !type_arguments.is_empty() => OBJECT,
            Kind::This if enclosing_class(module, at.node).is_some() => OBJECT,
            Kind::Keyword(Keyword::Number) | Kind::Update(_) => Hazards::ENUM,
            Kind::Binary { operator, .. } if super::is_arithmetic(operator) => Hazards::ENUM,
            Kind::Ident(_) => self.named(at, SymbolFlags::VALUE).unwrap_or_default(),
            Kind::Member { name, .. } => {
                self.named(at, SymbolFlags::VALUE).unwrap_or_else(|| self.members(name))
            }
            Kind::TypeReference { name, arguments } => {
                // A dependency's type may be anything but a holder of its arguments.
                let declaration = self.declaration(at.to(name), SymbolFlags::TYPE);
                let holds = declaration.is_some_and(|own| {
                    self.sema.is_source(own.file) || self.sema.is_library(own.file)
                });
                let held = self.all(at, module.list(arguments).iter().copied().filter(|_| holds));
                let is_alias = declaration
                    .is_none_or(|own| matches!(self.sema.kind(own), Kind::TypeAlias { .. }));
                let varies = if holds || is_alias || arguments.is_empty() {
                    Hazards::empty()
                } else {
                    Hazards::PARAMETERS
                };
                self.named(at.to(name), SymbolFlags::TYPE).unwrap_or_default() | held | varies
            }
            Kind::Call { callee, arguments, .. } => {
                self.call(at.to(callee), module.list(arguments))
            }
            Kind::Binding { .. } => self.all(at, module.parent(at.node)),
            Kind::PatternElement { key, .. } => key
                .and_then(|key| module.name(key))
                .map_or(Hazards::OPTIONAL, |name| self.members(name)),
            Kind::Variable { annotation, initializer, .. }
            | Kind::Parameter { annotation, initializer, .. }
            | Kind::Property { annotation, initializer, .. } => {
                self.all(at, annotation.or(initializer))
            }
            Kind::Cast { annotation: inner, .. }
            | Kind::TypeAlias { body: inner, .. }
            | Kind::TypeParameter { constraint: Some(inner), .. }
            | Kind::PropertyAssignment { value: inner, .. }
            | Kind::New { callee: inner, .. }
            | Kind::Index { object: inner, .. }
            | Kind::Satisfies { operand: inner, .. }
            | Kind::Instantiation { operand: inner, .. }
            | Kind::ExportValue(inner)
            | Kind::Await(inner)
            | Kind::Spread(inner)
            | Kind::ArrayType(inner)
            | Kind::ReadonlyType(inner) => self.node(at.to(inner)),
            // A family of types, as of shapes or syntax nodes, is no bag of options.
            Kind::UnionType(all) | Kind::IntersectionType(all) if module.list(all).len() > 3 => {
                self.all(at, module.list(all).iter().copied()) - Hazards::OPTIONAL
            }
            Kind::ArrayLiteral(all) | Kind::UnionType(all) | Kind::IntersectionType(all) => {
                self.all(at, module.list(all).iter().copied())
            }
            _ => self.all(
                at,
                module.children(at.node).filter(|&child| evaluates_to(module, at.node, child)),
            ),
        }
    }

    fn named(&mut self, name: NodeRef, meaning: SymbolFlags) -> Option<Hazards> {
        let declaration = self.declaration(name, meaning)?;
        // What a dependency's class or interface holds is not the project's doing.
        let is_foreign_object = !self.sema.is_source(declaration.file)
            && function_of(self.sema, declaration)
                .or_else(|| aliased(self.sema, declaration))
                .is_none();
        Some(if is_foreign_object { Hazards::empty() } else { self.node(declaration) })
    }

    fn declaration(&mut self, name: NodeRef, meaning: SymbolFlags) -> Option<NodeRef> {
        let symbol = self.sema.resolve(name, meaning).ok()?;
        self.sema.declarations(symbol).first().copied()
    }

    /// A wrapper such as `bind` or `debounce` shows what it wraps.
    fn call(&mut self, callee: NodeRef, arguments: &[NodeId]) -> Hazards {
        let module = self.sema.module(callee.file);
        if let Kind::Member { object, name, .. } = module.kind(callee.node)
            && effects_by_name(name).is_some_and(|effects| effects.contains(Effects::BINDS))
        {
            return self.node(callee.to(object)) | Hazards::PARAMETERS;
        }
        let is_method = matches!(module.kind(callee.node), Kind::Member { name, .. } if !may_return_argument(name));
        let wrapped = self.all(callee, arguments.first().copied().filter(|_| !is_method));
        let Some(function) = self.function(callee) else { return wrapped };
        wrapped | self.result(function)
    }

    fn result(&mut self, function: NodeRef) -> Hazards {
        let home = self.sema.module(function.file);
        match home.as_function(function.node).and_then(|syntax| syntax.return_type) {
            Some(annotation) => self.node(function.to(annotation)),
            None => self.all(function, returned_values(home, function.node)),
        }
    }

    /// The function that a name is declared as.
    fn function(&mut self, name: NodeRef) -> Option<NodeRef> {
        let declaration = self.declaration(name, SymbolFlags::VALUE)?;
        let variable = self
            .sema
            .parent(declaration)
            .filter(|_| matches!(self.sema.kind(declaration), Kind::Binding { .. }));
        function_of(self.sema, variable.unwrap_or(declaration))
    }

    /// Of members, only functions count. Any name is some object's somewhere.
    fn members(&mut self, name: Name) -> Hazards {
        if !self.reads_names {
            return Hazards::empty();
        }
        self.sema.memo(
            |caches| &mut caches.member_hazards,
            name,
            |sema| {
                let mut hazards = Hazards::empty();
                for &member in sema.members_named(name) {
                    let code = function_of(sema, member).or_else(|| aliased_function(sema, member));
                    let code = code.filter(|&code| !is_accessor(sema, code));
                    hazards |= code.map_or(Hazards::empty(), |code| {
                        Reader { reads_names: false, ..Reader::new(sema) }.node(code)
                    });
                }
                hazards
            },
        )
    }

    fn may_give_promise(&mut self, function: NodeRef) -> bool {
        let module = self.sema.module(function.file);
        match module.as_function(function.node).and_then(|syntax| syntax.return_type) {
            _ if is_async(module, function.node) => true,
            Some(annotation) => self.may_name_promise(function.to(annotation)),
            None => returned_values(module, function.node)
                .into_iter()
                .any(|value| self.may_be_promise(function.to(value))),
        }
    }

    fn may_name_promise(&mut self, annotation: NodeRef) -> bool {
        let module = self.sema.module(annotation.file);
        match module.kind(annotation.node) {
            _ if !self.has_step() => true,
            Kind::Keyword(_)
            | Kind::LiteralType(_)
            | Kind::TypePredicate { .. }
            | Kind::ArrayType(_)
            | Kind::TupleType(_)
            | Kind::TypeLiteral(_)
            | Kind::Function(_)
            | Kind::ThisType => false,
            Kind::UnionType(all) => {
                module.list(all).iter().any(|&member| self.may_name_promise(annotation.to(member)))
            }
            Kind::TypeReference { name, .. } => self
                .declaration(annotation.to(name), SymbolFlags::TYPE)
                .is_none_or(|named| match self.sema.kind(named) {
                    Kind::TypeAlias { body, .. } => self.may_name_promise(named.to(body)),
                    Kind::Interface { .. } | Kind::Class(_) | Kind::Enum { .. } => {
                        let symbol = self.sema.declared_symbol(named);
                        let ty = symbol.map(|symbol| self.sema.named_type(symbol));
                        ty.is_none_or(|ty| {
                            self.sema
                                .declared_property(ty, PropertyKey::named("then"))
                                .found()
                                .is_some()
                        })
                    }
                    _ => true,
                }),
            _ => true,
        }
    }

    fn may_be_promise(&mut self, value: NodeRef) -> bool {
        let module = self.sema.module(value.file);
        match module.kind(value.node) {
            _ if !self.has_step() => true,
            Kind::Call { callee, .. } => {
                match (self.function(value.to(callee)), module.kind(callee)) {
                    (Some(function), _) => self.may_give_promise(function),
                    (None, Kind::Member { name, .. })
                        if self.reads_names
                            && !self.sema.members_with_code(name).is_empty()
                            && effects_by_name(name).is_none() =>
                    {
                        self.members(name).contains(Hazards::IGNORED_RESULT)
                    }
                    _ => true,
                }
            }
            Kind::New { .. }
            | Kind::ImportCall(_)
            | Kind::Ident(_)
            | Kind::Member { .. }
            | Kind::Index { .. }
            | Kind::Cast { .. }
            | Kind::TaggedTemplate { .. } => true,
            Kind::Assign { value: assigned, .. } => self.may_be_promise(value.to(assigned)),
            _ => module.children(value.node).any(|child| {
                evaluates_to(module, value.node, child) && self.may_be_promise(value.to(child))
            }),
        }
    }
}

/// The function or function type that a declaration is, is annotated with, or is set to.
pub(super) fn function_of(sema: &Semantics, declaration: NodeRef) -> Option<NodeRef> {
    let module = sema.module(declaration.file);
    let given = match module.kind(declaration.node) {
        Kind::Variable { annotation, initializer, .. }
        | Kind::Parameter { annotation, initializer, .. }
        | Kind::Property { annotation, initializer, .. } => annotation.or(initializer)?,
        Kind::PropertyAssignment { value, .. } => value,
        _ => declaration.node,
    };
    let is_function = |&node: &NodeId| module.as_function(node).is_some();
    let inner = match module.kind(given) {
        Kind::UnionType(all) => module.list(all).iter().copied().find(is_function),
        Kind::Ident(used) => {
            let named = *module.symbol(used.symbol?).declarations.first()?;
            crate::syntax::constant_value(module, given).or(Some(named)).filter(is_function)
        }
        _ => Some(given).filter(is_function),
    };
    inner.map(|function| declaration.to(function))
}

pub(super) fn is_accessor(sema: &Semantics, member: NodeRef) -> bool {
    let syntax = sema.module(member.file).as_function(member.node);
    syntax.is_some_and(|syntax| matches!(syntax.kind, FunctionKind::Getter | FunctionKind::Setter))
}

/// The function type behind a member's annotation, if that names an alias.
fn aliased_function(sema: &Semantics, member: NodeRef) -> Option<NodeRef> {
    let Kind::Property { annotation: Some(annotation), .. } = sema.kind(member) else {
        return None;
    };
    let Kind::TypeReference { name, .. } = sema.kind(member.to(annotation)) else { return None };
    let alias = *sema.declarations(sema.resolve_as_type(member.to(name))?).first()?;
    aliased(sema, alias)
}

fn aliased(sema: &Semantics, alias: NodeRef) -> Option<NodeRef> {
    let Kind::TypeAlias { body, .. } = sema.kind(alias) else { return None };
    function_of(sema, alias.to(body))
}
