//! Which question a saved result answers, and whether it is the one that was asked.

use std::sync::PoisonError;
use std::sync::atomic::Ordering;

use super::record::{Options, Row, Saved};
use super::{
    Caveats, Checked, Refutation, Rule, SavedResult, Status, bounds, check, evidence, refute,
    require,
};
use crate::error::{Error, Result, Setting};
use crate::model::{DemandRow, Model, Policy, Variation};
use crate::number::Rational;

/// Rechecks every claim in the saved output of `policy`, `nash`, `share` or `design`, in rational arithmetic.
///
/// `model` is the model as it was read; the result records the options that changed the question.
/// [`SavedResult::caveats`] says what a true result still leaves open.
///
/// ```
/// use coopnet::io::{parse_model, parse_result, write_solution};
///
/// let model = parse_model("entities: [{name: a, demand: 2, supply: 3}]")?;
/// let mut json = Vec::new();
/// write_solution(&mut json, &model, &coopnet::policy(&model, &Default::default())?)?;
/// let saved = parse_result(&String::from_utf8_lossy(&json))?;
/// assert!(coopnet::verify(&model, &saved).is_ok());
///
/// let other = parse_model("entities: [{name: a, demand: 4, supply: 3}]")?;
/// assert_eq!(coopnet::verify(&other, &saved).unwrap_err().claim, "margin.lower");
/// # Ok::<(), coopnet::Error>(())
/// ```
///
/// # Errors
/// The first claim that does not follow. That may be a recorded option, if `model` has been varied
/// in another way.
pub fn verify(model: &Model, result: &SavedResult) -> Result<(), Refutation> {
    let none = Options::default();
    let options = result.record.options().unwrap_or(&none);
    refuse_foreign_options(&result.record, options)?;
    if result.record.options().is_some() {
        refuse_contradictions(model, options, result.record.is_plain())?;
    }

    if let Some(rows) = result.record.rows() {
        refuse_other_rates(model, options, rows)?;
    }
    let mut model = vary(model, options, result.needs_plain_links(model))?;
    if let Saved::Nash(record) = &result.record {
        model = model
            .with_numbers(&record.set)
            .map_err(|error| refute("set", error.cause()))?;
    }
    require!(
        result.record.rows().is_some() || result.record.is_plain() != model.is_network(),
        "stock_prices",
        "a result has them exactly if its model has link terms, relays or surplus prices"
    );
    let mut caveats = Caveats::default();
    match &result.record {
        Saved::Policy(record) => check::policy::verify(&model, record),
        Saved::Nash(record) => check::nash::verify(&model, record, &mut caveats),
        Saved::Share(record) => check::share::verify(&model, record, &mut caveats),
        Saved::Design(record) => check::design::verify(&model, record, &mut caveats),
    }?;
    *result.found.lock().unwrap_or_else(PoisonError::into_inner) = caveats;

    let foreign = result.foreign_fields.first();
    foreign.map_or(Ok(()), |field| {
        Err(refute(
            field,
            "the format has no such field, so nothing proves it",
        ))
    })
}

/// An option of another command would be shown with the result, and play no part in its proof.
fn refuse_foreign_options(record: &Saved, options: &Options) -> Checked {
    let is_policy = matches!(record, Saved::Policy(_));
    let is_nash = matches!(record, Saved::Nash(_));
    let is_design = matches!(record, Saved::Design(_));
    for (name, is_set, belongs) in [
        ("margin", !options.margin.is_zero(), is_design),
        ("unserved", options.unserved.is_some(), is_design),
        ("budget", options.budget.is_some(), is_design),
        (
            "periods",
            !options.periods.is_empty(),
            record.rows().is_some(),
        ),
        ("eps1", !options.eps1.is_zero(), is_nash),
        ("eps2", !options.eps2.is_zero(), is_nash),
        ("transfers", options.transfers, is_nash),
        (
            "shortage_price",
            options.shortage_price.is_some(),
            !is_policy,
        ),
        ("tolerance", options.tolerance.is_some(), is_policy),
        ("aim", options.aim.is_some(), is_policy),
    ] {
        require!(
            !is_set || belongs,
            &format!("options.{name}"),
            "this kind of result has no such option"
        );
    }

    let amounts = [&options.eps1, &options.eps2, &options.margin]
        .into_iter()
        .chain(&options.unserved)
        .chain(&options.budget)
        .chain(&options.shortage_price)
        .chain(&options.tolerance);
    require!(
        !amounts.into_iter().any(Rational::is_negative),
        "options",
        "an amount is negative"
    );
    Ok(())
}

