//! Demand on its way to whoever can serve it.
//!
//! Terms: a *place* is an entity's queue, or any other node, for one commodity. Sending x over a link
//! with efficiency g serves g x of what waits at its receiver. The sender then owes x, which waits
//! there until its own output or another link covers it. So demand travels against the links.
//!
//! What *waits* at a place is in that place's own units. The *backlog* there is the demand behind it,
//! which differs after a loss or a gain; it moves and is served in proportion.

use super::Generator;
use super::setup::Setup;

#[derive(Clone)]
pub(super) struct Requests {
    pub waiting: Vec<f64>,
    /// Empty where it always equals `waiting`.
    backlog: Vec<f64>,
    /// In this slot: what arrives at each place, what it sends, and its output.
    arriving: Vec<f64>,
    sent: Vec<f64>,
    pub output: Vec<f64>,
    /// The sender, the receiver and the arrival of each transfer, if the backlog is kept.
    transfers: Vec<(usize, usize, f64)>,
    scratch: Vec<f64>,
}

impl Requests {
    /// The first places are the pairs.
    pub fn new(places: usize, keeps_backlog: bool) -> Self {
        let zeros = vec![0.0; places];
        Self {
            backlog: if keeps_backlog {
                zeros.clone()
            } else {
                Vec::new()
            },
            waiting: zeros.clone(),
            arriving: zeros.clone(),
            sent: zeros.clone(),
            output: zeros.clone(),
            transfers: Vec::new(),
            scratch: zeros,
        }
    }

    pub fn backlog(&self) -> &[f64] {
        if self.backlog.is_empty() {
            &self.waiting
        } else {
            &self.backlog
        }
    }

    /// With no `sender`, the goods are there already and nobody owes them.
    #[inline]
    pub fn send(&mut self, sender: Option<usize>, receiver: usize, amount: f64, efficiency: f64) {
        self.arriving[receiver] += amount * efficiency;
        if let Some(sender) = sender {
            self.sent[sender] += amount;
            if !self.backlog.is_empty() {
                self.transfers.push((sender, receiver, amount * efficiency));
            }
        }
    }

    /// Ends the slot: serves what can be served, and adds the new demand. `output` is left as what was not used.
    pub fn settle(&mut self, setup: &Setup, slot: u64, nature: &mut Generator) {
        if !self.backlog.is_empty() {
            self.move_backlog();
        }

        let flows = self.arriving.iter_mut().zip(&mut self.sent);
        for ((waiting, output), (arriving, sent)) in
            self.waiting.iter_mut().zip(&mut self.output).zip(flows)
        {
            let positive = |amount: f64| if amount > 0.0 { amount } else { 0.0 };
            let balance =
                positive(*waiting - std::mem::take(arriving)) + std::mem::take(sent) - *output;
            (*waiting, *output) = (positive(balance), positive(-balance));
        }

        if self.backlog.is_empty() {
            return setup.arrivals.add(slot, nature, &mut self.waiting);
        }
        self.scratch.fill(0.0);
        setup.arrivals.add(slot, nature, &mut self.scratch);
        for ((waiting, backlog), new) in self
            .waiting
            .iter_mut()
            .zip(&mut self.backlog)
            .zip(&self.scratch)
        {
            *waiting += new;
            *backlog += new;
        }
    }

    fn move_backlog(&mut self) {
        let share = |part: f64, whole: f64| if part > 0.0 { part / whole } else { 0.0 };

        self.scratch.fill(0.0);
        for (sender, receiver, arrival) in self.transfers.drain(..) {
            self.scratch[sender] += self.backlog[receiver]
                * share(arrival, self.waiting[receiver].max(self.arriving[receiver]));
        }
        for (place, backlog) in self.backlog.iter_mut().enumerate() {
            let left = (self.waiting[place] - self.arriving[place]).max(0.0);
            let owed = left + self.sent[place];
            *backlog = (*backlog * share(left, self.waiting[place]) + self.scratch[place])
                * share(owed - self.output[place], owed);
        }
    }
}
