//! Enums, and the constant expressions that give their members values.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use soundcheck_symbols::{BinaryOp, Kind, Name, SymbolFlags, UnaryOp};

use super::literal_of;
use crate::{Cause, Checker, Literal, NodeRef, Origin, SymbolRef, Type, TypeId, Types};

type Constant = Result<Option<Literal>, Cause>;

fn to_int32(value: f64) -> i32 {
    (value % 4_294_967_296.0) as i64 as i32
}

fn arithmetic(operator: BinaryOp, left: f64, right: f64) -> Option<f64> {
    let (bits, other) = (to_int32(left), to_int32(right));
    Some(match operator {
        BinaryOp::Add => left + right,
        BinaryOp::Sub => left - right,
        BinaryOp::Mul => left * right,
        BinaryOp::Div => left / right,
        BinaryOp::Mod => left % right,
        BinaryOp::Exp => left.powf(right),
        BinaryOp::BitOr => (bits | other).into(),
        BinaryOp::BitAnd => (bits & other).into(),
        BinaryOp::BitXor => (bits ^ other).into(),
        BinaryOp::LShift => bits.wrapping_shl(other as u32).into(),
        BinaryOp::RShift => bits.wrapping_shr(other as u32).into(),
        BinaryOp::ZeroFillRShift => (bits as u32).wrapping_shr(other as u32).into(),
        _ => return None,
    })
}

