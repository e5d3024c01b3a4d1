//! Settles all rows of a run at once, since stores, peaks or investments tie them together:
//! once for everybody, and once for each player.

use rayon::prelude::*;

use super::settle::Case;
use crate::Control;
use crate::design::optimum::{Branching, optimum, refuse_endless_gain};
use crate::error::{Error, Result};
use crate::model::Part;
use crate::proof::horizon::{Horizon, Scenario, rows_of};
use crate::proof::investment::Goal;
use crate::proof::investment::whole_box;
use crate::proof::ledger::Books;
use crate::proof::settling::Settling;
use crate::proof::{Bounds, record};
use crate::solve::horizon::Preference;
use crate::solve::horizon::{Operated, Priced, Problem};

pub(super) struct Settled {
    pub books: Books,
    pub together: GroupCost,
    pub proof: Option<record::StorageProof>,
    pub cost_without_storage: Option<Bounds>,
    /// The same with every store empty at first, and whether that makes a difference.
    pub cost_starting_empty: Option<Bounds>,
    pub starts_full: bool,
}

/// A group's least cost, and its evidence.
pub(super) struct GroupCost {
    pub operated: Operated,
    pub priced: Priced,
    branching: Branching,
}

impl GroupCost {
    /// Enters it in books of its own.
    fn books(&self, case: Case<'_>, rows: &[Scenario], player: Option<usize>) -> Result<Books> {
        let evidence = Settling {
            rows,
            price: case.options.shortage_price.as_ref(),
            amounts: &self.operated.amounts,
            operations: &self.operated.operations,
            valuations: &self.priced.valuations,
            floor: self.branching.floor.as_ref(),
        };
        let mut books = Books::new(case.model);
        books
            .enter_horizon(&evidence, case.parts, player)
            .map_err(|_| Error::unproved("the bounds on a group's cost do not meet"))?;
        Ok(books)
    }

    fn record(&mut self) -> record::Horizon {
        let Branching { tree, prices, .. } = std::mem::take(&mut self.branching);
        record::Horizon {
            built: self.operated.amounts.clone(),
            tree,
            prices,
            ..record::Horizon::new(&self.operated.operations, &self.priced.valuations)
        }
    }
}

impl Case<'_> {
    /// The least cost of `rows`, whose entities are the `members` of the whole.
    pub(super) fn least_cost_over(
        self,
        rows: &[Scenario],
        members: &[usize],
        preference: Preference<'_>,
        control: &Control,
    ) -> Result<GroupCost> {
        let goal = Goal::Cost {
            price: self.options.shortage_price.as_ref(),
            allowance: None,
        };
        let ranges = &if self.options.build {
            whole_box(rows[0].model.investments())
        } else {
            Vec::new()
        };
        let problem = Problem {
            preference,
            ranges,
            ..Problem::operating(rows, goal, self.options.exact)
        };
        if refuse_endless_gain(problem, control)?.is_some() {
            return Err(self.cannot_stand_alone(members));
        }

        let (solved, branching) = optimum(problem, control)?;
        if solved.unmet.is_some() {
            return Err(self.cannot_stand_alone(members));
        }
        let (operated, priced) = solved
            .settled()
            .ok_or_else(|| Error::interrupted("the least cost over all the rows was not proved"))?;
        Ok(GroupCost {
            operated,
            priced,
            branching,
        })
    }
}

pub(super) fn settle(case: Case<'_>, control: &Control) -> Result<Settled> {
    let Case {
        model,
        players,
        rows,
        options,
        ..
    } = case;
    let everyone: Vec<_> = (0..model.entity_count()).collect();
    let own = model.parts(players.entities.clone());

    // Each player's evidence goes into the books at once, so that only its record is kept.
    let alone = |(player, part): (usize, Part)| {
        let part = part.investing(model);
        let rows = rows_of(&part, rows);
        let mut found =
            case.least_cost_over(&rows, &part.members, Preference::Any, &control.quiet())?;
        Ok((
            found.books(case, &rows, Some(player))?,
            (!options.without_proof).then(|| found.record()),
        ))
    };
    let (together, alone) = rayon::join(
        || case.least_cost_over(rows, &everyone, Preference::Thrifty, control),
        || {
            own.into_par_iter()
                .enumerate()
                .with_max_len(1)
                .map(alone)
                .collect::<Vec<Result<_>>>()
        },
    );
    let alone = alone.into_iter().collect::<Result<Vec<_>>>()?;
    let mut together = together?;

    let mut books = together.books(case, rows, None)?;
    let mut records = Vec::new();
    for (own, record) in alone {
        books.merge(&own);
        records.extend(record);
    }
    let proof = (!options.without_proof).then(|| record::StorageProof {
        conserves: Horizon::new(rows, case.market()).conserves(),
        together: together.record(),
        alone: records,
    });

    // What the stores save is no question where their size is still to be chosen.
    if !model.has_storage() || !together.operated.amounts.is_empty() {
        return Ok(Settled {
            books,
            together,
            proof,
            cost_without_storage: None,
            cost_starting_empty: None,
            starts_full: false,
        });
    }

    let cost_of = |rows: &[Scenario]| {
        let goal = Goal::Cost {
            price: options.shortage_price.as_ref(),
            allowance: None,
        };
        let found = Problem::operating(rows, goal, options.exact)
            .solve(&control.quiet())?
            .settled();
        Ok::<_, Error>(found.map(|(operated, priced)| Bounds {
            lower: priced.lower,
            upper: operated.upper,
        }))
    };
    let if_empty = crate::storage::starting_empty(rows);
    Ok(Settled {
        books,
        proof,
        cost_without_storage: cost_of(&crate::storage::without_stores(rows))?,
        starts_full: if_empty.is_some(),
        cost_starting_empty: match if_empty {
            Some(rows) => cost_of(&rows)?,
            None => Some(Bounds {
                lower: together.priced.lower.clone(),
                upper: together.operated.upper.clone(),
            }),
        },
        together,
    })
}
