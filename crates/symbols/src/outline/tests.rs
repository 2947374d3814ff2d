use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::Outline;
use crate::{Role, parse};

const DECLARATION_FILES: [&str; 7] = [
    "/// <reference types='node' />
     interface A<T = '}'> { a: `${'{' | `${T}`}}`; /* } */ b: import('inner').B } // }
     declare var b: 1, c: Map<1, 2>, d: { e: 1 }
     declare const enum E { F }
     declare function f(): void; declare abstract class G {} declare namespace H.I { let j: 1 }
     type type = 1; import K = H.I;",
    "declare module 'fs' {
       import { a } from 'one'; import b = require('two'); export * from 'three';
       interface Inner {}
       global { interface Shared {} var shared: 1 }
     }
     declare module \"*.css\";",
    "import 'effects'; declare global { interface Window {} } interface Own {}",
    "export {}; declare module 'other' { interface Added {} }",
    "declare const a: typeof import ('spaced'); export = a; export as namespace Alias;",
    "import type from = require('odd');",
    "import type { A } from 'a' with { type: 'json' }; export type * as b from 'b';",
];

/// `_` stands for white space or a comment.
const STATEMENTS: [&str; 20] = [
    "interface_A<T = '}'>_{ a: `${'{' | `${T}`}}`; b: import_(_'inner').B }",
    "declare_var_b: 1,_c: Map<1, 2>,_d: { e: 1 }\n",
    "declare_const_enum_E { F = ')' }",
    "declare_function_f(a: '\\'('): typeof import('result');",
    "declare_abstract_class_G { import(a: 'member'): void }",
    "declare_namespace_H.I { let inner: 1; import x = J.K; }",
    "type_é = A.import | \"/*\";",
    "type_from = [import('first'), `${import('second').A}`];",
    "import_K_=_H.I;",
    "import_'effects';",
    "import_type_{ L }_from_'types';",
    "import_*_as_M_from_\"all\" with { type: 'json' };",
    "import_N_=_require_(_'required');",
    "export_*_from_'again';",
    "export_{};",
    "export_as_namespace_Alias;",
    "export_declare_const_o: 1;",
    "declare_module_'ambient'_{ import 'nested'; global_{ var_shared: 1 } interface Inner {} }",
    "declare_module_'*.css';",
    "export {}; declare_global_{ interface_Window {} }",
];
const SPACES: [&str; 7] = [" ", "\t", "\u{a0}", "\u{c}", "\u{feff}", " /* ' { */ ", "/**/"];

fn declaration_file() -> impl Strategy<Value = String> {
    let statement =
        (select(&STATEMENTS[..]), select(&SPACES[..]), select(&["", "\r\n", " // ' {\n"][..]));
    let statement = statement.prop_map(|(text, space, end)| text.replace('_', space) + end);
    prop::collection::vec(statement, 1..6).prop_map(|statements| statements.concat())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// A scan may list more globals and requests, which costs only time.
    #[test]
    fn a_scan_misses_nothing_in_a_generated_file(text in declaration_file()) {
        let parsed = Outline::of(&parse("a.d.ts", text.clone(), Role::Source).unwrap());
        let scanned = Outline::scan(&text).unwrap();
        prop_assert_eq!(scanned.is_module, parsed.is_module);
        prop_assert_eq!(scanned.global_alias, parsed.global_alias);
        prop_assert!(parsed.globals.iter().all(|name| scanned.globals.contains(name)));
        prop_assert!(parsed.ambient_modules.iter().all(|name| scanned.ambient_modules.contains(name)));
        for request in parsed.requests {
            prop_assert!(scanned.requests.iter().any(|own| own.specifier == request.specifier), "{request:?}");
        }
    }
}

#[test]
fn a_scan_finds_what_the_parser_finds() {
    for text in DECLARATION_FILES {
        let parsed = Outline::of(&parse("a.d.ts", text.to_owned(), Role::Dependency).unwrap());
        let mut scanned = Outline::scan(text).unwrap();
        assert!(!scanned.globals.iter().any(|&name| name == "Inner" || name == "Own"), "{text}");
        assert!(parsed.globals.iter().all(|name| scanned.globals.contains(name)), "{text}");
        scanned.globals.clone_from(&parsed.globals);
        assert_eq!(format!("{scanned:?}"), format!("{parsed:?}"));
    }
}

#[test]
fn a_scan_leaves_doubtful_text_to_the_parser() {
    for text in [
        "interface A {",
        "}",
        "declare module 'a' {",
        "import 'a\\x62';",
        "let a = [/]/];",
        "import type { A } from 'a' with { 'resolution-mode': 'import' };",
    ] {
        assert!(Outline::scan(text).is_none(), "{text}");
    }
}

#[test]
fn each_part_parses_alone_and_keeps_its_line_numbers() {
    let text = "interface A {}\r\n/** é */\r\ndeclare var b: {}\n  | 1;\n\ntype C = 1;\n";
    let located = |(part, outline): (super::Part, Outline)| {
        let module = part.parse("lib.d.ts", text).unwrap();
        assert_eq!(outline.globals, Outline::of(&module).globals);
        let symbol = module.symbol(module.globals()[0]);
        let before = &module.text[..module.span(symbol.declarations[0]).start as usize];
        (symbol.name.as_str(), before.split('\n').count())
    };
    let parts: Vec<_> = Outline::scan_in_parts(text, 1).unwrap().into_iter().map(located).collect();
    assert_eq!(parts, [("A", 1), ("b", 3), ("C", 6)]);
}

#[test]
fn a_module_stays_whole() {
    let parts = Outline::scan_in_parts("interface A {}\ninterface B {}\nexport {};", 1).unwrap();
    assert_eq!(parts.len(), 1);
}
