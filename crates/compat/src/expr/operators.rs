//! Operators, templates and `import()`.

use soundcheck_symbols::{AssignOp, BinaryOp, Kind, List, Name, SymbolFlags, UnaryOp};

use super::{CheckMode, Typed};
use crate::narrow::Facts;
use crate::{Answer, Cause, Checker, Global, Literal, NodeRef, TypeFlags, TypeId, Types};

const TYPEOF_RESULTS: [&str; 8] =
    ["string", "number", "bigint", "boolean", "symbol", "undefined", "object", "function"];

impl Checker<'_> {
    pub(super) fn type_of_operation(&mut self, node: NodeRef, mode: CheckMode) -> Typed {
        match self.kind(node) {
            Kind::Unary { operator, operand } => self.type_of_unary(operator, node.to(operand)),
            Kind::Update(operand) => self.numeric_result(&[node.to(operand)]),
            Kind::Binary { operator, left, right } => {
                self.type_of_binary(operator, node.to(left), node.to(right), mode)
            }
            Kind::Assign { operator: AssignOp::Assign, value, .. } => {
                Ok(self.type_in_mode(node.to(value), mode))
            }
            Kind::Assign { operator, target, value } => self.type_of_binary(
                operator.to_update().ok_or(Cause::Unsupported)?,
                node.to(target),
                node.to(value),
                mode,
            ),
            Kind::Conditional { then, otherwise, .. } => {
                let branches = [then, otherwise].map(|part| self.type_in_mode(node.to(part), mode));
                Ok(self.union_of_supertypes(&branches))
            }
            Kind::Sequence(items) => {
                let &last = self.module(node.file).list(items).last().ok_or(Cause::Unsupported)?;
                Ok(self.type_in_mode(node.to(last), mode))
            }
            _ => Err(Cause::Unsupported),
        }
    }

    fn type_of_unary(&mut self, operator: UnaryOp, operand: NodeRef) -> Typed {
        let value = match (operator, self.kind(operand)) {
            (UnaryOp::Minus, Kind::Number(value)) => Literal::number(-value),
            (UnaryOp::Plus, Kind::Number(value)) => Literal::number(value),
            (UnaryOp::Minus, Kind::BigInt(digits)) if digits != "0" => {
                Literal::BigInt(Name::new(&format!("-{digits}")))
            }
            (UnaryOp::Plus, _) => return Ok(TypeId::NUMBER),
            (UnaryOp::Minus | UnaryOp::Tilde, _) => return self.numeric_result(&[operand]),
            (UnaryOp::Void, _) => return Ok(TypeId::UNDEFINED),
            (UnaryOp::TypeOf, _) => {
                let results = TYPEOF_RESULTS.map(|text| self.string_literal(text));
                return Ok(self.union(&results));
            }
            (UnaryOp::Bang, _) => {
                let ty = self.type_of_expression(operand);
                match self.facts(ty, Facts::TRUTHY | Facts::FALSY) {
                    Ok(Facts::TRUTHY) => Literal::Boolean(false),
                    Ok(Facts::FALSY) => Literal::Boolean(true),
                    _ => return Ok(TypeId::BOOLEAN),
                }
            }
            _ => return Ok(TypeId::BOOLEAN),
        };
        let literal = self.literal(value);
        Ok(self.fresh(literal))
    }

    /// Both operands are numbers or both are big integers, so one that is known decides.
    fn numeric_result(&mut self, operands: &[NodeRef]) -> Typed {
        let mut result = Ok(TypeId::NUMBER);
        for &operand in operands {
            let ty = self.type_of_expression(operand);
            let ty = self.base_constraint(ty);
            match (self.maybe(ty, TypeFlags::NUMBER_LIKE), self.maybe(ty, TypeFlags::BIGINT_LIKE)) {
                (true, true) => return Ok(self.union(&[TypeId::NUMBER, TypeId::BIGINT])),
                (true, false) => return Ok(TypeId::NUMBER),
                (false, true) => return Ok(TypeId::BIGINT),
                (false, false) => result = ty.resolved().and(result),
            }
        }
        result
    }

    /// The compiler's `checkBinaryLikeExpression`.
    fn type_of_binary(
        &mut self,
        operator: BinaryOp,
        left: NodeRef,
        right: NodeRef,
        mode: CheckMode,
    ) -> Typed {
        use BinaryOp as B;
        match operator {
            B::LogicalAnd | B::LogicalOr | B::NullishCoalescing => {
                self.type_of_logical(operator, left, right, mode)
            }
            B::Add => self.type_of_sum(left, right),
            B::EqEq
            | B::NotEq
            | B::EqEqEq
            | B::NotEqEq
            | B::Lt
            | B::LtEq
            | B::Gt
            | B::GtEq
            | B::In
            | B::InstanceOf => Ok(TypeId::BOOLEAN),
            _ => self.numeric_result(&[right, left]),
        }
    }

    /// The right operand comes first: it often decides, and a long sum nests on the left.
    fn type_of_sum(&mut self, left: NodeRef, right: NodeRef) -> Typed {
        let mut types = Types::new();
        for operand in [right, left] {
            let ty = self.type_of_expression(operand);
            if self.is_plainly(ty, TypeId::STRING) {
                return Ok(TypeId::STRING);
            }
            types.push(ty);
        }
        types.iter().try_for_each(|ty| ty.resolved().map(drop))?;
        let numeric = [TypeId::NUMBER, TypeId::BIGINT]
            .into_iter()
            .find(|&kind| types.iter().all(|&ty| self.is_plainly(ty, kind)));
        Ok(numeric.unwrap_or(if types.contains(&TypeId::NEVER) {
            TypeId::NUMBER
        } else {
            TypeId::ANY
        }))
    }

    fn is_plainly(&mut self, ty: TypeId, primitive: TypeId) -> bool {
        !self.is(ty, TypeFlags::ANY | TypeFlags::NEVER | TypeFlags::NULLABLE)
            && self.is_assignable(ty, primitive) == Answer::Yes
    }

    fn type_of_logical(
        &mut self,
        operator: BinaryOp,
        left: NodeRef,
        right: NodeRef,
        mode: CheckMode,
    ) -> Typed {
        let left = self.type_in_mode(left, mode).resolved()?;
        let goes_on = match operator {
            BinaryOp::LogicalAnd => Facts::TRUTHY,
            BinaryOp::LogicalOr => Facts::FALSY,
            _ => Facts::NULLISH,
        };
        let is_loose = !self.options.strict_null_checks;
        if !is_loose && !self.may_be(left, goes_on).decided()? {
            return Ok(left);
        }
        let right = self.type_in_mode(right, mode);
        if operator == BinaryOp::LogicalAnd {
            let source = if is_loose { self.base_of_literal(right) } else { left };
            let falsy = self.map_union(source, Self::falsy_part);
            return Ok(self.union(&[falsy, right]));
        }
        let kept = if operator == BinaryOp::LogicalOr {
            self.with_facts(left, Facts::TRUTHY)?
        } else {
            left
        };
        let kept = self.non_nullable(kept);
        Ok(self.union_of_supertypes(&[kept, right]))
    }

    /// The compiler's `getDefinitelyFalsyPartOfType`.
    fn falsy_part(&mut self, ty: TypeId) -> TypeId {
        match ty {
            TypeId::STRING => self.string_literal(""),
            TypeId::NUMBER => self.literal(Literal::number(0.0)),
            TypeId::BIGINT => self.literal(Literal::BigInt(Name::new("0"))),
            _ if self.is(
                ty,
                TypeFlags::TOP | TypeFlags::VOID | TypeFlags::NULLABLE | TypeFlags::UNRESOLVED,
            ) =>
            {
                ty
            }
            _ if self.is(ty, TypeFlags::LITERAL)
                && self.may_be(ty, Facts::TRUTHY) == Answer::No =>
            {
                ty
            }
            _ => TypeId::NEVER,
        }
    }

    /// The compiler's `checkTemplateExpression`.
    pub(super) fn type_of_template(&mut self, node: NodeRef, texts: List, parts: List) -> TypeId {
        if let Ok(Some(value)) = self.constant(node) {
            let literal = self.literal(value);
            return self.fresh(literal);
        }
        let is_key =
            self.parent(node).is_some_and(|parent| matches!(self.kind(parent), Kind::Index { .. }));
        if !is_key && !self.is_in_const_context(node) {
            let Some(expected) = self.contextual_type(node) else { return TypeId::STRING };
            let wants_pattern = self.union_members(expected).iter().any(|&member| {
                let bound = self.base_constraint(member);
                self.is(member, TypeFlags::STRING_LITERAL | TypeFlags::TEMPLATE)
                    || (self.is(member, TypeFlags::OPEN)
                        && self.maybe(bound, TypeFlags::STRING_LIKE))
            });
            if !wants_pattern {
                return expected.cause().map_or(TypeId::STRING, TypeId::unresolved);
            }
        }
        let printable = [
            TypeId::STRING,
            TypeId::NUMBER,
            TypeId::BIGINT,
            TypeId::BOOLEAN,
            TypeId::NULL,
            TypeId::UNDEFINED,
        ];
        let printable = self.union(&printable);
        let parts = self.module(node.file).list(parts);
        let part_type = |&part| {
            let ty = self.type_of_expression(node.to(part));
            if self.is_assignable(ty, printable) == Answer::No { TypeId::STRING } else { ty }
        };
        let parts: Types = parts.iter().map(part_type).collect();
        self.template(&self.template_texts(node, texts), &parts)
    }

    /// The compiler's `checkImportCallExpression`.
    pub(super) fn type_of_import(&mut self, node: NodeRef, arguments: List) -> Typed {
        let module = self.module(node.file);
        let imported = match module.list(arguments).first().map(|&argument| module.kind(argument)) {
            Some(Kind::String(specifier)) => {
                let target = self.program.imported_module(node.file, specifier)?;
                let whole = self.program.whole_module(target, SymbolFlags::VALUE)?;
                let value = self.type_of_symbol(whole);
                // The compiler's `canHaveSyntheticDefault`.
                let may_be_common_js = self.module(target.file).is_declaration_file
                    && self.export(target, Name::new("default"), SymbolFlags::VALUE).is_err();
                if whole == self.program.canonical(target) && !may_be_common_js {
                    value
                } else {
                    self.with_default_export(value)?
                }
            }
            _ => TypeId::ANY,
        };
        Ok(self.global_type(Global::Promise, &[imported]))
    }
}
