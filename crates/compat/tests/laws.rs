//! Laws of the relations, on seeded random types.

use fastrand::Rng;
use soundcheck_compat::{Answer, Checker, CompilerOptions, Relation};

use crate::World;

const CASES: usize = 3000;

const DECLARATIONS: &str = r#"
import type { Missing } from "not-installed";
interface Animal { name: string }
interface Dog extends Animal { breed: string }
class Secret { private key = ""; name = "" }
enum Color { Red, Green }
interface Box<T> { value: T }
interface Sink<T> { put(value: T): void }
interface List<T> { head: T; tail?: List<T> }
type Tree<T> = T | Tree<T>[];
type Unbox<T> = T extends Box<infer V> ? V : T;
"#;

#[rustfmt::skip]
const LEAVES: &[&str] = &[
    "string", "number", "boolean", "'a'", "1", "null", "undefined", "void", "unknown", "never", "any", "{}", "object",
    "Animal", "Dog", "Secret", "Color", "Color.Red", "`a${string}`", "{ a?: string }",
];

/// Each `_` stands for another type.
#[rustfmt::skip]
const FORMS: &[&str] = &[
    "_ | _", "_ & _", "_[]", "readonly _[]", "[_, _?]", "[_, ..._[]]", "{ a: _ }", "{ a?: _; readonly b: _ }",
    "{ a: _; b: _ }", "{ [key: string]: _ }", "{ m(a: _): _ }", "(a: _) => _", "(a: _, b?: _) => void", "(...all: _[]) => _",
    "new (a: _) => _", "<T>(a: T, b: _) => T", "(a: any) => a is _", "Box<_>", "Sink<_>", "List<_>", "Tree<_>", "Promise<_>",
    "Map<_, _>", "Partial<_>", "Required<_>", "keyof _", "Unbox<_>", "Exclude<_, _>", "_ extends _ ? _ : _",
    "{ kind: 'a'; a: _ } | { kind: 'b'; a: _ }", "{ kind: 'a' | 'b'; a: _ }",
];

#[derive(Clone)]
struct Sample {
    form: &'static str,
    parts: Vec<Sample>,
}

impl Sample {
    fn new(random: &mut Rng, depth: u32) -> Self {
        let forms = if depth == 0 { LEAVES } else { FORMS };
        let form = forms[random.usize(..forms.len())];
        let part = |_| {
            let depth = random.u32(..depth);
            Self::new(random, depth)
        };
        Self { form, parts: form.matches('_').map(part).collect() }
    }

    /// A copy with one part, or the whole, replaced.
    fn with(&self, random: &mut Rng, replacement: Self) -> Self {
        if self.parts.is_empty() || random.u8(..6) == 0 {
            return replacement;
        }
        let (mut copy, position) = (self.clone(), random.usize(..self.parts.len()));
        copy.parts[position] = self.parts[position].with(random, replacement);
        copy
    }

    fn text(&self) -> String {
        let mut pieces = self.form.split('_');
        let start = pieces.next().unwrap_or_default().to_owned();
        pieces
            .zip(&self.parts)
            .fold(start, |text, (after, part)| format!("{text}({}){after}", part.text()))
    }
}

/// Two types that differ in one part.
fn near_pair(random: &mut Rng) -> [Sample; 2] {
    let (source, depth) = (Sample::new(random, 3), random.u32(..2));
    let replacement = Sample::new(random, depth);
    [source.with(random, replacement), source]
}

/// Asks the questions of one case, by the positions of its types.
struct Case<'a, 'p> {
    world: &'a World,
    checker: &'a mut Checker<'p>,
    first: usize,
}

impl Case<'_, '_> {
    fn relate(&mut self, relation: Relation, source: usize, target: usize) -> Answer {
        self.world.relate(self.checker, relation, self.first + source, self.first + target)
    }

    fn assignable(&mut self, source: usize, target: usize) -> Answer {
        self.relate(Relation::Assignable, source, target)
    }
}

