//! The main loop, and the handlers of the client's messages.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::Context as _;
use crossbeam_channel::{Receiver, Sender, select_biased};
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{
    DidChangeTextDocument, DidChangeWatchedFiles, DidChangeWorkspaceFolders, DidCloseTextDocument,
    DidOpenTextDocument, DidSaveTextDocument, Exit, Notification as _, PublishDiagnostics,
};
use lsp_types::request::{CodeActionRequest, DocumentDiagnosticRequest, Request as _, Shutdown};
use lsp_types::{
    CodeActionParams, Diagnostic, DidChangeTextDocumentParams, DidChangeWorkspaceFoldersParams,
    DidCloseTextDocumentParams, DidOpenTextDocumentParams, DocumentDiagnosticParams,
    PublishDiagnosticsParams, Url,
};
use serde_json::{Value, from_value, json};
use soundcheck_project::{Signal, paths};

use crate::Setup;
use crate::actions::{Actions, FIX_ALL};
use crate::client::Client;
use crate::convert::{self, Pages};
use crate::document::Document;
use crate::folder::Folder;

/// A save or a checkout is many signals, which are gathered for this long.
const SIGNAL_DELAY: Duration = Duration::from_millis(50);
/// The other open files wait this long after an edit, so that they do not hold up the next one.
const TYPING_PAUSE: Duration = Duration::from_millis(150);

/// Serves one client on standard input and output, and says whether it asked for the shutdown.
/// `setup` takes the client's `initializationOptions`.
pub fn serve<S: Setup>(setup: impl FnOnce(&Value) -> anyhow::Result<S>) -> anyhow::Result<bool> {
    let (connection, threads) = Connection::stdio();
    let (id, params) = connection.initialize_start().context("cannot start the session")?;
    let setup = match setup(&params["initializationOptions"]) {
        Ok(setup) => setup,
        Err(error) => {
            let refusal =
                Response::new_err(id, ErrorCode::InvalidParams as i32, format!("{error:#}"));
            connection.sender.send(refusal.into())?;
            // The client is left to end the session, so that it gets to read the reason.
            connection.receiver.iter().for_each(drop);
            return Err(error);
        }
    };
    let client = Client::new(connection.sender, &params["capabilities"]);
    client.send(Response::new_ok(id, capabilities(client.pulls)));
    let (signal_sender, signals) = crossbeam_channel::unbounded();
    let mut server = Server {
        setup: &setup,
        client,
        roots: roots(&params),
        fallback_root: std::env::current_dir().context("cannot find the current folder")?,
        folders: BTreeMap::new(),
        pages: Pages::new(),
        signal_sender,
        last_edited: None,
        is_shut_down: false,
    };
    server.run(&connection.receiver, &signals);
    let is_shut_down = server.is_shut_down;
    drop(server);
    threads.join().context("cannot read the client's message")?;
    Ok(is_shut_down)
}

fn capabilities(client_pulls: bool) -> Value {
    let mut capabilities = json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": { "openClose": true, "change": 2, "save": true },
        "codeActionProvider": { "codeActionKinds": ["quickfix", FIX_ALL] },
        "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
    });
    if client_pulls {
        capabilities["diagnosticProvider"] = json!({
            "identifier": convert::SOURCE,
            "interFileDependencies": true,
            "workspaceDiagnostics": false,
        });
    }
    let info = json!({ "name": convert::SOURCE, "version": env!("CARGO_PKG_VERSION") });
    json!({ "capabilities": capabilities, "serverInfo": info })
}

fn roots(params: &Value) -> Vec<PathBuf> {
    let folders = params["workspaceFolders"].as_array().into_iter().flatten();
    let urls = folders.map(|folder| &folder["uri"]).chain([&params["rootUri"]]);
    let mut roots = Vec::from_iter(urls.filter_map(|url| real_path(&url.as_str()?.parse().ok()?)));
    roots.extend(params["rootPath"].as_str().map(|path| paths::real_prefix(path.as_ref())));
    roots
}

fn real_path(url: &Url) -> Option<PathBuf> {
    let path = (url.scheme() == "file").then(|| url.to_file_path().ok())??;
    Some(paths::real_prefix(&path))
}

struct Server<'s> {
    setup: &'s dyn Setup,
    client: Client,
    roots: Vec<PathBuf>,
    /// For a client that names no folder.
    fallback_root: PathBuf,
    /// By root. A folder is loaded when its first file is opened.
    folders: BTreeMap<PathBuf, Folder>,
    pages: Pages,
    signal_sender: Sender<(PathBuf, Signal)>,
    last_edited: Option<Url>,
    is_shut_down: bool,
}

