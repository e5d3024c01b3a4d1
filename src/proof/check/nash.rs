//! Checks the output of `nash`.

use super::standalone::standalone_costs;
use super::transfers;
use crate::model::{Model, Multipliers, Policy};
use crate::number::Rational;
use crate::proof::bounds::{costs, least_slack, received};
use crate::proof::evidence::{self, displayed, each};
use crate::proof::{BargainRule, Cause, Caveats, Checked, Game, Status, record, refute, require};

/// Nine digits of H* fix its logarithm to this.
const NINE_DIGITS: f64 = 6e-9;

pub(in crate::proof) fn verify(
    model: &Model,
    record: &record::Nash<'_>,
    caveats: &mut Caveats,
) -> Checked {
    if record.slopes.is_some() {
        caveats.add("slopes", || {
            "`slopes` are not proved, and were not checked".into()
        });
    }
    if !record.set.is_empty() {
        caveats.add("set", || "the result is for one row of a table, whose numbers under `set` are not the model's".into());
    }

    let options = &record.options;
    let proof = &record.proof;
    let standalone_costs = standalone_costs(model, record)?;
    let game = Game {
        model,
        standalone_costs: &standalone_costs,
        eps1: &options.eps1,
        eps2: &options.eps2,
    };
    let checker = BargainChecker { game, record };

    require!(
        proof.obstacle.is_some() == (record.status == Status::Infeasible),
        "status",
        "only infeasible has an obstacle, and it needs one"
    );
    require!(
        record.reason == proof.obstacle.as_ref().map(record::Obstacle::reason),
        "reason",
        "it is not the obstacle's"
    );
    proof
        .obstacle
        .as_ref()
        .map_or(Ok(()), |obstacle| checker.obstacle(obstacle))?;

    let may_gain = checker.may_gain()?;
    let gains = checker.gains()?;
    let settled = !matches!(record.status, Status::Infeasible | Status::Undecided);
    let is_nash = record.rule == BargainRule::Nash;
    let has_own_fields = match is_nash {
        true => {
            record.objective.is_none()
                && proof.witnesses.is_empty()
                && proof.ideals.is_empty()
                && record.entities.iter().all(|entry| entry.ideal.is_none())
        }
        false => record.h_star.is_none() && record.log_product.is_none() && !options.transfers,
    };
    require!(
        has_own_fields,
        "rule",
        "the result has a field of another rule"
    );
    if !is_nash {
        return super::rules::verify(
            game,
            record,
            gains.as_deref(),
            &may_gain,
            checker.upper_multipliers()?,
        )
        .map(drop);
    }

    if let Some(gains) = &gains {
        each("entities", gains, |entity, gain| {
            require!(
                gain.is_positive() == may_gain[entity],
                ".gain",
                "it is 0, and nothing proves that it must be"
            );
            Ok(())
        })?;
    }

    let earned = gains.as_ref().map(|gains| Status::of(gains.iter()));
    require!(
        !settled || earned == Some(record.status),
        "status",
        "the gains do not make it {}",
        record.status
    );
    checker.objective(gains.as_deref(), &may_gain, settled)
}

struct BargainChecker<'a> {
    game: Game<'a>,
    record: &'a record::Nash<'a>,
}

