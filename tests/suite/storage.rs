//! Stores, against the same network written out over time.

use coopnet::io::parse_result;
use coopnet::share::{Rule, share_over};
use coopnet::shortfall::{ShortfallOptions, shortfall_over};
use serde_json::json;

use crate::desk::Desk;
use crate::economies::*;
use crate::proofs::assert_changes_are_refused;
use crate::shares::{bill_json, by};
use crate::towns::{Goal, Town};

const EVERYONE: usize = usize::MAX;

#[test]
fn the_shortfall_is_that_of_the_network_over_time() {
    let mut helped = 0;
    for seed in 0..40 {
        // The longer tables are proved by rounding, and the shorter in rationals.
        let town = Town::new(seed, 3, if seed % 8 == 0 { 50 } else { 5 });
        let found = shortfall_over(
            &town.model(),
            town.table(),
            &ShortfallOptions::default(),
            |_, _| Ok(()),
        )
        .unwrap();
        let wanted = |group| town.peer(group, Goal::Unserved(0.0), &[]).unwrap();
        assert_close(
            found.together.unserved.value(),
            wanted(EVERYONE),
            1e-6,
            seed,
        );
        assert_close(
            found.alone.unserved.value(),
            [1, 2, 4].map(wanted).iter().sum(),
            1e-6,
            seed,
        );
        helped += usize::from(
            found.without_storage.unwrap().unserved.lower > found.together.unserved.upper,
        );
    }
    assert!(helped > 20, "{helped}");
}

#[test]
fn a_pool_is_as_short_as_its_links_written_out() {
    for seed in 0..24 {
        let mut town = Town::new(seed, 3, if seed % 4 == 0 { 60 } else { 5 });
        for entity in town.document["entities"].as_array_mut().unwrap() {
            entity["relay"] = entity.get("storage").is_some().into();
        }
        let link = |at: usize| {
            let [from, to] = [at % 3, (at % 3 + 1 + at / 3) % 3].map(|end| format!("e{end}"));
            json!({"from": from, "to": to, "capacity": 99, "efficiency": 1, "cost": 0})
        };
        town.document["links"] = (0..6).map(link).collect();
        let wanted = town.peer(EVERYONE, Goal::Unserved(0.0), &[]).unwrap();

        town.document["links"] = "all".into();
        let found = shortfall_over(&town.model(), town.table(), &Default::default(), |_, _| {
            Ok(())
        });
        assert_close(found.unwrap().together.unserved.value(), wanted, 1e-6, seed);
    }
}

#[test]
fn no_coalition_would_leave_a_bill_with_stores() {
    for seed in 0..24 {
        let town = Town::new(seed, 4, if seed % 8 == 0 { 36 } else { 4 });
        let model = town.model();
        let rule = if seed % 4 == 3 {
            Rule::Nucleolus
        } else {
            Rule::Prices
        };
        let mut options = by(rule);
        options.exact = seed % 8 != 0;
        let bill = share_over(&model, town.table(), &options).unwrap();
        assert_eq!(
            verified(&model, &bill_json(&model, &bill)),
            Ok(()),
            "{seed}"
        );

        for group in 1..16_usize {
            let cost = town.peer(group, Goal::Cost(0.0), &[]).unwrap();
            let members = bill
                .players
                .iter()
                .enumerate()
                .filter(|(at, _)| group >> at & 1 == 1);
            let pays: f64 = members.map(|(_, player)| player.pays.to_f64()).sum();
            assert!(
                pays <= cost + 1e-4,
                "seed {seed}: group {group} pays {pays} and costs {cost}"
            );
            if group == 15 {
                assert_close(pays, cost, 1e-6, seed);
            } else if group.is_power_of_two() {
                assert_close(
                    bill.players[group.ilog2() as usize].alone.to_f64(),
                    cost,
                    1e-6,
                    seed,
                );
            }
        }
    }
}

#[test]
fn altered_bills_with_stores_are_refused() {
    let mut refused = 0;
    for seed in 0..4 {
        let town = Town::new(seed, 2, 3);
        let (model, table) = (
            town.model(),
            town.table().into_iter().flatten().collect::<Vec<_>>(),
        );
        let bill = bill_json(
            &model,
            &share_over(&model, town.table(), &by(Rule::Prices)).unwrap(),
        );
        refused += assert_changes_are_refused(&model, &bill, |path, other, _| {
            let mut altered = bill.clone();
            *altered.pointer_mut(path).unwrap() = other.clone();
            let saved = parse_result(&altered.to_string()).unwrap();
            // Other evidence can prove the same bill.
            path.starts_with("/storage_proof")
                && crate::audit::bill_still_holds(&town, &bill, &altered)
                || path.starts_with("/options")
                || saved.verify_rows(&model, &table).is_err()
        });
    }
    assert!(refused > 800, "only {refused} changes");
}

#[test]
fn a_bad_store_names_its_cause() {
    let desk = Desk::new();
    for (store, cause) in [
        (
            "size: 1, power: 1, charge_efficiency: 1.1",
            "charge_efficiency",
        ),
        ("size: 1, power: 1, initial: 2", "initial"),
        ("size: 1", "power"),
    ] {
        let run = desk.feed(
            "shortfall -",
            &format!("entities: [{{name: a, storage: {{{store}}}}}]"),
        );
        assert!(
            run.code == 2 && run.messages.contains(cause),
            "{}",
            run.messages
        );
    }

    desk.write(
        "back.csv",
        "time,flats\n2026-01-01 02:00,1\n2026-01-01 01:00,1\n",
    );
    let run = desk.run("share community-battery.yaml --demands back.csv");
    assert!(
        run.code == 2 && run.messages.contains("sort the rows"),
        "{}",
        run.messages
    );
}
