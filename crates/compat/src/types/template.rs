//! Template literal types and `Uppercase` with its kin.

use soundcheck_symbols::Name;

use crate::{Answer, Casing, Cause, Checker, Literal, Relation, Type, TypeFlags, TypeId, Types};

fn recased(casing: Casing, text: &str) -> String {
    let (first, rest) = text.split_at(text.chars().next().map_or(0, char::len_utf8));
    match casing {
        Casing::Uppercase => text.to_uppercase(),
        Casing::Lowercase => text.to_lowercase(),
        Casing::Capitalize => first.to_uppercase() + rest,
        Casing::Uncapitalize => first.to_lowercase() + rest,
    }
}

/// JavaScript's `Number(text)`, for text that gives a finite number.
pub(crate) fn number_in(text: &str) -> Option<f64> {
    let trimmed = text.trim();
    let value = match radix_of(trimmed) {
        _ if trimmed.is_empty() => (!text.is_empty()).then_some(0.0)?,
        Some((radix, digits)) => {
            u128::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'))? as f64
        }
        None => trimmed.parse().ok()?,
    };
    value.is_finite().then_some(value)
}

fn radix_of(text: &str) -> Option<(u32, &str)> {
    let radix = match text.get(..2)? {
        "0x" | "0X" => 16,
        "0o" | "0O" => 8,
        "0b" | "0B" => 2,
        _ => return None,
    };
    Some((radix, &text[2..]))
}

/// Whether the texts start and end as a template's do. Most that do not match fail here.
fn have_same_ends(texts: &[Name], wanted: &[Name]) -> bool {
    texts[0].as_str().starts_with(wanted[0].as_str())
        && texts[texts.len() - 1].as_str().ends_with(wanted[wanted.len() - 1].as_str())
}

fn is_big_int(text: &str) -> bool {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let (radix, digits) = radix_of(unsigned).unwrap_or((10, unsigned));
    let has_leading_zero = radix == 10 && digits.len() > 1 && digits.starts_with('0');
    !digits.is_empty() && !has_leading_zero && digits.chars().all(|digit| digit.is_digit(radix))
}

