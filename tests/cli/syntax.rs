//! Code that SWC refuses. The forms themselves are tested in the symbols crate.

use crate::sandbox::{Outcome, Sandbox};

#[test]
fn a_respelled_file_is_linted_at_the_right_places() {
    let text = "export class User { static declare table: String }\nexport interface Empty {}\n";
    let outcome = Sandbox::new(&[("a.ts", text)]).lint("").exits(1);
    let outcome = outcome.finds(&["a.ts:1 warning wrapper-type", "a.ts:2 error empty-interface"]);
    assert_eq!(outcome.json()["findings"][0]["start"]["column"], 43);
}

#[test]
fn an_odd_statement_in_a_dependency_is_unknown_and_the_rest_is_used() {
    let types = "export interface Before { id: number }
        export interface Odd { id: number; name: % }
        export type Alias = { id: % };
        export declare function make(id: %): string;
        export declare async function ping(): Promise<string>;
        export interface After { id: string }";
    let project = Sandbox::new(&[("node_modules/lib/index.d.ts", types)]);
    project.write("a.ts", "import * as lib from 'lib';");
    for (source, target, verdict) in [
        ("lib.Before", "lib.After", "no"),
        ("Awaited<ReturnType<typeof lib.ping>>", "number", "no"),
        ("lib.Odd", "lib.Before", "unknown"),
        ("lib.Alias", "lib.Before", "unknown"),
        ("ReturnType<typeof lib.make>", "number", "unknown"),
    ] {
        let mut command = project.command("assignable a.ts --format json");
        let outcome = Outcome::of(command.args([source, target]));
        assert_eq!(outcome.json()["verdict"], verdict, "{source}");
        outcome.says("a statement of node_modules/lib/index.d.ts (line 2, column 50: ");
    }
}
