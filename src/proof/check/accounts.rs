//! Checks the evidence of a bill's rows, and adds it up.

use super::rows;
use super::tree::{Floor, TreeChecker};
use super::weightless::passed_over;
use crate::error::quote;
use crate::model::{Model, Players};
use crate::number::Rational;
use crate::proof::evidence::displayed;
use crate::proof::evidence::each;
use crate::proof::horizon::{Horizon, Scenario, rows_of};
use crate::proof::investment::{Goal, built};
use crate::proof::ledger::{Accounts, Books, Fault};
use crate::proof::settling::{Settling, ties_rows};
use crate::proof::{Caveats, Checked, Market, Refutation, Tariff, record, refute, require};

struct BillChecker<'a> {
    model: &'a Model,
    players: &'a Players,
    market: Market<'a>,
    record: &'a record::Share<'a>,
    books: Books,
    caveats: &'a mut Caveats,
}

/// The accounts of the whole bill, and of each of its parts.
pub(super) fn accounts(
    model: &Model,
    players: &Players,
    record: &record::Share<'_>,
    caveats: &mut Caveats,
) -> Checked<(Accounts, Vec<Accounts>)> {
    require!(
        record.rows == record.proof.len(),
        "rows",
        "the proof has {}",
        record.proof.len()
    );
    require!(record.rows > 0, "rows", "a bill has at least one");
    require!(
        model.schedules().is_empty(),
        "format",
        "a model with schedules has no bill"
    );
    require!(
        record.storage_proof.is_some() == ties_rows(model, record.build.is_some()),
        "storage_proof",
        "a bill has one exactly if stores, peaks or investments tie its rows together"
    );

    let market = Market::Open(record.options.shortage_price.as_ref());
    let mut checker = BillChecker {
        model,
        players,
        market,
        books: Books::new(model),
        record,
        caveats,
    };
    match &record.storage_proof {
        Some(proof) => checker.enter_with_stores(&record.proof, proof)?,
        None => {
            require!(
                record.peaks.is_none()
                    && record.options.periods.is_empty()
                    && record.build.as_ref().is_none_or(Vec::is_empty),
                "format",
                "the model has no peak and nothing to build"
            );
            checker.enter_one_by_one(&record.proof)?
        }
    }
    Ok(checker.books.close(players))
}

