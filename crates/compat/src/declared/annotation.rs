//! From a type node to its type.

use soundcheck_symbols::{Keyword, Kind, List, Modifiers, Name, SymbolFlags};

use crate::{
    Casing, Cause, Checker, Element, ElementKind, Literal, MapperId, NodeRef, Origin,
    ParameterOrigin, SymbolRef, Type, TypeFlags, TypeId, Types, UniqueSymbol,
};

fn keyword_type(keyword: Keyword) -> TypeId {
    match keyword {
        Keyword::Any => TypeId::ANY,
        Keyword::Unknown => TypeId::UNKNOWN,
        Keyword::Never => TypeId::NEVER,
        Keyword::Void => TypeId::VOID,
        Keyword::Undefined => TypeId::UNDEFINED,
        Keyword::Null => TypeId::NULL,
        Keyword::Boolean => TypeId::BOOLEAN,
        Keyword::Number => TypeId::NUMBER,
        Keyword::BigInt => TypeId::BIGINT,
        Keyword::String => TypeId::STRING,
        Keyword::Symbol => TypeId::SYMBOL,
        Keyword::Object => TypeId::NON_PRIMITIVE,
        Keyword::Intrinsic => TypeId::unresolved(Cause::Unsupported),
    }
}

/// The value of a literal node.
pub(crate) fn literal_of(kind: Kind) -> Option<Literal> {
    match kind {
        Kind::String(text) => Some(Literal::String(text)),
        Kind::Number(value) => Some(Literal::number(value)),
        Kind::BigInt(digits) => Some(Literal::BigInt(digits)),
        Kind::Boolean(value) => Some(Literal::Boolean(value)),
        _ => None,
    }
}

