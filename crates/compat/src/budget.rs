//! The one guard on recursion and work.
//!
//! Every recursive computation runs between [`Checker::enter`] and [`Checker::leave`], which count
//! depth and steps. Past either limit, the answer is unknown with [`Cause::Budget`].
//!
//! A warm checker must run out where a fresh one does, so each cached result keeps its [`Cost`] and
//! is paid for again by those who use it. Its depth is charged at every use, which makes that limit
//! exact. Its steps are charged once in each budget, as a fresh checker would compute it once.
//!
//! A result that belongs to a piece of syntax, such as the type of an expression, has a budget of
//! steps to itself, much as the compiler resets its `instantiationCount` in `checkExpression`. So it
//! does not matter who asks first, and the outcome is cached even when the steps ran out.
//!
//! The guard also tracks which unfinished computation the current one has run into, since a result
//! that depends on one is provisional and must not be cached.

use crate::memo::GiveUp;
use crate::{Cause, Checker};

const MAX_DEPTH: u32 = 1000;
/// A level takes about 2 KB of a Wasm host's stack, which may have only 512 KB.
const MAX_WASM_DEPTH: u32 = 128;
const MAX_STEPS: u32 = 250_000;

/// What it took to compute a result.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cost {
    steps: u32,
    depth: u32,
    /// The last budget that paid for the steps.
    payer: u32,
}

impl Cost {
    pub fn without_steps(self) -> Self {
        Self { steps: 0, ..self }
    }

    /// What the budget with this number has to pay. A budget includes those that it started.
    #[inline]
    pub fn claim(&mut self, payer: u32) -> Self {
        if self.payer >= payer {
            return self.without_steps();
        }
        self.payer = payer;
        *self
    }
}

#[derive(Default)]
pub(crate) struct Budget {
    depth: u32,
    /// The greatest depth that the current level has reached, or been charged for.
    deepest: u32,
    /// The steps taken, and those charged for cached results.
    steps: u32,
    /// The steps taken alone.
    work: u32,
    /// The number of the current budget of steps, and of the last one started.
    pub payer: u32,
    last_payer: u32,
    /// The depth ran out. That depends on who asked, so it ends the whole query.
    is_too_deep: bool,
    /// The least depth of an unfinished computation that the current level has run into.
    depends_on: u32,
    /// What was started at this depth or less may be started again. See [`Checker::reentrant`].
    pub barrier: u32,
}

/// The enclosing level's state, which [`Checker::leave`] restores.
pub(crate) struct Frame {
    deepest: u32,
    work: u32,
    depends_on: u32,
}

impl Budget {
    fn renew(&mut self) {
        self.last_payer = self.last_payer.saturating_add(1);
        (self.steps, self.work, self.payer) = (0, 0, self.last_payer);
    }

    fn run_too_deep(&mut self) -> Cause {
        (self.steps, self.is_too_deep) = (u32::MAX, true);
        Cause::Budget
    }
}

