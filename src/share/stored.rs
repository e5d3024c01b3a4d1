//! Settles all rows of a run at once, since stores tie them together: once for everybody, and once for each player.

use rayon::prelude::*;

use super::settle::Case;
use crate::Control;
use crate::error::{Error, Result};
use crate::model::Part;
use crate::proof::horizon::{Horizon, Operation, Scenario, rows_of};
use crate::proof::investment::Goal;
use crate::proof::ledger::Books;
use crate::proof::{Bounds, record};
use crate::solve::horizon::Preference;
use crate::solve::horizon::{Operated, Priced, Problem};

const PROVED: &str = "settled bounds come with valid operations and prices";

pub(super) struct Settled {
    pub books: Books,
    pub operations: Vec<Operation>,
    pub proof: Option<record::StorageProof>,
    pub cost_without_storage: Option<Bounds>,
    /// The same with every store empty at first, and whether that makes a difference.
    pub cost_starting_empty: Option<Bounds>,
    pub starts_full: bool,
}

impl Case<'_> {
    /// The least cost of `rows`, whose entities are the `members` of the whole.
    pub(super) fn least_cost_over(
        self,
        rows: &[Scenario],
        members: &[usize],
        preference: Preference<'_>,
        control: &Control,
    ) -> Result<(Operated, Priced)> {
        let price = self.options.shortage_price.as_ref();
        let problem = Problem::operating(
            rows,
            Goal::Cost {
                price,
                allowance: None,
            },
            self.options.exact,
        );
        match (Problem {
            preference,
            ..problem
        })
        .solve(control)?
        {
            solved if solved.unmet.is_some() => Err(self.cannot_stand_alone(members)),
            solved => solved
                .settled()
                .ok_or_else(|| Error::interrupted("the least cost with the stores was not proved")),
        }
    }
}

pub(super) fn settle(case: Case<'_>, control: &Control) -> Result<Settled> {
    let Case {
        model,
        players,
        rows,
        parts,
        options,
    } = case;

    let everyone: Vec<_> = (0..model.entity_count()).collect();
    let own = model.parts(players.entities.clone());
    let market = case.market();

    // Each player's evidence goes into the books at once, so that only its record is kept.
    let alone = |(player, part): (usize, &Part)| {
        let rows = rows_of(part, rows);
        let (operated, priced) =
            case.least_cost_over(&rows, &part.members, Preference::Any, &control.quiet())?;
        let mut books = Books::new(model);
        books
            .enter_horizon(
                &Horizon::new(&rows, market),
                parts,
                (&operated.operations, &priced.valuations),
                Some((player, players)),
            )
            .expect(PROVED);
        Ok((
            books,
            (!options.without_proof)
                .then(|| record::Horizon::new(&operated.operations, &priced.valuations)),
        ))
    };
    let (together, alone) = rayon::join(
        || case.least_cost_over(rows, &everyone, Preference::Thrifty, control),
        || {
            own.par_iter()
                .enumerate()
                .with_max_len(1)
                .map(alone)
                .collect::<Vec<Result<_>>>()
        },
    );
    let alone = alone.into_iter().collect::<Result<Vec<_>>>()?;
    let (operated, priced) = together?;

    let mut books = Books::new(model);
    let horizon = Horizon::new(rows, market);
    books
        .enter_horizon(
            &horizon,
            parts,
            (&operated.operations, &priced.valuations),
            None,
        )
        .expect(PROVED);
    let mut records = Vec::new();
    for (own, record) in alone {
        books.merge(&own);
        records.extend(record);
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
        proof: (!options.without_proof).then(|| record::StorageProof {
            conserves: horizon.conserves(),
            together: record::Horizon::new(&operated.operations, &priced.valuations),
            alone: records,
        }),
        operations: operated.operations,
        cost_without_storage: cost_of(&crate::storage::without_stores(rows))?,
        starts_full: if_empty.is_some(),
        cost_starting_empty: match if_empty {
            Some(rows) => cost_of(&rows)?,
            None => Some(Bounds {
                lower: priced.lower,
                upper: operated.upper,
            }),
        },
    })
}