fn refuse_contradictions(model: &Model, recorded: &Options, is_plain: bool) -> Checked {
    let provenance = model.provenance();
    let given = provenance.applied;
    let contradicts = |is_given: bool,
                       differs: bool,
                       own: &[Rational],
                       recorded: &Option<Vec<Rational>>| match recorded {
        Some(recorded) => is_given && own != recorded,
        None => differs,
    };

    for (name, is_contradicted) in [
        ("undirected", given.undirected && !recorded.undirected),
        ("all_pairs", model.has_all_pairs() && !recorded.all_pairs),
        ("relay", given.relay && !recorded.relay),
        (
            "load",
            model
                .load()
                .is_some_and(|load| Some(load) != recorded.load.as_ref()),
        ),
        ("no_storage", given.no_storage && !recorded.no_storage),
        (
            "built",
            model
                .built()
                .is_some_and(|built| Some(built) != recorded.built.as_deref()),
        ),
        (
            "plain_links",
            given.plain_links && !recorded.plain_links && !is_plain,
        ),
        (
            "demand",
            contradicts(
                given.demand_replaced,
                provenance.demand_differs,
                model.demands(),
                &loaded(model, &recorded.demand),
            ),
        ),
        (
            "supply",
            contradicts(
                given.supply_replaced,
                provenance.supply_differs,
                model.supplies(),
                &recorded.supply,
            ),
        ),
    ] {
        require!(
            !is_contradicted,
            &format!("options.{name}"),
            "the result was not made with the `{name}` that is given now"
        );
    }
    Ok(())
}

/// Rates that are given now, and that the bill does not record as given, must be those of its rows.
fn refuse_other_rates(model: &Model, recorded: &Options, rows: &[Row]) -> Checked {
    let given = model.provenance().applied;
    let is_demand_given = given.demand_replaced && recorded.demand.is_none();
    let is_supply_given = given.supply_replaced && recorded.supply.is_none();
    let checked = evidence::each("proof", rows, |_, row| {
        require!(
            !is_demand_given || row.demand.as_ref().is_none_or(|own| own == model.demands()),
            ".demand",
            "it is not the `demand` that is given now"
        );
        require!(
            !is_supply_given
                || row
                    .supply
                    .as_ref()
                    .is_none_or(|own| own == model.supplies()),
            ".supply",
            "it is not the `supply` that is given now"
        );
        Ok(())
    });
    checked.map(drop)
}

/// Whether a bill's rows are anything but the model itself, once.
fn has_own_rows(rows: &[Row]) -> bool {
    let [only] = rows else {
        return true;
    };
    let sets_numbers = only.demand.is_some() || only.supply.is_some() || !only.set.is_empty();
    only.weight != Rational::ONE || sets_numbers
}

fn vary(model: &Model, options: &Options, needs_plain_links: bool) -> Checked<Model> {
    let structure = Variation {
        plain_links: (options.plain_links || needs_plain_links)
            && !model.provenance().applied.plain_links,
        undirected: options.undirected,
        relay: options.relay,
        all_pairs: options.all_pairs,
        no_storage: options.no_storage,
        built: options.built.clone().filter(|_| model.built().is_none()),
        ..Variation::default()
    };
    // The rates are recorded as they came out, with whatever is built.
    let rates = Variation {
        demand: loaded(model, &options.demand),
        load: options.load.clone().filter(|_| model.load().is_none()),
        supply: options.supply.clone(),
        ..Variation::default()
    };
    let varied = model
        .varied_in_steps(&structure)
        .and_then(|model| model.varied_in_steps(&rates));
    varied.map_err(|(option, error)| refute(&format!("options.{option}"), error.cause()))
}

