//! The way that a search took.

use std::rc::Rc;

use crate::NodeRef;

/// The expressions that a value passed through, and the calls that the search is inside.
#[derive(Clone, Default)]
pub struct Route {
    last: Option<Rc<Hop>>,
    frame: Option<Rc<Frame>>,
    /// It went through a property that was matched by declaration, perhaps of another object.
    pub is_indirect: bool,
}

struct Hop {
    node: NodeRef,
    previous: Option<Rc<Hop>>,
}

struct Frame {
    call: NodeRef,
    function: NodeRef,
    outer: Option<Rc<Frame>>,
}

impl Route {
    /// The expressions on the way, the last that the search visited first.
    pub fn hops(&self) -> impl Iterator<Item = NodeRef> {
        std::iter::successors(self.last.as_deref(), |hop| hop.previous.as_deref())
            .map(|hop| hop.node)
    }

    /// Each call that the search is inside, with its function, the innermost first.
    pub fn calls(&self) -> impl Iterator<Item = (NodeRef, NodeRef)> {
        std::iter::successors(self.frame.as_deref(), |frame| frame.outer.as_deref())
            .map(|frame| (frame.call, frame.function))
    }

    pub(super) fn through(&self, node: NodeRef) -> Self {
        Self { last: Some(Rc::new(Hop { node, previous: self.last.clone() })), ..self.clone() }
    }

    /// The calls alone, for a search that starts where this one ended.
    pub(super) fn context(&self) -> Self {
        Self { frame: self.frame.clone(), ..Self::default() }
    }

    pub(super) fn indirect(&self) -> Self {
        Self { is_indirect: true, frame: None, last: self.last.clone() }
    }

    pub(super) fn entering(&self, call: NodeRef, function: NodeRef) -> Self {
        let frame = Frame { call, function, outer: self.frame.clone() };
        Self { frame: Some(Rc::new(frame)), ..self.clone() }
    }

    /// The call by which the search entered `function`, and the route outside it.
    pub(super) fn leaving(&self, function: NodeRef) -> Option<(NodeRef, Self)> {
        let mut frames =
            std::iter::successors(self.frame.as_deref(), |frame| frame.outer.as_deref());
        let frame = frames.find(|frame| frame.function == function)?;
        Some((frame.call, Self { frame: frame.outer.clone(), ..self.clone() }))
    }

    pub(super) fn innermost_call(&self) -> Option<NodeRef> {
        self.frame.as_ref().map(|frame| frame.call)
    }
}
