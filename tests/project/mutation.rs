//! Damages the fixtures at random and expects no panic. `SOUNDCHECK_SEED` picks other damage.

use fastrand::Rng;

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

/// Mostly swaps names, since such code still parses and reaches the checker with circular or
/// ill-formed types.
fn mutate(text: &str, rng: &mut Rng) -> String {
    let mut tokens = tokens(text);
    let is_name = |token: &str| token.starts_with(char::is_uppercase);
    let names: Vec<usize> = (0..tokens.len()).filter(|&at| is_name(tokens[at])).collect();
    let words: Vec<usize> = (0..tokens.len()).filter(|&at| is_word(tokens[at])).collect();
    for _ in 0..rng.usize(1..6) {
        let pool = if rng.u8(..4) == 0 { &words } else { &names };
        let (Some(&to), Some(&from)) = (rng.choice(pool), rng.choice(pool)) else { continue };
        match rng.u8(..12) {
            0 => *rng.choice(&mut tokens).unwrap() = "",
            1 | 2 => tokens[to] = rng.choice(WORDS).unwrap(),
            _ => tokens[to] = tokens[from],
        }
    }
    tokens.concat()
}

#[test]
fn damaged_fixtures_cause_no_panic() {
    let seed = std::env::var("SOUNDCHECK_SEED").map_or(1, |seed| seed.parse().unwrap());
    let mut rng = Rng::with_seed(seed);
    let project = Sandbox::new(&[(
        "tsconfig.json",
        r#"{ "compilerOptions": { "moduleDetection": "force" } }"#,
    )]);
    let fixtures = fixtures();
    for (path, text) in &fixtures {
        project.write(path, text);
    }
    // A mutant lies beside its original, so that its imports still resolve.
    for (number, (path, text)) in fixtures.iter().cycle().take(MUTANTS).enumerate() {
        project.write(&path.replacen('.', &format!("-mutant{number}."), 1), mutate(text, &mut rng));
    }
    let outcome = project.run_capped(&["--format", "json", "--preset", "all"]);
    let problems = outcome.problems();
    let panics: Vec<_> = problems.iter().filter(|it| it.contains("internal error")).collect();
    assert!(panics.is_empty(), "seed {seed}: {panics:#?}");
    assert!(problems.len() < MUTANTS * 2 / 3, "too few mutants reach the checker");
}
