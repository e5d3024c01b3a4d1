//! Adds a schedule to a draft.

use super::Schedule;
use super::{Draft, EVERYONE};
use crate::error::{Error, Result, quote};
use std::collections::HashMap;

/// Adds schedules to a draft that has all its links.
pub(crate) struct ScheduleDraft<'d> {
    draft: &'d mut Draft,
    links: HashMap<Box<str>, Vec<usize>>,
    names: HashMap<Box<str>, usize>,
}

impl<'d> ScheduleDraft<'d> {
    pub fn new(draft: &'d mut Draft) -> Self {
        let mut links = HashMap::<_, Vec<_>>::new();
        for (link, name) in &draft.links.names {
            links.entry(name.clone()).or_default().push(*link);
        }
        Self {
            draft,
            links,
            names: HashMap::new(),
        }
    }

    /// An unnamed schedule is named by its position.
    pub fn add(&mut self, name: Option<&str>) -> Result<usize> {
        let schedules = &mut self.draft.links.schedules;
        let name: Box<str> =
            name.map_or_else(|| format!("s{}", schedules.len() + 1).into(), Into::into);
        if name.is_empty() {
            return Err(Error::invalid("the schedule has no name", "give it one"));
        }
        if self.names.insert(name.clone(), schedules.len()).is_some() {
            return Err(Error::repeated("schedule", &name));
        }

        schedules.push(Schedule {
            name,
            modes: Vec::new(),
        });
        Ok(schedules.len() - 1)
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.names.get(name).copied()
    }

    /// Returns the mode's position in its schedule.
    pub fn add_mode(&mut self, schedule: usize) -> usize {
        let modes = &mut self.draft.links.schedules[schedule].modes;
        modes.push(Vec::new());
        modes.len() - 1
    }

    /// Puts every link of this name in a mode.
    pub fn add_link(&mut self, schedule: usize, mode: usize, name: &str) -> Result<()> {
        let list = &mut self.draft.links;
        let Some(links) = self.links.get(name) else {
            if list.names.is_empty() {
                return Err(Error::invalid(
                    format!("no link has a name, such as {}", quote(name)),
                    "write the link like {name: ab, from: a, to: b, capacity: 5}",
                ));
            }
            return Err(Error::unknown(
                "link",
                name,
                list.names.values().map(|name| &**name),
            ));
        };

        for link in links.iter().copied() {
            if list.capacity.for_all(link).is_none() || list.ends[link].0 == EVERYONE {
                let cause = format!(
                    "link {} is in a schedule, so it needs one number as its capacity",
                    quote(name)
                );
                return Err(Error::invalid(
                    cause,
                    "give what it can send in a slot in which it is on",
                ));
            }
            if let Some(other) = list
                .scheduled
                .insert(link, schedule)
                .filter(|other| *other != schedule)
            {
                let cause = format!(
                    "link {} is in the schedule {} already",
                    quote(name),
                    quote(&list.schedules[other].name)
                );
                return Err(Error::invalid(
                    cause,
                    "make one schedule of the two, with a mode for each set of links that can be \
                     on together",
                ));
            }

            let members = &mut list.schedules[schedule].modes[mode];
            if let Err(at) = members.binary_search(&link) {
                members.insert(at, link);
            }
        }
        Ok(())
    }
}