impl Checker<'_> {
    /// Gives the next question a full budget.
    pub fn start_query(&mut self) {
        self.budget.renew();
        self.budget.is_too_deep = false;
    }

    /// Charges for work that does not recurse.
    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), Cause> {
        let steps = u32::try_from(steps).unwrap_or(u32::MAX);
        self.budget.work = self.budget.work.saturating_add(steps);
        self.charge(Cost { steps, ..Cost::default() })
    }

    /// Charges for a cached result what [`Cost::claim`] gave.
    #[inline]
    pub(crate) fn charge(&mut self, cost: Cost) -> Result<(), Cause> {
        let budget = &mut self.budget;
        budget.steps = budget.steps.saturating_add(cost.steps);
        if budget.steps > MAX_STEPS {
            return Err(Cause::Budget);
        }
        if budget.depth + cost.depth > MAX_DEPTH {
            return Err(budget.run_too_deep());
        }
        budget.deepest = budget.deepest.max(budget.depth + cost.depth);
        Ok(())
    }

    /// Starts one level of recursion.
    #[inline]
    pub(crate) fn enter(&mut self) -> Result<Frame, Cause> {
        self.charge(Cost { steps: 1, depth: 1, payer: 0 })?;
        let budget = &mut self.budget;
        if cfg!(target_family = "wasm") && budget.depth >= MAX_WASM_DEPTH {
            return Err(budget.run_too_deep());
        }
        budget.work += 1;
        budget.depth += 1;
        Ok(Frame {
            deepest: std::mem::replace(&mut budget.deepest, budget.depth),
            work: budget.work,
            depends_on: std::mem::replace(&mut budget.depends_on, u32::MAX),
        })
    }

    /// Ends a level, and gives its cost if its result may be cached.
    #[inline]
    pub(crate) fn leave(&mut self, outer: Frame) -> Option<Cost> {
        let budget = &mut self.budget;
        let is_final = budget.depends_on >= budget.depth;
        budget.depends_on =
            if is_final { outer.depends_on } else { outer.depends_on.min(budget.depends_on) };
        budget.depth -= 1;
        let depth = budget.deepest - budget.depth;
        budget.deepest = budget.deepest.max(outer.deepest);
        (is_final && budget.steps <= MAX_STEPS).then(|| Cost {
            steps: budget.work.saturating_sub(outer.work),
            depth,
            payer: budget.payer,
        })
    }

    /// Runs `compute` one level deeper, if the budget allows.
    pub(crate) fn nested<V: GiveUp>(&mut self, compute: impl FnOnce(&mut Self) -> V) -> V {
        match self.enter() {
            Ok(outer) => {
                let value = compute(self);
                self.leave(outer);
                value
            }
            Err(cause) => V::give_up(cause),
        }
    }

    /// Runs `compute` on steps of its own. A provisional result will be computed again, so the
    /// caller pays for that.
    pub(crate) fn on_own_budget<V: GiveUp>(&mut self, compute: impl FnOnce(&mut Self) -> V) -> V {
        let Budget { steps, work, payer, .. } = self.budget;
        if steps > MAX_STEPS {
            return V::give_up(Cause::Budget);
        }
        self.budget.renew();
        let value = compute(self);
        let budget = &mut self.budget;
        let own = budget.steps;
        let is_provisional = budget.is_too_deep || budget.depends_on < budget.depth;
        let passed_on = if is_provisional { own } else { 0 };
        budget.steps = steps.saturating_add(passed_on);
        (budget.work, budget.payer) = (work.saturating_add(passed_on), payer);
        if own > MAX_STEPS { V::give_up(Cause::Budget) } else { value }
    }

    /// Also gives the depth that `compute` needs below the current level.
    pub(crate) fn with_depth_needed<V>(
        &mut self,
        compute: impl FnOnce(&mut Self) -> V,
    ) -> (V, Cost) {
        let outer = std::mem::replace(&mut self.budget.deepest, self.budget.depth);
        let value = compute(self);
        let cost = Cost { depth: self.budget.deepest - self.budget.depth, ..Cost::default() };
        self.budget.deepest = self.budget.deepest.max(outer);
        (value, cost)
    }

    pub(crate) fn depth(&self) -> u32 {
        self.budget.depth
    }

    /// Notes that the current result depends on the unfinished computation at this depth.
    pub(crate) fn depend_on(&mut self, depth: u32) {
        self.budget.depends_on = self.budget.depends_on.min(depth);
    }

    /// The depth of the unfinished computation that the current level depends on so far, or zero
    /// once the budget is spent.
    pub(crate) fn unfinished(&self) -> Option<u32> {
        let budget = &self.budget;
        if budget.steps > MAX_STEPS {
            return Some(0);
        }
        (budget.depends_on < budget.depth).then_some(budget.depends_on)
    }

    /// Lets `compute` ask again for what is under way, as the compiler does by moving its
    /// `resolutionStart`. The caller sees to it that this ends.
    pub(crate) fn reentrant<V>(&mut self, compute: impl FnOnce(&mut Self) -> V) -> V {
        let outer = std::mem::replace(&mut self.budget.barrier, self.budget.depth);
        let value = compute(self);
        self.budget.barrier = outer;
        value
    }
}