impl BillChecker<'_> {
    fn blame(&self, claim: &str, fault: Fault) -> Refutation {
        let why = match fault {
            Fault::Policy => {
                "its policy breaks a limit, or leaves short an entity that cannot buy".into()
            }
            Fault::Prices => "its prices let something earn without limit".into(),
            Fault::Gap(entity) => format!(
                "its prices charge {} and its component less than its policy costs them",
                quote(self.model.entity_name(entity))
            ),
            Fault::Alone(player) => format!(
                "it does not fix the cost of {}",
                quote(self.players.name(self.model, player))
            ),
        };
        refute(claim, why)
    }

    fn enter_one_by_one(&mut self, records: &[record::Row]) -> Checked {
        let apart = self
            .players
            .apart(self.model)
            .map_err(|error| refute("proof", error.cause()))?;
        let are_single = self.players.count() == self.model.entity_count();

        let checked = each("proof", records, |at, row| {
            let Scenario { weight, model, .. } = rows::scenario(self.model, row)?;
            let ledger = self.books.of(row.part);
            let (pooled, alone) = match (
                &row.together,
                &row.alone,
                Tariff::of(&model, self.market).filter(|_| are_single),
            ) {
                (Some(pooled), Some(alone), _) => (pooled, alone),
                (None, None, _) if weight.is_zero() => {
                    return passed_over(&apart.under(&model), self.market, at, self.caveats);
                }
                (None, None, Some(tariff)) => {
                    ledger.enter_at_tariff(&model, tariff, &weight);
                    return Ok(());
                }
                _ => {
                    return Err(refute(
                        "",
                        "it needs policies and prices, together and alone",
                    ));
                }
            };
            let read = |model: &Model, claim: &str, record: &record::Settlement| {
                Ok((
                    rows::policy(model, claim, &record.plans, &record.flows)?,
                    rows::prices(model, claim, &record.y, &record.pi)?,
                ))
            };

            let (policy, prices) = read(&model, ".together", pooled)?;
            let together = ledger.enter_together(&model, self.market, &weight, &policy, &prices);
            let apart = apart.under(&model);
            let (policy, prices) = read(&apart, ".alone", alone)?;
            let alone =
                ledger.enter_alone(&apart, self.market, self.players, &weight, &policy, &prices);

            together.map_err(|fault| self.blame(".together", fault))?;
            alone.map_err(|fault| self.blame(".alone", fault))
        });
        checked.map(drop)
    }

    fn enter_with_stores(
        &mut self,
        records: &[record::Row],
        proof: &record::StorageProof,
    ) -> Checked {
        let scenarios = each("proof", records, |_, row| {
            require!(
                row.together.is_none() && row.alone.is_none(),
                "",
                "the rows are tied, so none is settled on its own"
            );
            Ok(Scenario {
                may_waste: !proof.conserves,
                ..rows::scenario(self.model, row)?.made_firm(self.market)
            })
        })?;
        let parts: Vec<_> = records.iter().map(|row| row.part).collect();
        self.enter_horizon(
            "storage_proof.together",
            &scenarios,
            &parts,
            &proof.together,
            None,
        )?;

        require!(
            proof.alone.len() == self.players.count(),
            "storage_proof.alone",
            "there should be one for each player"
        );
        let own = self.model.parts(self.players.entities.clone()).into_iter();
        let own: Vec<_> = own.map(|part| part.investing(self.model)).collect();
        let checked = each("storage_proof.alone", &proof.alone, |player, record| {
            self.enter_horizon(
                "",
                &rows_of(&own[player], &scenarios),
                &parts,
                record,
                Some(player),
            )
        });
        checked.map(drop)
    }

    fn enter_horizon(
        &mut self,
        claim: &str,
        scenarios: &[Scenario],
        parts: &[Option<usize>],
        record: &record::Horizon,
        player: Option<usize>,
    ) -> Checked {
        let operations = rows::operations(
            scenarios,
            &format!("{claim}.operations"),
            &record.operations,
        )?;
        let valuations = rows::valuations(
            scenarios,
            &format!("{claim}.valuations"),
            &record.valuations,
        )?;
        require!(
            operations
                .iter()
                .all(|operation| operation.unserved.is_empty()),
            claim,
            "a bill gives up no demand"
        );

        let scenarios = &rows::as_operated(
            scenarios,
            &format!("{claim}.operations"),
            &operations,
            self.market,
            self.caveats,
        )?;
        let floor = self.floor(claim, scenarios, record)?;
        let evidence = Settling {
            rows: scenarios,
            price: self.record.options.shortage_price.as_ref(),
            amounts: &record.built,
            operations: &operations,
            valuations: &valuations,
            floor: floor.as_ref(),
        };
        let entered = self.books.enter_horizon(&evidence, parts, player);
        entered.map_err(|fault| self.blame(claim, fault))?;

        let as_built = (!record.built.is_empty()).then(|| built(scenarios, &record.built));
        let horizon = Horizon::new(as_built.as_deref().unwrap_or(scenarios), self.market);
        rows::note_waste(&horizon, &operations, self.caveats);
        if player.is_some() {
            return Ok(());
        }
        rows::peaks(
            &horizon,
            &operations,
            &self.record.options.periods,
            self.record.peaks.as_deref(),
        )?;
        self.build(&record.built)
    }

    /// Checks what a group builds. If an amount must be whole, returns what its tree proves.
    fn floor(
        &self,
        claim: &str,
        rows: &[Scenario],
        record: &record::Horizon,
    ) -> Checked<Option<Rational>> {
        let (model, builds) = (&rows[0].model, self.record.build.is_some());
        if builds {
            rows::amounts(model, &format!("{claim}.built"), &record.built)?;
        }
        let has_tree = builds && model.investments().iter().any(|own| own.is_whole());
        require!(
            (builds || record.built.is_empty())
                && (has_tree || record.tree.is_empty() && record.prices.is_empty()),
            claim,
            "it builds or branches, where the bill does not"
        );
        if !has_tree {
            return Ok(None);
        }

        let goal = Goal::Cost {
            price: self.record.options.shortage_price.as_ref(),
            allowance: None,
        };
        match TreeChecker::new(claim, goal, rows, &record.tree, &record.prices)?.floor()? {
            Floor::AtLeast(floor) => Ok(Some(crate::proof::investment::rounded_up(
                &floor,
                goal.step(rows).as_ref(),
            ))),
            _ => Err(refute(&format!("{claim}.tree"), "it proves no bound")),
        }
    }

    fn build(&self, amounts: &[Rational]) -> Checked {
        let listed = self.record.build.as_deref().unwrap_or_default();
        require!(
            listed.len() == amounts.len(),
            "build",
            "the proof has {} amounts",
            amounts.len()
        );
        let checked = each("build", listed, |at, entry| {
            let is_same =
                entry.name == self.model.investments()[at].name() && entry.exact == amounts[at];
            require!(
                is_same && entry.worth.or(entry.pays_below).is_none(),
                "",
                "it is not what the proof builds"
            );
            displayed(".amount", entry.amount, &amounts[at])
        });
        checked.map(drop)
    }
}
