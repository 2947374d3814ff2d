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
    "import type { A } from 'a' with { 'resolution-mode': 'import' }; export type * as b from 'b';",
];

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
    for text in ["interface A {", "}", "declare module 'a' {", "import 'a\\x62';", "let a = [/]/];"]
    {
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
