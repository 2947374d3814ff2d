mod names;
mod reverse;

use crate::checks::prelude::*;

pub(crate) const ABOUT: About = About {
    name: "enum-keys",
    level: Level::Warn,
    summary: "An enum's object read as if it held only the members",
    kinds: &[
        RuleKind::on("reverse", "A numeric enum that is enumerated with its reverse entries"),
        RuleKind::on("names", "An enum's names, tested or used where its values are meant"),
    ],
    manual: Manual {
        what: "
`Object.keys`, `Object.values`, `Object.entries` or `for...in` on an enum that has numeric members,
where the result is used as it is.

And, for a string enum whose values differ from its names: a test among its names, by `in`,
`Object.keys(...).includes` or `hasOwnProperty`, of something that is then taken for a value; and a
name that is cast to the enum.

It leaves alone an enumeration that is filtered, sliced or searched, one whose items are tested, and
a count that is halved. A search of the values for something that may be a string is reported,
since it finds the names too. A search of the keys is a `possible` finding.",
        why: "
A numeric enum also maps each value back to its name, so `enum Size { Small }` is the object
`{ 0: \"Small\", Small: 0 }`, and listing it gives each member twice. A string enum's keys are its
names, so looking for a value among them fails. The types show neither.",
        failing: "
enum Weekday { Monday, Tuesday }

export const options = Object.keys(Weekday).map((name) => ({ label: name }));",
        fix: "
Filter out the reverse entries, or give the members string values. To test for a value, search
`Object.values`.",
        fixed: "
enum Weekday { Monday, Tuesday }

const names = Object.keys(Weekday).filter((key) => Number.isNaN(Number(key)));
export const options = names.map((name) => ({ label: name }));",
        limits: "
The enum must be named where it is enumerated; one that is passed to a helper is not followed. Any
filter or test of the items counts, whatever it tests.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct EnumKeys {}

/// An expression that names an enum.
struct Named {
    node: NodeRef,
    symbol: SymbolRef,
    members: Vec<EnumMember>,
}

impl Named {
    fn at(sema: &mut Semantics, node: NodeRef) -> Option<Self> {
        let module = sema.module(node.file);
        let node = node.to(syntax::without_assertions(module, node.node));
        let symbol = sema.resolve(node, SymbolFlags::VALUE).ok()?;
        let is_enum = sema.symbol_flags(symbol).contains(SymbolFlags::ENUM);
        is_enum.then(|| Self { node, symbol, members: sema.enum_members(symbol) })
    }
}

impl Rule for EnumKeys {
    fn nodes(&self) -> Nodes {
        Nodes::CALL | Nodes::IN
    }

    fn check_node(&self, cx: &mut Context, node: NodeId) -> Checked {
        let at = cx.at(node);
        match cx.module.kind(node) {
            Kind::Binary { left, right, .. } => {
                if let Some(named) = Named::at(cx.sema, at.to(right)) {
                    names::check_test(cx, &named, node, at.to(left));
                }
            }
            Kind::ForIn { target, subject, .. } => {
                if let Some(named) = Named::at(cx.sema, at.to(subject)) {
                    let listing = Listing::new(cx.sema, subject, at.to(target), None);
                    listing.check(cx, &named);
                }
            }
            _ => _ = check_call(cx, at),
        }
        Ok(())
    }
}

fn check_call(cx: &mut Context, call: NodeRef) -> Option<()> {
    let module = cx.module;
    let Kind::Call { callee, arguments, .. } = module.kind(call.node) else { return None };
    let Kind::Member { object, .. } = module.kind(callee) else { return None };
    let arguments = module.list(arguments);
    if cx.sema.has_effect(call, Effects::HAS_KEY) {
        let (&key, before) = arguments.split_last()?;
        let named = Named::at(cx.sema, call.to(before.first().copied().unwrap_or(object)))?;
        names::check_test(cx, &named, call.node, call.to(key));
    } else if let [owner, key] = *arguments
        && let Kind::Member { .. } = module.kind(object)
        && cx.sema.callee_has_effect(call.to(object), Effects::HAS_KEY)
        && cx.sema.has_effect(call, Effects::INVOKES)
    {
        let named = Named::at(cx.sema, call.to(owner))?;
        names::check_test(cx, &named, call.node, call.to(key));
    } else if matches!(module.kind(object), Kind::Ident(used) if used.symbol.is_none())
        && let [argument] = *arguments
        && let Some(named) = Named::at(cx.sema, call.to(argument))
        && let returns @ (Returns::Keys | Returns::Values | Returns::Entries) =
            cx.sema.library_call(call)?.returns
    {
        Listing::new(cx.sema, call.node, call, Some(returns)).check(cx, &named);
    }
    Some(())
}

/// An enumeration of an enum's object, with all that is done to its result.
struct Listing {
    node: NodeId,
    /// `None` for a loop, whose uses are those of one key.
    returns: Option<Returns>,
    uses: Vec<Use>,
    /// The casts that the result or an item goes through, and whether it is an item.
    casts: Vec<(NodeRef, bool)>,
}

impl Listing {
    fn new(sema: &mut Semantics, node: NodeId, start: NodeRef, returns: Option<Returns>) -> Self {
        let mut listing = Self { node, returns, uses: Vec::new(), casts: Vec::new() };
        let mut pending = vec![(start, Path::from_iter(returns.is_none().then_some(Access::Item)))];
        while let Some((value, path)) = pending.pop() {
            for mut used in sema.uses(value, Scope::Callees) {
                used.path.insert_many(0, path.iter().copied());
                match sema
                    .parent(used.node)
                    .filter(|&outer| matches!(sema.kind(outer), Kind::Cast { .. }))
                {
                    Some(cast) if listing.casts.iter().any(|&(known, _)| known == cast) => {}
                    Some(cast) if sema.within(Limit::Neighbors, listing.casts.len()) => {
                        listing.casts.push((cast, !used.path.is_empty()));
                        pending.push((cast, used.path));
                    }
                    _ => listing.uses.push(used),
                }
            }
        }
        listing
    }

    fn check(&self, cx: &mut Context, named: &Named) {
        if named.members.iter().any(EnumMember::is_numeric) {
            reverse::check(cx, named, self);
        } else if matches!(self.returns, None | Some(Returns::Keys)) {
            names::check_listing(cx, named, self);
        }
    }
}
