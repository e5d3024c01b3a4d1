//! Checks the output of `share`, in one pass over its rows.

use super::accounts::accounts;
use crate::error::quote;
use crate::model::{Model, Players, Prices};
use crate::number::Rational;
use crate::proof::evidence::{displayed, each};
use crate::proof::ledger::Accounts;
use crate::proof::settling;
use crate::proof::{Caveats, Checked, Rule, record, refute, require};

pub(in crate::proof) fn verify(
    model: &Model,
    record: &record::Share<'_>,
    caveats: &mut Caveats,
) -> Checked {
    let builds = record.build.is_some();
    let players = settling::players(model, builds, record.rule);
    let has_core = settling::first_whole(model, builds).is_none();
    require!(
        has_core || record.rule != Rule::Prices,
        "rule",
        "no prices are stable where amounts must be whole"
    );
    require!(
        !builds || record.options.built.is_none(),
        "options.built",
        "a bill that builds starts from the model as it is"
    );
    if matches!(record.rule, Rule::Shapley | Rule::Nucleolus) {
        require!(
            record.total_cost.lower == record.total_cost.upper || record.storage_proof.is_some(),
            "total_cost",
            "this rule splits an exact cost"
        );
    }

    let (accounts, parts) = accounts(model, &players, record, caveats)?;
    total_cost("total_cost", &accounts, &record.total_cost)?;
    breakdown(model, &players, &parts, record)?;

    let pays = payments(model, &players, &accounts, record, &record.entities)?;
    // Transfers stay inside a component, so they settle only if each component pays its own cost.
    for members in players.components(model) {
        let balance: Rational = members
            .iter()
            .map(|player| &pays[*player] - &accounts.charges[*player])
            .sum();
        require!(
            balance.is_zero(),
            "entities",
            "the payments of {} and its component do not add up to their cost",
            quote(players.name(model, members[0]))
        );
    }
    if matches!(record.rule, Rule::Prices | Rule::Nucleolus) && has_core {
        require!(
            record.stable == Some(true),
            "stable",
            "under this rule no group gains by leaving"
        );
    }
    if let Some(claimed) = &record.leavers {
        leavers(&accounts, record, claimed, has_core)?;
    }
    require!(
        record.leavers.is_some() == (record.stable == Some(false)),
        "leavers",
        "there are some exactly if the split is not stable"
    );
    require!(
        record
            .samples
            .is_none_or(|samples| samples > 1 && record.rule == Rule::Shapley),
        "samples",
        "only the Shapley value is sampled, from two orders up"
    );

    let transfers = accounts.transfers(model, &players, &pays);
    require!(
        transfers.len() == record.transfers.len(),
        "transfers",
        "there should be {}",
        transfers.len()
    );

    each("transfers", &record.transfers, |at, listed| {
        let (from, to, amount) = &transfers[at];
        require!(
            listed.from == players.name(model, *from) && listed.to == players.name(model, *to),
            "",
            "it names other players"
        );
        displayed("", listed.amount, amount)
    })?;
    mean_prices(model, &accounts.mean_prices, &record.prices)
}

fn total_cost(claim: &str, accounts: &Accounts, total: &record::Interval) -> Checked {
    let lower: Rational = accounts.charges.iter().sum();
    let upper: Rational = accounts.outlays.iter().sum();
    require!(
        total.lower == lower,
        &format!("{claim}.lower"),
        "the prices make it {}",
        lower.to_figure(17)
    );
    require!(
        total.upper == upper,
        &format!("{claim}.upper"),
        "the policies cost {}",
        upper.to_figure(17)
    );
    require!(
        (lower.to_f64()..=upper.to_f64()).contains(&total.value),
        &format!("{claim}.value"),
        "it is outside the bounds"
    );
    Ok(())
}

/// A store carries value from one part to another, so only the parts' payments are claimed, and not
/// that each is a least cost.
fn breakdown(
    model: &Model,
    players: &Players,
    parts: &[Accounts],
    record: &record::Share<'_>,
) -> Checked {
    let mut counts = vec![0; record.by.len()];
    for row in record.proof.iter() {
        require!(
            row.part
                .map_or(counts.is_empty(), |part| part < counts.len()),
            "by",
            "every row belongs to one of its parts"
        );
        if let Some(part) = row.part {
            counts[part] += 1;
        }
    }
    require!(
        record.by.is_empty() || record.rule == Rule::Prices,
        "by",
        "only the price rule is broken down"
    );
    require!(!counts.contains(&0), "by", "every part has a row");

    let checked = each("by", &record.by, |at, part| {
        require!(
            part.rows == counts[at],
            ".rows",
            "the proof has {}",
            counts[at]
        );
        let paid: Rational = parts[at].charges.iter().sum();
        require!(
            part.total_cost.lower == paid && part.total_cost.upper == paid,
            ".total_cost",
            "the prices make it {}",
            paid.to_figure(17)
        );
        displayed(".total_cost", part.total_cost.value, &paid)?;
        payments(model, players, &parts[at], record, &part.entities)
            .map_err(|fault| refute(&format!(".{}", fault.claim), fault.why))
    });
    checked.map(drop)
}

