"""The records inside results, each with its fields."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from ._records import Bounds, Label, Record


class Queue(Record):
    """An entity's demand for one commodity."""

    entity: Label
    """The entity."""
    commodity: str
    """The commodity."""


class Price(Queue):
    """A price of a proof."""

    price: Fraction
    """What a unit there is worth."""


class Amount(Queue):
    """An amount at a queue."""

    amount: Fraction
    """The amount a slot."""


class Ends(Record):
    """Something that goes from one entity to another."""

    from_: Label
    """Where it starts."""
    to: Label
    """Where it ends."""


class PlanShare(Record):
    """How often an entity runs a plan."""

    entity: Label
    """The entity."""
    plan: str
    """The plan's name."""
    probability: Fraction
    """The chance of it in a period."""
    exact: Fraction
    """The same."""


class Service(Ends):
    """How often a producer serves a consumer."""

    commodity: str
    """The commodity."""
    probability: Fraction
    """The share of the slots in which the consumer gets the producer's whole output."""
    exact: Fraction
    """The same."""


class Flow(Ends):
    """What a link carries."""

    link: int | None
    """The link's number from 1, or None where an entity serves itself."""
    commodity: str
    """The commodity."""
    rate: Fraction
    """The mean rate sent."""
    exact: Fraction
    """The same."""


class ModeShare(Record):
    """How often a mode of a schedule is on."""

    schedule: str
    """The schedule's name."""
    mode: int
    """The mode's number, from 1."""
    probability: Fraction
    """Its share of the slots."""
    exact: Fraction
    """The same."""


class Policy(Record):
    """A stationary policy."""

    plans: list[PlanShare]
    """What each entity runs."""
    service: list[Service]
    """Whom each serves."""
    flows: list[Flow]
    """Only with link terms or relays: what each link carries."""
    modes: list[ModeShare]
    """Only with schedules: which links are on."""


class Standing(Record):
    """An entity, alone and together."""

    name: Label
    """The entity."""
    stands_alone: bool
    """Whether it can meet its own demand."""
    margin_alone: Fraction | None
    """Its margin with no links, if it has demand."""
    slack: Fraction | None
    """Its least slack under the balanced policy."""


class Tier(Record):
    """Queues that have the same slack under the balanced policy."""

    slack: Bounds
    """That slack."""
    queues: list[Queue]
    """The queues."""


class LeastChange(Record):
    """The least that must be added or shed."""

    total: Fraction
    """The sum of the amounts."""
    amounts: list[Amount]
    """Where."""


class SupplyTrial(Record):
    """One more unit of supply where it has its highest price."""

    added: Amount
    """The unit."""
    margin: Bounds
    """The margin with it."""


class NewLink(Ends):
    """A link that would raise the margin."""

    margin: Bounds
    """The margin with it."""


class Upgrade(NewLink):
    """A link whose limit is lifted."""

    link: int
    """Its number, from 1."""


class Utilisation(Queue):
    """How busy a producer of a commodity is."""

    value: float
    """The share of its output that it needs."""
    exact: Fraction | None
    """The same exactly, unless it serves queues of over 300 different loads."""


class PricedLink(Ends):
    """A link that is full under every policy that earns the margin."""

    link: int
    """Its number, from 1."""
    price: Fraction
    """The most that a unit of capacity adds to the margin."""


class PricedSchedule(Record):
    """A schedule with no time to spare under any policy that earns the margin."""

    schedule: str
    """Its name."""
    price: Fraction
    """What all of its time is worth at the prices of the proof."""


class Vertex(Record):
    """A point of a region."""

    x: float
    """Along the first axis."""
    y: float
    """Along the second."""
    exact: list[Fraction]
    """Both, as fractions."""


class Indices(Record):
    """How often and how much demand is unserved."""

    short_rows: Fraction
    """The weight of the rows with any unserved: LOLE."""
    unserved: Bounds
    """The weighted sum: EENS."""


