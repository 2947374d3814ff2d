//! The depth that the nesting scan has counted within one bracket.

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Opener {
    #[default]
    File,
    Round,
    /// The parenthesis after `if`, `for`, `while` or `with`, which a statement follows.
    Header,
    Square,
    Curly,
    /// A `<` that may start type arguments, until something shows that it is a comparison.
    Angle,
    Substitution,
    JsxTag,
    JsxChildren,
}

/// What is open inside one bracket.
#[derive(Clone, Copy, Default)]
pub(super) struct Frame {
    pub opener: Opener,
    /// The depth at the bracket.
    pub base: u32,
    /// `if`, `else` and loops that govern the current statement.
    pub statement: u32,
    /// Assignments, arrows and conditionals in the current expression.
    pub expression: u32,
    /// Prefixes and member accesses of the current operand.
    pub operand: u32,
    /// Operators in the current expression and those around it.
    pub chain: u32,
    pub base_chain: u32,
    pub has_extends: bool,
    pub has_comma: bool,
}

impl Frame {
    pub fn depth(&self) -> u32 {
        self.base + self.statement + self.expression + self.operand
    }

    pub fn end_expression(&mut self) {
        (self.expression, self.operand, self.chain) = (0, 0, self.base_chain);
    }
}
