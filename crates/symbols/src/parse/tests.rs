use crate::{Kind, Modifiers, Module, Name, Outline, Role, parse};

fn parsed(text: &str, role: Role) -> Module {
    let path = if role == Role::Source { "a.ts" } else { "a.d.ts" };
    parse(path, text.to_owned(), role).unwrap_or_else(|error| panic!("{error:?} in {text}"))
}

/// The text from the error on.
fn refused_at<'t>(path: &str, text: &'t str) -> &'t str {
    &text[parse(path, text.to_owned(), Role::Source).err().expect(text).offset as usize..]
}

/// `tests/cli/syntax.test.mjs` checks that the compiler accepts each.
#[test]
fn what_only_the_compiler_accepts_is_parsed() {
    for line in include_str!("accepted.txt").lines() {
        let text = line.replace("\\n", "\n");
        let module = parsed(&text, Role::Source);
        assert_eq!(module.text, text);
        assert_eq!(module.skipped, []);
        for node in module.nodes() {
            assert!(module.name(node).is_none_or(|name| name.as_str().is_ascii()), "{text}");
        }
    }
}

#[test]
fn respelled_syntax_keeps_its_meaning_and_its_places() {
    let text = "export @sealed(mark) abstract class A { private static readonly declare id: 1 }
        function f() { function await() {} await() }";
    let module = parsed(text, Role::Source);
    let mut uses = Vec::new();
    let (mut class, mut property) = (None, None);
    for node in module.nodes() {
        let span = module.span(node);
        match module.kind(node) {
            Kind::Class(id) => class = Some(module.class(id).modifiers),
            Kind::Property { modifiers, .. } => property = Some(modifiers),
            Kind::Ident(_) => {
                uses.push((module.name(node), &text[span.start as usize..span.end as usize]))
            }
            _ => {}
        }
    }
    assert_eq!(class, Some(Modifiers::ABSTRACT | Modifiers::DECORATED));
    let expected =
        Modifiers::PRIVATE | Modifiers::STATIC | Modifiers::READONLY | Modifiers::DECLARE;
    assert_eq!(property, Some(expected));
    assert_eq!(uses, ["sealed", "mark", "await"].map(|name| (Some(Name::new(name)), name)));
}

#[test]
fn thousands_of_respelled_members_take_no_attempt_each() {
    let members = "  static declare name: string;\n".repeat(20_000);
    parsed(&format!("class A {{\n{members}}}"), Role::Source);
}

#[test]
fn a_module_with_attributes_serves_no_plain_import() {
    let text = r#"declare module "*" with { type: "text" } { export default 1; }"#;
    assert!(Outline::scan(text).is_none());
    assert!(
        !Outline::of(&parsed(text, Role::Dependency)).ambient_modules.contains(&Name::new("*"))
    );
}

#[test]
fn an_error_is_blamed_on_its_own_place() {
    for text in [
        "export interface A {\n  a: 1;\n  b: % }",
        "export type A = {\n  b: % }",
        "export enum A {\n  a, % }",
        "export abstract class A {\n  b: % }",
        "export declare class A {\n  b: % }",
        "export default interface A {\n  b: % }",
        "export namespace A {\n  export namespace B {\n export interface C {\n  b: % } } }",
        "class A { static declare a: 1 }\nexport interface B {\n  b: % }",
        "export const f = <T extends A<B>>(a: T) => {\n  return % }",
        "f(async <T,>({ a }: T) => {\n  g(<U extends T>(b: U) => % ) })",
    ] {
        for path in ["a.ts", "a.tsx"] {
            assert_eq!(refused_at(path, text).get(..1), Some("%"), "{path}: {text}");
        }
    }
}

#[test]
fn malformed_jsx_is_a_syntax_error() {
    assert_eq!(refused_at("a.tsx", "x = <a:b.c />"), ".c />");
    assert_eq!(refused_at("a.tsx", "x = <a></a:b.c>"), ".c>");
}

#[test]
fn a_dependency_loses_only_the_statement_that_does_not_parse() {
    for (odd, stays_declared) in [
        ("interface Odd {\n  a: 1;\n  b: %;\n}", true),
        ("interface Odd { a: Array<1; }", true),
        ("declare class Odd { constructor(a: string b: number) }", true),
        ("declare function Odd(first: string: void;", true),
        ("declare const Odd: Array<string", true),
        ("type Odd<T> = T extends ? 1 : 2;", true),
        ("declare const Odd: 'unterminated;", true),
        ("declare enum Odd { a b }", false),
        ("declare namespace 1 { let inner: 1 }", false),
    ] {
        let text = format!("declare const before: 1;\n{odd}\ndeclare const after: 1;");
        let module = parsed(&text, Role::Dependency);
        let mut names = vec!["before", "Odd", "after"];
        names.retain(|&name| name != "Odd" || stays_declared);
        assert_eq!(
            Outline::of(&module).globals,
            Vec::from_iter(names.into_iter().map(Name::new)),
            "{odd}"
        );
        assert_eq!(module.skipped.len(), 1, "{odd}");
        assert!(parse("a.d.ts", text, Role::Source).is_err(), "{odd}");
    }
}

#[test]
fn a_skipped_statement_leaves_its_namespace_and_its_module_whole() {
    let text = "import { % } from 'a';
        declare global {
            interface Before {}
            interface Odd { first: %; second: 1 }
            interface After {}
        }";
    let outline = Outline::of(&parsed(text, Role::Dependency));
    assert!(outline.is_module);
    assert_eq!(outline.globals, ["Before", "Odd", "After"].map(Name::new));
}
