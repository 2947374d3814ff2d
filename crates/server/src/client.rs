//! What the client can do, and the messages that go to it.

use std::cell::Cell;

use crossbeam_channel::Sender;
use lsp_server::{Message, Notification, Request};
use lsp_types::notification::{self, LogMessage, ShowMessage};
use lsp_types::request::{Request as _, WorkspaceDiagnosticRefresh};
use lsp_types::{LogMessageParams, MessageType, ShowMessageParams};
use serde_json::Value;

pub struct Client {
    sender: Sender<Message>,
    /// It asks for diagnostics, so none are published.
    pub pulls: bool,
    takes_refresh: bool,
    pub takes_versioned_edits: bool,
    requests_sent: Cell<i32>,
}

impl Client {
    pub fn new(sender: Sender<Message>, capabilities: &Value) -> Self {
        let workspace = &capabilities["workspace"];
        Self {
            sender,
            pulls: capabilities["textDocument"]["diagnostic"].is_object(),
            takes_refresh: workspace["diagnostics"]["refreshSupport"] == true,
            takes_versioned_edits: workspace["workspaceEdit"]["documentChanges"] == true,
            requests_sent: Cell::new(0),
        }
    }

    /// A client that has gone shows as the end of its messages.
    pub fn send(&self, message: impl Into<Message>) {
        let _ = self.sender.send(message.into());
    }

    pub fn notify<N: notification::Notification>(&self, params: N::Params) {
        self.send(Notification::new(N::METHOD.to_owned(), params));
    }

    pub fn show_error(&self, message: &str) {
        let message = format!("Soundcheck: {message}");
        self.notify::<ShowMessage>(ShowMessageParams { typ: MessageType::ERROR, message });
    }

    pub fn log(&self, message: &str) {
        let message = message.to_owned();
        self.notify::<LogMessage>(LogMessageParams { typ: MessageType::WARNING, message });
    }

    pub fn ask_to_pull_again(&self) {
        if self.takes_refresh {
            let id = self.requests_sent.replace(self.requests_sent.get().wrapping_add(1));
            self.send(Request::new(id.into(), WorkspaceDiagnosticRefresh::METHOD.to_owned(), ()));
        }
    }
}