impl BargainChecker<'_> {
    /// The gain weights w and the prices y.
    fn multipliers(
        &self,
        claim: &str,
        record: &record::Multipliers<'_>,
        stock: Option<&[record::Price<'_>]>,
    ) -> Checked<Multipliers> {
        let model = self.game.model;
        let weights = &record.w;
        require!(
            weights.len() == model.entity_count() && !weights.iter().any(Rational::is_negative),
            claim,
            "w needs a number from 0 up for each entity"
        );

        if self.record.options.transfers {
            // Only then do the payments, which add up to 0 in each component, drop out of S.
            let even = |members: &Vec<usize>| {
                members
                    .iter()
                    .all(|member| weights[*member] == weights[members[0]])
            };
            require!(
                model.components().iter().all(even),
                claim,
                "with transfers, w must be the same across a component"
            );
        }

        let prices = evidence::prices(
            model,
            (&format!("{claim}.y"), &record.y),
            (&format!("{claim}.pi"), stock),
        )?;
        Ok(Multipliers {
            gain_weights: weights.clone(),
            prices,
        })
    }

    /// S.
    fn most_weighted_gain(&self, claim: &str, multipliers: &Multipliers) -> Checked<Rational> {
        self.game
            .most_weighted_gain(multipliers)
            .ok_or_else(|| refute(claim, "its stock prices let something earn without limit"))
    }

    fn meets_demand(&self, claim: &str, record: &record::Policy<'_>) -> Checked<Policy> {
        let policy = evidence::policy(self.game.model, record)?;
        let slack = least_slack(self.game.model, &received(self.game.model, &policy));
        require!(
            slack.is_none_or(|slack| slack >= *self.game.eps1),
            claim,
            "it leaves a queue short"
        );
        Ok(policy)
    }

    fn obstacle(&self, obstacle: &record::Obstacle<'_>) -> Checked {
        const CLAIM: &str = "proof.obstacle";
        let model = self.game.model;
        let multipliers = self.multipliers(
            CLAIM,
            &obstacle.multipliers,
            obstacle.multipliers.pi.as_deref(),
        )?;
        let most = self.most_weighted_gain(CLAIM, &multipliers)?;
        let weights = &multipliers.gain_weights;
        require!(
            most < self.game.eps2 * weights.iter().sum::<Rational>(),
            CLAIM,
            "its multipliers do not prove infeasibility"
        );

        let is_named = |entity: &usize| match obstacle.cause {
            Cause::Demand => multipliers.prices.demand[model.pairs_of(*entity)]
                .iter()
                .any(Rational::is_positive),
            Cause::Loss => weights[*entity].is_positive(),
        };
        let named = (0..model.entity_count())
            .filter(is_named)
            .map(|entity| model.entity_name(entity));
        require!(
            named.eq(obstacle.entities.iter().map(|name| &**name)),
            CLAIM,
            "its entities are not those of its multipliers"
        );

        match (obstacle.cause, &obstacle.policy) {
            (Cause::Demand, None) if weights.iter().all(Rational::is_zero) => Ok(()),
            (Cause::Loss, Some(policy)) => {
                self.meets_demand("proof.obstacle.policy", policy).map(drop)
            }
            _ => Err(refute(CLAIM, "its cause is not the one proved")),
        }
    }

    /// For each entity, whether it has not been proved unable to gain.
    fn may_gain(&self) -> Checked<Vec<bool>> {
        let Some(record) = &self.record.proof.no_gain else {
            return Ok(vec![true; self.game.model.entity_count()]);
        };
        let multipliers = self.multipliers("proof.no_gain", record, record.pi.as_deref())?;
        let most = self.most_weighted_gain("proof.no_gain", &multipliers)?;
        require!(
            !most.is_positive(),
            "proof.no_gain",
            "its multipliers leave room for a gain"
        );
        Ok(multipliers
            .gain_weights
            .iter()
            .map(Rational::is_zero)
            .collect())
    }

    fn upper_multipliers(&self) -> Checked<Option<Multipliers>> {
        let record = self.record;
        let Some(multipliers) = &record.proof.upper else {
            require!(
                record.stock_prices.iter().all(Vec::is_empty),
                "stock_prices",
                "they go with no upper bound"
            );
            return Ok(None);
        };
        require!(
            multipliers.pi.is_none(),
            "proof.upper.pi",
            "those prices belong in stock_prices"
        );
        self.multipliers("proof.upper", multipliers, record.stock_prices.as_deref())
            .map(Some)
    }

    /// The gains that the policy and the payments earn, if there is a policy.
    fn gains(&self) -> Checked<Option<Vec<Rational>>> {
        let model = self.game.model;
        let record = self.record;
        let Some(policy) = &record.policy else {
            let silent = |entry: &record::Entity<'_>| {
                let exact = &entry.exact;
                entry.cost.or(entry.payment).or(entry.gain).is_none()
                    && [&exact.cost, &exact.payment, &exact.gain]
                        .iter()
                        .all(|amount| amount.is_none())
            };
            require!(
                record.entities.iter().all(silent)
                    && record.total_cost.is_none()
                    && record.transfers.is_empty()
                    && record.utilisation.is_none()
                    && record.backlog.is_none(),
                "policy",
                "there are costs or gains, but no policy"
            );
            return Ok(None);
        };

        let policy = self.meets_demand("policy", policy)?;
        evidence::utilisation(model, &policy, record.utilisation.as_deref())?;
        if let Some(backlog) = &record.backlog {
            super::backlog::verify(model, &policy, backlog, &[])?;
        }
        let costs = costs(model, &policy);
        let amount = |claim: &str, shown: Option<f64>, exact: &Option<Rational>| {
            let (shown, exact) = shown
                .zip(exact.clone())
                .ok_or_else(|| refute(claim, "it is missing"))?;
            displayed(claim, shown, &exact).map(|()| exact)
        };

        let amounts = each("entities", &record.entities, |entity, entry| {
            require!(
                amount(".cost", entry.cost, &entry.exact.cost)? == costs[entity],
                ".cost",
                "the policy costs {}",
                costs[entity].to_figure(17)
            );
            let payment = amount(".payment", entry.payment, &entry.exact.payment)?;
            require!(
                record.options.transfers || payment.is_zero(),
                ".payment",
                "there are no transfers"
            );

            let gain = &self.game.standalone_costs[entity] - &costs[entity] - &payment;
            require!(
                amount(".gain", entry.gain, &entry.exact.gain)? == gain,
                ".gain",
                "it should be {}",
                gain.to_figure(17)
            );
            require!(gain >= *self.game.eps2, ".gain", "it is below eps2");
            Ok((payment, gain))
        })?;

        displayed(
            "total_cost",
            record.total_cost.unwrap_or(f64::NAN),
            &costs.iter().sum(),
        )?;

        let (payments, gains): (Vec<_>, Vec<_>) = amounts.into_iter().unzip();
        transfers::verify(model, &record.transfers, &payments)?;
        if record.options.transfers {
            transfers::split_by_weight(self.game, &gains)?;
        }
        Ok(Some(gains))
    }

    fn objective(&self, gains: Option<&[Rational]>, may_gain: &[bool], settled: bool) -> Checked {
        let record = self.record;
        let h_star = record.h_star.as_ref().and_then(Option::as_ref);
        let (value, upper) = record
            .log_product
            .as_ref()
            .and_then(Option::as_ref)
            .map_or((None, None), |claimed| (claimed.value, claimed.upper));
        require!(
            value.is_some() == gains.is_some(),
            "log_product.value",
            "it needs a policy, and a policy needs it"
        );

        require!(
            upper.is_some() == record.proof.upper.is_some() && (upper.is_some() || !settled),
            "log_product.upper",
            "it or its multipliers are missing"
        );
        require!(
            h_star.is_some() == settled,
            "h_star",
            "only a settled bargain has one, and it needs one"
        );
        if let (Some(upper), Some(multipliers)) = (upper, self.upper_multipliers()?) {
            let ceiling = self.game.log_ceiling(&multipliers, may_gain);
            let ceiling = ceiling.ok_or_else(|| {
                refute(
                    "proof.upper",
                    "w is 0 for an entity that gains, or the stock prices let something earn \
                     without limit",
                )
            })?;
            require!(
                Rational::from_f64(upper) >= ceiling,
                "log_product.upper",
                "the multipliers only prove {}",
                ceiling.to_figure(17)
            );
        }

        let (Some(value), Some(gains)) = (value, gains) else {
            return Ok(());
        };
        let (low, high) = self.game.log_product(gains);
        require!(
            (low.to_f64()..=high.to_f64()).contains(&value),
            "log_product.value",
            "the gains make it {}",
            low.to_figure(17)
        );

        let (Some(upper), Some(h_star)) = (upper, h_star) else {
            return Ok(());
        };
        require!(
            Rational::from_f64(upper) - low <= self.game.tolerance(),
            "log_product.upper",
            "it is too far above the value"
        );

        let agrees = match record.status {
            Status::Agreement => logarithm(h_star).is_some_and(|claimed| {
                (claimed - value).abs()
                    <= NINE_DIGITS + crate::proof::evidence::FLOAT_ERROR * value.abs()
            }),
            _ => h_star.parse() == Ok(Rational::ZERO),
        };
        require!(agrees, "h_star", "it is not the product of the gains");
        Ok(())
    }
}

