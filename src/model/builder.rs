//! Building a model in code.

use super::builder_amounts::{NamedAmounts, amount_setters, resolve, term};

use super::{Draft, EVERYONE, Model, Names, checked_amount};
use super::{InvestmentBuilder, InvestmentDraft, ScheduleDraft, StorageBuilder};
use crate::error::{Result, quote};
use crate::number::Rational;

/// Collects the parts of a [`Model`]; [`build`](Self::build) checks them all.
///
/// ```
/// use coopnet::{EntityBuilder, Model, PlanBuilder, Rational};
/// let bake = PlanBuilder::named("bake").output_of("bread", 10).cost(10);
/// let model = Model::builder()
///     .commodities(["bread", "cloth"])
///     .entity(EntityBuilder::new("north").supply_of("cloth", 1).plan(bake))
///     .entity(EntityBuilder::new("south").demand_of("bread", Rational::new(1, 3)))
///     .link("north", "south")
///     .build()?;
/// assert!(model.may_serve(0, 1) && !model.may_serve(1, 0));
/// # Ok::<(), coopnet::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct ModelBuilder {
    commodities: Vec<String>,
    entities: Vec<EntityBuilder>,
    links: Vec<LinkBuilder>,
    schedules: Vec<(String, Vec<Vec<String>>)>,
    investments: Vec<InvestmentBuilder>,
    undirected: bool,
    relay: bool,
    peak_price: NamedAmounts,
}

/// One link of a [`ModelBuilder`]. A term that names no commodity applies to all of them.
///
/// ```
/// use coopnet::{EntityBuilder, LinkBuilder, Model, Rational};
/// let model = Model::builder()
///     .entity(EntityBuilder::new("dam").supply(10))
///     .entity(EntityBuilder::new("town").demand(2))
///     .link_with(LinkBuilder::new("dam", "town").capacity(5).efficiency(Rational::new(9, 10)))
///     .build()?;
/// let margin = coopnet::check(&model, &Default::default())?.margin.unwrap();
/// assert_eq!(margin.lower, Rational::new(5, 2));
/// # Ok::<(), coopnet::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct LinkBuilder {
    /// `None` for the complete graph.
    ends: Option<(String, String)>,
    name: String,
    capacity: NamedAmounts,
    efficiency: NamedAmounts,
    cost: NamedAmounts,
}

/// One entity of a [`ModelBuilder`]. Methods that name no commodity are for models with one.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct EntityBuilder {
    name: String,
    demand: NamedAmounts,
    supply: NamedAmounts,
    shortage_price: NamedAmounts,
    plans: Vec<PlanBuilder>,
    standalone_cost: Option<Rational>,
    weight: Option<Rational>,
    surplus_price: NamedAmounts,
    relay: Option<bool>,
    owner: Option<String>,
    storage: Option<StorageBuilder>,
    position: [Option<Rational>; 2],
}

/// One plan of an [`EntityBuilder`]. The default plan is named by its position and costs nothing.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct PlanBuilder {
    name: Option<String>,
    cost: Rational,
    output: NamedAmounts,
}

impl ModelBuilder {
    amount_setters!(
        peak_price,
        peak_price_of,
        "the price of the highest total rate of purchase",
        "of any commodity"
    );

    /// Names the commodities. Without this there is one, called `resource`.
    pub fn commodities(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.commodities.extend(names.into_iter().map(Into::into));
        self
    }

    /// Adds an entity.
    pub fn entity(mut self, entity: EntityBuilder) -> Self {
        self.entities.push(entity);
        self
    }

    /// Lets `from` serve `to`.
    pub fn link(self, from: impl Into<String>, to: impl Into<String>) -> Self {
        self.link_with(LinkBuilder::new(from, to))
    }

    /// Lets every entity serve every other.
    pub fn link_all(self) -> Self {
        self.link_with(LinkBuilder::all())
    }

    /// Adds a link that may have terms.
    pub fn link_with(mut self, link: LinkBuilder) -> Self {
        self.links.push(link);
        self
    }

    /// Lets every entity pass on what it receives, unless it says that it does not.
    pub fn relay(mut self) -> Self {
        self.relay = true;
        self
    }

    /// Makes every link work both ways.
    pub fn undirected(mut self) -> Self {
        self.undirected = true;
        self
    }

    /// Adds a schedule. Each mode lists the names of the links that are on together.
    pub fn schedule(
        mut self,
        name: impl Into<String>,
        modes: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<String>>>,
    ) -> Self {
        let modes = modes
            .into_iter()
            .map(|mode| mode.into_iter().map(Into::into).collect());
        self.schedules.push((name.into(), modes.collect()));
        self
    }

    /// Adds something that could be built.
    pub fn investment(mut self, investment: InvestmentBuilder) -> Self {
        self.investments.push(investment);
        self
    }

    /// Checks the parts and makes the model.
    ///
    /// # Errors
    /// On an unknown or repeated name, a negative number, or a model past a limit.
    pub fn build(self) -> Result<Model> {
        let mut commodities = Names::default();
        for name in &self.commodities {
            commodities.push("commodity", name)?;
        }
        let mut draft = Draft::new(commodities)?;
        for entity in self.entities {
            let place = format!("entity {}", quote(&entity.name));
            entity.add_to(&mut draft).map_err(|error| error.at(place))?;
        }

        let peak_prices = term(self.peak_price, &draft)?;
        draft.set_peak_prices(&peak_prices)?;
        draft.undirected = self.undirected;
        draft.relays.by_default = self.relay;
        for (link, number) in self.links.into_iter().zip(1_usize..) {
            link.add_to(&mut draft)
                .map_err(|error| error.at(format!("link {number}")))?;
        }

        let mut schedules = ScheduleDraft::new(&mut draft);
        for (name, modes) in &self.schedules {
            let schedule = schedules.add(Some(name))?;
            for links in modes {
                let mode = schedules.add_mode(schedule);
                for link in links {
                    schedules
                        .add_link(schedule, mode, link)
                        .map_err(|error| error.at(format!("schedule {}", quote(name))))?;
                }
            }
        }

        let model = draft.finish()?;
        let mut investments = InvestmentDraft::new(&model);
        for investment in self.investments {
            investment.add_to(&mut investments)?;
        }
        investments.finish()
    }
}

