//! What reaches from one block of the program into others: the levels of the stores, and the peaks.

use std::collections::BTreeMap;

use super::statement::Stages;
use crate::lp::Kind;
use crate::number::Rational;
use crate::proof::horizon::Scenario;

impl Stages<'_> {
    /// Lets each level, or each initial level, open the next block's balance.
    pub(super) fn chain_levels(&mut self, rows: &[Scenario]) {
        for (at, row) in rows.iter().enumerate() {
            let place = self.places[at];
            for (own, (pair, store)) in row.model.stores().iter().enumerate() {
                let balance = self.blocks[at].stores[own].balance;
                let entries =
                    &mut self.program.columns[self.blocks[place.before].stores[own].level].entries;
                match place.opening(store) {
                    Some(initial) => self.program.rows[balance].bound = initial * &store.retention,
                    None if place.before != at => entries.push((balance, -&store.retention)),
                    // A single row follows itself.
                    None => {
                        entries[0].1 -= &store.retention;
                        entries.retain(|(_, entry)| !entry.is_zero());
                    }
                }

                if place.conserves
                    && let most = place.shrinkage(rows, at, *pair)
                    && most.is_positive()
                {
                    let lost = self.program.add_column(
                        Kind::Amount,
                        Rational::ZERO,
                        vec![(balance, Rational::ONE)],
                    );
                    self.add_limit(&[lost], most);
                }
            }
        }
    }

    /// A peak is an investment in the right to buy: one column, which every row of its period needs.
    pub(super) fn add_peaks(&mut self) {
        let Self {
            problem,
            program,
            blocks,
            ..
        } = self;
        let mut columns = BTreeMap::new();
        for (row, block) in problem
            .rows
            .iter()
            .zip(blocks)
            .filter(|(row, _)| row.has_peak(problem.goal.market()))
        {
            for commodity in (0..row.model.commodity_count())
                .filter(|own| row.model.peak_price(*own).is_positive())
            {
                let limit = program.add_row(Rational::ZERO, 0);
                for (_, column) in block.purchases.iter().filter(|(own, _)| *own == commodity) {
                    program.columns[*column]
                        .entries
                        .push((limit, Rational::ONE));
                }
                let peak = *columns.entry((row.period, commodity)).or_insert_with(|| {
                    program.add_column(Kind::Amount, -row.model.peak_price(commodity), Vec::new())
                });
                program.columns[peak].entries.push((limit, -Rational::ONE));
                block.peaks.push((commodity, limit));
            }
        }
    }
}
