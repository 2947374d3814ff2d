//! Runs the files in `specification/`. A case is a comment, `// VERDICT: SOURCE -> TARGET`:
//!
//! | Verdict | Meaning |
//! | --- | --- |
//! | `yes`, `no` | Whether the source is assignable. A no has a reason |
//! | `unsound` | Assignable, but not under the sound relation |
//! | `casts`, `never casts` | Whether `source as target` compiles |
//!
//! `tests/oracle/specification.test.mjs` checks the same verdicts against the compiler.

use std::path::Path;

use soundcheck_compat::{Answer, Checker, CompilerOptions, Relation};

use crate::World;

const VERDICTS: [&str; 5] = ["yes", "no", "unsound", "casts", "never casts"];

fn case_in(line: &str) -> Option<(&str, [&str; 2])> {
    let (verdict, pair) = line.strip_prefix("// ")?.split_once(": ")?;
    let (source, target) = pair.split_once(" -> ")?;
    VERDICTS.contains(&verdict).then_some((verdict, [source, target]))
}

fn options_in(text: &str) -> CompilerOptions {
    let mut options = CompilerOptions::default();
    for setting in text.lines().filter_map(|line| line.strip_prefix("// option: ")) {
        match setting {
            "strict_null_checks = false" => options.strict_null_checks = false,
            "strict_function_types = false" => options.strict_function_types = false,
            "exact_optional_property_types = true" => options.exact_optional_property_types = true,
            other => panic!("unknown option: {other}"),
        }
    }
    options
}

/// What is wrong with the answers about the types at `source` and `source + 1`.
fn fault(world: &World, checker: &mut Checker, verdict: &str, source: usize) -> Option<String> {
    let [source, target] = [source, source + 1].map(|index| world.type_at(checker, index));
    let mut answers = |relation| checker.relate(relation, source, target);
    let (found, expected) = match verdict {
        "yes" => (vec![answers(Relation::Assignable)], vec![Answer::Yes]),
        "no" => (vec![answers(Relation::Assignable)], vec![Answer::No]),
        "unsound" => (
            vec![answers(Relation::Assignable), answers(Relation::Sound)],
            vec![Answer::Yes, Answer::No],
        ),
        _ => {
            let overlaps = answers(Relation::Comparable)
                .or(|| checker.relate(Relation::Comparable, target, source));
            (vec![overlaps], vec![Answer::from(verdict == "casts")])
        }
    };
    let reason =
        checker.explain(Relation::Assignable, source, target).map(|it| checker.describe(&it));
    let lacks_reason = verdict == "no" && reason.as_ref().is_none_or(String::is_empty);
    (found != expected || lacks_reason).then(|| format!("{found:?} {}", reason.unwrap_or_default()))
}

#[test]
fn every_case_gets_its_verdict() {
    let mut faults = Vec::new();
    for entry in
        Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/specification").read_dir().unwrap()
    {
        let path = entry.unwrap().path();
        let text = std::fs::read_to_string(&path).unwrap();
        let cases: Vec<_> = text.lines().filter_map(case_in).collect();
        assert!(!cases.is_empty(), "{} has no case", path.display());
        let world = World::new(&text, &cases.iter().flat_map(|case| case.1).collect::<Vec<_>>());
        let program = world.program(options_in(&text));
        let mut checker = Checker::new(&program);
        for (index, (verdict, [source, target])) in cases.iter().enumerate() {
            if let Some(found) = fault(&world, &mut checker, verdict, 2 * index) {
                let name = path.file_name().unwrap().display();
                faults.push(format!("{name}: {verdict}: {source} -> {target}\n    {found}"));
            }
        }
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}