impl Checker<'_> {
    pub fn type_of_annotation(&mut self, node: NodeRef) -> TypeId {
        if let Kind::Keyword(keyword) = self.kind(node) {
            return keyword_type(keyword);
        }
        self.memo(
            |this| &mut this.declared.annotations,
            node,
            |this| this.compute_annotation(node).unwrap_or_else(TypeId::unresolved),
        )
    }

    /// The types of a list of type nodes in the file of `at`.
    pub fn types_of_annotations(&mut self, at: NodeRef, list: List) -> Types {
        self.module(at.file)
            .list(list)
            .iter()
            .map(|&item| self.type_of_annotation(at.to(item)))
            .collect()
    }

    /// The compiler's `getTypeFromTypeNode`.
    fn compute_annotation(&mut self, node: NodeRef) -> Result<TypeId, Cause> {
        Ok(match self.kind(node) {
            Kind::TypeReference { name, arguments } => {
                let symbol = self.resolve(node.to(name), SymbolFlags::TYPE)?;
                self.type_reference(node, symbol, arguments)
            }
            Kind::ImportType { specifier, path, arguments, is_typeof } => {
                let meaning = if is_typeof { SymbolFlags::VALUE } else { SymbolFlags::TYPE };
                let symbol = match path {
                    Some(path) => self.resolve(node.to(path), meaning)?,
                    None => self.program.whole_module(
                        self.program.imported_module(node.file, specifier)?,
                        meaning,
                    )?,
                };
                if !is_typeof {
                    return Ok(self.type_reference(node, symbol, arguments));
                }
                let value = self.type_of_symbol(symbol);
                self.with_type_arguments(value, node, arguments)
            }
            Kind::TypeQuery { subject, arguments } => {
                let value = self.type_of_expression(node.to(subject));
                let value = self.with_type_arguments(value, node, arguments);
                let value = self.widen(value);
                self.regular(value)
            }
            Kind::LiteralType(value) => {
                self.literal(literal_of(self.kind(node.to(value))).ok_or(Cause::Unsupported)?)
            }
            Kind::ThisType => self.this_type_at(node).ok_or(Cause::Unsupported)?,
            Kind::UniqueSymbol => {
                self.parent(node).map_or(TypeId::SYMBOL, |owner| self.unique_symbol(owner))
            }
            Kind::TypePredicate { asserts, .. } => {
                if asserts {
                    TypeId::VOID
                } else {
                    TypeId::BOOLEAN
                }
            }
            Kind::InferType(parameter) => self.type_parameter(node.to(parameter)),
            Kind::TypeLiteral(List::EMPTY) => TypeId::EMPTY_OBJECT,
            Kind::TypeLiteral(_) => {
                let mapper = self.environment(&[node]);
                self.intern(Type::Object { origin: Origin::TypeLiteral(node), mapper })
            }
            Kind::Function(_) => self.type_of_function(node),
            Kind::MappedType { .. } => {
                let mapper = self.environment(&[node]);
                self.intern(Type::Mapped { node, mapper })
            }
            Kind::ConditionalType { .. } => {
                let mapper = self.environment(&[node]);
                self.conditional(node, mapper)
            }
            _ => self.type_operation(node)?,
        })
    }

    fn type_operation(&mut self, node: NodeRef) -> Result<TypeId, Cause> {
        Ok(match self.kind(node) {
            Kind::ArrayType(_) | Kind::TupleType(_) => self.list_type(node, false),
            Kind::ReadonlyType(list) => self.list_type(node.to(list), true),
            Kind::UnionType(members) => {
                let members = self.types_of_annotations(node, members);
                self.union(&members)
            }
            Kind::IntersectionType(members) => match self.types_of_annotations(node, members)[..] {
                [wide, TypeId::EMPTY_OBJECT] | [TypeId::EMPTY_OBJECT, wide]
                    if self.is(wide, TypeFlags::STRING | TypeFlags::NUMBER | TypeFlags::BIGINT)
                        || self.is_pattern(wide) =>
                {
                    self.kept_intersection(&[wide, TypeId::EMPTY_OBJECT])
                }
                ref members => self.intersection(members),
            },
            Kind::KeyOf(operand) => {
                let operand = self.type_of_annotation(node.to(operand));
                self.key_of(operand)
            }
            Kind::IndexedAccessType { object, index } => {
                let (object, index) = (
                    self.type_of_annotation(node.to(object)),
                    self.type_of_annotation(node.to(index)),
                );
                let value = self.try_indexed_access(object, index).ok_or(Cause::Unsupported)?;
                if self.union_members(value).contains(&TypeId::MISSING) {
                    self.or_undefined(value)
                } else {
                    value
                }
            }
            Kind::TemplateType { texts, parts } => {
                let texts = self.template_texts(node, texts);
                let parts = self.types_of_annotations(node, parts);
                self.template(&texts, &parts)
            }
            _ => return Err(Cause::Unsupported),
        })
    }

    pub(crate) fn template_texts(&self, at: NodeRef, texts: List) -> Vec<Name> {
        let text = |&text| {
            if let Kind::String(text) = self.kind(at.to(text)) { text } else { Name::new("") }
        };
        self.module(at.file).list(texts).iter().map(text).collect()
    }

    fn list_type(&mut self, node: NodeRef, readonly: bool) -> TypeId {
        match self.kind(node) {
            Kind::ArrayType(element) => {
                let element = self.type_argument(node.to(element));
                self.array_of(element, readonly)
            }
            Kind::TupleType(elements) => {
                let elements = self.module(node.file).list(elements).iter();
                let elements: Vec<_> =
                    elements.map(|&element| self.tuple_element(node.to(element))).collect();
                self.tuple(&elements, readonly)
            }
            _ => self.type_of_annotation(node),
        }
    }

    fn tuple_element(&mut self, node: NodeRef) -> Element {
        let Kind::TupleElement { modifiers, label, annotation } = self.kind(node) else {
            return Element::new(ElementKind::Variadic, TypeId::unresolved(Cause::Unsupported));
        };
        let annotation = node.to(annotation);
        let (kind, ty) = match self.kind(annotation) {
            Kind::ArrayType(item) if modifiers.contains(Modifiers::REST) => {
                (ElementKind::Rest, self.type_argument(node.to(item)))
            }
            _ if modifiers.contains(Modifiers::REST) => {
                (ElementKind::Variadic, self.type_of_annotation(annotation))
            }
            _ if modifiers.contains(Modifiers::OPTIONAL) => {
                (ElementKind::Optional, self.type_argument(annotation))
            }
            _ => (ElementKind::Required, self.type_argument(annotation)),
        };
        Element { kind, label, ty }
    }

    fn type_reference(&mut self, node: NodeRef, symbol: SymbolRef, arguments: List) -> TypeId {
        let is_nominal =
            self.symbol_flags(symbol).intersects(SymbolFlags::CLASS | SymbolFlags::INTERFACE);
        let written = self.module(node.file).list(arguments);
        if is_nominal && let Some(defaults) = self.plain_defaults(symbol, written.len()) {
            let parts = written.iter().map(|&argument| node.to(argument)).chain(defaults);
            let arguments: Types = parts.map(|argument| self.argument_of(node, argument)).collect();
            return self.apply_symbol(symbol, &arguments);
        }
        let arguments = self.types_of_annotations(node, arguments);
        self.apply_symbol(symbol, &arguments)
    }

    /// The defaults after the first `given` parameters, unless one depends on a type parameter.
    fn plain_defaults(&mut self, symbol: SymbolRef, given: usize) -> Option<Vec<NodeRef>> {
        let parameters = self.own_parameters(symbol);
        let plain_default = |&parameter: &TypeId| {
            let Type::Parameter { origin: ParameterOrigin::Declared(node), .. } =
                self.get(parameter)
            else {
                return None;
            };
            let Kind::TypeParameter { default, .. } = self.kind(node) else { return None };
            Some(node.to(default?))
                .filter(|&default| self.environment(&[default]) == MapperId::EMPTY)
        };
        parameters.get(given..)?.iter().map(plain_default).collect()
    }

    /// The type that `Name<arguments>` means. Missing arguments take their defaults.
    /// See the compiler's `getTypeReferenceType`.
    pub fn apply_symbol(&mut self, symbol: SymbolRef, arguments: &[TypeId]) -> TypeId {
        let flags = self.symbol_flags(symbol);
        if !flags.intersects(SymbolFlags::CLASS | SymbolFlags::INTERFACE | SymbolFlags::TYPE_ALIAS)
        {
            return self.declared_type(symbol);
        }
        let parameters = self.own_parameters(symbol);
        let arguments = self.fill_arguments(&parameters, arguments);
        if !flags.contains(SymbolFlags::TYPE_ALIAS) {
            let mut all = self.outer_parameters_of(symbol);
            all.extend(arguments);
            return self.reference(symbol, &all);
        }
        if let Some(intrinsic) = self.intrinsic(symbol, &arguments) {
            return intrinsic;
        }
        let (declared, mapper) =
            (self.declared_type(symbol), self.mapper_of(&parameters, &arguments));
        self.instantiate(declared, mapper)
    }

    fn intrinsic(&mut self, alias: SymbolRef, arguments: &[TypeId]) -> Option<TypeId> {
        if !self.is_library(alias.file) {
            return None;
        }
        let casing = match self.program.symbol(alias).name.as_str() {
            "BuiltinIteratorReturn" if self.options.strict_builtin_iterator_return => {
                return Some(TypeId::UNDEFINED);
            }
            "BuiltinIteratorReturn" => return Some(TypeId::ANY),
            "NoInfer" => return Some(self.no_infer(*arguments.first()?)),
            "Uppercase" => Casing::Uppercase,
            "Lowercase" => Casing::Lowercase,
            "Capitalize" => Casing::Capitalize,
            "Uncapitalize" => Casing::Uncapitalize,
            _ => return None,
        };
        Some(self.string_mapping(casing, *arguments.first()?))
    }

    /// The `unique symbol` of a variable or property.
    pub(crate) fn unique_symbol(&mut self, declaration: NodeRef) -> TypeId {
        let symbol = self
            .well_known_name(declaration)
            .map_or(UniqueSymbol::Declared(declaration), UniqueSymbol::WellKnown);
        self.intern(Type::UniqueSymbol(symbol))
    }

    /// The name of a member of `SymbolConstructor`.
    pub(super) fn well_known_name(&self, member: NodeRef) -> Option<Name> {
        let module = self.module(member.file);
        let owner = module.name(module.parent(member.node)?)?;
        module.name(member.node).filter(|_| owner == "SymbolConstructor")
    }
}
