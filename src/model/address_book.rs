//! Names such as `mill.supply`, `*.shortage_price` and `line.capacity.bread`, and their addresses.

use std::cell::OnceCell;
use std::collections::HashMap;

use super::{Address, LinkTerm, Model, Rate, StoreField};
use crate::error::{Error, ErrorKind, Result, distance, quote};

const EVERY_ENTITY: &str = "*";
const PRICES: [&str; 2] = ["shortage_price", "surplus_price"];
/// Names past this many are not searched for a slip.
const MOST_COMPARED: usize = 20_000;

/// The numbers that one name stands for.
pub(crate) struct Target {
    pub addresses: Vec<Address>,
    /// From 0 to 3. A named entity wins over `*`, and then a named commodity over none.
    pub rank: u8,
}

pub(crate) struct AddressBook<'m> {
    pub model: &'m Model,
    /// Entities by their names in lower case, where that leaves no doubt.
    folded: OnceCell<HashMap<String, Option<usize>>>,
    links: HashMap<&'m str, Vec<u32>>,
}

/// Each way to cut a name at a dot, from the right.
fn cuts(name: &str) -> impl Iterator<Item = (&str, &str)> {
    name.rmatch_indices('.')
        .map(move |(dot, _)| (&name[..dot], &name[dot + 1..]))
}

impl<'m> AddressBook<'m> {
    pub fn new(model: &'m Model) -> Self {
        let mut links = HashMap::<_, Vec<_>>::new();
        for (link, name) in &model.network().list().names {
            links.entry(&**name).or_default().push(*link as u32);
        }
        Self {
            model,
            folded: OnceCell::new(),
            links,
        }
    }

    /// The entity of this name, in any case if that leaves no doubt.
    pub fn entity(&self, name: &str) -> Option<usize> {
        let fold = || {
            let mut folded = HashMap::new();
            for (entity, name) in self.model.entity_names().iter().enumerate() {
                folded
                    .entry(name.to_lowercase())
                    .and_modify(|clash| *clash = None)
                    .or_insert(Some(entity));
            }
            folded
        };
        self.model.find_entity(name).or_else(|| {
            *self
                .folded
                .get_or_init(fold)
                .get(&name.trim().to_lowercase())?
        })
    }

    fn commodity(&self, name: &str) -> Option<usize> {
        let mut alike = self
            .model
            .commodity_names()
            .iter()
            .enumerate()
            .filter(|(_, own)| own.eq_ignore_ascii_case(name.trim()));
        self.model.find_commodity(name).or_else(|| {
            alike
                .next()
                .filter(|_| alike.next().is_none())
                .map(|(commodity, _)| commodity)
        })
    }

    fn pair(&self, name: &str) -> Option<usize> {
        let model = self.model;
        let whole = || self.entity(name).filter(|_| model.commodity_count() == 1);
        let cut = || {
            cuts(name).find_map(|(entity, commodity)| {
                Some(model.pair(self.entity(entity)?, self.commodity(commodity)?))
            })
        };
        model.find_pair(name).or_else(whole).or_else(cut)
    }

    /// What a column sets. A name of a pair wins over any other reading.
    pub fn column(&self, name: &str, usual: Rate) -> Option<Target> {
        match self.pair(name) {
            Some(pair) => Some(Target {
                addresses: vec![usual.of(pair)],
                rank: 3,
            }),
            None => self.find(name),
        }
    }

    fn find(&self, name: &str) -> Option<Target> {
        let with_commodity =
            || cuts(name).find_map(|(start, end)| self.find_for(start, Some(self.commodity(end)?)));
        self.find_for(name, None).or_else(with_commodity)
    }