impl SavedResult {
    /// Whether it may be of format version 1, which ignored link terms and relays in tables.
    fn needs_plain_links(&self, model: &Model) -> bool {
        let is_recorded = self
            .record
            .options()
            .is_some_and(|options| options.plain_links || options.relay);
        self.record.is_plain()
            && !is_recorded
            && model.is_network()
            && model.provenance().from_tables
    }

    /// Whether it is a result for a model with no link terms, relays or surplus prices.
    pub fn is_plain(&self) -> bool {
        self.record.is_plain()
    }

    /// The saved policy, in terms of `model`. Its other claims are not checked.
    ///
    /// # Errors
    /// If there is no policy, or it does not fit the model.
    pub fn policy(&self, model: &Model) -> Result<Policy> {
        let record = match &self.record {
            Saved::Policy(record) => record.policy.as_ref(),
            Saved::Nash(record) => record.policy.as_ref(),
            Saved::Design(record) => record.policy.as_ref(),
            Saved::Share(_) => None,
        };
        let record = record.ok_or_else(|| {
            Error::invalid(
                "the result holds no policy",
                "save one from a feasible model",
            )
        })?;

        // A design's policy has flows even if its model is plain.
        let model = &self.as_built(model)?;
        let has_flows = model.is_network() || matches!(self.record, Saved::Design(_));
        evidence::written_policy(model, record, has_flows).map_err(|mismatch| {
            let cause = format!("the policy does not fit the model: {}", mismatch.why);
            let remedy = "use the model, and any {}, {} or {}, that the policy was made with";
            let settings = ["undirected", "relay", "plain_links"].map(Setting::named);
            Error::invalid(cause, "")
                .with_remedy(remedy, &settings)
                .at(mismatch.claim)
        })
    }

    /// The options recorded with the result, as JSON, if any of them changes the question.
    pub fn options(&self) -> Option<String> {
        serde_json::to_string(self.record.options()?)
            .ok()
            .filter(|text| text != "{}")
    }

    /// What the result leaves open even if [`verify`] accepts it, in sentences. The rows of a bill are
    /// among those until [`Self::verify_rows`] has accepted them.
    pub fn caveats(&self, model: &Model) -> Vec<String> {
        let mut caveats: Vec<_> = self
            .found
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .sentences()
            .collect();
        if self.needs_plain_links(model) {
            caveats.push(
                "the result ignores the link terms and relays of these tables, as format version \
                 1 did; it was checked with plain links and may not hold with the terms"
                    .into(),
            );
        }

        if self.record.rows().is_some_and(has_own_rows)
            && !self.rows_compared.load(Ordering::Relaxed)
        {
            caveats.push(
                "the result is for the numbers and weights of its own rows, which are not the \
                 model's and were compared with nothing; give its tables to compare them"
                    .into(),
            );
        }
        match &self.record {
            Saved::Policy(record) => {
                if !record.complete {
                    caveats.push("the result is incomplete: a limit ended its search".into());
                }
                let four_digits = Rational::new(1, 10_000);
                if let Some(margin) = record
                    .margin
                    .iter()
                    .chain(&record.max_scale)
                    .flatten()
                    .find(|margin| {
                        !bounds::within_share(&margin.lower, &margin.upper, &four_digits)
                    })
                {
                    let lower = margin.lower.to_safe_figure(7, false);
                    let upper = margin.upper.to_safe_figure(7, true);
                    caveats.push(format!(
                        "its bounds are wide: the {} is only proved to lie from {lower} to \
                         {upper}",
                        if record.margin.is_some() {
                            "margin"
                        } else {
                            "scale"
                        }
                    ));
                }
            }
            Saved::Nash(record) if record.status == Status::Undecided => {
                caveats.push(
                    "the result is incomplete: its deal, if it has one, is not proved to be the \
                     best"
                        .into(),
                );
            }
            Saved::Share(record) if matches!(record.rule, Rule::Shapley | Rule::Nucleolus) => {
                caveats.push(format!(
                    "the total cost, the costs alone and the sum of the payments were checked; \
                     that the payments are those of the rule `{}`, and `stable` and `leavers`, \
                     take a solve for each group and were not",
                    record.rule
                ))
            }
            Saved::Design(record) if record.status == super::DesignStatus::Undecided => {
                caveats.push(
                    "the result is incomplete: its design, if it has one, is not proved to be the \
                     best"
                        .into(),
                );
            }
            Saved::Design(record)
                if record.build.iter().any(|entry| entry.pays_below.is_some()) =>
            {
                caveats.push(
                    "`pays_below` takes a solve for each investment, and was not checked".into(),
                );
            }
            Saved::Share(record) if record.rule == Rule::Nash => {
                caveats.push(
                    "`stable` and `leavers` take a solve for each group, and were not checked"
                        .into(),
                );
            }
            _ => {}
        }
        caveats
    }

