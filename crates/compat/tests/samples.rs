//! Random types as text, for the laws of the relations.

use proptest::prelude::*;
use proptest::sample::{Index, select};

pub const DECLARATIONS: &str = r#"
import type { Missing } from "not-installed";
interface Animal { name: string }
interface Dog extends Animal { breed: string }
class Secret { private key = ""; name = "" }
enum Color { Red, Green }
interface Box<T> { value: T }
interface Sink<T> { put(value: T): void }
interface List<T> { head: T; tail?: List<T> }
type Tree<T> = T | Tree<T>[];
interface Quirk<T, U> { test: T extends string ? 1 : 2; copy: { [K in keyof U]: U[K] } }
    interface Task<T, U> { run(): T; label: `${U & string}` }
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
    "new (a: _) => _", "<T>(a: T, b: _) => T", "(a: any) => a is _", "Quirk<_, _>", "Task<_, _>", "Box<_>", "Sink<_>", "List<_>", "Tree<_>", "Promise<_>",
    "Map<_, _>", "Partial<_>", "Required<_>", "keyof _", "Unbox<_>", "Exclude<_, _>", "_ extends _ ? _ : _",
    "{ kind: 'a'; a: _ } | { kind: 'b'; a: _ }", "{ kind: 'a' | 'b'; a: _ }",
];

/// The most places that a form has for other types.
const MAX_PARTS: usize = 4;

#[derive(Clone, Debug)]
pub struct Sample {
    form: &'static str,
    parts: Vec<Sample>,
}

impl Sample {
    pub fn leaf(form: &'static str) -> Self {
        Self { form, parts: Vec::new() }
    }

    fn size(&self) -> usize {
        1 + self.parts.iter().map(Self::size).sum::<usize>()
    }

    /// A copy with one part, or the whole, replaced.
    pub fn with(&self, place: Index, replacement: &Self) -> Self {
        self.replaced(&mut (place.index(self.size()) + 1), replacement)
    }

    /// A copy for each part, and one for the whole, with that replaced.
    pub fn with_each(&self, replacement: &Self) -> impl Iterator<Item = Self> {
        (1..=self.size()).map(move |mut countdown| self.replaced(&mut countdown, replacement))
    }

    /// Replaces the part at which the countdown ends. The whole is counted last.
    fn replaced(&self, countdown: &mut usize, replacement: &Self) -> Self {
        let parts = self.parts.iter().map(|part| part.replaced(countdown, replacement)).collect();
        *countdown = countdown.wrapping_sub(1);
        if *countdown == 0 { replacement.clone() } else { Self { form: self.form, parts } }
    }

    pub fn text(&self) -> String {
        let mut pieces = self.form.split('_');
        let start = pieces.next().unwrap_or_default().to_owned();
        pieces
            .zip(&self.parts)
            .fold(start, |text, (after, part)| format!("{text}({}){after}", part.text()))
    }
}

/// A type that nests at most `depth` forms.
pub fn sample(depth: u32) -> BoxedStrategy<Sample> {
    let leaf = select(LEAVES).prop_map(Sample::leaf);
    if depth == 0 {
        return leaf.boxed();
    }
    let part = prop_oneof![leaf, sample(depth - 1)];
    let parts = proptest::collection::vec(part, MAX_PARTS);
    let build = |(form, mut parts): (&'static str, Vec<Sample>)| {
        parts.truncate(form.matches('_').count());
        Sample { form, parts }
    };
    (select(FORMS), parts).prop_map(build).boxed()
}

/// Two types that differ in one part.
pub fn near_pair() -> impl Strategy<Value = [Sample; 2]> {
    (sample(3), any::<Index>(), prop_oneof![sample(0), sample(1)])
        .prop_map(|(source, place, replacement)| [source.with(place, &replacement), source])
}
