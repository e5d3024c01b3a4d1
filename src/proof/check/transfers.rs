//! Checks side payments: that they balance, that the list makes them, and that they split by weight.

use crate::error::quote;
use crate::model::Model;
use crate::number::Rational;
use crate::proof::evidence::{self, each};
use crate::proof::{Checked, Game, record, require};

/// The list is in floats, so it may miss a payment by this share of it.
const ROUNDING: f64 = 1e-12;
/// Format version 1 paired payers in floats, and dropped what was under this share of an amount.
const CRUMB: f64 = 1e-14;
/// A long gain for each unit of weight is cut to 17 digits, and one member gets what that leaves.
const CUT_SHARE: u64 = 100_000_000_000_000;

pub(super) fn verify(
    model: &Model,
    listed: &[record::Transfer<'_>],
    payments: &[Rational],
) -> Checked {
    let components = model.components();
    let mut component_of = vec![0; payments.len()];
    for (component, members) in components.iter().enumerate() {
        for member in members {
            component_of[*member] = component;
        }
        let name = quote(model.entity_name(members[0]));
        let balance: Rational = members.iter().map(|member| &payments[*member]).sum();
        require!(
            balance.is_zero(),
            "entities",
            "the payments of {name} and its component do not balance"
        );
    }

    let listed = each("transfers", listed, |_, transfer| {
        let from = evidence::entity(model, "", &transfer.from)?;
        let to = evidence::entity(model, "", &transfer.to)?;
        let is_sound =
            transfer.amount > 0.0 && payments[from].is_positive() && payments[to].is_negative();
        require!(
            is_sound && component_of[from] == component_of[to],
            "",
            "it does not run from a payer to a payee of its component"
        );
        Ok((from, to, transfer.amount))
    })?;

    let mut unpaid = payments.to_vec();
    for (from, to, amount) in &listed {
        unpaid[*from] -= Rational::from_f64(*amount);
        unpaid[*to] += Rational::from_f64(*amount);
    }

    let missed = (0..payments.len()).find(|entity| {
        unpaid[*entity].to_f64().abs() > ROUNDING * payments[*entity].to_f64().abs()
    });
    let is_of_first_release = || {
        components
            .iter()
            .flat_map(|members| paired_in_floats(members, payments))
            .eq(listed.iter().copied())
    };
    let name = missed
        .filter(|_| !is_of_first_release())
        .map(|entity| quote(model.entity_name(entity)));
    require!(
        name.is_none(),
        "transfers",
        "those of {} do not add up to its payment",
        name.unwrap_or_default()
    );
    Ok(())
}

/// The list that format version 1 wrote. Rounding a large payment could swallow a small one there.
fn paired_in_floats(members: &[usize], payments: &[Rational]) -> Vec<(usize, usize, f64)> {
    let owed = members
        .iter()
        .map(|member| (*member, payments[*member].to_f64()));
    let mut payees: Vec<_> = owed
        .clone()
        .filter(|(_, payment)| *payment < 0.0)
        .rev()
        .collect();
    let mut transfers = Vec::new();

    for (from, payment) in owed.filter(|(_, payment)| *payment > 0.0) {
        let mut left = payment;
        while left > CRUMB * payment
            && let Some((to, due)) = payees.last_mut()
        {
            let amount = left.min(-*due);
            transfers.push((from, *to, amount));
            left -= amount;
            *due += amount;
            if -*due <= CRUMB * amount {
                payees.pop();
            }
        }
    }
    transfers
}

pub(super) fn split_by_weight(game: Game<'_>, gains: &[Rational]) -> Checked {
    for members in game.model.components() {
        let saving: Rational = members.iter().map(|member| &gains[*member]).sum();
        let per_weight = game.gain_per_weight(&members, &saving);
        let allowed = Rational::new(members.len() as i64, CUT_SHARE);

        for member in members {
            let due = (&per_weight * game.model.weight(member)).max(game.eps2.clone());
            require!(
                (&gains[member] - &due).abs() <= &due * &allowed,
                &format!("entities[{member}].gain"),
                "a split by weight makes it {}",
                due.to_figure(17)
            );
        }
    }
    Ok(())
}