/// The logarithm of a number in scientific notation, whose exponent may be of any size.
fn logarithm(text: &str) -> Option<f64> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let is_decimal = mantissa
        .bytes()
        .all(|byte| byte.is_ascii_digit() || byte == b'.');
    let is_whole = exponent
        .trim_start_matches(['+', '-'])
        .bytes()
        .all(|byte| byte.is_ascii_digit());

    let logarithm = mantissa.parse::<f64>().ok()?.ln()
        + exponent.parse::<f64>().ok()? * std::f64::consts::LN_10;
    (is_decimal && is_whole).then_some(logarithm)
}

/// What a verified bargain holds.
pub(in crate::proof) struct BargainEvidence {
    pub standalone_costs: Vec<Rational>,
    pub may_gain: Vec<bool>,
    pub gains: Option<Vec<Rational>>,
    pub upper: Option<Multipliers>,
    pub obstacle: Option<Multipliers>,
    pub ideals: Vec<crate::proof::Bounds>,
}

pub(in crate::proof) fn read(model: &Model, record: &record::Nash<'_>) -> Checked<BargainEvidence> {
    let standalone_costs = standalone_costs(model, record)?;
    let game = Game {
        model,
        standalone_costs: &standalone_costs,
        eps1: &record.options.eps1,
        eps2: &record.options.eps2,
    };
    let checker = BargainChecker { game, record };
    let (may_gain, upper) = (checker.may_gain()?, checker.upper_multipliers()?);
    let gains: Option<Vec<_>> = record
        .entities
        .iter()
        .map(|entry| entry.exact.gain.clone())
        .collect();
    let obstacle = record
        .proof
        .obstacle
        .as_ref()
        .map(|own| checker.multipliers("", &own.multipliers, own.multipliers.pi.as_deref()));
    let ideals = match record.rule {
        BargainRule::KalaiSmorodinsky => {
            super::rules::verify(game, record, gains.as_deref(), &may_gain, upper.clone())?
        }
        _ => Vec::new(),
    };
    Ok(BargainEvidence {
        obstacle: obstacle.transpose()?,
        standalone_costs,
        may_gain,
        gains,
        upper,
        ideals,
    })
}