    /// The addresses of a name, or an error with the nearest that has some.
    pub fn require(&self, name: &str) -> Result<Vec<Address>> {
        self.find(name)
            .map(|target| target.addresses)
            .ok_or_else(|| {
                let remedy = match self
                    .nearly(name)
                    .or_else(|| self.nearest(name).map(|(_, near)| near))
                {
                    Some(near) => format!("the nearest address is {}", quote(&near)),
                    None => {
                        "write it like north.supply, cable.capacity or north.storage.size".into()
                    }
                };
                Error::new(
                    ErrorKind::Unknown,
                    format!("{} names no number of the model", quote(name)),
                    remedy,
                )
            })
    }

    /// The entities that a subject names, and whether it names one in particular.
    fn entities(&self, subject: &str) -> Option<(std::ops::Range<usize>, bool)> {
        match self.entity(subject) {
            Some(entity) => Some((entity..entity + 1, true)),
            None => (subject == EVERY_ENTITY).then(|| (0..self.model.entity_count(), false)),
        }
    }

    fn find_for(&self, name: &str, commodity: Option<usize>) -> Option<Target> {
        let model = self.model;
        let (subject, field) = name.rsplit_once('.')?;
        let field = field.trim().to_ascii_lowercase();
        let only = commodity.or((model.commodity_count() == 1).then_some(0));
        let target = |addresses: Vec<Address>, is_named: bool| {
            let rank = 2 * u8::from(is_named) + u8::from(only.is_some());
            (!addresses.is_empty()).then_some(Target { addresses, rank })
        };
        let pairs = |entities: std::ops::Range<usize>| {
            let pairs = entities.flat_map(|entity| model.pairs_of(entity));
            pairs
                .filter(move |pair| only.is_none_or(|only| model.split(*pair).1 == only))
                .map(|pair| pair as u32)
        };

        let of_entities = || {
            let address = match field.as_str() {
                "demand" if only.is_some() => Address::Demand,
                "supply" if only.is_some() => Address::Supply,
                "shortage_price" => Address::ShortagePrice,
                "surplus_price" => Address::SurplusPrice,
                _ => return None,
            };
            let (entities, is_named) = self.entities(subject)?;
            target(pairs(entities).map(address).collect(), is_named)
        };
        let of_stores = || {
            let field = StoreField::named(&field)?;
            let (entities, is_named) = self.entities(subject.strip_suffix(".storage")?)?;
            let stored = pairs(entities).filter(|pair| model.had_store(*pair as usize));
            target(
                stored.map(|pair| Address::Store(pair, field)).collect(),
                is_named,
            )
        };
        let of_plans = || {
            cuts(subject).find_map(|(owner, name)| {
                let (entities, is_named) = self.entities(owner)?;
                let plans = entities
                    .flat_map(|entity| model.plan_range(entity))
                    .filter(|plan| model.all_plans()[*plan].name() == name);
                let address = |plan: usize| match field.as_str() {
                    "cost" if commodity.is_none() => Some(Address::PlanCost(plan as u32)),
                    "output" => Some(Address::PlanOutput(plan as u32, only? as u32)),
                    _ => None,
                };
                target(plans.filter_map(address).collect(), is_named)
            })
        };
        let of_links = || {
            let term = LinkTerm::ALL
                .into_iter()
                .find(|term| term.name() == field)?;
            let commodity = commodity
                .filter(|_| model.commodity_count() > 1)
                .map(|commodity| commodity as u32);
            let numbered = || {
                let link = subject
                    .strip_prefix('#')?
                    .parse::<u32>()
                    .ok()?
                    .checked_sub(1)?;
                ((link as usize) < model.network().list().ends.len()).then(|| vec![link])
            };
            let links = self.links.get(subject).cloned().or_else(numbered)?;
            target(
                links
                    .into_iter()
                    .map(|link| Address::Link(link, term, commodity))
                    .collect(),
                true,
            )
        };
        let of_investment = || {
            let mut investments = model
                .investments()
                .iter()
                .filter(|_| field == "yield" && commodity.is_none());
            target(
                vec![Address::Yield(
                    investments.position(|investment| investment.name() == subject)? as u32,
                )],
                true,
            )
        };
        of_entities()
            .or_else(of_stores)
            .or_else(of_plans)
            .or_else(of_links)
            .or_else(of_investment)
    }

