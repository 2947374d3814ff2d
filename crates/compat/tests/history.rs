//! The limits are reached at the same questions, whatever the checker was asked before.

use soundcheck_compat::{Answer, Cause, Checker, CompilerOptions, Relation};

use crate::{World, with_deep_stack};

/// Whether each type is assignable to the last one. Fresh checkers, and one that is asked in either
/// order, must agree.
fn answers(declarations: &str, types: &[String]) -> Vec<Answer> {
    let world = World::new(declarations, types);
    let (program, last) = (world.program(CompilerOptions::default()), types.len() - 1);
    let ask =
        |checker: &mut Checker, index| world.relate(checker, Relation::Assignable, index, last);
    let fresh: Vec<_> = (0..last).map(|index| ask(&mut Checker::new(&program), index)).collect();
    for order in [Vec::from_iter(0..last), Vec::from_iter((0..last).rev())] {
        let mut checker = Checker::new(&program);
        for index in order {
            assert_eq!(ask(&mut checker, index), fresh[index], "{}", types[index]);
        }
    }
    fresh
}

fn assert_crosses_the_limit(answers: &[Answer]) {
    assert_eq!(answers.first(), Some(&Answer::Yes));
    assert_eq!(answers.last(), Some(&Answer::Unknown(Cause::Budget)));
}

#[test]
fn a_chain_of_declarations_is_too_deep_from_the_same_link_on() {
    let links = (1..=600).map(|n| format!("const v{n} = v{};", n - 1));
    let declarations = format!("const v0 = 0; {}", links.collect::<String>());
    let mut types = Vec::from_iter((0..=600).step_by(10).map(|n| format!("typeof v{n}")));
    types.push("number".to_owned());
    assert_crosses_the_limit(&with_deep_stack(|| answers(&declarations, &types)));
}

#[test]
fn asking_again_does_not_finish_what_ran_out_of_steps() {
    let declarations = "type Fork<Path extends string, Left> = Left extends [0, ...infer Rest]
        ? Fork<`${Path}a`, Rest> & Fork<`${Path}b`, Rest> : unknown;";
    let fork = |levels| format!("Fork<'', [{}]>", "0,".repeat(levels));
    let types =
        [fork(4), fork(15), fork(15), fork(15), fork(15), "{} | null | undefined".to_owned()];
    let answers = answers(declarations, &types);
    assert_crosses_the_limit(&answers);
}

#[test]
fn the_variance_of_a_cycle_is_the_same_from_either_end() {
    let declarations = "
        interface Left<T> { flipped: (right: Right<T>) => void }
        interface Right<T> { value: T; left: Left<T> }";
    let types = ["Left<string>", "Left<'a'>", "Right<string>", "Right<'a'>"];
    let world = World::new(declarations, &types);
    let program = world.program(CompilerOptions::default());
    let pairs = [(0, 1), (1, 0), (2, 3), (3, 2)];
    let ask =
        |checker: &mut Checker, (from, to)| world.relate(checker, Relation::Assignable, from, to);
    let fresh = pairs.map(|pair| ask(&mut Checker::new(&program), pair));
    for first in pairs {
        let mut checker = Checker::new(&program);
        _ = ask(&mut checker, first);
        assert_eq!(pairs.map(|pair| ask(&mut checker, pair)), fresh);
    }
}