class EntityShortfall(Record):
    """One entity's part of a shortfall."""

    name: Label
    """The entity."""
    demand: float
    """Its demand over all rows."""
    unserved: float
    """What it lacks in the allocation that was found."""
    unserved_alone: float
    """What it would lack with no links."""
    short_rows: float
    """The weight of the rows in which it lacks any."""


class WorstRow(Record):
    """A row with much unserved."""

    row: int
    """Its number, from 1."""
    labels: dict[str, str]
    """Its labels."""
    weight: float
    """Its weight."""
    unserved: Bounds
    """What is unserved in it."""


class FullLink(Ends):
    """A link that is full while demand beyond it is short."""

    link: int
    """Its number, from 1."""
    rows: float
    """The weight of those rows."""


class Remedy(Ends):
    """A link that would cut the shortfall."""

    link: int
    """Only for a link of the model: its number, from 1."""
    unserved: Bounds
    """What is still unserved with it."""


class ShortfallPart(Record):
    """The rows of one label."""

    label: str
    """The label."""
    rows: int
    """How many have it."""
    demand: float
    """Their demand."""
    together: Indices
    """Their shortfall."""
    alone: Indices
    """The same with no links."""


class Player(Record):
    """One line of a bill."""

    name: Label
    """The owner, or the entity."""
    alone: Fraction
    """Its cost with no cooperation."""
    pays: Fraction
    """Its share."""
    interval: list[float]
    """Only with samples: a 95% interval for that share."""
    balance: float
    """What it pays into a common account, once it has paid its own costs."""
    statement: list[StatementLine]
    """What makes up its share."""

    def _row(self) -> dict[str, Any]:
        # A statement is a table of its own, and no cell.
        return {field: cell for field, cell in super()._row().items() if field != "statement"}


class StatementLine(Record):
    """One line of a player's statement."""

    item: str
    """What it is for: bought, sold, taken, given, peak, running, built, carried or adjustment."""
    commodity: str
    """Only for goods and peaks: which."""
    amount: float
    """Only for those: how much."""
    money: float
    """What the player pays for it."""


class Peak(Record):
    """The highest total rate of purchase in one period."""

    label: str | None
    """The period, if there are several."""
    commodity: str
    """What is bought."""
    rate: float
    """The rate."""
    cost: float
    """What it costs."""


class Leavers(Record):
    """A group that would do better by itself."""

    members: list[Label]
    """Its players."""
    saving: Fraction
    """What it would save."""
    exact: Fraction
    """The same."""


class Transfer(Ends):
    """A payment."""

    amount: float
    """How much."""


class LocalPrice(Queue):
    """The mean prices at one place."""

    demand: float
    """Of a unit of its demand."""
    stock: float
    """Of a unit of its output."""


class BillPart(Record):
    """The bill for the rows of one label."""

    label: str
    """The label."""
    rows: int
    """How many have it."""
    total_cost: Bounds
    """Their cost."""
    entities: list[Player]
    """Its split."""


class Party(Record):
    """What a bargain gives one entity."""

    name: Label
    """The entity."""
    standalone_cost: Fraction
    """Its cost with no agreement."""
    cost: Fraction | None
    """Its own cost under the policy."""
    payment: Fraction | None
    """With transfers, what it pays the others."""
    gain: Fraction | None
    """What it is better off by."""
    ideal: float
    """Only under Kalai and Smorodinsky's rule: the most that it could gain."""


class LogProduct(Record):
    """The logarithm of the Nash product."""

    value: float | None
    """Under the policy."""
    upper: float | None
    """A bound on the best."""


class Multipliers(Record):
    """Prices that bound a bargain."""

    w: list[Fraction]
    """The weight of each entity's cost."""
    y: list[Price]
    """The prices of demand."""
    pi: list[Price]
    """Only on a network: the prices of stock."""


