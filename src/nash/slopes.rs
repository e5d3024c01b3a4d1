//! How the log product moves with each number: through the deal, and through the costs alone.

use super::{Bargain, NashOptions, nash};
use crate::control::Control;
use crate::error::{ErrorKind, Result};
use crate::model::{Address, Model, Policy};
use crate::number::{Rational, ZERO};
use crate::proof::Market;
use crate::proof::bounds::output;
use crate::slopes::{Gradient, Slopes};

/// The deal's policy still has its flows.
pub(super) fn of(model: &Model, bargain: &Bargain) -> Option<Slopes> {
    let (deal, multipliers) = bargain.deal.as_ref().zip(bargain.upper.as_ref())?;
    let mut gradient = Gradient::new(
        model,
        &deal.policy,
        &multipliers.prices,
        &multipliers.gain_weights,
    );
    let weights: Vec<_> = multipliers
        .gain_weights
        .iter()
        .map(Rational::to_f64)
        .collect();

    // A cost alone counts with its entity's gain weight. One that the model states has no prices or plans.
    let apart = Policy::of_plans(
        bargain
            .alone
            .iter()
            .flat_map(|alone| alone.plans.clone())
            .collect(),
    );
    let market = Market::Open(bargain.options.shortage_price.as_ref());
    let made = output(model, &apart);
    let mut of_stock = vec![0.0; model.pair_count()];
    for (entity, alone) in bargain.alone.iter().enumerate() {
        for (commodity, (pair, price)) in model.pairs_of(entity).zip(&alone.prices).enumerate() {
            let selling = model.surplus_price(entity, commodity).unwrap_or(&ZERO);
            of_stock[pair] = weights[entity] * price.max(selling).to_f64();
            gradient.demand[pair] += weights[entity] * price.to_f64();
            gradient.supply[pair] -= of_stock[pair];

            let demand = &model.demands()[pair];
            let buys_all = market
                .purchase_price(model, pair)
                .is_some_and(|buying| buying < selling);
            let (demand, made) = (demand.to_f64(), made[pair].to_f64());
            let used = if buys_all { 0.0 } else { demand.min(made) };
            gradient.add(
                Address::ShortagePrice(pair as u32),
                weights[entity] * (demand - used),
            );
            gradient.add(
                Address::SurplusPrice(pair as u32),
                weights[entity] * (used - made),
            );
        }
    }
    gradient.add_plans(&apart, &of_stock, |entity| weights[entity], -1.0);
    Some(gradient.finish())
}

impl Bargain {
    /// Solves again with 1% less and 1% more of the few numbers whose [slopes](Self::slopes) matter most.
    ///
    /// # Errors
    /// If a changed model does not fit in memory.
    pub fn confirm_slopes(&mut self, model: &Model, control: &Control) -> Result<()> {
        let options = NashOptions {
            slopes: false,
            backlog: None,
            control: control.quiet(),
            ..self.options.clone()
        };
        let Some((slopes, deal)) = self.slopes.as_mut().zip(self.deal.as_ref()) else {
            return Ok(());
        };
        // A product over other entities is another question.
        let gainers =
            |gains: &[Rational]| gains.iter().map(Rational::is_positive).collect::<Vec<_>>();
        slopes.confirm(model, |changed| match nash(changed, &options) {
            Err(error) if error.kind() == ErrorKind::CannotStandAlone => Ok(None),
            found => {
                let found = found?;
                let other = found.deal.filter(|other| {
                    found.status == self.status && gainers(&other.gains) == gainers(&deal.gains)
                });
                Ok(other.map(|other| other.log_product - deal.log_product))
            }
        })?;
        if control.expired() {
            slopes.trials.clear();
        }
        Ok(())
    }
}
