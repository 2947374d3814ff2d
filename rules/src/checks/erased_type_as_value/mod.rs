use crate::checks::prelude::*;

pub(crate) const ABOUT: About = About {
    name: "erased-type-as-value",
    level: Level::Error,
    summary: "An interface, alias or type parameter used as a value",
    kinds: &[
        RuleKind::on("instanceof", "`value instanceof Type`"),
        RuleKind::on("new", "`new Type()`"),
        RuleKind::on("typeof", "`typeof Type` in an expression"),
    ],
    manual: Manual {
        what: "
`instanceof`, `new` or the `typeof` operator on a name that is only an interface, a type alias or a
type parameter, local or imported. It leaves alone a name that is also a value.",
        why: "
Types are erased, so the name does not exist at run time: `instanceof` and `new` throw, and `typeof`
always gives `\"undefined\"`. The compiler rejects this, but SWC builds it without a word.",
        failing: "
interface Refund {
  amount: number;
}
export const isRefund = (value: object) => value instanceof Refund;",
        fix: "Test for a member, make the type a class, or take a constructor as a parameter.",
        fixed: "
interface Refund {
  amount: number;
}
export const isRefund = (value: object): value is Refund => \"amount\" in value;",
        limits: "A name from an import that cannot be resolved is not reported.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct ErasedTypeAsValue {}

/// The capitalised global values of JavaScript, browsers and Node. The prelude declares only a few.
const PLATFORM_GLOBALS: &str = include_str!("platform_globals.txt");

struct Erased {
    operator: &'static str,
    symbol: SymbolRef,
}

impl Violation for Erased {
    fn kind(&self) -> &'static str {
        self.operator
    }

    fn confidence(&self) -> Confidence {
        Confidence::Proven
    }

    fn describe(&self, sema: &mut Semantics) -> Description {
        let (name, flags) = (sema.symbol_name(self.symbol), sema.symbol_flags(self.symbol));
        let (sort, help) = if flags.contains(SymbolFlags::TYPE_PARAMETER) {
            (
                "a type parameter",
                format!("Take a constructor as a parameter: `make: new () => {name}`."),
            )
        } else {
            let sort = if flags.contains(SymbolFlags::INTERFACE) {
                "an interface"
            } else {
                "a type alias"
            };
            (sort, format!("Make `{name}` a class, or work with the value's members."))
        };
        let outcome = match self.operator {
            "typeof" => "`typeof` always gives \"undefined\"".to_owned(),
            operator => format!("`{operator}` throws"),
        };
        Description::new(
            format!("`{name}` is {sort}, which does not exist at run time, so {outcome}."),
            help,
        )
        .see(sema.declarations(self.symbol).first().copied(), "this declares only a type")
    }
}

impl Rule for ErasedTypeAsValue {
    fn nodes(&self) -> Nodes {
        Nodes::NEW | Nodes::INSTANCEOF | Nodes::TYPEOF
    }

    fn check_node(&self, cx: &mut Context, node: NodeId) -> Checked {
        let (operator, operand) = match cx.module.kind(node) {
            Kind::New { callee, .. } => ("new", callee),
            Kind::Binary { right, .. } => ("instanceof", right),
            Kind::Unary { operand, .. } => ("typeof", operand),
            _ => return Ok(()),
        };
        if let Some(symbol) = erased_type(cx, operand) {
            cx.report(operand, Erased { operator, symbol });
        }
        Ok(())
    }
}

/// The type that an expression names, if it certainly names no value.
fn erased_type(cx: &mut Context, operand: NodeId) -> Option<SymbolRef> {
    let module = cx.module;
    let Kind::Ident(root) = module.kind(
        module
            .subtree(operand)
            .find(|&inner| !matches!(module.kind(inner), Kind::Member { .. }))?,
    ) else {
        return None;
    };
    let holds_any_member = SymbolFlags::VALUE - SymbolFlags::VALUE_MODULE;
    if root.symbol.is_some_and(|local| module.symbol(local).flags.intersects(holds_any_member)) {
        return None;
    }
    let cause = cx.sema.resolve(cx.at(operand), SymbolFlags::VALUE).err()?;
    let symbol = if let Kind::Member { object, .. } = module.kind(operand) {
        let owner = cx.sema.resolve(cx.at(object), SymbolFlags::VALUE).ok()?;
        if cause != Cause::UnresolvedName
            || cx.sema.symbol_flags(owner).intersects(holds_any_member)
        {
            return None;
        }
        cx.sema.resolve(cx.at(operand), SymbolFlags::TYPE).ok()?
    } else {
        let is_platform_global =
            || PLATFORM_GLOBALS.split_whitespace().any(|global| root.name == global);
        let symbol = cx.sema.resolve_as_type(cx.at(operand))?;
        let is_certain = cause == Cause::UnresolvedName
            || (cause == Cause::MissingLibrary && !is_platform_global());
        is_certain.then_some(symbol)?
    };
    (!cx.sema.symbol_flags(symbol).intersects(SymbolFlags::VALUE)).then_some(symbol)
}
