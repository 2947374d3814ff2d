//! Asks the same questions in fresh checkers, and in warm ones in several orders.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use serde_json::{Value, json};
use soundcheck_compat::{Checker, FileId, NodeRef, Program, Relation};

use crate::describe::describe;
use crate::is_expression;

const RELATIONS: [Relation; 3] =
    [Relation::Assignable, Relation::SoundParameters, Relation::Comparable];

/// The expression's type with its members in order, and how that relates to what its place expects.
fn answers_about(checker: &mut Checker, node: NodeRef) -> Vec<String> {
    checker.start_query();
    let ty = checker.type_of_expression(node);
    let members = checker.union_members(ty);
    let mut answers: Vec<_> =
        members.iter().map(|&member| format!("{:?}", describe(checker, member))).collect();
    checker.start_query();
    let Some(expected) = checker.expected_type(node) else { return answers };
    answers.push(format!("expected {:?}", describe(checker, expected)));
    for relation in RELATIONS {
        checker.start_query();
        let answer = checker.relate(relation, ty, expected);
        let reason =
            checker.explain(relation, ty, expected).map(|reason| checker.describe(&reason));
        answers.push(format!("{relation:?} {answer:?} {reason:?}"));
    }
    answers
}

fn shuffled(count: usize, seed: u64) -> Vec<usize> {
    let mut order: Vec<_> = (0..count).collect();
    order.sort_by_cached_key(|&index| FxBuildHasher.hash_one((index, seed, index)));
    order
}

pub fn compare(program: &Program, files: &[FileId], count: usize) -> Value {
    let expressions_in = |&file: &FileId| {
        let module = program.module(file);
        module.nodes().filter(|&node| is_expression(module, node)).map(move |node| file.node(node))
    };
    let all: Vec<_> = files.iter().flat_map(expressions_in).collect();
    let mut chosen = shuffled(all.len(), 0);
    chosen.truncate(count);
    chosen.sort_unstable();
    let nodes: Vec<_> = chosen.into_iter().map(|index| all[index]).collect();
    let fresh: Vec<_> =
        nodes.iter().map(|&node| answers_about(&mut Checker::new(program), node)).collect();

    let mut differences = std::collections::BTreeMap::new();
    let forward: Vec<_> = (0..nodes.len()).collect();
    let backward = forward.iter().rev().copied().collect();
    for (is_hot, order) in [(false, forward), (false, backward), (true, shuffled(nodes.len(), 1))] {
        let mut checker = Checker::new(program);
        // Typing everything first warms the caches with more than the sample.
        for &node in all.iter().filter(|_| is_hot) {
            checker.start_query();
            checker.type_of_expression(node);
        }
        for index in order {
            let warm = answers_about(&mut checker, nodes[index]);
            if warm != fresh[index] {
                differences.insert(index, report(program, nodes[index], &fresh[index], &warm));
            }
        }
    }
    json!({ "asked": nodes.len(), "differences": Vec::from_iter(differences.into_values()) })
}

fn report(program: &Program, node: NodeRef, fresh: &[String], warm: &[String]) -> String {
    let module = program.module(node.file);
    let line = module.text[..module.span(node.node).start as usize].matches('\n').count() + 1;
    let code: String = module.source(node.node).chars().take(80).collect();
    let same = fresh.iter().zip(warm).take_while(|(fresh, warm)| fresh == warm).count();
    let [fresh, warm] = [fresh, warm].map(|answers| answers.get(same).map_or("", String::as_str));
    format!("{}:{line}: {code:?}\n    fresh: {fresh}\n    warm:  {warm}", module.path)
}