impl Checker<'_> {
    /// The compiler's `getDeclaredTypeOfEnum`.
    pub(super) fn enum_type(&mut self, owner: SymbolRef) -> TypeId {
        let mut members = Types::new();
        for declaration in self.type_declarations(owner) {
            for &member in self.module(declaration.file).members(declaration.node) {
                members.push(self.enum_member_type(declaration.to(member)));
            }
        }
        if members.is_empty() {
            return self.intern(Type::EnumMember {
                owner,
                name: self.program.symbol(owner).name,
                value: None,
                fresh: false,
            });
        }
        self.union(&members)
    }

    pub(super) fn enum_member_type(&mut self, member: NodeRef) -> TypeId {
        let owner = self.parent(member).and_then(|parent| self.program.declared_symbol(parent));
        let (Some(owner), Some(name)) = (owner, self.module(member.file).name(member.node)) else {
            return TypeId::unresolved(Cause::Unsupported);
        };
        let value = match self.member_value(member) {
            Ok(value) => value,
            Err(cause) => return TypeId::unresolved(cause),
        };
        // Members with one value are one type, named after the first of them.
        match self.names_by_value(owner) {
            Ok(names) => {
                let name = value.and_then(|value| names.get(&value).copied()).unwrap_or(name);
                self.intern(Type::EnumMember { owner, name, value, fresh: false })
            }
            Err(cause) => TypeId::unresolved(cause),
        }
    }

    fn names_by_value(&mut self, owner: SymbolRef) -> Result<Rc<FxHashMap<Literal, Name>>, Cause> {
        let compute = |this: &mut Self| {
            let mut names = FxHashMap::default();
            for declaration in this.type_declarations(owner) {
                let module = this.module(declaration.file);
                for &member in module.members(declaration.node) {
                    let value = this.member_value(declaration.to(member));
                    if let (Ok(Some(value)), Some(name)) = (value, module.name(member)) {
                        names.entry(value).or_insert(name);
                    }
                }
            }
            Ok(Rc::new(names))
        };
        self.memo(|this| &mut this.declared.enum_names, owner, compute)
    }

    /// The enum that every member of this type belongs to.
    pub fn enum_of(&self, ty: TypeId) -> Option<SymbolRef> {
        let owner = |&ty: &TypeId| {
            if let Type::EnumMember { owner, .. } = self.get(ty) { Some(owner) } else { None }
        };
        let members = self.union_members(ty);
        owner(&members[0])
            .filter(|&first| members.iter().all(|member| owner(member) == Some(first)))
    }

    pub(crate) fn is_enum_object(&self, ty: TypeId) -> bool {
        matches!(self.get(ty), Type::Object { origin: Origin::Value(symbol), .. } if self.symbol_flags(symbol).contains(SymbolFlags::ENUM))
    }

    /// The compiler's `computeEnumMemberValue`.
    fn member_value(&mut self, member: NodeRef) -> Constant {
        let module = self.module(member.file);
        let Some(owner) = self.parent(member) else { return Ok(None) };
        let members = module.members(owner.node);
        let position = members.binary_search(&member.node).unwrap_or(0);
        let initializer = |at: usize| match module.kind(members[at]) {
            Kind::EnumMember { initializer, .. } => Some((at, initializer?)),
            _ => None,
        };
        let flags = self
            .program
            .declared_symbol(owner)
            .map(|symbol| self.symbol_flags(symbol))
            .unwrap_or_default();
        let counts = !flags.contains(SymbolFlags::AMBIENT) || flags.contains(SymbolFlags::CONST);
        Ok(match (0..=position).rev().find_map(initializer) {
            Some((at, value)) if at == position => self.constant(member.to(value))?,
            _ if !counts => None,
            Some((at, value)) => {
                let start = self.constant(member.to(value))?.and_then(Literal::as_number);
                start.map(|start| Literal::number(start + (position - at) as f64))
            }
            None => Some(Literal::number(position as f64)),
        })
    }

    /// The value of an expression that the compiler can evaluate.
    pub(crate) fn constant(&mut self, node: NodeRef) -> Constant {
        match literal_of(self.kind(node)) {
            Some(value @ (Literal::String(_) | Literal::Number(_))) => Ok(Some(value)),
            Some(_) => Ok(None),
            None => self.memo(
                |this| &mut this.declared.constants,
                node,
                |this| this.evaluate_constant(node),
            ),
        }
    }

    fn evaluate_constant(&mut self, node: NodeRef) -> Constant {
        Ok(match self.kind(node) {
            Kind::Unary { operator, operand } => self
                .constant(node.to(operand))?
                .and_then(Literal::as_number)
                .and_then(|value| match operator {
                    UnaryOp::Plus => Some(Literal::number(value)),
                    UnaryOp::Minus => Some(Literal::number(-value)),
                    UnaryOp::Tilde => Some(Literal::number((!to_int32(value)).into())),
                    _ => None,
                }),
            Kind::Binary { operator, left, right } => {
                let (Some(left), Some(right)) =
                    (self.constant(node.to(left))?, self.constant(node.to(right))?)
                else {
                    return Ok(None);
                };
                match (left.as_number(), right.as_number()) {
                    (Some(left), Some(right)) => {
                        arithmetic(operator, left, right).map(Literal::number)
                    }
                    _ if operator == BinaryOp::Add => {
                        Some(self.joined(&[left.text(), right.text()])?)
                    }
                    _ => None,
                }
            }
            Kind::Template { texts, parts } => {
                let texts = self.template_texts(node, texts);
                let mut pieces = vec![texts[0].as_str()];
                for (&part, after) in self.module(node.file).list(parts).iter().zip(&texts[1..]) {
                    let Some(value) = self.constant(node.to(part))? else { return Ok(None) };
                    pieces.extend([value.text(), after.as_str()]);
                }
                Some(self.joined(&pieces)?)
            }
            _ => self.named_constant(node)?,
        })
    }

    fn joined(&mut self, pieces: &[&str]) -> Result<Literal, Cause> {
        self.spend(pieces.iter().map(|piece| piece.len()).sum::<usize>() / 64)?;
        Ok(Literal::String(Name::new(&pieces.concat())))
    }

    fn named_constant(&mut self, node: NodeRef) -> Constant {
        let found = match self.kind(node) {
            Kind::Ident(_) | Kind::Member { .. } => self.resolve(node, SymbolFlags::VALUE),
            Kind::Index { object, index, .. } => match self.kind(node.to(index)) {
                Kind::String(name) => self
                    .resolve(node.to(object), SymbolFlags::NAMESPACE)
                    .and_then(|owner| self.export(owner, name, SymbolFlags::VALUE)),
                _ => return Ok(None),
            },
            _ => return Ok(None),
        };
        let symbol = match found {
            Err(Cause::UnresolvedImport) => return Err(Cause::UnresolvedImport),
            Err(_) => return Ok(None),
            Ok(symbol) => symbol,
        };
        let declaration = self.program.declarations(symbol)[0];
        match (self.kind(declaration), self.parent(declaration).map(|parent| self.kind(parent))) {
            (Kind::EnumMember { .. }, _) => self.member_value(declaration),
            (_, Some(Kind::Variable { annotation: None, initializer: Some(value), .. }))
                if self.symbol_flags(symbol).contains(SymbolFlags::CONST) =>
            {
                self.constant(declaration.to(value))
            }
            _ => Ok(None),
        }
    }
}
