//! One entity alone: the paper's Opt_ind, and the two programs that differ from it in their objective.

use crate::lp::exact::solve_tiny;
use crate::lp::{Kind, Program};
use crate::model::{Model, Plan, PlanShare};
use crate::number::{Rational, ZERO};
use crate::proof::Market;

/// An entity's plans must cover what it lacks of each commodity that it wants. Rows: one for each
/// of those, and then its time. Columns: first its plans.
pub(crate) struct OwnProgram {
    pub program: Program,
    pub wanted: Vec<usize>,
}

impl OwnProgram {
    /// `worth` gives what running each plan adds to the objective.
    pub fn new(
        model: &Model,
        entity: usize,
        wanted: Vec<usize>,
        worth: impl Fn(&Plan) -> Rational,
    ) -> Self {
        let mut program = Program::default();
        for commodity in &wanted {
            program.add_row(
                model.supply(entity, *commodity) - model.demand(entity, *commodity),
                0,
            );
        }
        let time = program.add_row(Rational::ONE, 0);

        for plan in model.plans(entity) {
            let made = wanted
                .iter()
                .map(|commodity| -plan.rate(*commodity))
                .enumerate();
            program.add_column(
                Kind::Share,
                worth(plan),
                made.chain([(time, Rational::ONE)]).collect(),
            );
        }
        Self { program, wanted }
    }
}

/// How one entity fares alone, at least cost. The lists have an entry for each commodity.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Alone {
    pub cost: Rational,
    pub plans: Vec<PlanShare>,
    /// What it buys.
    pub bought: Vec<Rational>,
    /// The price of its demand.
    pub prices: Vec<Rational>,
}

/// The best choice of plans, with the price that each wanted commodity has above its sale.
fn choose_plans(
    model: &Model,
    entity: usize,
    wanted: Vec<usize>,
    market: Market<'_>,
    selling: impl Fn(usize) -> Rational,
    prices: &mut [Rational],
) -> Option<Vec<PlanShare>> {
    let worth = |plan: &Plan| {
        plan.output()
            .map(|(made, rate)| rate * selling(made))
            .sum::<Rational>()
            - market.cost_weight() * plan.cost()
    };
    let OwnProgram {
        mut program,
        wanted,
    } = OwnProgram::new(model, entity, wanted, worth);

    for (row, commodity) in wanted.iter().enumerate() {
        if let Some(buying) = market.purchase_price(model, model.pair(entity, *commodity)) {
            program.add_column(
                Kind::Amount,
                selling(*commodity) - buying,
                vec![(row, -Rational::ONE)],
            );
        }
    }

    let optimum = solve_tiny(&program)?;
    for (commodity, price) in wanted.into_iter().zip(optimum.prices) {
        prices[commodity] += price;
    }

    let shares = optimum
        .values
        .into_iter()
        .take(model.plans(entity).len())
        .enumerate();
    Some(
        shares
            .filter(|(_, share)| share.is_positive())
            .map(|(plan, probability)| PlanShare {
                entity,
                plan,
                probability,
            })
            .collect(),
    )
}

/// `None` if the entity can neither make nor buy what it needs. `market` asks for no slack.
pub(crate) fn alone(model: &Model, entity: usize, market: Market<'_>) -> Option<Alone> {
    let commodities = 0..model.commodity_count();
    let buying = |commodity: usize| market.purchase_price(model, model.pair(entity, commodity));
    let selling = |commodity: usize| {
        market.cost_weight() * model.surplus_price(entity, commodity).unwrap_or(&ZERO)
    };
    let buys_all =
        |commodity: usize| buying(commodity).is_some_and(|buying| *buying < selling(commodity));
    let lacks = |commodity: &usize| {
        !buys_all(*commodity) && model.demand(entity, *commodity) > model.supply(entity, *commodity)
    };

    // A unit of demand costs at least the sale that it displaces, or what it can be bought for.
    let least_price = |commodity| match buying(commodity) {
        Some(buying) => selling(commodity).min(buying.clone()),
        None => selling(commodity),
    };

    let mut found = Alone {
        prices: commodities.clone().map(least_price).collect(),
        ..Alone::default()
    };
    if model.plans(entity).is_empty() {
        for commodity in commodities.clone().filter(lacks) {
            found.prices[commodity] = buying(commodity)?.clone();
        }
    } else {
        found.plans = choose_plans(
            model,
            entity,
            commodities.clone().filter(lacks).collect(),
            market,
            selling,
            &mut found.prices,
        )?;
    }

    let plans = found
        .plans
        .iter()
        .map(|share| (&model.plans(entity)[share.plan], &share.probability));
    found.cost = market.cost_weight()
        * plans
            .clone()
            .map(|(plan, share)| plan.cost() * share)
            .sum::<Rational>();

    for commodity in commodities {
        let demand = model.demand(entity, commodity);
        let made = plans.clone().fold(
            model.supply(entity, commodity).clone(),
            |made, (plan, share)| made + plan.rate(commodity) * share,
        );
        let bought = if buys_all(commodity) {
            demand.clone()
        } else {
            (demand - &made).positive_part()
        };
        found.cost += buying(commodity).unwrap_or(&ZERO) * &bought
            - selling(commodity) * (made + &bought - demand);
        found.bought.push(bought);
    }
    Some(found)
}
