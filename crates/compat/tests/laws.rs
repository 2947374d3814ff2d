//! Laws of the relations, on seeded random types. A failure is shrunk to a small one.

use std::cell::Cell;

use proptest::prelude::*;

use proptest::test_runner::{Config, RngSeed, TestRunner};
use soundcheck_compat::{Answer, Cause, Checker, CompilerOptions, Relation};

use crate::World;
use crate::samples::{DECLARATIONS, Sample, near_pair, sample};

const CASES: u32 = 2000;

/// Asks the questions of one case, by the positions of its types.
struct Case<'w> {
    world: &'w World,
    /// How many types it has.
    count: usize,
    checker: Checker<'w>,
}

impl Case<'_> {
    fn relate(&mut self, relation: Relation, source: usize, target: usize) -> Answer {
        self.world.relate(&mut self.checker, relation, source, target)
    }

    fn assignable(&mut self, source: usize, target: usize) -> Answer {
        self.relate(Relation::Assignable, source, target)
    }

    /// The answer with its reason, and the members of both types in their order.
    fn account(&mut self, relation: Relation, source: usize, target: usize) -> String {
        let answer = self.relate(relation, source, target);
        let checker = &mut self.checker;
        let [source, target] = [source, target].map(|index| self.world.type_at(checker, index));
        let reason =
            checker.explain(relation, source, target).map(|reason| checker.describe(&reason));
        let members = [source, target].map(|ty| {
            Vec::from_iter(checker.union_members(ty).iter().map(|&member| checker.print(member)))
        });
        format!("{answer:?} {reason:?} {members:?}")
    }
}

/// Checks `holds` on many cases, strict and not. It gives `None` where the law says nothing.
fn law(types: impl Strategy<Value: AsRef<[String]>>, holds: impl Fn(&mut Case) -> Option<bool>) {
    let config = Config {
        cases: CASES,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let loose = CompilerOptions {
        strict_null_checks: false,
        strict_function_types: false,
        ..CompilerOptions::default()
    };
    let tested = Cell::new(0);
    let outcome = TestRunner::new(config).run(&types, |types| {
        let (world, count) = (World::new(DECLARATIONS, types.as_ref()), types.as_ref().len());
        for options in [CompilerOptions::default(), loose.clone()] {
            let (is_strict, program) = (options.strict_null_checks, world.program(options));
            let verdict =
                holds(&mut Case { world: &world, count, checker: Checker::new(&program) });
            prop_assert_ne!(verdict, Some(false), "strict: {}", is_strict);
            tested.set(tested.get() + u32::from(verdict.is_some()));
        }
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
    assert!(tested.get() > CASES / 10, "too few cases test the law");
}

fn agree(left: Answer, right: Answer) -> Option<bool> {
    Some(left.decided().ok()? == right.decided().ok()?)
}

fn near_texts() -> impl Strategy<Value = [String; 2]> {
    near_pair().prop_map(|pair| pair.map(|sample| sample.text()))
}

#[test]
fn a_type_fits_a_second_spelling_of_itself() {
    let twice = sample(3).prop_map(|sample| [sample.text(), sample.text()]);
    law(twice, |case| agree(case.assignable(0, 1), Answer::Yes));
}

#[test]
fn everything_lies_between_never_and_unknown() {
    let types =
        sample(3).prop_map(|sample| [&sample.text(), "never", "unknown", "any"].map(str::to_owned));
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
    let types = (near_texts(), sample(2)).prop_map(|([near, one], other)| {
        let other = other.text();
        [near, format!("({one}) | ({other})"), format!("({other}) | ({one})")]
    });
    law(types, |case| {
        let as_target = agree(case.assignable(0, 1), case.assignable(0, 2))?;
        Some(as_target && agree(case.assignable(1, 0), case.assignable(2, 0))?)
    });
}

#[test]
fn sound_implies_assignable() {
    law(near_texts(), |case| {
        let is_sound = case.relate(Relation::Sound, 0, 1) == Answer::Yes;
        is_sound.then(|| case.assignable(0, 1) == Answer::Yes)
    });
}

#[test]
fn a_warm_checker_answers_as_a_fresh_one() {
    let types = (near_texts(), sample(2)).prop_map(|([source, target], other)| {
        let other = other.text();
        [
            format!("({source}) | ({other})"),
            format!("({target}) | ({other})"),
            other,
            target,
            source,
        ]
    });
    law(types, |case| {
        for (source, target) in [(2, 3), (3, 4), (4, 3), (1, 0)] {
            _ = case.relate(Relation::Sound, source, target);
            _ = case.assignable(source, target);
        }
        Some([Relation::Sound, Relation::Assignable].into_iter().all(|relation| {
            let mut fresh = Case { checker: Checker::new(case.checker.program), ..*case };
            case.account(relation, 0, 1) == fresh.account(relation, 0, 1)
        }))
    });
}

#[test]
fn an_unresolved_part_never_reverses_an_answer() {
    // The pair, and then the pair again with each part of either type left unresolved.
    let types = near_pair().prop_map(|[source, target]| {
        let missing = Sample::leaf("Missing");
        let sources = source.with_each(&missing).map(|blurred| [blurred.text(), target.text()]);
        let targets = target.with_each(&missing).map(|blurred| [source.text(), blurred.text()]);
        let pairs = [[source.text(), target.text()]].into_iter().chain(sources).chain(targets);
        Vec::from_iter(pairs.flatten())
    });
    law(types, |case| {
        let known = case.assignable(0, 1);
        let blurred = (2..case.count)
            .step_by(2)
            .map(|source| agree(known, case.assignable(source, source + 1)));
        blurred.flatten().reduce(|all, next| all && next)
    });
}

#[test]
fn members_do_not_overrule_arguments_that_may_fit() {
    let types = ["Quirk<any, Dog>", "Quirk<'a', Dog>", "Quirk<any, Missing>"];
    let world = World::new(DECLARATIONS, &types);
    let program = world.program(CompilerOptions::default());
    let checker = &mut Checker::new(&program);
    assert_eq!(world.relate(checker, Relation::Assignable, 0, 1), Answer::Yes);
    assert_eq!(
        world.relate(checker, Relation::Assignable, 2, 1),
        Answer::Unknown(Cause::UnresolvedImport)
    );
}

#[test]
fn a_very_deep_hierarchy_is_still_decided() {
    let layers = (1..=200).map(|n| format!("class L{n} extends L{} {{ f{n} = {n}; }}", n - 1));
    let declarations = format!("class L0 {{ f0 = 0; }} {}", layers.collect::<String>());
    let world = World::new(&declarations, &["L200", "L199", "{ f150: number }", "{ other: 1 }"]);
    let program = world.program(CompilerOptions::default());
    let checker = &mut Checker::new(&program);
    let answers = [(0, 1), (1, 0), (0, 2), (0, 3)]
        .map(|(from, to)| world.relate(checker, Relation::Assignable, from, to));
    assert_eq!(answers, [Answer::Yes, Answer::No, Answer::Yes, Answer::No]);
}