/// Checks `holds` on many cases of `N` types each, strict and not. It gives `None` where the law says nothing.
fn law<const N: usize>(
    types: impl Fn(&mut Rng) -> [String; N],
    holds: impl Fn(&mut Case) -> Option<bool>,
) {
    let mut random = Rng::with_seed(1);
    let cases: Vec<_> = (0..CASES).map(|_| types(&mut random)).collect();
    let world = World::new(DECLARATIONS, cases.as_flattened());
    let loose = CompilerOptions {
        strict_null_checks: false,
        strict_function_types: false,
        ..CompilerOptions::default()
    };
    for options in [CompilerOptions::default(), loose] {
        let (is_strict, program) = (options.strict_null_checks, world.program(options));
        let checker = &mut Checker::new(&program);
        let verdicts: Vec<_> = (0..CASES)
            .map(|index| holds(&mut Case { world: &world, checker, first: index * N }))
            .collect();
        let mut broken: Vec<_> =
            cases.iter().zip(&verdicts).filter(|it| *it.1 == Some(false)).map(|it| it.0).collect();
        broken.sort_by_key(|types| types.concat().len());
        assert!(
            broken.is_empty(),
            "strict: {is_strict}; {} broken, such as {:#?}",
            broken.len(),
            &broken[..broken.len().min(8)]
        );
        assert!(verdicts.iter().flatten().count() > CASES / 20, "too few cases test the law");
    }
}

fn agree(left: Answer, right: Answer) -> Option<bool> {
    Some(left.decided().ok()? == right.decided().ok()?)
}

fn near_texts(random: &mut Rng) -> [String; 2] {
    near_pair(random).map(|it| it.text())
}

#[test]
fn a_type_fits_a_second_spelling_of_itself() {
    let twice = |random: &mut Rng| {
        let text = Sample::new(random, 3).text();
        [text.clone(), text]
    };
    law(twice, |case| agree(case.assignable(0, 1), Answer::Yes));
}

#[test]
fn everything_lies_between_never_and_unknown() {
    let types = |random: &mut Rng| {
        [Sample::new(random, 3).text(), "never".into(), "unknown".into(), "any".into()]
    };
    law(types, |case| {
        Some(
            [(1, 0), (0, 2), (0, 3)]
                .into_iter()
                .all(|(from, to)| case.assignable(from, to) == Answer::Yes),
        )
    });
}

#[test]
fn the_order_of_a_union_does_not_matter() {
    let types = |random: &mut Rng| {
        let ([near, one], other) = (near_texts(random), Sample::new(random, 2).text());
        [near, format!("({one}) | ({other})"), format!("({other}) | ({one})")]
    };
    law(types, |case| {
        let as_target = agree(case.assignable(0, 1), case.assignable(0, 2))?;
        Some(as_target && agree(case.assignable(1, 0), case.assignable(2, 0))?)
    });
}

#[test]
fn sound_implies_assignable() {
    law(near_texts, |case| {
        let is_sound = case.relate(Relation::Sound, 0, 1) == Answer::Yes;
        is_sound.then(|| case.assignable(0, 1) == Answer::Yes)
    });
}

#[test]
fn a_warm_cache_equals_a_cold_one() {
    law(near_texts, |case| {
        let mut cold = Checker::new(case.checker.program);
        let mut cold = Case { world: case.world, checker: &mut cold, first: case.first };
        Some(
            [Relation::Sound, Relation::Assignable]
                .into_iter()
                .all(|it| case.relate(it, 0, 1) == cold.relate(it, 0, 1)),
        )
    });
}

#[test]
fn an_unresolved_part_never_reverses_an_answer() {
    let types = |random: &mut Rng| {
        let [source, target] = near_pair(random);
        let mut blurred =
            |it: &Sample| it.with(random, Sample { form: "Missing", parts: Vec::new() }).text();
        [source.text(), target.text(), blurred(&source), blurred(&target)]
    };
    law(types, |case| {
        let known = case.assignable(0, 1);
        let blurred = [(2, 1), (0, 3), (2, 3)]
            .map(|(source, target)| agree(known, case.assignable(source, target)));
        blurred.into_iter().flatten().reduce(|all, next| all && next)
    });
}

#[test]
fn a_very_deep_hierarchy_is_still_decided() {
    let layers = (1..=200).map(|it| format!("class L{it} extends L{} {{ f{it} = {it}; }}", it - 1));
    let declarations = format!("class L0 {{ f0 = 0; }} {}", layers.collect::<String>());
    let world = World::new(&declarations, &["L200", "L199", "{ f150: number }", "{ other: 1 }"]);
    let program = world.program(CompilerOptions::default());
    let checker = &mut Checker::new(&program);
    let answers = [(0, 1), (1, 0), (0, 2), (0, 3)]
        .map(|(from, to)| world.relate(checker, Relation::Assignable, from, to));
    assert_eq!(answers, [Answer::Yes, Answer::No, Answer::Yes, Answer::No]);
}