fn payments(
    model: &Model,
    players: &Players,
    accounts: &Accounts,
    record: &record::Share<'_>,
    entries: &[record::Player<'_>],
) -> Checked<Vec<Rational>> {
    require!(
        entries.len() == players.count(),
        "entities",
        "the model has {} players",
        players.count()
    );
    let turnover: Rational = accounts.alone.iter().map(Rational::abs).sum();
    let due = match record.rule {
        Rule::Prices => Some(accounts.charges.clone()),
        Rule::Nash => Some(accounts.split_by_weight(model, players)),
        Rule::Shapley | Rule::Nucleolus => None,
    };

    each("entities", entries, |player, entry| {
        let name = players.name(model, player);
        require!(entry.name == name, ".name", "it should be {}", quote(name));
        require!(
            entry.exact.alone == accounts.alone[player],
            ".alone",
            "it should be {}",
            accounts.alone[player].to_figure(17)
        );

        if let Some(due) = &due {
            require!(
                entry.exact.pays == due[player],
                ".pays",
                "the rule makes it {}",
                due[player].to_figure(17)
            );
        }

        // Joining a group never costs more than standing alone, so no rule asks for more. With stores the
        // costs are only bounds, so a payment may pass that by as much as they may be off.
        let leeway = if record.storage_proof.is_some() {
            &turnover / Rational::from(1_000_000)
        } else {
            Rational::ZERO
        };
        require!(
            due.is_some() || entry.exact.pays <= &entry.exact.alone + leeway,
            ".pays",
            "it is above the cost alone"
        );
        require!(
            entry.interval.is_none() || record.samples.is_some(),
            ".interval",
            "nothing was sampled"
        );
        require!(
            entry
                .interval
                .is_none_or(|[low, high]| low <= entry.pays && entry.pays <= high),
            ".interval",
            "it does not hold the payment"
        );

        displayed(".alone", entry.alone, &entry.exact.alone)?;
        statement(model, accounts, (player, &players.entities[player]), entry)?;
        displayed(".pays", entry.pays, &entry.exact.pays).map(|()| entry.exact.pays.clone())
    })
}

/// A group's own cost takes a solve. But it is no less than its charges, which limits what it can save.
fn leavers(
    accounts: &Accounts,
    record: &record::Share<'_>,
    claimed: &record::Leavers<'_>,
    has_core: bool,
) -> Checked {
    let players = &record.entities;
    let members = each("leavers.members", &claimed.members, |_, name| {
        let position = players.iter().position(|player| player.name == *name);
        position.ok_or_else(|| refute("", format!("there is no player {}", quote(name))))
    })?;
    require!(
        members.is_sorted_by(|one, other| one < other),
        "leavers.members",
        "each is listed once, in order"
    );

    let most: Rational = members
        .iter()
        .map(|member| &players[*member].exact.pays - &accounts.charges[*member])
        .sum();
    require!(
        claimed.exact.is_positive(),
        "leavers.saving",
        "it is not above 0"
    );
    require!(
        claimed.exact <= most || !has_core,
        "leavers.saving",
        "the prices show that it is at most {}",
        most.to_figure(17)
    );
    require!(
        members.len() > 1,
        "leavers.members",
        "nobody pays more than its cost alone"
    );
    displayed("leavers.saving", claimed.saving, &claimed.exact)
}

fn mean_prices(model: &Model, prices: &Prices, listed: &[record::MeanPrice<'_>]) -> Checked {
    require!(
        listed.len() == model.pair_count(),
        "prices",
        "there should be one for each pair"
    );

    each("prices", listed, |pair, entry| {
        let (entity, commodity) = model.split(pair);
        require!(
            entry.entity == model.entity_name(entity)
                && entry.commodity == model.commodity_name(commodity),
            "",
            "it should be of {}",
            quote(&model.pair_name(pair))
        );
        displayed(".demand", entry.demand, &prices.demand[pair])?;
        displayed(".stock", entry.stock, &prices.stock[pair])
    })
    .map(drop)
}

/// A result of an earlier release has neither a statement nor a balance.
fn statement(
    model: &Model,
    accounts: &Accounts,
    (player, entities): (usize, &[usize]),
    entry: &record::Player<'_>,
) -> Checked {
    /// The lines are sums of floats, whose order may differ.
    const TOLERANCE: f64 = 1e-8;

    let pays = &entry.exact.pays;
    entry.balance.map_or(Ok(()), |balance| {
        displayed(".balance", balance, &(pays - &accounts.outlays[player]))
    })?;
    let Some(listed) = &entry.statement else {
        return Ok(());
    };

    // Each line is taken off its own, so that a line too small to be listed on one side does no harm.
    let mut gaps = std::collections::HashMap::<_, [f64; 2]>::new();
    let mut sizes = [0.0; 2];
    let own = accounts
        .items
        .statement(model, entities, pays)
        .into_iter()
        .map(|line| {
            let (commodity, amount) = line.goods.unzip();
            (
                line.item,
                commodity.map(|own| model.commodity_name(own)),
                amount,
                line.money,
                1.0,
            )
        });
    for (item, commodity, amount, money, sign) in own.chain(listed.iter().map(|line| {
        (
            line.item,
            line.commodity.as_deref(),
            line.amount,
            line.money,
            -1.0,
        )
    })) {
        let gap = gaps.entry((item as usize, commodity)).or_default();
        for (side, figure) in [amount.unwrap_or(0.0), money].into_iter().enumerate() {
            gap[side] += sign * figure;
            sizes[side] += f64::from(sign > 0.0) * figure.abs();
        }
    }
    let agrees = gaps
        .values()
        .all(|gap| (0..2).all(|side| gap[side].abs() <= TOLERANCE * sizes[side]));
    require!(
        agrees,
        ".statement",
        "it is not what the operations and prices come to"
    );
    Ok(())
}
