//! A temporary project to run the binary in.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// One `empty-interface` error.
pub const ERROR: &str = "export interface Options {}\n";
/// One `wrapper-type` warning.
pub const WARNING: &str = "export let title: String;\n";
pub const CLEAN: &str = "export const answer = 42;\n";
pub const BROKEN: &str = "\nconst = ;\n";

pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new(files: &[(&str, &str)]) -> Self {
        let sandbox = Self(TempDir::new().unwrap());
        for (name, content) in files {
            sandbox.write(name, content);
        }
        sandbox
    }

    pub fn copy_of(folder: &Path) -> Self {
        let sandbox = Self::new(&[]);
        let paths = ignore::Walk::new(folder).map(|entry| entry.unwrap().into_path());
        for path in paths.filter(|path| path.is_file()) {
            let name = path.strip_prefix(folder).unwrap().to_str().unwrap();
            sandbox.write(name, fs::read(&path).unwrap());
        }
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// `args` are separated by spaces.
    pub fn command(&self, args: &str) -> Command {
        soundcheck(self.0.path(), args)
    }

    pub fn run(&self, args: &str) -> Outcome {
        Outcome::of(&mut self.command(args))
    }

    /// Runs with the JSON report.
    pub fn lint(&self, args: &str) -> Outcome {
        self.lint_in("", args)
    }

    pub fn lint_in(&self, folder: &str, args: &str) -> Outcome {
        Outcome::of(&mut soundcheck(&self.path(folder), &format!("--format json {args}")))
    }
}

pub fn soundcheck(folder: &Path, args: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_soundcheck"));
    command.current_dir(folder).args(args.split_whitespace());
    for name in ["NO_COLOR", "FORCE_COLOR", "CLICOLOR_FORCE", "GITHUB_WORKSPACE"] {
        command.env_remove(name);
    }
    command
}

#[derive(Debug)]
pub struct Outcome {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|s| String::from_utf8(s).unwrap());
        Self { code: output.status.code(), stdout, stderr }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(self.stdout.contains(text), "no {text:?} in:\n{}", self.stdout);
        self
    }

    /// Like [`Outcome::prints`], for standard error.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "no {text:?} in:\n{}", self.stderr);
        self
    }

    /// Each finding is written `file:line severity rule`.
    #[track_caller]
    pub fn finds(self, expected: &[&str]) -> Self {
        let report = self.json();
        let found = report["findings"].as_array().unwrap().iter().map(|finding| {
            let [file, severity, rule] =
                ["file", "severity", "rule"].map(|key| finding[key].as_str().unwrap());
            format!("{file}:{} {severity} {rule}", finding["start"]["line"])
        });
        assert_eq!(found.collect::<Vec<_>>(), expected);
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:#?}"))
    }
}

/// The same text as different editors save it.
pub fn saved_forms(text: &str) -> [Vec<u8>; 6] {
    let marked = format!("\u{feff}{text}");
    [
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.chars().map(|character| u8::try_from(character).unwrap_or(b'?')).collect(),
    ]
}
