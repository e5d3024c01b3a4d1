//! What a saved result holds, and what `verify` left unchecked of it.

use std::sync::PoisonError;
use std::sync::atomic::Ordering;

use super::record::{Row, Saved};
use super::{Refutation, Rule, SavedResult, Status, bounds, check, evidence, refute, require};
use crate::error::{Error, Result, Setting};
use crate::model::{DemandRow, Model, Policy};
use crate::number::Rational;

use super::verify::vary;

/// Whether a bill's rows are anything but the model itself, once.
fn has_own_rows(rows: &[Row]) -> bool {
    let [only] = rows else {
        return true;
    };
    let sets_numbers = only.demand.is_some() || only.supply.is_some() || !only.set.is_empty();
    only.weight != Rational::ONE || sets_numbers
}

impl SavedResult {
    /// Whether it may be of format version 1, which ignored link terms and relays in tables.
    pub(super) fn needs_plain_links(&self, model: &Model) -> bool {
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
            Saved::Shortfall(_) | Saved::Share(_) => None,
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

    /// What the result leaves open even if [`verify`](crate::verify) accepts it. The rows of a bill are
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
                "only a result of shortfall, share or design is made from tables of scenarios",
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
            Saved::Shortfall(record) => Some(&record.by.get(part?)?.label),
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

    /// Whether the last [`verify`](crate::verify) of this result left nothing unchecked or open, so that it has no caveats.
    pub fn is_complete(&self, model: &Model) -> bool {
        self.caveats(model).is_empty()
    }

    /// Verifies the result, and writes its proof as a certificate in VIPR format 1.0.
    ///
    /// # Errors
    /// If the result does not verify, has no bound to prove, or rests on a rule of an earlier release.
    pub fn write_certificate(&self, mut out: impl std::io::Write, model: &Model) -> Result<()> {
        let model = super::verify::verified_model(model, self)?;
        let found = self.found.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(outdated) = found.outdated() {
            return Err(Error::invalid(
                format!("the result is no solution of today's program: {outdated}"),
                "solve the model again",
            ));
        }
        super::certificate::write(&mut out, &model, &self.record)
    }
}
