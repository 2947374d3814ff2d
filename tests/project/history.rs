//! A file's findings do not depend on what was checked before it. The code is real: the sources
//! that three packages ship.

use std::collections::BTreeMap;
use std::path::Path;

use soundcheck_compat::{Host, Position};
use soundcheck_diagnostics::FileOutcome;
use soundcheck_project::{Batch, Request, Workspace};
use soundcheck_rules::{Config, Preset, Semantics, lint_file};
use soundcheck_symbols::Kind;

use crate::sandbox::Sandbox;

/// A copy, since code in `node_modules` is not the user's own.
fn copy_of(package: &str) -> Sandbox {
    let project = Sandbox::with_packages();
    let sources =
        Path::new(env!("CARGO_MANIFEST_DIR")).join("node_modules").join(package).join("src");
    for entry in ignore::WalkBuilder::new(&sources).standard_filters(false).build() {
        let path = entry.unwrap().into_path();
        if path.extension().is_some_and(|ending| ending == "ts") {
            let inside = path.strip_prefix(&sources).unwrap().to_str().unwrap();
            project.write(inside, std::fs::read(&path).unwrap());
        }
    }
    project.options(serde_json::json!({ "strict": true, "module": "preserve" }));
    project
}

fn lint(
    workspace: &Workspace,
    batches: Vec<Vec<soundcheck_compat::FileId>>,
) -> BTreeMap<String, FileOutcome> {
    let mut config = Config::default();
    config.set_preset(Preset::All);
    let rules = config.rules_for("a.ts");
    let batches = Vec::from_iter(batches.into_iter().map(|files| Batch { project: 0, files }));
    let run = workspace.check_batches(&batches, |checker, target| {
        (
            target.module.path.clone(),
            lint_file(&mut Semantics::new(checker), target.file, &rules, &str::to_owned),
        )
    });
    assert_eq!(run.problems, []);
    run.results.into_iter().collect()
}

fn differences(expected: &FileOutcome, found: &FileOutcome) -> Vec<String> {
    let only_in = |sign: char, one: &FileOutcome, other: &FileOutcome| {
        let extra = one.findings.iter().filter(|finding| !other.findings.contains(finding));
        Vec::from_iter(extra.map(|finding| {
            format!("{sign} line {}, {}: {}", finding.start.line, finding.rule, finding.message)
        }))
    };
    // The summary must not vary either.
    let [old, new] = [expected, found].map(|outcome| {
        format!(
            "{} hidden, {} decided, {:?}",
            outcome.hidden.len(),
            outcome.decided,
            outcome.undecided
        )
    });
    let counts = Vec::from_iter((old != new).then(|| format!("{new}, not {old}")));
    [only_in('-', expected, found), only_in('+', found, expected), counts].concat()
}

fn assert_no_history(package: &str) {
    let project = copy_of(package);
    let workspace = Workspace::load(Request::new(project.root())).unwrap();
    let files = workspace.projects()[0].targets.to_vec();
    let alone = lint(&workspace, files.iter().map(|&file| vec![file]).collect());
    let count: usize = alone.values().map(|outcome| outcome.findings.len()).sum();
    assert!(alone.len() > 100 && count > 20, "{count} findings in {} files", alone.len());

    let mut shuffled = files.clone();
    fastrand::Rng::with_seed(1).shuffle(&mut shuffled);
    let mut runs = vec![
        ("in order", lint(&workspace, vec![files.clone()])),
        ("in reverse", lint(&workspace, vec![files.iter().rev().copied().collect()])),
        ("in random batches", lint(&workspace, shuffled.chunks(25).map(<[_]>::to_vec).collect())),
    ];
    // Naming a file also changes what is loaded and parsed.
    let with_findings = alone.iter().filter(|(_, outcome)| !outcome.findings.is_empty());
    for (name, _) in with_findings.step_by(10) {
        let request = Request { paths: Some(vec![name.into()]), ..Request::new(project.root()) };
        let named = Workspace::load(request).unwrap();
        runs.push(("when named", lint(&named, vec![named.projects()[0].targets.to_vec()])));
    }
    let mut report = Vec::new();
    for (how, outcomes) in &runs {
        for (name, outcome) in outcomes {
            let lines = differences(&alone[name], outcome);
            report.extend(lines.iter().map(|line| format!("{name} {how}: {line}")));
        }
    }
    assert!(report.is_empty(), "findings differ from those alone:\n{}", report.join("\n"));
}

#[test]
fn rxjs() {
    assert_no_history("rxjs");
}

#[test]
fn zod() {
    assert_no_history("zod");
}

#[test]
fn effect() {
    assert_no_history("effect");
}

#[test]
fn the_index_of_words_hides_no_file_that_has_a_name() {
    let project = copy_of("zod");
    crate::sandbox::fixtures().iter().for_each(|(path, text)| _ = project.write(path, text));
    let workspace = Workspace::load(Request::new(project.root())).unwrap();
    let (host, mut asked) = (workspace.projects()[0], 0);
    for &file in host.targets {
        let module = host.module(file);
        for node in module.nodes() {
            let (name, position) = match module.kind(node) {
                Kind::Member { name, .. } if name == "default" => (name, Position::AfterDot),
                Kind::Member { name, .. } | Kind::QualifiedName { name, .. } => {
                    (name, Position::Anywhere)
                }
                Kind::Key(name) | Kind::NumericKey(name) | Kind::PrivateKey(name) => {
                    (name, Position::NotAfterDot)
                }
                _ => continue,
            };
            assert!(
                host.files_with(name, position).unwrap().contains(&file),
                "{name} in {}",
                module.path
            );
            asked += 1;
        }
    }
    assert!(asked > 50_000, "{asked}");
}