class Obstacle(Record):
    """Why there is no agreement."""

    cause: str
    """Whether demand cannot be met, or someone must lose."""
    entities: list[Label]
    """Whom it concerns."""
    multipliers: Multipliers
    """The proof."""
    policy: Policy
    """Only for a loss: a policy that meets the demand."""


class Evidence(Record):
    """The proof of a bargain. Each of the last three is there only if the status rests on it."""

    alone_plans: list[PlanShare]
    """What each entity runs alone."""
    alone_prices: list[Price]
    """The prices that show that to be cheapest."""
    upper: Multipliers
    """The bound on the product."""
    no_gain: Multipliers
    """The proof that some cannot gain."""
    obstacle: Obstacle
    """The proof that nothing can be agreed."""
    witnesses: list[Record]
    """Only under another rule than Nash's: policies that show how much somebody can gain."""
    ideals: list[Record]
    """The multipliers that bound the ideals."""


class BacklogBound(Record):
    """A bound of the paper on the mean backlog."""

    theorem: int
    """Its theorem."""
    valid: bool
    """Whether the run meets that theorem's terms."""
    value: float
    """The bound."""


class MeanGain(Record):
    """An entity's cost in a run. The gains are there only where they are defined."""

    name: Label
    """The entity."""
    mean_cost: float
    """Its mean cost a period."""
    gain: float
    """Its stand-alone cost less that."""
    nash_gain: float
    """Its gain under the Nash bargain."""
    gain_interval: list[float]
    """A 95% interval for its gain."""


class QueueMeans(Queue):
    """One queue in a run."""

    mean_backlog: float
    """Its mean backlog."""
    mean_wait: float
    """The slots for which a unit waits."""


class Objective(Record):
    """What a design makes least."""

    value: float | None
    """That of the best design found."""
    lower: Fraction | None
    """No design does better."""
    upper: Fraction | None
    """That of the best design found, exactly."""


class Build(Record):
    """How much of one investment a design makes."""

    name: str
    """The investment."""
    amount: Fraction
    """Its units."""
    exact: Fraction
    """The same."""
    worth: float
    """Only if it is not made and no amount is whole: it would pay at no price above this."""
    pays_below: float
    """Where it is known: it would pay at any price under this."""


class Unservable(Queue):
    """Demand that cannot be met even with everything built."""

    rows: list[int]
    """The rows, from 1."""


class NumberedLink(Ends):
    """A link of the model."""

    link: int
    """Its number, from 1."""


class Pool(Record):
    """Queues that share their producers."""

    queues: list[Label]
    """The entities whose queues these are."""
    producers: list[Label]
    """The entities whose output they share."""
    slack: Bounds
    """What each queue gets beyond its demand."""


class QueueBacklog(Queue):
    """Proved bounds on one queue. They are None if it grows without limit."""

    lower: Fraction | None
    """Its long-run mean backlog is at least this."""
    upper: Fraction | None
    """And at most this."""
    wait: list[float] | None
    """The same bounds on its mean wait, in slots."""


class Backlog(Record):
    """Proved bounds on the long-run mean backlog of a policy by draws."""

    lower: Fraction | None
    """The sum over the queues is at least this. None if one grows without limit."""
    upper: Fraction | None
    """And at most this."""
    any_policy: Fraction | None
    """No rule has less. None if none keeps it finite."""
    randomness: dict[str, str | None]
    """The `arrivals`, `batch` and `supply` that they hold for."""
    queues: list[QueueBacklog]
    """Each queue."""
    prices: list[Price]
    """Only where the result has no `bottleneck`: the prices that prove `any_policy`."""


class Slope(Record):
    """The derivative of an answer in one number of the model."""

    address: str
    """Which number."""
    value: float
    """The number."""
    slope: float
    """The derivative."""


class Deal(Vertex):
    """The gains of two entities under a rule."""

    rule: str
    """The rule."""
