//! Types in the notation of `tests/oracle/describe.mjs`, which writes the compiler's.

use soundcheck_compat::{
    Answer, Cause, Checker, ElementKind, Literal, Origin, ParameterOrigin, PropertyKey,
    SignatureId, SignatureKind, SymbolRef, Type, TypeFlags, TypeId,
};
use soundcheck_symbols::{Name, SymbolFlags};

const DEPTH: usize = 2;
const MAX_PROPERTIES: usize = 40;
const MAX_REDUCED: usize = 24;

type Description = Result<String, Cause>;

/// Fails if a part that the notation shows is unresolved.
pub fn describe(checker: &mut Checker, ty: TypeId) -> Description {
    Describer { checker }.describe(ty, DEPTH)
}

struct Describer<'c, 'p> {
    checker: &'c mut Checker<'p>,
}

fn sorted(mut texts: Vec<String>) -> Vec<String> {
    texts.sort();
    texts.dedup();
    texts
}

impl Describer<'_, '_> {
    fn each(&mut self, types: &[TypeId], depth: usize) -> Result<Vec<String>, Cause> {
        types.iter().map(|&ty| self.describe(ty, depth)).collect()
    }

    fn without_subtypes(&mut self, members: &[TypeId]) -> Result<Vec<TypeId>, Cause> {
        let is_object =
            |&member: &TypeId| self.checker.is(member, TypeFlags::OBJECT | TypeFlags::INTERSECTION);
        let (objects, mut kept): (Vec<_>, _) =
            (members.iter().copied().filter(is_object).collect(), Vec::new());
        for &member in members {
            let mut fits = |source, target| {
                self.checker.start_query();
                self.checker.is_assignable(source, target)
            };
            let others =
                objects.iter().filter(|&&other| other != member && objects.len() <= MAX_REDUCED);
            let is_covered =
                Answer::any(others.map(|&other| fits(member, other).and(|| !fits(other, member))));
            kept.extend((!is_covered.decided()?).then_some(member));
        }
        Ok(kept)
    }

    fn compound(&mut self, members: &[TypeId], operator: &str, depth: usize) -> Description {
        Ok(match &sorted(self.each(members, depth)?)[..] {
            [only] => only.clone(),
            members => format!("({})", members.join(operator)),
        })
    }

    fn describe(&mut self, ty: TypeId, depth: usize) -> Description {
        self.checker.start_query();
        let ty = self.checker.reduced(ty);
        Ok(match self.checker.get(ty.resolved()?) {
            Type::Union(members) => {
                let members = self.without_subtypes(&self.checker.list(members))?;
                self.compound(&members, " | ", depth)?
            }
            Type::Intersection(members) => {
                self.compound(&self.checker.list(members), " & ", depth)?
            }
            Type::EnumMember { value, .. } => {
                format!("enum {}", value.map_or("computed", Literal::text))
            }
            Type::Literal { value: Literal::String(text), .. } => format!("'{text}'"),
            Type::UniqueSymbol(_) => "unique symbol".to_owned(),
            Type::Parameter { origin: ParameterOrigin::Unconstrained(inner), .. }
            | Type::NoInfer(inner) => self.describe(inner, depth)?,
            Type::KeyOf(operand) => format!("keyof {}", self.describe(operand, depth)?),
            Type::IndexedAccess { object, index } => {
                format!("{}[{}]", self.describe(object, depth)?, self.describe(index, depth)?)
            }
            Type::Conditional { .. } => "conditional".to_owned(),
            Type::StringMapping { casing, operand } => {
                format!("{casing:?}({})", self.describe(operand, depth)?)
            }
            Type::Template { parts, .. } => {
                format!("template({})", self.each(&self.checker.list(parts), depth)?.join(", "))
            }
            Type::Tuple { .. } if depth == 0 => "[]".to_owned(),
            Type::Tuple { readonly, .. } => self.tuple(ty, readonly, depth - 1)?,
            Type::Reference { target, .. } => self.reference(ty, target, depth)?,
            Type::Object { .. } | Type::Mapped { .. } | Type::Synthetic(_) => match depth {
                0 => "{}".to_owned(),
                _ => self.object(ty, depth - 1)?,
            },
            _ => self.checker.print(ty),
        })
    }

