//! Damages the fixtures at random and expects no panic. `SOUNDCHECK_SEED` picks other damage.
//!
//! One run lints all mutants, since a process for each would take minutes. A mutant that panics is
//! then shrunk alone.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::sandbox::{Sandbox, fixtures};

const MUTANTS: usize = 3000;
const WORDS: [&str; 14] = [
    "any",
    "never",
    "unknown",
    "this",
    "typeof this",
    "undefined",
    "[]",
    "{}",
    "😀",
    "extends",
    "...",
    "?",
    "<",
    "",
];

fn is_word(text: &str) -> bool {
    text.starts_with(char::is_alphanumeric)
}

fn tokens(text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let word = rest.find(|letter: char| !letter.is_alphanumeric()).unwrap_or(rest.len());
        let (token, after) = rest.split_at(word.max(first.len_utf8()));
        tokens.push(token);
        rest = after;
    }
    tokens
}

#[derive(Clone, Debug)]
struct Damage {
    /// Whether it picks among all words, or only among capitalised names.
    is_any_word: bool,
    place: Index,
    change: Change,
}

#[derive(Clone, Debug)]
enum Change {
    CopyFrom(Index),
    Write(&'static str),
    /// Picks among all tokens.
    Delete,
}

/// Mostly swaps names, since such code still parses and reaches the checker with circular or
/// ill-formed types.
fn damages() -> impl Strategy<Value = Vec<Damage>> {
    let change = prop_oneof![
        9 => any::<Index>().prop_map(Change::CopyFrom),
        2 => select(&WORDS[..]).prop_map(Change::Write),
        1 => Just(Change::Delete),
    ];
    let damage = (prop::bool::weighted(0.25), any::<Index>(), change);
    vec(damage.prop_map(|(is_any_word, place, change)| Damage { is_any_word, place, change }), 1..6)
}

fn mutate(text: &str, damages: &[Damage]) -> String {
    let original = tokens(text);
    let mut tokens = original.clone();
    for Damage { is_any_word, place, change } in damages {
        let is_candidate = |token: &str| match change {
            Change::Delete => true,
            _ if *is_any_word => is_word(token),
            _ => token.starts_with(char::is_uppercase),
        };
        let pool: Vec<usize> = (0..tokens.len()).filter(|&at| is_candidate(original[at])).collect();
        if !pool.is_empty() {
            tokens[*place.get(&pool)] = match change {
                Change::CopyFrom(source) => original[*source.get(&pool)],
                Change::Write(word) => word,
                Change::Delete => "",
            };
        }
    }
    tokens.concat()
}

fn problems(project: &Sandbox, path: &str) -> Vec<String> {
    project.run_capped(&["--format", "json", "--preset", "all", path]).problems()
}

fn is_panic(problem: &str) -> bool {
    problem.contains("internal error")
}

#[test]
fn damaged_fixtures_cause_no_panic() {
    let seed = std::env::var("SOUNDCHECK_SEED").map_or(1, |seed| seed.parse().unwrap());
    let rng_seed = RngSeed::Fixed(seed);
    let mut runner =
        TestRunner::new(Config { rng_seed, failure_persistence: None, ..Config::default() });
    let project = Sandbox::new(&[(
        "tsconfig.json",
        r#"{ "compilerOptions": { "moduleDetection": "force" } }"#,
    )]);
    let fixtures = fixtures();
    for (path, text) in &fixtures {
        project.write(path, text);
    }
    let mut mutants = Vec::new();
    for (number, (path, text)) in fixtures.iter().cycle().take(MUTANTS).enumerate() {
        // A mutant lies beside its original, so that its imports still resolve.
        let path = path.replacen('.', &format!("-mutant{number}."), 1);
        let damage = damages().new_tree(&mut runner).unwrap();
        project.write(&path, mutate(text, &damage.current()));
        mutants.push((path, text, damage));
    }
    let found = problems(&project, ".");
    let panics: Vec<_> = found.iter().filter(|problem| is_panic(problem)).collect();
    let has_panicked = |path: &str| panics.iter().any(|panic| panic.starts_with(path));
    if let Some((path, text, damage)) = mutants.into_iter().find(|(path, ..)| has_panicked(path)) {
        let shrunk = runner.run_one(damage, |damage| {
            let mutant = mutate(text, &damage);
            let found = problems(project.write(&path, &mutant), &path);
            prop_assert!(!found.iter().any(|problem| is_panic(problem)), "{found:?}\n{mutant}");
            Ok(())
        });
        shrunk.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
    }
    assert!(panics.is_empty(), "seed {seed}: {panics:#?}");
    assert!(found.len() < MUTANTS * 2 / 3, "too few mutants reach the checker");
}
