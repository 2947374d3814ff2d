//! A temporary project, and the questions that tests ask about it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

/// Gives one finding, which shows that its file was linted.
pub const HAZARD: &str = "export interface Empty {}\n";

pub struct Sandbox(TempDir);

pub struct Outcome {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn new(files: &[(&str, &str)]) -> Self {
        let sandbox = Self(TempDir::new().unwrap());
        for (path, text) in files {
            sandbox.write(path, text);
        }
        sandbox
    }

    pub fn with_hazards(paths: &[&str]) -> Self {
        Self::new(&paths.iter().map(|&path| (path, HAZARD)).collect::<Vec<_>>())
    }

    /// It sees the packages that this repository has installed, TypeScript among them.
    #[cfg(unix)]
    pub fn with_packages() -> Self {
        let sandbox = Self::new(&[]);
        sandbox.link("node_modules", concat!(env!("CARGO_MANIFEST_DIR"), "/node_modules"));
        sandbox
    }

    pub fn root(&self) -> &Path {
        self.0.path()
    }

    pub fn path(&self, relative: &str) -> PathBuf {
        let path = self.0.path().join(relative);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        path
    }

    pub fn write(&self, path: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::write(self.path(path), content).unwrap();
        self
    }

    pub fn options(&self, compiler_options: Value) -> &Self {
        self.write("tsconfig.json", json!({ "compilerOptions": compiler_options }).to_string())
    }

    #[cfg(unix)]
    pub fn link(&self, path: &str, target: &str) -> &Self {
        std::os::unix::fs::symlink(target, self.path(path)).unwrap();
        self
    }

    pub fn run(&self, args: &[&str]) -> Outcome {
        self.run_in(".", args)
    }

    pub fn run_in(&self, folder: &str, args: &[&str]) -> Outcome {
        Outcome::of(self.command(args).current_dir(self.root().join(folder)))
    }

    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_soundcheck"));
        command.args(args).current_dir(self.root()).env("NO_COLOR", "1");
        command
    }

    /// The system ends the run after a minute of processor time, and refuses it more than 2 GiB.
    pub fn run_capped(&self, args: &[&str]) -> Outcome {
        if !cfg!(target_os = "linux") {
            return self.run(args);
        }
        let script = r#"ulimit -t 60 && ulimit -v 2097152 && exec "$0" --threads 2 "$@""#;
        let mut command = Command::new("sh");
        command.args(["-c", script, env!("CARGO_BIN_EXE_soundcheck")]).args(args);
        Outcome::of(command.current_dir(self.0.path()))
    }

    pub fn lint(&self, args: &[&str]) -> Outcome {
        self.run(&[&["--format", "json"], args].concat())
    }

    pub fn verdict(&self, file: &str, source: &str, target: &str) -> String {
        let reply = self.run(&["assignable", "--format", "json", file, source, target]).json();
        reply["verdict"].as_str().unwrap().to_owned()
    }

    /// Asserts that a type is the given string literal, and neither `any` nor unresolved.
    #[track_caller]
    pub fn assert_is(&self, file: &str, expression: &str, literal: &str) {
        let pairs = json!([[expression, format!("'{literal}'")], [expression, "0"]]);
        self.write("pairs.json", pairs.to_string());
        let outcome = self.run(&["assignable", file, "--pairs", "pairs.json", "--format", "json"]);
        let replies = outcome.json();
        let verdicts = [&replies[0]["verdict"], &replies[1]["verdict"]];
        assert_eq!(verdicts, ["yes", "no"], "{expression}: {replies} {}", outcome.stderr);
    }
}

impl Outcome {
    fn of(command: &mut Command) -> Self {
        let output = command.env("NO_COLOR", "1").output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            code: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        let parsed = serde_json::from_str(&self.stdout);
        parsed.unwrap_or_else(|_| panic!("exit code {:?}, no JSON: {}", self.code, self.stderr))
    }

    /// The files with findings.
    #[track_caller]
    pub fn files(&self) -> Vec<String> {
        let mut files = self.column("findings", "file");
        files.dedup();
        files
    }

    /// Each problem as `file: message`.
    #[track_caller]
    pub fn problems(&self) -> Vec<String> {
        let messages = self.column("problems", "message");
        let files = self.column("problems", "file");
        files.iter().zip(messages).map(|(file, message)| format!("{file}: {message}")).collect()
    }

    #[track_caller]
    fn column(&self, list: &str, key: &str) -> Vec<String> {
        let entries = self.json()[list].as_array().unwrap().clone();
        entries.iter().map(|entry| entry[key].as_str().unwrap().to_owned()).collect()
    }
}

/// The path and text of every fixture, sorted.
pub fn fixtures() -> Vec<(String, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures");
    let mut found: Vec<_> = (ignore::Walk::new(&root).map(|entry| entry.unwrap().into_path()))
        .filter(|path| path.extension().is_some_and(|ending| ending == "ts" || ending == "tsx"))
        .map(|path| {
            let name = path.strip_prefix(&root).unwrap().to_str().unwrap().to_owned();
            (name, fs::read_to_string(&path).unwrap())
        })
        .collect();
    found.sort();
    assert!(found.len() > 20, "the fixtures have moved");
    found
}