    fn tuple(&mut self, ty: TypeId, readonly: bool, depth: usize) -> Description {
        let mut elements = Vec::new();
        for element in self.checker.tuple_elements(ty) {
            let mark = match element.kind {
                ElementKind::Required => "",
                ElementKind::Optional => "?",
                ElementKind::Rest | ElementKind::Variadic => "...",
            };
            elements.push(format!("{mark}{}", self.describe(element.ty, depth)?));
        }
        Ok(format!("{}[{}]", if readonly { "readonly " } else { "" }, elements.join(", ")))
    }

    fn reference(&mut self, ty: TypeId, target: SymbolRef, depth: usize) -> Description {
        let first = self.checker.program.declarations(target)[0];
        let name = self.checker.module(first.file).name(first.node).map_or("class", Name::as_str);
        let own = self.checker.own_parameters(target).len();
        if depth == 0 || own == 0 {
            return Ok(name.to_owned());
        }
        let declared = self.checker.declared_type(target);
        let end = self.checker.type_arguments(declared).len();
        let arguments = self.checker.type_arguments(ty);
        Ok(format!("{name}<{}>", self.each(&arguments[end - own..end], depth - 1)?.join(", ")))
    }

    fn object(&mut self, ty: TypeId, depth: usize) -> Description {
        let named = SymbolFlags::CLASS | SymbolFlags::ENUM | SymbolFlags::VALUE_MODULE;
        match self.checker.get(ty) {
            Type::Object { origin: Origin::GlobalThis, .. } => return Ok("typeof".to_owned()),
            Type::Object { origin: Origin::Value(symbol), .. }
                if self.checker.program.flags(symbol).intersects(named) =>
            {
                return Ok("typeof".to_owned());
            }
            _ if self.checker.is_generic_mapped(ty) => return Ok("mapped".to_owned()),
            _ => {}
        }
        let (shape, mut members) = (self.checker.shape(ty), Vec::new());
        shape.incomplete.map_or(Ok(()), Err)?;
        for property in shape.properties.values() {
            let name =
                if let PropertyKey::Name(name) = property.key { name.as_str() } else { "[symbol]" };
            let mut member = format!("{name}{}: ", if property.is_optional() { "?" } else { "" });
            if shape.properties.len() <= MAX_PROPERTIES {
                let value = self.checker.property_type(property);
                let value = if property.is_optional() {
                    self.checker.union(&[value, TypeId::UNDEFINED])
                } else {
                    value
                };
                member += &self.describe(value, depth)?;
            }
            members.push(member);
        }
        for index in &shape.indexes {
            let value = self.checker.force(index.value);
            let [key, value] = [index.key, value].map(|part| self.describe(part, depth));
            members.push(format!("[{}]: {}", key?, value?));
        }
        for (kind, prefix) in [(SignatureKind::Call, ""), (SignatureKind::Construct, "new ")] {
            for &signature in shape.signatures(kind) {
                members.push(format!("{prefix}{}", self.signature(signature, depth)?));
            }
        }
        Ok(format!("{{{}}}", sorted(members).join("; ")))
    }

    fn signature(&mut self, id: SignatureId, depth: usize) -> Description {
        let signature = self.checker.signature(id);
        let parameters: Vec<_> = (0..self.checker.parameter_count(&signature))
            .map(|position| self.checker.type_at(&signature, position).unwrap_or(TypeId::ANY))
            .collect();
        let result = self.checker.return_type(id);
        let parameters = self.each(&parameters, depth)?.join(", ");
        Ok(format!("({parameters}) => {}", self.describe(result, depth)?))
    }
}