impl Checker<'_> {
    /// The compiler's `getTemplateLiteralType`.
    pub fn template(&mut self, texts: &[Name], parts: &[TypeId]) -> TypeId {
        if let Some(&settled) =
            parts.iter().find(|&&part| part.cause().is_some() || part == TypeId::WILDCARD)
        {
            return settled;
        }
        if let Some(at) =
            parts.iter().position(|&part| self.is(part, TypeFlags::UNION | TypeFlags::NEVER))
        {
            let count = parts
                .iter()
                .fold(1_usize, |count, &part| count.saturating_mul(self.union_members(part).len()));
            if let Err(cause) = self.spend(count / 4) {
                return TypeId::unresolved(cause);
            }
            let mut parts = Types::from_slice(parts);
            return self.map_union(parts[at], |this, member| {
                parts[at] = member;
                this.template(texts, &parts)
            });
        }
        let mut flat = (vec![texts[0].to_string()], Types::new());
        if !self.flatten_template(texts, parts, &mut flat) {
            return TypeId::STRING;
        }
        let (texts, parts) = flat;
        if self.spend(texts.iter().map(String::len).sum::<usize>() / 64).is_err() {
            return TypeId::unresolved(Cause::Budget);
        }
        let is_bare = texts.iter().all(String::is_empty);
        match parts[..] {
            [] => self.string_literal(&texts[0]),
            _ if is_bare && parts.iter().all(|&part| part == TypeId::STRING) => TypeId::STRING,
            [only] if is_bare && self.is_pattern(only) => only,
            _ => {
                let texts = self
                    .intern_names(&texts.iter().map(|text| Name::new(text)).collect::<Vec<_>>());
                let parts = self.intern_list(&parts);
                self.intern(Type::Template { texts, parts })
            }
        }
    }

    /// Appends all but the first text. Fails on a part that only `string` can describe.
    fn flatten_template(
        &self,
        texts: &[Name],
        parts: &[TypeId],
        flat: &mut (Vec<String>, Types),
    ) -> bool {
        let append = |flat: &mut (Vec<String>, Types), text: &str| {
            flat.0.last_mut().map(|last| last.push_str(text))
        };
        for (&part, after) in parts.iter().zip(&texts[1..]) {
            match (self.get(part), self.literal_value(part)) {
                (_, Some(value)) => _ = append(flat, value.text()),
                (Type::Null, _) => _ = append(flat, "null"),
                (Type::Undefined, _) => _ = append(flat, "undefined"),
                (Type::Template { texts, parts }, _) => {
                    let texts = self.names(texts);
                    append(flat, texts[0].as_str());
                    self.flatten_template(&texts, self.slice(parts), flat);
                }
                _ if self.is_generic_index(part) || self.is_placeholder(part) => {
                    flat.1.push(part);
                    flat.0.push(String::new());
                }
                _ => return false,
            }
            append(flat, after.as_str());
        }
        true
    }

    fn is_placeholder(&self, ty: TypeId) -> bool {
        if let Type::Intersection(members) = self.get(ty) {
            let members = self.slice(members);
            let is_text = |ty| {
                self.is(ty, TypeFlags::LITERAL | TypeFlags::NULLABLE) || self.is_placeholder(ty)
            };
            return members.iter().any(|&member| is_text(member))
                && members
                    .iter()
                    .all(|&member| is_text(member) || self.is(member, TypeFlags::OBJECT));
        }
        self.is(ty, TypeFlags::ANY | TypeFlags::STRING | TypeFlags::NUMBER | TypeFlags::BIGINT)
            || self.is_pattern(ty)
    }

    /// A template or string mapping with nothing generic in it.
    /// See the compiler's `isPatternLiteralType`.
    pub(crate) fn is_pattern(&self, ty: TypeId) -> bool {
        match self.get(ty) {
            Type::Template { parts, .. } => {
                self.slice(parts).iter().all(|&part| self.is_placeholder(part))
            }
            Type::StringMapping { operand, .. } => self.is_placeholder(operand),
            _ => false,
        }
    }

    /// The compiler's `getStringMappingType`.
    pub(crate) fn string_mapping(&mut self, casing: Casing, operand: TypeId) -> TypeId {
        self.map_union(operand, |this, member| {
            match (this.get(member), this.literal_value(member)) {
                (_, Some(Literal::String(text))) => {
                    this.string_literal(&recased(casing, text.as_str()))
                }
                (Type::Template { texts, parts }, _) => {
                    let (mut texts, mut parts) =
                        (this.names(texts).to_vec(), this.slice(parts).to_vec());
                    let (text_count, part_count) = match casing {
                        Casing::Uppercase | Casing::Lowercase => (texts.len(), parts.len()),
                        _ => (1, usize::from(texts[0] == "")),
                    };
                    texts[..text_count]
                        .iter_mut()
                        .for_each(|text| *text = Name::new(&recased(casing, text.as_str())));
                    parts[..part_count]
                        .iter_mut()
                        .for_each(|part| *part = this.string_mapping(casing, *part));
                    this.template(&texts, &parts)
                }
                (Type::StringMapping { casing: own, .. }, _) if own == casing => member,
                (Type::StringMapping { .. } | Type::String | Type::Any, _) => {
                    this.intern(Type::StringMapping { casing, operand: member })
                }
                _ if this.is_generic_index(member) => {
                    this.intern(Type::StringMapping { casing, operand: member })
                }
                _ if this.is_placeholder(member) => {
                    let operand = this.template(&[Name::new(""); 2], &[member]);
                    this.intern(Type::StringMapping { casing, operand })
                }
                _ => member,
            }
        })
    }

    /// Whether every string of `source` is one of `target`, a template or a string mapping.
    /// See the compiler's `isTypeMatchedByTemplateLiteralType`.
    pub(crate) fn matches_pattern(&mut self, source: TypeId, target: TypeId) -> Answer {
        match self.get(target) {
            Type::Template { parts, .. } => {
                let Some(pieces) = self.split_by_template(source, target) else {
                    return Answer::No;
                };
                Answer::all(
                    pieces
                        .iter()
                        .zip(self.list(parts).iter())
                        .map(|(&piece, &part)| self.fits_placeholder(piece, part)),
                )
            }
            Type::StringMapping { .. } => {
                let (mapped, inner) = self.apply_mappings(source, target);
                Answer::from(mapped == self.regular(source)).and(|| match inner {
                    TypeId::ANY => Answer::Yes,
                    _ if self.is(inner, TypeFlags::STRING | TypeFlags::TEMPLATE) => {
                        self.relate(Relation::Assignable, source, inner)
                    }
                    _ => Answer::No,
                })
            }
            _ => Answer::No,
        }
    }

    /// `source` under the mappings of `target`, and what they wrap.
    fn apply_mappings(&mut self, source: TypeId, target: TypeId) -> (TypeId, TypeId) {
        let Type::StringMapping { casing, operand } = self.get(target) else {
            return (source, target);
        };
        let (mapped, inner) = self.apply_mappings(source, operand);
        (self.string_mapping(casing, mapped), inner)
    }

    /// The compiler's `isValidTypeForTemplateLiteralPlaceholder`.
    fn fits_placeholder(&mut self, piece: TypeId, part: TypeId) -> Answer {
        if let Type::Intersection(members) = self.get(part) {
            let members = self.list(members);
            return Answer::all(
                members
                    .iter()
                    .filter(|&&member| member != TypeId::EMPTY_OBJECT)
                    .map(|&member| self.fits_placeholder(piece, member)),
            );
        }
        if part == TypeId::STRING {
            return Answer::Yes;
        }
        self.relate(Relation::Assignable, piece, part).or(|| {
            match (self.get(piece), self.get(part)) {
                (Type::Literal { value, .. }, Type::Number) => {
                    number_in(value.text()).is_some().into()
                }
                (Type::Literal { value, .. }, Type::BigInt) => is_big_int(value.text()).into(),
                (Type::Template { texts, parts }, _)
                    if self.names(texts).iter().all(|&text| text == "") =>
                {
                    match self.slice(parts)[..] {
                        [only] => self.relate(Relation::Assignable, only, part),
                        _ => Answer::No,
                    }
                }
                _ => Answer::No,
            }
        })
    }

    /// The piece of `source` that each placeholder of the template `target` takes.
    /// See the compiler's `inferTypesFromTemplateLiteralType`.
    pub(crate) fn split_by_template(&mut self, source: TypeId, target: TypeId) -> Option<Types> {
        let Type::Template { texts: wanted, parts: placeholders } = self.get(target) else {
            return None;
        };
        match (self.get(source), self.literal_value(source)) {
            (_, Some(Literal::String(text))) => {
                let wanted = self.names(wanted);
                have_same_ends(&[text], &wanted).then(|| self.split_texts(&[text], &[], &wanted))?
            }
            (Type::Template { texts, parts }, _) if texts == wanted => {
                let (parts, placeholders) = (self.list(parts), self.list(placeholders));
                Some(
                    parts
                        .iter()
                        .zip(placeholders.iter())
                        .map(|(&part, &placeholder)| self.as_piece(part, placeholder))
                        .collect(),
                )
            }
            (Type::Template { texts, parts }, _) => {
                let (texts, wanted) = (self.names(texts), self.names(wanted));
                have_same_ends(&texts, &wanted)
                    .then(|| self.split_texts(&texts, &self.list(parts), &wanted))?
            }
            _ => None,
        }
    }

    fn as_piece(&mut self, part: TypeId, placeholder: TypeId) -> TypeId {
        let (base, wanted) = (self.constraint_or_self(part), self.constraint_or_self(placeholder));
        let is_text = self.is(part, TypeFlags::ANY | TypeFlags::STRING_LIKE);
        if is_text || self.relate(Relation::Assignable, base, wanted) == Answer::Yes {
            return part;
        }
        self.template(&[Name::new(""); 2], &[part])
    }

    /// Each placeholder takes as little as it can, and one character where no text follows it.
    /// See the compiler's `inferFromLiteralPartsToTemplateLiteral`.
    fn split_texts(&mut self, texts: &[Name], parts: &[TypeId], wanted: &[Name]) -> Option<Types> {
        let mut texts: Vec<&str> = texts.iter().map(|text| text.as_str()).collect();
        let last = texts.len() - 1;
        texts[0] = texts[0].strip_prefix(wanted[0].as_str())?;
        texts[last] = texts[last].strip_suffix(wanted[wanted.len() - 1].as_str())?;
        let (mut pieces, mut from) = (Types::new(), (0, 0));
        for delimiter in wanted[1..wanted.len() - 1].iter().map(|text| text.as_str()) {
            let (segment, offset) = from;
            let to = if delimiter.is_empty() {
                match texts[segment][offset..].chars().next() {
                    Some(next) => (segment, offset + next.len_utf8()),
                    None => (segment < last).then_some((segment + 1, 0))?,
                }
            } else {
                (segment..=last).find_map(|at| {
                    let start = if at == segment { offset } else { 0 };
                    Some((at, start + texts[at][start..].find(delimiter)?))
                })?
            };
            pieces.push(self.piece_between(&texts, parts, from, to));
            from = (to.0, to.1 + delimiter.len());
        }
        pieces.push(self.piece_between(&texts, parts, from, (last, texts[last].len())));
        Some(pieces)
    }

    fn piece_between(
        &mut self,
        texts: &[&str],
        parts: &[TypeId],
        from: (usize, usize),
        to: (usize, usize),
    ) -> TypeId {
        let mut inside = texts[from.0..=to.0].to_vec();
        inside[to.0 - from.0] = &texts[to.0][..to.1];
        inside[0] = &inside[0][from.1..];
        self.template(&inside.into_iter().map(Name::new).collect::<Vec<_>>(), &parts[from.0..to.0])
    }
}
