//! Checks the output of `policy`.
//!
//! Terms: at the *parameter* t a queue needs `base + t * direction`. For the margin that is its demand
//! plus t, and for a policy that aims at the load it is t times its demand.

use super::bottleneck::tight_queues;
use crate::error::quote;
use crate::model::{Model, Policy, Prices};
use crate::number::{ONE, Rational, ZERO};
use crate::proof::bounds::{close_enough, most_worth, received, within_share};
use crate::proof::rents::{Mispriced, each_rent};
use crate::proof::{Checked, Verdict, evidence, record, refute, require};

struct PolicyChecker<'a> {
    model: &'a Model,
    record: &'a record::Check<'a>,
    is_of_load: bool,
    /// The field that holds the parameter.
    field: &'static str,
    policy: Policy,
    prices: Prices,
}

pub(in crate::proof) fn verify(model: &Model, record: &record::Check<'_>) -> Checked {
    let policy = record
        .policy
        .as_ref()
        .ok_or_else(|| refute("policy", "it is missing"))?;
    let is_of_load = record
        .options
        .as_ref()
        .is_some_and(|options| options.aim.is_some());
    let checker = PolicyChecker {
        model,
        record,
        is_of_load,
        field: if is_of_load { "max_scale" } else { "margin" },
        policy: evidence::policy(model, policy)?,
        prices: evidence::prices(
            model,
            ("bottleneck", &record.bottleneck),
            ("stock_prices", record.stock_prices.as_deref()),
        )?,
    };

    let (claimed, other, other_field) = match is_of_load {
        true => (&record.max_scale, &record.margin, "margin"),
        false => (&record.margin, &record.max_scale, "max_scale"),
    };
    require!(
        other.is_none(),
        other_field,
        "this policy does not prove it"
    );
    require!(
        !(is_of_load && model.has_all_pairs()),
        "options.aim",
        "a pair with no demand has no load"
    );
    checker.parameter(claimed.as_ref().and_then(Option::as_ref))?;

    let left_out = model.pair_count() - model.queues().count();
    require!(
        record.pairs_left_out == left_out,
        "pairs_left_out",
        "it should be {left_out}"
    );
    if let Some(backlog) = &record.backlog {
        super::backlog::verify(model, &checker.policy, backlog, &record.bottleneck)?;
    }
    evidence::utilisation(model, &checker.policy, record.utilisation.as_deref())
}

impl PolicyChecker<'_> {
    /// The base and the direction of a queue.
    fn need(&self, pair: usize) -> (&Rational, &Rational) {
        let demand = &self.model.demands()[pair];
        if self.is_of_load {
            (&ZERO, demand)
        } else {
            (demand, &ONE)
        }
    }

    fn parameter(&self, claimed: Option<&record::Interval>) -> Checked {
        let Self {
            model,
            record,
            field,
            ..
        } = *self;
        let received = received(model, &self.policy);
        let level = |pair: usize| (&received[pair] - self.need(pair).0) / self.need(pair).1;
        let least = model.queues().map(level).min();
        require!(
            claimed.is_some() == least.is_some(),
            field,
            "it must be null exactly when there is no queue"
        );
        let Some((claimed, least)) = claimed.zip(least) else {
            require!(
                record.verdict == Verdict::Sustainable,
                "verdict",
                "with no queue it is sustainable"
            );
            return Ok(());
        };

        require!(
            claimed.lower == least,
            &format!("{field}.lower"),
            "the policy earns {}",
            least.to_figure(17)
        );
        let mean_base = self.upper_bound(claimed)?;
        let present = if self.is_of_load { &ONE } else { &ZERO };
        let verdict = Verdict::of(&(&claimed.lower - present), &(&claimed.upper - present));
        require!(
            record.verdict == verdict,
            "verdict",
            "the bounds make it {verdict}"
        );
        if !record.complete {
            return Ok(());
        }

        require!(
            verdict != Verdict::Undecided && self.is_as_promised(claimed, &mean_base),
            "complete",
            "the bounds are too far apart"
        );
        if model.is_flow() {
            let tight = tight_queues(model, &self.policy, |queue| {
                model.is_queue(queue) && level(queue) == least
            });
            let missing = model
                .queues()
                .find(|queue| tight[*queue] && self.prices.demand[*queue].is_zero());
            let name = missing.map(|queue| quote(model.entity_name(queue)));
            require!(
                name.is_none(),
                "bottleneck",
                "it leaves out {}, which is as tight",
                name.unwrap_or_default()
            );
        }
        Ok(())
    }

    /// Returns the bottleneck's mean base, weighted by price.
    fn upper_bound(&self, claimed: &record::Interval) -> Checked<Rational> {
        let Self { model, field, .. } = *self;
        let priced = || {
            model
                .queues()
                .map(|pair| (&self.prices.demand[pair], self.need(pair)))
        };
        let base: Rational = priced().map(|(price, (base, _))| price * base).sum();
        let pace: Rational = priced()
            .map(|(price, (_, direction))| price * direction)
            .sum();
        require!(pace.is_positive(), "bottleneck", "it is empty");

        let worth = most_worth(model, &self.prices).ok_or_else(|| {
            let why = match each_rent(model, &self.prices, |_| &ZERO, |_, _| ()) {
                Err(Mispriced::Stock(pair)) => format!(
                    "that of {} is under the price of its demand",
                    quote(&model.pair_name(pair))
                ),
                Err(Mispriced::Link(link)) => format!(
                    "link {} has no capacity, and earns at these prices",
                    link + 1
                ),
                Ok(()) => unreachable!("valid prices have a worth"),
            };
            refute("stock_prices", why)
        })?;
        let ceiling = (worth - &base) / &pace;
        require!(
            claimed.upper >= ceiling,
            &format!("{field}.upper"),
            "the prices only prove {}",
            ceiling.to_figure(17)
        );
        require!(
            (claimed.lower.to_f64()..=claimed.upper.to_f64()).contains(&claimed.value),
            &format!("{field}.value"),
            "it is outside the bounds"
        );
        Ok(base / pace)
    }

    fn is_as_promised(&self, claimed: &record::Interval, mean_base: &Rational) -> bool {
        let record::Interval { lower, upper, .. } = claimed;
        match self
            .record
            .options
            .as_ref()
            .and_then(|options| options.tolerance.as_ref())
        {
            _ if lower == upper => true,
            _ if self.model.is_flow() => false,
            Some(tolerance) => within_share(lower, upper, tolerance),
            None => close_enough(lower, upper, mean_base),
        }
    }
}
