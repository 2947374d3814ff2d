//! A workspace that has been changed in any way gives what a cold run gives.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::PathBuf;

use proptest::collection::vec;
use proptest::prelude::{ProptestConfig, Strategy, any};
use proptest::test_runner::{TestRng, TestRunner};
use soundcheck_diagnostics::{FileOutcome, Finding};
use soundcheck_project::{Problem, Request, Workspace};
use soundcheck_rules::{Config, Preset, Semantics, lint_file};

use crate::sandbox::Sandbox;

#[test]
fn a_panic_is_a_problem_of_its_file_alone() {
    let project = Sandbox::new(&[("a.ts", "a"), ("b.ts", "b"), ("c.ts", "c")]);
    let run = Workspace::load(Request::new(project.root())).unwrap().check(|_, target| {
        assert!(target.module.text != "b", "planted");
        target.module.text.clone()
    });
    assert_eq!(run.results, ["a", "c"]);
    let message = "internal error, please report it: planted".to_owned();
    assert_eq!(run.problems, [Problem { file: "b.ts".to_owned(), message }]);
}

/// All that a run tells. A syntax error's position is read from disk, so only its file is kept.
fn lint(workspace: &Workspace) -> (Vec<(String, FileOutcome)>, Vec<String>, String) {
    let mut config = Config::default();
    config.set_preset(Preset::All);
    let run = workspace.check(|checker, target| {
        let rules = config.rules_for(&target.module.path);
        (
            target.module.path.clone(),
            lint_file(&mut Semantics::new(checker), target.file, &rules, &str::to_owned),
        )
    });
    let unresolved =
        run.notices.lines(true).into_iter().filter(|line| line.contains("not resolve"));
    let seen = format!("{:?} {:?}", run.skipped, Vec::from_iter(unresolved));
    (run.results, run.problems.into_iter().map(|problem| problem.file).collect(), seen)
}

const PATHS: [&str; 7] =
    ["a.ts", "b.ts", "b.tsx", "b/index.ts", "c/deep/d.ts", "env.d.ts", "E.vue"];

/// Code whose findings depend on what its imports and the globals turn out to be.
fn source(rng: &mut fastrand::Rng, path: &str) -> String {
    let up = if path.contains('/') { "../".repeat(path.matches('/').count()) } else { "./".into() };
    let mut pick = |choices: &[&str]| choices[rng.usize(..choices.len())].to_owned();
    let own = pick(&["", "{ name: string }", "{ name: string; bark(): void }"]);
    let from = pick(&["UPa", "UPb", "UPc/deep/d", "UPE.vue", "kit", "@/b"]).replace("UP", &up);
    let code = match pick(&["module", "module", "module", "script", "global", "broken"]).as_str() {
        "script" => format!("interface Merged {}", if own.is_empty() { "{}" } else { &own }),
        "global" => "export {};\ndeclare global { interface Merged { id: 1 } }".to_owned(),
        "broken" => format!("import {{ Pet }} from '{from}';\nlet = ;"),
        _ => format!(
            "import type {{ Pet as Other }} from '{from}';\nexport interface Pet {}\n\
             export const cast = (pet: Pet | undefined) => pet as Other;\n\
             export const merged = (pet: Pet) => pet as Pet & Merged;",
            if own.is_empty() { "{}" } else { &own }
        ),
    };
    let language = pick(&["ts", "ts", "js"]);
    if path.ends_with(".vue") {
        format!("<script lang='{language}'>\n{code}\n</script>")
    } else {
        code
    }
}

fn configure(rng: &mut fastrand::Rng, project: &Sandbox) {
    let (path, texts): (_, &[&str]) = match rng.u8(..4) {
        0 => (".gitignore", &["c/", "b.ts", ""]),
        1 => (
            "node_modules/kit/index.d.ts",
            &["export type Pet = {};", "export type Pet = { name: 'k' };"],
        ),
        _ => (
            ["tsconfig.json", "tsconfig.json", "c/tsconfig.json"][rng.usize(..3)],
            &[
                "{}",
                r#"{ "compilerOptions": { "strict": false, "paths": { "@/*": ["./*"] } } }"#,
                r#"{ "compilerOptions": { "moduleDetection": "force" }, "exclude": ["b"] }"#,
                r#"{ "files": ["a.ts"] }"#,
                "{ broken",
            ],
        ),
    };
    match texts.get(rng.usize(..=texts.len())) {
        Some(text) => _ = project.write(path, text),
        None => _ = fs::remove_file(project.path(path)),
    }
}

/// Each step is a seed, from which one change is drawn.
fn assert_as_cold(names_files: bool, steps: &[u64], seen: &RefCell<BTreeSet<Vec<Finding>>>) {
    let project = Sandbox::new(&[]);
    let paths = names_files.then(|| PATHS[..4].iter().map(PathBuf::from).collect());
    let request = Request { paths, threads: 1.try_into().ok(), ..Request::new(project.root()) };
    let mut workspace = Workspace::load(request.clone()).unwrap();
    let mut unsaved = BTreeMap::new();
    for &seed in steps {
        let mut rng = fastrand::Rng::with_seed(seed);
        let [path, other] = [(); 2].map(|()| PATHS[rng.usize(..PATHS.len())]);
        let action = rng.u8(..11);
        match action {
            0..4 => _ = project.write(path, source(&mut rng, path)),
            4 => _ = fs::remove_file(project.root().join(path)),
            5 => _ = fs::rename(project.root().join(path), project.path(other)),
            6 => _ = fs::rename(project.root().join("b"), project.root().join(seed.to_string())),
            7 => configure(&mut rng, &project),
            _ => {
                let text = (action != 8).then(|| source(&mut rng, path));
                unsaved.remove(path);
                unsaved.extend(text.clone().map(|text| (path, text)));
                workspace.set_text(path.as_ref(), text);
            }
        }
        if action < 8 {
            workspace.refresh();
            assert!(!workspace.refresh(), "nothing has changed since the last refresh");
        }
        let texts = unsaved.iter().map(|(path, text)| (path.into(), text.clone()));
        let cold = lint(&Workspace::load_with_unsaved(request.clone(), texts).unwrap());
        assert_eq!(lint(&workspace), cold, "after action {action} on {path}");
        let findings = cold.0.iter().flat_map(|(_, outcome)| &outcome.findings);
        seen.borrow_mut().insert(findings.cloned().collect());
    }
}

#[test]
fn after_any_edits_additions_renames_and_deletions_the_findings_are_a_cold_runs() {
    let config =
        ProptestConfig { cases: 24, failure_persistence: None, ..ProptestConfig::default() };
    let rng = TestRng::deterministic_rng(config.rng_algorithm);
    let sequences = (any::<bool>(), vec(any::<u64>().no_shrink(), 1..100));
    let seen = RefCell::default();
    let outcome = TestRunner::new_with_rng(config, rng).run(&sequences, |(names_files, steps)| {
        assert_as_cold(names_files, &steps, &seen);
        Ok(())
    });
    outcome.unwrap();
    assert!(seen.borrow().len() > 100, "only {} sets of findings came up", seen.borrow().len());
}
