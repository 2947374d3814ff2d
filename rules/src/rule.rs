//! What a rule is made of.

use soundcheck_semantic::{Checked, Hazards, HeritageClause, Site};
use soundcheck_symbols::{AssignOp, BinaryOp, Kind, NodeId, UnaryOp};

use crate::Level;
use crate::context::Context;

/// A rule's check. The implementing struct holds the rule's options.
pub(crate) trait Rule: Send + Sync + 'static {
    /// The nodes that [`Rule::check_node`] is called for.
    fn nodes(&self) -> Nodes {
        Nodes::empty()
    }

    fn check_node(&self, _cx: &mut Context, _node: NodeId) -> Checked {
        Ok(())
    }

    /// [`Rule::check_site`] is called for the sites that have room for one of these.
    fn hazards(&self, _kinds: &[&str]) -> Hazards {
        Hazards::empty()
    }

    fn check_site(&self, _cx: &mut Context, _site: &Site) -> Checked {
        Ok(())
    }

    /// Called for each `extends` and `implements`, if [`Rule::nodes`] has [`Nodes::CLAUSE`].
    fn check_clause(&self, _cx: &mut Context, _clause: &HeritageClause) -> Checked {
        Ok(())
    }

    /// The more general rules, whose findings give way to this rule's for the same node.
    fn supersedes(&self) -> &'static [&'static str] {
        &[]
    }

    /// Whether a finding's cause can be in another file than the finding.
    fn has_remote_causes(&self) -> bool {
        false
    }
}

bitflags::bitflags! {
    /// The sorts of node that a rule can ask for.
    #[derive(Clone, Copy)]
    pub(crate) struct Nodes: u32 {
        const INTERFACE = 1;
        const CLASS = 1 << 1;
        /// Also methods, signatures and function types.
        const FUNCTION = 1 << 2;
        const TYPE_PARAMETER = 1 << 3;
        const TYPE_REFERENCE = 1 << 4;
        const UNTYPED_PARAMETER = 1 << 5;
        const NEW = 1 << 6;
        const INSTANCEOF = 1 << 7;
        const TYPEOF = 1 << 8;
        const CAST = 1 << 9;
        const MEMBER = 1 << 10;
        const INDEX = 1 << 24;
        const OBJECT_PATTERN = 1 << 11;
        const CALL = 1 << 12;
        const SPREAD = 1 << 13;
        /// Also the `case` of a `switch`.
        const COMPARISON = 1 << 14;
        /// Every site, whatever [`Rule::hazards`] says.
        const SITE = 1 << 15;
        const CLAUSE = 1 << 16;
        const VARIABLES = 1 << 17;
        const NAME = 1 << 18;
        const FILE = 1 << 27;
        /// What tests an operand for truth: a branch, a loop, `!`, `&&`, `||` and `||=`.
        const TRUTH_TEST = 1 << 28;
        /// The operator, and a `for...in` loop.
        const IN = 1 << 29;
    }
}

impl Nodes {
    pub(crate) fn of(syntax: Kind) -> Self {
        use BinaryOp::{EqEq, EqEqEq, Gt, GtEq, Lt, LtEq, NotEq, NotEqEq};
        match syntax {
            Kind::Interface { .. } => Self::INTERFACE,
            Kind::Class(_) => Self::CLASS,
            Kind::Root(_) => Self::FILE,
            Kind::ForIn { .. } | Kind::Binary { operator: BinaryOp::In, .. } => Self::IN,
            Kind::If { .. }
            | Kind::Conditional { .. }
            | Kind::For { .. }
            | Kind::DoWhile { .. }
            | Kind::Unary { operator: UnaryOp::Bang, .. }
            | Kind::Binary { operator: BinaryOp::LogicalAnd | BinaryOp::LogicalOr, .. }
            | Kind::Assign { operator: AssignOp::OrAssign, .. } => Self::TRUTH_TEST,
            Kind::Function(_) => Self::FUNCTION,
            Kind::TypeParameter { .. } => Self::TYPE_PARAMETER,
            Kind::TypeReference { .. } => Self::TYPE_REFERENCE,
            Kind::Parameter { annotation: None, .. } => Self::UNTYPED_PARAMETER,
            Kind::New { .. } => Self::NEW,
            Kind::Binary { operator: BinaryOp::InstanceOf, .. } => Self::INSTANCEOF,
            Kind::Unary { operator: UnaryOp::TypeOf, .. } => Self::TYPEOF,
            Kind::Cast { .. } => Self::CAST,
            Kind::Member { .. } => Self::MEMBER,
            Kind::Index { .. } => Self::MEMBER | Self::INDEX,
            Kind::ObjectPattern(_) => Self::OBJECT_PATTERN,
            Kind::Call { .. } => Self::CALL,
            Kind::Variables(_) => Self::VARIABLES,
            Kind::Ident(_) => Self::NAME,
            Kind::Spread(_) => Self::SPREAD,
            Kind::Binary {
                operator: EqEq | NotEq | EqEqEq | NotEqEq | Lt | LtEq | Gt | GtEq,
                ..
            }
            | Kind::Case { .. } => Self::COMPARISON,
            _ => Self::empty(),
        }
    }
}

/// Everything about a rule but its check.
pub(crate) struct About {
    pub name: &'static str,
    /// The level in the `recommended` preset.
    pub level: Level,
    /// One line, for tables.
    pub summary: &'static str,
    pub kinds: &'static [RuleKind],
    pub manual: Manual,
}

/// One way in which a rule's hazard shows up.
#[derive(Clone, Copy, Debug)]
pub struct RuleKind {
    pub name: &'static str,
    /// On only in the `all` preset, or by the rule's `kinds` option.
    pub optional: bool,
    pub summary: &'static str,
}

impl RuleKind {
    pub(crate) const fn on(name: &'static str, summary: &'static str) -> Self {
        Self { name, optional: false, summary }
    }

    pub(crate) const fn optional(name: &'static str, summary: &'static str) -> Self {
        Self { name, optional: true, summary }
    }
}

/// The parts of a manual page, in Markdown. The examples are TypeScript, and a test runs them.
pub(crate) struct Manual {
    pub what: &'static str,
    pub why: &'static str,
    pub failing: &'static str,
    /// How to fix the failing example.
    pub fix: &'static str,
    pub fixed: &'static str,
    pub limits: &'static str,
}
