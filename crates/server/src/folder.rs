//! One workspace folder: its configuration, its files, and those of them that are open.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::Url;
use soundcheck_project::{IsIgnored, Request, Signal, WatchedFiles, Watcher, Workspace};

use crate::client::Client;
use crate::document::{Document, State};
use crate::{Linter, Setup};

pub struct Folder {
    pub documents: BTreeMap<Url, Document>,
    pub workspace: Workspace,
    /// From the last configuration that could be read.
    linter: Option<Arc<dyn Linter>>,
    configuration: WatchedFiles,
    watcher: Watcher,
    /// The open files or the configuration have changed since the workspace was told.
    needs_selection: bool,
    needs_refresh: bool,
    needs_watches: bool,
    /// The notes and problems that the client has been given.
    told: BTreeSet<String>,
}

impl Folder {
    pub fn new(
        path: &Path,
        setup: &dyn Setup,
        client: &Client,
        on_signal: impl Fn(Signal) + Send + Sync + 'static,
    ) -> anyhow::Result<Self> {
        let mut folder = Self {
            documents: BTreeMap::new(),
            workspace: Workspace::load(Request { paths: Some(Vec::new()), ..setup.request(path) })?,
            linter: None,
            configuration: WatchedFiles::default(),
            watcher: Watcher::new(on_signal),
            needs_selection: false,
            needs_refresh: false,
            needs_watches: true,
            told: BTreeSet::new(),
        };
        folder.configure(setup, client);
        Ok(folder)
    }

    fn configure(&mut self, setup: &dyn Setup, client: &Client) {
        let path = self.workspace.folder();
        self.configuration = WatchedFiles::new(setup.configuration_files(path));
        match setup.linter(path) {
            Ok(linter) => (self.linter, self.needs_selection) = (Some(linter), true),
            Err(error) => client.show_error(&format!("{error:#}")),
        }
    }

    pub fn open(&mut self, url: Url, document: Document) {
        self.documents.insert(url, document);
        self.needs_selection = true;
    }

    pub fn close(&mut self, url: &Url) -> Option<Document> {
        let closed = self.documents.remove(url)?;
        self.workspace.set_text(&closed.path, None);
        // The same file may be open under another name, through a link.
        let twins = self.documents.values_mut().filter(|other| other.path == closed.path);
        twins.for_each(|twin| twin.state = State::Edited);
        self.needs_selection = true;
        Some(closed)
    }

    pub fn take_signal(&mut self, signal: &Signal) {
        self.needs_refresh |= self.watcher.concerns(signal, &self.workspace, &self.configuration);
    }

    pub fn look_at_disk(&mut self) {
        self.needs_refresh = true;
    }

    /// Hands the workspace all that has changed, and marks the documents that it may affect.
    pub fn update(&mut self, setup: &dyn Setup, client: &Client) {
        let mut has_changed = false;
        if std::mem::take(&mut self.needs_refresh) {
            has_changed |= self.workspace.refresh();
            if self.configuration.has_changed() {
                self.configure(setup, client);
            }
            self.needs_watches = true;
        }
        for document in
            self.documents.values_mut().filter(|document| document.state == State::Edited)
        {
            if self.workspace.parse(&document.path, &document.text).is_none() {
                document.state = State::HalfTyped;
                continue;
            }
            document.state = State::Valid;
            self.needs_watches |=
                self.workspace.set_text(&document.path, Some(document.text.clone()));
            has_changed = true;
        }
        if std::mem::take(&mut self.needs_selection) {
            let paths = self.documents.values().map(|document| document.path.clone()).collect();
            self.workspace.select(Some(paths), self.ignore_test());
            (has_changed, self.needs_watches) = (true, true);
        }
        self.documents.values_mut().for_each(|document| document.needs_lint |= has_changed);
    }

    fn ignore_test(&self) -> IsIgnored {
        let linter = self.linter.clone();
        Arc::new(move |file| linter.as_ref().is_none_or(|linter| linter.is_ignored(file)))
    }

    /// Lints those of the chosen documents that need it. Once `is_interrupted`, the rest still do.
    pub fn lint(
        &mut self,
        is_chosen: impl Fn(&Url) -> bool,
        is_interrupted: impl Fn() -> bool + Sync,
        client: &Client,
    ) {
        let chosen = self.documents.iter_mut().filter(|(url, _)| is_chosen(url));
        let due: Vec<_> = (chosen.map(|(_, document)| document))
            .filter_map(|document| std::mem::take(&mut document.needs_lint).then_some(document))
            .filter(|document| document.state == State::Valid)
            .collect();
        let Some(linter) = self.linter.as_ref().filter(|_| !due.is_empty()) else { return };
        let has_new_document = due.iter().any(|document| document.sent.is_none());
        let is_due = |path: &Path| due.iter().any(|document| document.path == path);
        let run = self.workspace.check_only(is_due, |checker, target| {
            (target.path.to_owned(), (!is_interrupted()).then(|| linter.lint(checker, target)))
        });
        let findings: BTreeMap<PathBuf, _> = run.results.into_iter().collect();
        for document in due {
            match findings.get(&document.path) {
                Some(Some(findings)) => document.findings.clone_from(findings),
                Some(None) => document.needs_lint = true,
                None => document.findings.clear(),
            }
        }
        for problem in run.problems {
            let line = format!("{}: {}", problem.file, problem.message);
            if self.told.insert(line.clone()) {
                // A broken tsconfig changes every finding, so it must be seen.
                if problem.file.ends_with(".json") {
                    client.show_error(&line)
                } else {
                    client.log(&line)
                }
            }
        }
        // Later on, each half-typed specifier would be a note.
        for line in run.notices.lines(false).into_iter().filter(|_| has_new_document) {
            if self.told.insert(line.clone()) {
                client.log(&line);
            }
        }
    }

    /// This can wait until the findings are out.
    pub fn update_watches(&mut self) {
        if std::mem::take(&mut self.needs_watches) {
            self.watcher.follow(&self.workspace, &self.configuration);
        }
    }

    /// The client's own name for a file that a finding names, if the file is open.
    pub fn url_of(&self, name: &str) -> Option<Url> {
        let path = soundcheck_project::paths::join(self.workspace.folder(), name);
        let open = self.documents.iter().find(|(_, document)| document.path == path);
        open.map(|(url, _)| url.clone()).or_else(|| Url::from_file_path(path).ok())
    }
}
