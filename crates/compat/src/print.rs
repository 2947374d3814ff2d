//! Types and reasons in words, for findings.

use soundcheck_symbols::{Name, SymbolFlags};

use crate::{
    Checker, Element, ElementKind, Fault, Literal, Origin, ParameterOrigin, PropertyKey, Reason,
    SignatureId, SignatureKind, Step, SymbolRef, Type, TypeFlags, TypeId, UniqueSymbol,
};

/// Levels of nesting that are shown.
const DEPTH: usize = 4;
/// Members of one union or object that are shown.
const WIDTH: usize = 6;
/// A longer text is printed again with fewer levels.
const COMFORTABLE_LENGTH: usize = 80;
const LONGEST_LITERAL: usize = 60;

fn shortened(mut parts: Vec<String>, separator: &str, total: usize) -> String {
    parts.truncate(WIDTH);
    if total > parts.len() {
        parts.push("...".to_owned());
    }
    parts.join(separator)
}

fn quoted(text: &str) -> String {
    match text.char_indices().nth(LONGEST_LITERAL) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}

impl Checker<'_> {
    /// The type much as an editor shows it, cut short where it is large.
    pub fn print(&mut self, ty: TypeId) -> String {
        self.start_query();
        let mut text = self.print_to(ty, DEPTH);
        for depth in (1..DEPTH).rev() {
            if text.len() > COMFORTABLE_LENGTH {
                text = self.print_to(ty, depth);
            }
        }
        text
    }

    pub fn print_key(&self, key: PropertyKey) -> String {
        match key {
            PropertyKey::Name(name) | PropertyKey::Private(name, _) => name.to_string(),
            PropertyKey::Symbol(symbol) => format!("[{}]", self.symbol_name(symbol)),
        }
    }

    fn symbol_name(&self, symbol: UniqueSymbol) -> String {
        match symbol {
            UniqueSymbol::WellKnown(name) => format!("Symbol.{name}"),
            UniqueSymbol::Declared(node) => {
                self.module(node.file).name(node.node).map_or("symbol", Name::as_str).to_owned()
            }
        }
    }

    fn name_of(&self, symbol: SymbolRef) -> &'static str {
        self.program.symbol(symbol).name.as_str()
    }

    fn print_to(&mut self, ty: TypeId, depth: usize) -> String {
        if let Some((alias, arguments)) = self.alias_of(ty) {
            return self.print_applied(alias, &arguments, depth);
        }
        let word = match self.get(ty) {
            Type::Unresolved(_) | Type::Lazy { .. } => "?",
            Type::Any => "any",
            Type::Unknown => "unknown",
            Type::Never => "never",
            Type::Void => "void",
            Type::Undefined => "undefined",
            Type::Null => "null",
            Type::String => "string",
            Type::Number => "number",
            Type::BigInt => "bigint",
            Type::Symbol => "symbol",
            Type::NonPrimitive => "object",
            Type::Literal { value: Literal::String(text), .. } => return quoted(text.as_str()),
            Type::Literal { value: Literal::BigInt(digits), .. } => return format!("{digits}n"),
            Type::Literal { value, .. } => value.text(),
            Type::EnumMember { owner, name, .. } => {
                return format!("{}.{name}", self.name_of(owner));
            }
            Type::UniqueSymbol(symbol) => return format!("typeof {}", self.symbol_name(symbol)),
            Type::Object { origin: Origin::GlobalThis, .. } => "typeof globalThis",
            Type::Object { origin: Origin::Value(owner), .. }
                if !self.program.flags(owner).contains(SymbolFlags::FUNCTION) =>
            {
                return format!("typeof {}", self.name_of(owner));
            }
            Type::Parameter { origin: ParameterOrigin::Declared(node), .. } => {
                self.module(node.file).name(node.node).map_or("T", Name::as_str)
            }
            Type::Parameter { origin: ParameterOrigin::This(_), .. } => "this",
            Type::Parameter { .. } => "T",
            Type::Reference { target, .. } if !self.is_array(ty) => {
                let (outer, own) =
                    (self.outer_parameters_of(target).len(), self.own_parameters(target).len());
                let arguments = self.type_arguments(ty);
                return self.print_applied(
                    target,
                    arguments.get(outer..outer + own).unwrap_or_default(),
                    depth,
                );
            }
            Type::Synthetic(_)
            | Type::Mapped { .. }
            | Type::Intersection(_)
            | Type::Object { origin: Origin::TypeLiteral(_), .. }
                if depth == 0 =>
            {
                "{ ... }"
            }
            _ if depth == 0 => "...",
            _ => return self.print_composite(ty, depth - 1),
        };
        word.to_owned()
    }

    fn print_applied(&mut self, generic: SymbolRef, arguments: &[TypeId], depth: usize) -> String {
        let name = self.name_of(generic);
        match depth.checked_sub(1) {
            _ if arguments.is_empty() => name.to_owned(),
            Some(depth) => format!("{name}<{}>", self.print_each(arguments, ", ", depth)),
            None => format!("{name}<...>"),
        }
    }

    fn print_each(&mut self, types: &[TypeId], separator: &str, depth: usize) -> String {
        let print = if separator == ", " { Self::print_to } else { Self::print_operand };
        shortened(
            types.iter().take(WIDTH).map(|&ty| print(self, ty, depth)).collect(),
            separator,
            types.len(),
        )
    }

    /// In parentheses where an operator would otherwise bind to a part of it.
    fn print_operand(&mut self, ty: TypeId, depth: usize) -> String {
        let text = self.print_to(ty, depth);
        let is_loose = self.is(ty, TypeFlags::COMPOUND | TypeFlags::KEY_OF) && text.contains(' ');
        if is_loose || text.starts_with(['(', '<']) || text.starts_with("new ") {
            format!("({text})")
        } else {
            text
        }
    }

    fn print_composite(&mut self, ty: TypeId, depth: usize) -> String {
        let readonly = if self.is_readonly_list(ty) { "readonly " } else { "" };
        match self.get(ty) {
            Type::Union(_) => self.print_union(ty, depth + 1),
            Type::Intersection(members) => self.print_each(&self.list(members), " & ", depth),
            Type::Reference { .. } => {
                let element = self.array_element(ty).unwrap_or(TypeId::ANY);
                format!("{readonly}{}[]", self.print_operand(element, depth))
            }
            Type::Tuple { .. } => {
                let elements = self.tuple_elements(ty);
                let shown =
                    elements.iter().take(WIDTH).map(|it| self.print_element(it, depth)).collect();
                format!("{readonly}[{}]", shortened(shown, ", ", elements.len()))
            }
            Type::KeyOf(operand) => format!("keyof {}", self.print_operand(operand, depth)),
            Type::NoInfer(operand) => self.print_to(operand, depth),
            Type::IndexedAccess { object, index } => {
                format!("{}[{}]", self.print_operand(object, depth), self.print_to(index, depth))
            }
            Type::StringMapping { casing, operand } => {
                format!("{casing:?}<{}>", self.print_to(operand, depth))
            }
            Type::Template { texts, parts } => {
                let (texts, parts) = (self.names(texts), self.list(parts));
                let spans = parts
                    .iter()
                    .zip(&texts[1..])
                    .map(|(&part, after)| format!("${{{}}}{after}", self.print_to(part, depth)));
                format!("`{}{}`", texts[0], spans.collect::<String>())
            }
            Type::Conditional { node, .. } => self.print_source(node),
            Type::Mapped { node, .. } if self.is_generic_mapped(ty) => self.print_source(node),
            _ => self.print_object(ty, depth),
        }
    }

    fn print_source(&self, node: crate::NodeRef) -> String {
        let words: Vec<_> = self
            .module(node.file)
            .source(node.node)
            .split_whitespace()
            .map(str::to_owned)
            .collect();
        let total = words.len();
        shortened(words, " ", total)
    }

    /// Sorted by text, since the order of ids depends on what else has been checked.
    /// A wide union is named in many findings, and is expensive to sort.
    fn print_union(&mut self, ty: TypeId, depth: usize) -> String {
        if let Some(known) = self.printed_unions.get(&(ty, depth)) {
            return known.clone();
        }
        let text = self.print_members(ty, depth);
        self.printed_unions.insert((ty, depth), text.clone());
        text
    }

    fn print_members(&mut self, ty: TypeId, depth: usize) -> String {
        let mut left = self.union_members(ty).to_vec();
        left.iter_mut().for_each(|it| *it = self.regular(*it));
        let mut parts = Vec::new();
        while let Some(member) = left.pop() {
            let whole = self.base_of_literal(member);
            let siblings = self.union_members(whole);
            let is_whole = siblings.len() > 1
                && siblings.len() <= left.len() + 1
                && siblings.iter().all(|it| *it == member || left.contains(it));
            let text = match self.enum_of(member) {
                _ if !is_whole => self.print_operand(member, depth - 1),
                Some(owner) => self.name_of(owner).to_owned(),
                None => "boolean".to_owned(),
            };
            left.retain(|it| !is_whole || !self.contains_type(&siblings, *it));
            parts.push((self.is(member, TypeFlags::NULLABLE), text));
            if parts.len() > 20 * WIDTH {
                break;
            }
        }
        let total = parts.len();
        parts.sort();
        parts.dedup();
        shortened(parts.into_iter().map(|(_, text)| text).collect(), " | ", total)
    }

    fn print_element(&mut self, element: &Element, depth: usize) -> String {
        match element.kind {
            ElementKind::Required => self.print_to(element.ty, depth),
            ElementKind::Rest => format!("...{}[]", self.print_operand(element.ty, depth)),
            ElementKind::Variadic => format!("...{}", self.print_to(element.ty, depth)),
            ElementKind::Optional => {
                let present = self.without_optionality(element.ty);
                format!("{}?", self.print_operand(present, depth))
            }
        }
    }

    fn print_object(&mut self, ty: TypeId, depth: usize) -> String {
        let shape = self.shape(ty);
        let total = shape.properties.len()
            + shape.indexes.len()
            + shape.calls.len()
            + shape.constructs.len();
        let calls = shape
            .calls
            .iter()
            .map(|&it| ("", it))
            .chain(shape.constructs.iter().map(|&it| ("new ", it)));
        let arrow = if total == 1 { " => " } else { ": " };
        let mut members: Vec<_> = calls
            .take(WIDTH)
            .map(|(new, it)| format!("{new}{}", self.print_signature(it, arrow, depth)))
            .collect();
        if let ([only], 1) = (&members[..], total) {
            return only.clone();
        }
        for index in &shape.indexes {
            let value = self.force(index.value);
            members.push(format!(
                "[key: {}]: {}",
                self.print_to(index.key, depth),
                self.print_to(value, depth)
            ));
        }
        for property in shape.properties.values().take(WIDTH) {
            let value = self.force(property.ty);
            let (readonly, optional) = (
                if property.is_readonly() { "readonly " } else { "" },
                if property.is_optional() { "?" } else { "" },
            );
            let value = if property.is_optional() && !self.options.exact_optional_property_types {
                self.without(value, TypeFlags::UNDEFINED)
            } else {
                value
            };
            members.push(format!(
                "{readonly}{}{optional}: {}",
                self.print_key(property.key),
                self.print_to(value, depth)
            ));
        }
        if total == 0 {
            "{}".to_owned()
        } else {
            format!("{{ {} }}", shortened(members, "; ", total))
        }
    }

    fn print_signature(&mut self, id: SignatureId, arrow: &str, depth: usize) -> String {
        let signature = self.signature(id);
        let parameter = |(position, parameter): (usize, &crate::Parameter)| {
            let ty = self.force(parameter.ty);
            let rest = if position == signature.plain_count() { "..." } else { "" };
            let optional = if parameter.optional { "?" } else { "" };
            format!(
                "{rest}{}{optional}: {}",
                self.parameter_name(id, position),
                self.print_to(ty, depth)
            )
        };
        let parameters =
            signature.parameters.iter().enumerate().take(WIDTH).map(parameter).collect();
        let generics = match signature.type_parameters[..] {
            [] => String::new(),
            ref all => format!("<{}>", self.print_each(all, ", ", depth)),
        };
        let returned = self.return_type(id);
        format!(
            "{generics}({}){arrow}{}",
            shortened(parameters, ", ", signature.parameters.len()),
            self.print_to(returned, depth)
        )
    }

    /// The name or pattern of the parameter that takes a position, or `_` if it has none.
    pub fn parameter_name(&self, id: SignatureId, position: usize) -> String {
        let signature = self.signature(id);
        let declaration = signature
            .parameters
            .get(position)
            .or(signature.parameters.last())
            .and_then(|it| it.declaration);
        let pattern = declaration.and_then(|parameter| {
            let module = self.module(parameter.file);
            Some(module.source(module.name_node(parameter.node)?))
        });
        // The range of a name may include its annotation.
        match declaration.and_then(|parameter| self.module(parameter.file).name(parameter.node)) {
            Some(name) => name.to_string(),
            None => pattern.unwrap_or("_").split_whitespace().collect::<Vec<_>>().join(" "),
        }
    }

    /// One sentence that walks down to the member at fault.
    pub fn describe(&mut self, reason: &Reason) -> String {
        let places: Vec<_> = reason.steps.iter().map(|step| self.describe_step(step)).collect();
        let fault = self.describe_fault(reason);
        if places.is_empty() { fault } else { format!("in {}: {fault}", places.join(", then ")) }
    }

    fn describe_step(&mut self, step: &Step) -> String {
        match *step {
            Step::Property { target, .. } => format!("`{}`", self.print_key(target.key)),
            Step::Parameter { position, source, .. } => {
                format!("parameter `{}`", self.parameter_name(source, position))
            }
            Step::This => "the `this` parameter".to_owned(),
            Step::Return => "the result".to_owned(),
            Step::Element(None) => "the elements".to_owned(),
            Step::Element(Some(position)) => format!("element {position}"),
            Step::Index(key) => format!("the `{}` index", self.print(key)),
            Step::TypeArgument(position) => format!("type argument {}", position + 1),
            Step::Write => "a write to it".to_owned(),
        }
    }

    /// What is wrong with the innermost pair, without the way there.
    pub fn describe_fault(&mut self, reason: &Reason) -> String {
        let (source, target) = (self.print(reason.source), self.print(reason.target));
        match reason.fault {
            Fault::Mismatch => format!("`{source}` is not assignable to `{target}`"),
            Fault::MissingProperty(it) => {
                format!("`{source}` has no `{}`, which `{target}` requires", self.print_key(it.key))
            }
            Fault::OptionalProperty(it) => format!(
                "`{}` is optional in `{source}` but required in `{target}`",
                self.print_key(it.key)
            ),
            Fault::Visibility(it) => format!(
                "`{}` is private or protected, and `{source}` and `{target}` do not share it",
                self.print_key(it.key)
            ),
            Fault::ExcessProperty(it) => format!("`{target}` has no `{}`", self.print_key(it.key)),
            Fault::NoCommonProperty => {
                format!("`{source}` has none of the properties of `{target}`")
            }
            Fault::MissingSignature(SignatureKind::Call) => {
                format!("`{source}` cannot be called, but `{target}` can")
            }
            Fault::MissingSignature(SignatureKind::Construct) => {
                format!("`{source}` is not a constructor, but `{target}` is")
            }
            Fault::MissingIndex(key) => format!(
                "`{source}` has no `{}` index signature, which `{target}` requires",
                self.print(key)
            ),
            Fault::Arity => {
                format!("`{source}` needs more arguments than callers of `{target}` pass")
            }
            Fault::Predicate => {
                format!("`{source}` is not the type guard that `{target}` promises")
            }
            Fault::Constructor => format!(
                "the constructor of `{source}` is abstract or hidden, but that of `{target}` is not"
            ),
            Fault::Length => format!("`{source}` does not have the elements that `{target}` has"),
            Fault::ReadonlyList => format!("`{source}` is read-only, but `{target}` is mutable"),
            Fault::LostReadonly(it) => format!(
                "`{}` is read-only in `{source}` but can be written through `{target}`",
                self.print_key(it.key)
            ),
        }
    }
}
