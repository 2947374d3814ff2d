//! `--watch` and `index --watch`, with real changes on disk.

use std::fs;
use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use crate::sandbox::{HAZARD, Sandbox};

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

struct Watching {
    child: Child,
    /// Of standard output and standard error.
    lines: Receiver<String>,
}

impl Watching {
    fn start(project: &Sandbox, args: &[&str]) -> Self {
        let mut command = project.command(args);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let (sender, lines) = mpsc::channel();
        let streams: [Box<dyn Read + Send>; 2] =
            [Box::new(child.stdout.take().unwrap()), Box::new(child.stderr.take().unwrap())];
        for (stream, sender) in streams.into_iter().zip([sender.clone(), sender]) {
            let mut lines = BufReader::new(stream).lines().map_while(Result::ok);
            std::thread::spawn(move || lines.try_for_each(|line| sender.send(line)));
        }
        Self { child, lines }
    }

    #[track_caller]
    fn expect(&self, wanted: &str) {
        let mut seen = Vec::new();
        while let Ok(line) = self.lines.recv_timeout(PATIENCE) {
            if line.contains(wanted) {
                return;
            }
            seen.push(line);
        }
        panic!("no line has `{wanted}`:\n{}", seen.join("\n"));
    }
}

impl Drop for Watching {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[test]
fn each_kind_of_change_is_linted() {
    let project = Sandbox::new(&[("tsconfig.json", "{}"), ("src/a.ts", "export {};")]);
    let watching = Watching::start(&project, &["--watch"]);
    watching.expect("No findings in 1 file");
    project.write("src/a.ts", HAZARD);
    watching.expect("1 error and 0 warnings in 1 file");
    project.write("src/new/deep/b.ts", HAZARD);
    watching.expect("2 errors and 0 warnings in 2 files");
    fs::rename(project.path("src/new"), project.path("src/moved")).unwrap();
    watching.expect("src/moved/deep/b.ts");
    fs::remove_dir_all(project.path("src/moved")).unwrap();
    project.write("src/moved/deep/c.ts", "export {};");
    watching.expect("1 error and 0 warnings in 2 files");
    project.write("src/moved/deep/c.ts", HAZARD);
    watching.expect("src/moved/deep/c.ts");
    project.write("tsconfig.json", r#"{ "files": ["src/a.ts"] }"#);
    watching.expect("1 error and 0 warnings in 1 file");
    project.write("soundcheck.json", "{ broken");
    watching.expect("error: soundcheck.json:");
    project.write("soundcheck.json", r#"{ "rules": { "empty-interface": "warn" } }"#);
    watching.expect("0 errors and 1 warning in 1 file");
    fs::remove_file(project.path("src/a.ts")).unwrap();
    watching.expect("no file matched");
    project.write("src/a.ts", "export {};");
    watching.expect("No findings in 1 file");
}

#[test]
fn a_new_baseline_and_a_new_package_are_picked_up() {
    let cast = "import type { Dog } from 'pets';\nexport const f = (a: { name: string }) => (a as Dog).bark();";
    let project = Sandbox::new(&[("a.ts", cast), ("node_modules/other/index.d.ts", "")]);
    project.run(&["--write-baseline", "baseline.json"]);
    let watching = Watching::start(&project, &["--watch", "--baseline", "baseline.json"]);
    watching.expect("No findings in 1 file");
    project.write("staging/index.d.ts", "export interface Dog { name: string; bark(): void }");
    fs::rename(project.path("staging"), project.path("node_modules/pets")).unwrap();
    watching.expect("1 warning in 1 file");
    project.run(&["--write-baseline", "baseline.json"]);
    watching.expect("1 in the baseline");
}

#[test]
fn the_index_follows_the_files_and_ends_with_its_parent() {
    let project = Sandbox::new(&[("a.ts", "export {};")]);
    let mut watching = Watching::start(
        &project,
        &["index", "--watch", "--until-stdin-closes", "--report", "report.json"],
    );
    watching.expect("Indexed 1 file");
    let index = || fs::read(project.root().join(soundcheck_index::FILE)).unwrap();
    let first = index();
    // Neither its own output nor a file of no interest sets off another run.
    project.write("notes.log", "");
    std::thread::sleep(Duration::from_millis(500));
    assert!(!watching.lines.try_iter().any(|line| line.contains("Indexed")));
    project.write("staged.txt", HAZARD);
    fs::rename(project.path("staged.txt"), project.path("b.ts")).unwrap();
    watching.expect("Indexed 2 files");
    let second = index();
    drop(watching.child.stdin.take());
    while watching.lines.recv_timeout(PATIENCE).is_ok() {}
    assert_eq!(watching.lines.try_recv(), Err(mpsc::TryRecvError::Disconnected));
    assert!(watching.child.wait().unwrap().success());
    project.run(&["index"]);
    assert!(first != second && second == index(), "the index is not a cold run's");
}
