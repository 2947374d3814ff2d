//! What a check finds, and how it is put into words.

use soundcheck_diagnostics::Confidence;
use soundcheck_semantic::{NodeRef, Semantics};
use soundcheck_symbols::Span;

/// What a check found, as data. It is put into words only if it is reported.
pub(crate) trait Violation: 'static {
    /// The name of one of the rule's kinds.
    fn kind(&self) -> &'static str;

    fn confidence(&self) -> Confidence;

    /// Whether tests do this on purpose, which makes it only `possible` there.
    fn is_usual_in_tests(&self) -> bool {
        false
    }

    /// The one place where a change, or a suppression comment, settles this finding and others like
    /// it. Without one, a finding is its own cause.
    fn cause(&self) -> Option<NodeRef> {
        None
    }

    fn describe(&self, sema: &mut Semantics) -> Description;
}

pub(crate) struct Description {
    /// One sentence of under 200 characters that says what goes wrong.
    pub message: String,
    /// What to do at this place.
    pub help: String,
    pub related: Vec<(NodeRef, String)>,
    pub fixes: Vec<Fix>,
}

pub(crate) struct Fix {
    pub message: String,
    pub is_safe: bool,
    /// Ranges of the finding's file, each with its new text.
    pub edits: Vec<(Span, String)>,
}

impl Description {
    pub(crate) fn new(message: impl Into<String>, help: impl Into<String>) -> Self {
        let mut message = message.into();
        // A message may start with words that stand in for a long name.
        if let Some(first) = message.get_mut(..1) {
            first.make_ascii_uppercase();
        }
        Self { message, help: help.into(), related: Vec::new(), fixes: Vec::new() }
    }

    /// Adds a related location, if there is one. For a declaration, that is its name.
    pub(crate) fn see(
        mut self,
        node: impl Into<Option<NodeRef>>,
        message: impl Into<String>,
    ) -> Self {
        self.related.extend(node.into().map(|node| (node, message.into())));
        self
    }

    /// Adds the places where a value changes hands, from the first to the last. `skipped` is the
    /// finding's own place.
    pub(crate) fn see_route(
        mut self,
        sema: &Semantics,
        hops: &[NodeRef],
        skipped: NodeRef,
    ) -> Self {
        for &hop in hops.iter().filter(|&&hop| hop != skipped) {
            if self.related.iter().all(|(shown, _)| *shown != hop) {
                self.related.extend(sema.hop_text(hop).map(|text| (hop, text)));
            }
        }
        self
    }

    /// Adds a fix that may change what the program does, and so needs a look.
    pub(crate) fn suggest(self, message: impl Into<String>, edit: Option<(Span, String)>) -> Self {
        self.with_fix(message.into(), false, edit)
    }

    /// Adds a fix that cannot change what the program does.
    pub(crate) fn fix(self, message: impl Into<String>, edit: Option<(Span, String)>) -> Self {
        self.with_fix(message.into(), true, edit)
    }

    fn with_fix(mut self, message: String, is_safe: bool, edit: Option<(Span, String)>) -> Self {
        self.fixes.extend(edit.map(|edit| Fix { message, is_safe, edits: vec![edit] }));
        self
    }
}

/// The hops of a forward search, from the value to its use.
pub(crate) fn forward_hops(route: &soundcheck_semantic::Route) -> Vec<NodeRef> {
    let mut hops: Vec<_> = route.hops().collect();
    hops.reverse();
    hops
}
