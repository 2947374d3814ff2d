//! The scan against SWC, on generated programs that mix what a tokenizer can get wrong.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use swc_common::BytePos;
use swc_common::input::StringInput;
use swc_ecma_ast::EsVersion;
use swc_ecma_parser::unstable::{Capturing, Token};
use swc_ecma_parser::{Lexer, Parser, Syntax, TsSyntax};

use super::{Scan, check, tokens};

/// In these lists `E` stands for an expression, `Y` for a type, `S` for a statement, and `_` for
/// white space or a comment that ends no line.
const OPERANDS: [&str; 20] = [
    "a",
    "1",
    "é",
    "of",
    "as",
    "type",
    "readonly",
    "unique",
    "a.if",
    "a.return",
    "a++",
    "a!",
    "'(\\''",
    "\"[//\"",
    "/[/'(]\\//g",
    "`('`",
    "`\\`$(`",
    "<br_/>",
    "<b>({n}) it's here</b>",
    "<T>(\") [</T>",
];
const EXPRESSIONS: [&str; 24] = [
    "E_/_ E",
    "E_<_ E",
    "E_+ E",
    "(E)",
    "[E,_E]",
    "f(E)",
    "f<Y>(E)",
    "(E as Y)",
    "(E_? E : E)",
    "({ a:_E })",
    "`${E}'${E}`",
    "(a =>_(E))",
    "((a: Y): Y => { S })",
    "(<T,>(a: T) => (E))",
    "(function () { S })",
    "(typeof E)",
    "(E)_/ 2",
    "[a => a < 1,_f(a) < 1, 1 < a]",
    "(<a b=\"\\\" c={E}>don't (_{E}</a>)",
    "(<>(a: 1) ' {E}<i>(`</i></>)",
    "(<a extends='('>'</a>)",
    "(<L<Y> a='['_/>)",
    "(!E)",
    "(E_in E)",
];
const SIMPLE_TYPES: [&str; 6] = ["A", "'('", "void", "A.B", "`(${A}`", "typeof import('(')"];
const TYPES: [&str; 10] = [
    "A<Y,_Y>",
    "A<A<Y>>",
    "[Y]",
    "(Y)[]",
    "(<U>(a: Y) => Y)",
    "(<U>() => Y)",
    "(<U>({ a }: Y) => '(')",
    "{ <U>(...a: Y): Y }",
    "(A extends B ? Y : Y)",
    "keyof_ (Y)",
];
const STATEMENTS: [&str; 12] = [
    "x = E;",
    "x =_E\n",
    "if (E) /'(/.test(a);",
    "if (E) { S }\n/'(/.test(a);",
    "for (const a of /'/.exec(E)) {}",
    "for await (a of E) /'/;",
    "let a:_Y = E;",
    "type A = Y;",
    "while (E) { S } // '(\n",
    "throw /'(/;",
    "switch (E) { case /'/: S }",
    "class A { @d() a = E; m<T>(a: Y) { return /'/ } }",
];
const SPACES: [&str; 6] = ["", " ", "\u{a0}", "\u{c}", " /* ' ( */", " /**/"];

/// Turns choices into a program, so that fewer and smaller choices give a simpler one.
struct Generator<'c>(std::slice::Iter<'c, u8>);

impl Generator<'_> {
    fn pick(&mut self, leaves: &[&'static str], branches: &[&'static str]) -> &'static str {
        let Some(&choice) = self.0.next() else { return leaves[0] };
        let mut all = leaves.iter().chain(branches);
        all.nth(usize::from(choice) % (leaves.len() + branches.len())).unwrap()
    }

    fn expand(&mut self, pattern: &str, text: &mut String) {
        for letter in pattern.chars() {
            let inner = match letter {
                'E' => self.pick(&OPERANDS, &EXPRESSIONS),
                'Y' => self.pick(&SIMPLE_TYPES, &TYPES),
                'S' => self.pick(&[";"], &STATEMENTS),
                '_' => self.pick(&SPACES, &[]),
                _ => {
                    text.push(letter);
                    continue;
                }
            };
            self.expand(inner, text);
        }
    }
}

fn program() -> impl Strategy<Value = String> {
    (select(&STATEMENTS[..]), prop::collection::vec(any::<u8>(), 0..40)).prop_map(
        |(first, choices)| {
            let mut text = String::new();
            Generator(choices.iter()).expand(&format!("{first} S S"), &mut text);
            text
        },
    )
}

/// Where SWC finds round and square brackets, if the text parses. A string, comment, template,
/// regular expression or JSX text that is misread shows as a bracket too many or too few.
fn swc_brackets(text: &str, tsx: bool) -> Option<Vec<u32>> {
    let syntax = Syntax::Typescript(TsSyntax { tsx, decorators: true, ..TsSyntax::default() });
    let input = StringInput::new(text, BytePos(1), BytePos(text.len() as u32 + 1));
    let mut parser =
        Parser::new_from(Capturing::new(Lexer::new(syntax, EsVersion::latest(), input, None)));
    parser.parse_module().ok()?;
    let brackets = parser.input().iter().tokens().iter().filter(|token| {
        matches!(token.token, Token::LParen | Token::RParen | Token::LBracket | Token::RBracket)
    });
    Some(brackets.map(|token| token.span.lo.0 - 1).collect())
}

fn own_brackets(text: &str, has_jsx: bool) -> Vec<u32> {
    let starts = tokens(text, has_jsx).into_iter().map(|token| token.start);
    starts.filter(|&start| b"()[]".contains(&text.as_bytes()[start as usize])).collect()
}

fn greatest_depth(text: &str) -> u32 {
    let mut scan = Scan::new(text, true);
    std::iter::from_fn(|| scan.step().then(|| scan.frame.depth())).max().unwrap_or(0)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_scan_sees_the_brackets_that_swc_sees(text in program()) {
        let expected = swc_brackets(&text, true);
        prop_assume!(expected.is_some());
        prop_assert_eq!(Some(own_brackets(&text, true)), expected);
    }

    #[test]
    fn statements_in_a_row_do_not_add_up(text in program()) {
        prop_assume!(swc_brackets(&text, true).is_some());
        let line = text + ";\n";
        prop_assert_eq!(greatest_depth(&line.repeat(4)), greatest_depth(&line.repeat(2)));
    }

    #[test]
    fn a_damaged_program_causes_no_panic(text in program(), cut: prop::sample::Index, length in 0..6_usize) {
        let start = text.floor_char_boundary(cut.index(text.len()));
        let damaged = format!("{}{}", &text[..start], &text[text.ceil_char_boundary(start + length)..]);
        for role in [crate::Role::Source, crate::Role::Dependency] {
            if let Err(error) = crate::parse("a.tsx", damaged.clone(), role) {
                prop_assert!(error.offset as usize <= damaged.len());
            }
        }
    }
}

#[test]
fn long_lists_of_comparisons_and_elements_are_flat() {
    let items = [
        "a => a < 1",
        "async a => a < b",
        "f(a) < 1",
        "1 < a",
        "(a + 1) < 2",
        "a + 1 < b",
        "a[0] < 1",
        "a < b === c",
        "() => <b>({n}) it's here</b>",
        "<B>(note: it's here)</B>",
        "<>(it's)</>",
    ];
    for item in items {
        let text = format!("x = [{}];", format!("{item},\n").repeat(1500));
        assert_eq!(check(&text, 0, true), Ok(()), "{item}");
    }
}