impl LinkBuilder {
    /// A link over which `from` may serve `to`.
    pub fn new(from: impl Into<String>, to: impl Into<String>) -> Self {
        Self {
            ends: Some((from.into(), to.into())),
            ..Self::default()
        }
    }

    /// Names it, for schedules, rows and investments. Links may share a name.
    pub fn name(mut self, name: impl Into<String>) -> Self {
        self.name = name.into();
        self
    }

    /// The complete graph. It may have an efficiency and a cost, but no capacity.
    pub fn all() -> Self {
        Self::default()
    }

    amount_setters!(
        capacity,
        capacity_of,
        "the most sent in a slot",
        "of all commodities together"
    );
    amount_setters!(
        efficiency,
        efficiency_of,
        "what arrives for each unit sent",
        "of any commodity"
    );
    amount_setters!(
        cost,
        cost_of,
        "what the sender pays for each unit sent",
        "of any commodity"
    );

    fn add_to(self, draft: &mut Draft) -> Result<()> {
        let terms = [
            term(self.capacity, draft)?,
            term(self.efficiency, draft)?,
            term(self.cost, draft)?,
        ];
        match self.ends {
            Some((from, to)) => draft.add_link(&from, &to, terms)?,
            None => draft.add_link_between((EVERYONE, EVERYONE), terms)?,
        }
        draft.links.name_last(&self.name);
        Ok(())
    }
}

impl EntityBuilder {
    /// An entity that needs nothing and has nothing.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            ..Self::default()
        }
    }

    amount_setters!(demand, demand_of, "the mean demand per slot");
    amount_setters!(supply, supply_of, "the free output per slot");
    amount_setters!(
        shortage_price,
        shortage_price_of,
        "the price of buying outside when alone"
    );

    amount_setters!(
        surplus_price,
        surplus_price_of,
        "the price of selling outside"
    );

    /// Says whether it may pass on what it receives.
    pub fn relay(mut self, relays: bool) -> Self {
        self.relay = Some(relays);
        self
    }

    /// Names the player that it belongs to when costs are shared.
    pub fn owner(mut self, owner: impl Into<String>) -> Self {
        self.owner = Some(owner.into());
        self
    }

    /// Sets its place in pictures.
    pub fn position(mut self, x: impl Into<Rational>, y: impl Into<Rational>) -> Self {
        self.position = [Some(x.into()), Some(y.into())];
        self
    }

    /// Gives it a store.
    pub fn storage(mut self, storage: StorageBuilder) -> Self {
        self.storage = Some(storage);
        self
    }

    /// Adds a plan.
    pub fn plan(mut self, plan: PlanBuilder) -> Self {
        self.plans.push(plan);
        self
    }

    /// Replaces the computed cost of standing alone.
    pub fn standalone_cost(mut self, cost: impl Into<Rational>) -> Self {
        self.standalone_cost = Some(cost.into());
        self
    }

    /// Sets the bargaining power, which is 1 by default.
    pub fn weight(mut self, weight: impl Into<Rational>) -> Self {
        self.weight = Some(weight.into());
        self
    }

    fn add_to(self, draft: &mut Draft) -> Result<()> {
        let entity = draft.add_entity(&self.name)?;
        let first = draft.pair(entity, 0);
        for (commodity, rate) in resolve(self.demand, draft)? {
            draft.demand[first + commodity] = rate;
        }
        for (commodity, rate) in resolve(self.supply, draft)? {
            draft.supply[first + commodity] = rate;
        }
        for (commodity, price) in resolve(self.shortage_price, draft)? {
            draft.shortage_price.set(first + commodity, price);
        }

        for (commodity, price) in resolve(self.surplus_price, draft)? {
            draft.surplus_price.set(first + commodity, price);
        }
        if let Some(storage) = self.storage {
            storage.add_to(entity, draft)?;
        }
        if let Some(relays) = self.relay {
            draft.set_relay(entity, relays);
        }
        if let Some(owner) = &self.owner {
            draft.set_owner(entity, owner)?;
        }
        if self.position[0].is_some() {
            draft.details(entity).position = self.position;
        }

        for plan in self.plans {
            let output = resolve(plan.output, draft)?.into_iter().collect();
            draft.add_plan(
                entity,
                plan.name.as_deref(),
                checked_amount(plan.cost)?,
                output,
            )?;
        }
        if let Some(cost) = self.standalone_cost {
            draft.details(entity).standalone_cost = Some(checked_amount(cost)?);
        }
        self.weight
            .map_or(Ok(()), |weight| draft.set_weight(entity, weight))
    }
}

impl PlanBuilder {
    /// A plan with this name.
    pub fn named(name: impl Into<String>) -> Self {
        Self {
            name: Some(name.into()),
            ..Self::default()
        }
    }

    amount_setters!(output, output_of, "the output per slot");

    /// Sets the cost per period.
    pub fn cost(mut self, cost: impl Into<Rational>) -> Self {
        self.cost = cost.into();
        self
    }
}

impl Model {
    /// Starts a model in code.
    pub fn builder() -> ModelBuilder {
        ModelBuilder::default()
    }
}