impl Server<'_> {
    fn run(&mut self, messages: &Receiver<Message>, signals: &Receiver<(PathBuf, Signal)>) {
        let (mut look_at, mut lint_others_at) = (None, Instant::now());
        loop {
            let mut wake_at = look_at;
            if messages.is_empty() && !self.is_shut_down {
                self.folders
                    .values_mut()
                    .for_each(|folder| folder.update(self.setup, &self.client));
                if let Some(url) = self.last_edited.take() {
                    self.lint(|other| *other == url, || false);
                    self.publish(|other| *other == url);
                    lint_others_at = Instant::now() + TYPING_PAUSE;
                }
                if Instant::now() >= lint_others_at {
                    self.lint(|_| true, || !messages.is_empty());
                    self.publish(|_| true);
                } else {
                    wake_at =
                        Some(look_at.map_or(lint_others_at, |at: Instant| at.min(lint_others_at)));
                }
                self.folders.values_mut().for_each(Folder::update_watches);
            }
            let timer = wake_at.map_or_else(crossbeam_channel::never, crossbeam_channel::at);
            let waiting =
                if look_at.is_none() { signals.clone() } else { crossbeam_channel::never() };
            select_biased! {
                recv(messages) -> message => match message {
                    Ok(Message::Request(request)) => self.answer(request),
                    Ok(Message::Notification(notification)) if notification.method != Exit::METHOD => {
                        self.take(notification);
                    }
                    Ok(Message::Response(_)) => {}
                    _ => return,
                },
                recv(timer) -> _ => {
                    look_at = None;
                    self.take_signals(signals.try_iter().take(signals.len()));
                }
                recv(waiting) -> signal => {
                    // It goes back in line, to be taken with those that follow it.
                    signal.into_iter().for_each(|signal| _ = self.signal_sender.send(signal));
                    look_at = Some(Instant::now() + SIGNAL_DELAY);
                }
            }
        }
    }

    fn take_signals(&mut self, signals: impl Iterator<Item = (PathBuf, Signal)>) {
        for (root, signal) in signals {
            self.folders.get_mut(&root).into_iter().for_each(|folder| folder.take_signal(&signal));
        }
    }

    fn lint(&mut self, is_chosen: impl Fn(&Url) -> bool, is_interrupted: impl Fn() -> bool + Sync) {
        for folder in self.folders.values_mut() {
            folder.lint(&is_chosen, &is_interrupted, &self.client);
        }
    }

    /// Tells the client of the diagnostics that it does not have yet.
    fn publish(&mut self, is_chosen: impl Fn(&Url) -> bool) {
        let urls = self.folders.values().flat_map(|folder| folder.documents.keys());
        let mut has_stale_pull = false;
        for url in Vec::from_iter(urls.filter(|url| is_chosen(url)).cloned()) {
            let diagnostics = self.diagnostics(&url);
            let is_linted = |document: &&mut Document| !document.needs_lint;
            let Some(document) = self.document_mut(&url).filter(is_linted) else { continue };
            let current = (document.version, diagnostics);
            let previous = document.sent.replace(current.clone());
            if self.client.pulls {
                // The client asks by itself about a version that it has not asked about.
                has_stale_pull |=
                    previous.is_some_and(|old| old.0 == current.0 && old.1 != current.1);
            } else if previous.as_ref() != Some(&current) {
                let params = PublishDiagnosticsParams::new(url, current.1, Some(current.0));
                self.client.notify::<PublishDiagnostics>(params);
            }
        }
        if has_stale_pull {
            self.client.ask_to_pull_again();
        }
    }

    fn diagnostics(&self, url: &Url) -> Vec<Diagnostic> {
        let Some(folder) = self.folder_of(url) else { return Vec::new() };
        let convert = |finding: &soundcheck_diagnostics::Finding| {
            let page = self.pages.url(&finding.rule, self.setup);
            convert::diagnostic(finding, page, |name| folder.url_of(name))
        };
        folder.documents[url].findings.iter().map(convert).collect()
    }

    fn folder_of(&self, url: &Url) -> Option<&Folder> {
        self.folders.values().find(|folder| folder.documents.contains_key(url))
    }

    fn document_mut(&mut self, url: &Url) -> Option<&mut Document> {
        self.folders.values_mut().find_map(|folder| folder.documents.get_mut(url))
    }

    fn answer(&mut self, Request { id, method, params }: Request) {
        let result = match method.as_str() {
            _ if self.is_shut_down => {
                Err((ErrorCode::InvalidRequest, "the server is shut down".to_owned()))
            }
            Shutdown::METHOD => {
                self.is_shut_down = true;
                Ok(Value::Null)
            }
            CodeActionRequest::METHOD => with_params(params, |params| self.code_actions(&params)),
            DocumentDiagnosticRequest::METHOD => with_params(params, |params| self.pull(&params)),
            _ => Err((ErrorCode::MethodNotFound, format!("unknown method {method}"))),
        };
        self.client.send(match result {
            Ok(value) => Response::new_ok(id, value),
            Err((code, message)) => Response::new_err(id, code as i32, message),
        });
    }

    fn current_diagnostics(&mut self, url: &Url) -> Vec<Diagnostic> {
        self.folders.values_mut().for_each(|folder| folder.update(self.setup, &self.client));
        self.lint(|other| other == url, || false);
        self.diagnostics(url)
    }

    fn pull(&mut self, params: &DocumentDiagnosticParams) -> Value {
        let url = &params.text_document.uri;
        let (diagnostics, pulls) = (self.current_diagnostics(url), self.client.pulls);
        if let Some(document) = self.document_mut(url).filter(|_| pulls) {
            document.sent = Some((document.version, diagnostics.clone()));
        }
        json!({ "kind": "full", "items": diagnostics })
    }

    fn code_actions(&mut self, params: &CodeActionParams) -> Value {
        let url = &params.text_document.uri;
        let diagnostics = self.current_diagnostics(url);
        let Some(Folder { documents, workspace, .. }) = self.folder_of(url) else {
            return json!([]);
        };
        let is_versioned = self.client.takes_versioned_edits;
        json!(
            Actions { params, document: &documents[url], workspace, is_versioned }.all(diagnostics)
        )
    }

    fn take(&mut self, Notification { method, params }: Notification) {
        let taken = match method.as_str() {
            DidOpenTextDocument::METHOD => from_value(params).map(|params| self.did_open(params)),
            DidChangeTextDocument::METHOD => {
                from_value(params).map(|params| self.did_change(params))
            }
            DidCloseTextDocument::METHOD => from_value(params)
                .map(|params: DidCloseTextDocumentParams| self.close(&params.text_document.uri)),
            DidChangeWorkspaceFolders::METHOD => {
                from_value(params).map(|params| self.change_roots(params))
            }
            // The watcher sees these too, but not on every file system.
            DidSaveTextDocument::METHOD | DidChangeWatchedFiles::METHOD => {
                self.folders.values_mut().for_each(Folder::look_at_disk);
                Ok(())
            }
            _ => Ok(()),
        };
        taken.unwrap_or_else(|error| {
            self.client.log(&format!("bad parameters for {method}: {error}"))
        });
    }

    fn did_open(
        &mut self,
        DidOpenTextDocumentParams { text_document: opened }: DidOpenTextDocumentParams,
    ) {
        let is_own_code =
            |path: &PathBuf| paths::is_lintable(path) && !paths::is_in_node_modules(path);
        if let Some(path) = real_path(&opened.uri).filter(is_own_code) {
            self.last_edited = Some(opened.uri.clone());
            self.open(opened.uri, Document::new(path, opened.version, opened.text));
        }
    }

    /// The innermost root around the file, or else the first.
    fn root_of(&self, file: &Path) -> PathBuf {
        let around = self.roots.iter().filter(|root| file.starts_with(root));
        let root = around.max_by_key(|root| root.as_os_str().len()).or(self.roots.first());
        root.unwrap_or(&self.fallback_root).clone()
    }

    fn open(&mut self, url: Url, document: Document) {
        let root = self.root_of(&document.path);
        if !self.folders.contains_key(&root) {
            let (sender, key) = (self.signal_sender.clone(), root.clone());
            let on_signal = move |signal| _ = sender.send((key.clone(), signal));
            match Folder::new(&root, self.setup, &self.client, on_signal) {
                Ok(folder) => _ = self.folders.insert(root.clone(), folder),
                Err(error) => return self.client.show_error(&format!("{error:#}")),
            }
        }
        self.folders.entry(root).and_modify(|folder| folder.open(url, document));
    }

    fn did_change(&mut self, params: DidChangeTextDocumentParams) {
        let url = params.text_document.uri;
        let Some(document) = self.document_mut(&url) else { return };
        document.version = params.text_document.version;
        params.content_changes.into_iter().for_each(|change| document.edit(change));
        self.last_edited = Some(url);
    }

    fn close(&mut self, url: &Url) {
        let closed = self.folders.values_mut().find_map(|folder| folder.close(url));
        if closed.is_some() && !self.client.pulls {
            let params = PublishDiagnosticsParams::new(url.clone(), Vec::new(), None);
            self.client.notify::<PublishDiagnostics>(params);
        }
    }

    fn change_roots(
        &mut self,
        DidChangeWorkspaceFoldersParams { event }: DidChangeWorkspaceFoldersParams,
    ) {
        let removed =
            Vec::from_iter(event.removed.iter().filter_map(|folder| real_path(&folder.uri)));
        self.roots.retain(|root| !removed.contains(root));
        self.roots.extend(event.added.iter().filter_map(|folder| real_path(&folder.uri)));
        for (url, mut document) in
            std::mem::take(&mut self.folders).into_values().flat_map(|folder| folder.documents)
        {
            document.state = crate::document::State::Edited;
            self.open(url, document);
        }
    }
}

fn with_params<P: serde::de::DeserializeOwned>(
    params: Value,
    handle: impl FnOnce(P) -> Value,
) -> Result<Value, (ErrorCode, String)> {
    from_value(params).map(handle).map_err(|error| (ErrorCode::InvalidParams, error.to_string()))
}
