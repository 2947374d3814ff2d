//! What the methods of the standard collections do, by name. Whether the receiver is such a
//! collection is settled later, by its type.

use soundcheck_symbols::{Kind, Module, Name, NodeId};

/// A call of the form `receiver.name(arguments)`.
#[derive(Clone, Copy)]
pub(crate) struct MethodCall<'m> {
    pub receiver: NodeId,
    pub name: Name,
    pub arguments: &'m [NodeId],
}

impl<'m> MethodCall<'m> {
    pub(crate) fn at(module: &'m Module, call: NodeId) -> Option<Self> {
        let Kind::Call { callee, arguments, .. } = module.kind(call) else { return None };
        let Kind::Member { object, name, .. } = module.kind(callee) else { return None };
        Some(Self { receiver: object, name, arguments: module.list(arguments) })
    }

    /// Whether this is `global.name(...)`, such as `Object.assign(...)`.
    pub(crate) fn is(&self, module: &Module, global: &str, name: &str) -> bool {
        self.name == name
            && matches!(module.kind(self.receiver), Kind::Ident(it) if it.symbol.is_none() && it.name == global)
    }

    pub(super) fn gives_item(&self) -> bool {
        matches!(self.name.as_str(), "at" | "find" | "findLast" | "get" | "pop" | "shift")
    }

    /// Returns a new collection of the receiver's items.
    pub(super) fn copies(&self) -> bool {
        matches!(
            self.name.as_str(),
            "concat" | "filter" | "slice" | "splice" | "toReversed" | "toSorted" | "values"
        )
    }

    pub(super) fn gives_receiver(&self) -> bool {
        matches!(self.name.as_str(), "add" | "copyWithin" | "fill" | "reverse" | "set" | "sort")
    }

    /// Calls its first argument with each item.
    pub(super) fn visits(&self) -> bool {
        matches!(
            self.name.as_str(),
            "every" | "filter" | "find" | "findIndex" | "flatMap" | "forEach" | "map" | "some"
        )
    }

    /// The arguments that become items of the receiver.
    pub(super) fn stored(&self) -> &'m [NodeId] {
        let positions = match self.name.as_str() {
            "push" | "unshift" => 0..self.arguments.len(),
            "splice" => 2..self.arguments.len(),
            "add" | "fill" => 0..1,
            "set" => 1..2,
            _ => 0..0,
        };
        self.arguments.get(positions).unwrap_or_default()
    }
}

/// Whether a call only compares its argument with what the callee holds.
pub(super) fn only_looks_up(module: &Module, call: NodeId) -> bool {
    let Kind::Call { callee, arguments, .. } = module.kind(call) else { return false };
    match module.name(callee).map_or("", Name::as_str) {
        "removeEventListener" => true,
        _ if MethodCall::at(module, call).is_none() => false,
        "delete" | "get" | "has" => module.list(arguments).len() == 1,
        name => matches!(
            name,
            "disconnect" | "includes" | "indexOf" | "off" | "removeListener" | "unsubscribe"
        ),
    }
}