    /// A name for each kind of number that each subject has, without its commodity.
    fn names(&self) -> impl Iterator<Item = (String, &'static str)> + '_ {
        let model = self.model;
        let entities = (0..model.entity_count())
            .take(MOST_COMPARED)
            .flat_map(move |entity| {
                let name = model.entity_name(entity);
                let own = ["demand", "supply"]
                    .into_iter()
                    .chain(PRICES)
                    .map(move |field| (name.to_owned(), field));
                let has_store = model.pairs_of(entity).any(|pair| model.had_store(pair));
                let stores = StoreField::NAMES
                    .into_iter()
                    .filter(move |_| has_store)
                    .map(move |field| (format!("{name}.storage"), field));
                let plans = model.plans(entity).iter().flat_map(move |plan| {
                    ["cost", "output"].map(|field| (format!("{name}.{}", plan.name()), field))
                });
                own.chain(stores).chain(plans)
            });
        let everyone = ["demand", "supply"]
            .into_iter()
            .chain(PRICES)
            .map(|field| (EVERY_ENTITY.to_owned(), field));
        let links = model
            .network()
            .list()
            .names
            .values()
            .take(MOST_COMPARED)
            .flat_map(|name| LinkTerm::ALL.map(|term| (name.to_string(), term.name())));
        let investments = model
            .investments()
            .iter()
            .map(|investment| (investment.name().to_owned(), "yield"));
        entities.chain(everyone).chain(links).chain(investments)
    }

    /// The name that is fewest slips from `text`, with their number in its subject and in its field.
    fn nearest(&self, text: &str) -> Option<([usize; 2], String)> {
        // Any punctuation may stand for a dot.
        let plain = |text: &str| {
            text.to_lowercase().replace(
                |character: char| !character.is_alphanumeric() && character != '*',
                ".",
            )
        };
        let text = plain(text);
        let cuts: Vec<_> = cuts(&text).collect();
        let scored = self.names().filter_map(|(subject, field)| {
            let [own_subject, own_field] = [plain(&subject), plain(field)];
            let slips = |(start, end): &(&str, &str)| {
                let field_slips = if end.starts_with(&format!("{own_field}.")) {
                    0
                } else {
                    distance(end, &own_field)
                };
                (field_slips <= 2).then(|| [distance(start, &own_subject), field_slips])
            };
            Some((
                cuts.iter()
                    .filter_map(slips)
                    .min_by_key(|[one, other]| one + other)?,
                subject,
                field,
            ))
        });

        let (slips, subject, field) = scored.min_by_key(|([one, other], ..)| one + other)?;
        let name = format!("{subject}.{field}");
        let name = if self.find(&name).is_some() {
            name
        } else {
            format!("{name}.{}", self.model.commodity_name(0))
        };
        Some((slips, name))
    }

    /// The address that a name which is none was surely meant as.
    pub fn nearly(&self, text: &str) -> Option<String> {
        let words = text.trim().to_lowercase().replace([' ', '-'], "_");
        if PRICES.contains(&words.as_str()) {
            return Some(format!("{EVERY_ENTITY}.{words}"));
        }

        let ([in_subject, in_field], name) = self.nearest(text)?;
        let (subject, field) = name.rsplit_once('.')?;
        let allowed = |word: &str| match word.chars().count() {
            0..=3 => 0,
            4..=7 => 1,
            _ => 2,
        };

        // Nothing but a price of the model is called by these words, whoever it is said to be of.
        let is_price = in_field == 0 && PRICES.iter().any(|price| name.contains(price));
        let is_close = in_subject <= allowed(subject).min(1)
            && in_field <= allowed(field)
            && in_subject.min(in_field) == 0;
        (is_price || is_close).then_some(name)
    }
}