    /// Checks that a result of `share` or `design` was made for these rows of `model`.
    ///
    /// # Errors
    /// The first row that differs, or if the result has no rows.
    pub fn verify_rows(&self, model: &Model, rows: &[DemandRow]) -> Result<(), Refutation> {
        let Some((saved, options)) = self.record.rows().zip(self.record.options()) else {
            return Err(refute(
                "format",
                "only a result of share or design is made from tables of scenarios",
            ));
        };
        require!(
            rows.len() == saved.len(),
            "rows",
            "the tables have {}",
            rows.len()
        );

        let model = vary(model, options, false)?;
        evidence::each("proof", saved, |at, saved| {
            let given = rows[at]
                .apply(&model)
                .map_err(|error| refute("", error.cause()))?;
            let own = check::rows::scenario(&model, saved)?;
            require!(
                given.has_values_of(&own.model)
                    && rows[at].weight == own.weight
                    && (!model.has_storage()
                        || *rows[at].hours.as_ref().unwrap_or(&own.weight) == own.hours
                            && (at == 0 || rows[at].starts_run == own.starts_run)),
                "",
                "it is not row {} of the tables",
                at + 1
            );

            require!(
                options
                    .periods
                    .get(saved.period)
                    .is_none_or(|label| rows[at].labels.contains(label)),
                ".period",
                "row {} of the tables has no such label",
                at + 1
            );
            let label = self.part_label(saved.part);
            require!(
                label.is_none_or(|label| rows[at].labels.iter().any(|own| own == label)),
                ".part",
                "row {} of the tables has no such label",
                at + 1
            );
            Ok(())
        })?;
        self.rows_compared.store(true, Ordering::Relaxed);
        Ok(())
    }

    fn part_label(&self, part: Option<usize>) -> Option<&str> {
        match &self.record {
            Saved::Share(record) => Some(&record.by.get(part?)?.label),
            _ => None,
        }
    }

    /// The amounts of a saved design, for [`Model::with_built`]. Its other claims are not checked.
    ///
    /// # Errors
    /// If it holds no design, or one for other investments than those of `model`.
    pub fn built(&self, model: &Model) -> Result<Vec<Rational>> {
        let build = match &self.record {
            Saved::Design(record) if !record.proof.operations.is_empty() => &record.build,
            Saved::Share(record) if let Some(build) = &record.build => build,
            _ => {
                return Err(Error::invalid(
                    "the result holds no design",
                    "save one with the command design, or with share where it builds",
                ));
            }
        };
        if !build.iter().map(|entry| &*entry.name).eq(model
            .investments()
            .iter()
            .map(|investment| investment.name()))
        {
            return Err(Error::invalid(
                "the design is for other investments than the model has",
                "use the model that it was made for",
            )
            .at("build"));
        }
        Ok(build.iter().map(|entry| entry.exact.clone()).collect())
    }

    /// The model that this result's [policy](Self::policy) runs on. For a design that is `model` with
    /// the design built, unless something is built already. For any other result it is `model`.
    ///
    /// # Errors
    /// If a design is for other investments.
    pub fn as_built(&self, model: &Model) -> Result<Model> {
        match self.record {
            Saved::Design(_) if model.built().is_none() => model.with_built(&self.built(model)?),
            _ => Ok(model.clone()),
        }
    }
}

/// A recorded demand, under the load that the model may have been given already.
fn loaded(model: &Model, demand: &Option<Vec<Rational>>) -> Option<Vec<Rational>> {
    Some(
        demand
            .as_ref()?
            .iter()
            .map(|own| model.loaded(own))
            .collect(),
    )
}
