//! How a search spends a time limit. Without one, nothing here is ever due.

use std::time::Duration;

use crate::Control;

/// The last proof takes about this many times as long as stating the program.
const PROOF_TIMES: u32 = 4;
/// The interior-point method gets this share of the time to show that it can finish.
const TRIAL_SHARE: f64 = 0.25;
/// After that, points are proved on the way so that the best is kept, with a pause of this many
/// proofs between two.
const PAUSE_PROOFS: u32 = 8;

/// Its pace is judged after this many steps, and no large program ends in fewer than the second.
const PACE_STEPS: u32 = 2;
const FEWEST_STEPS: u32 = 16;
/// Later steps take at least this many times as long as the first.
const LATER_TIMES: u32 = 2;

pub(super) struct ProofClock {
    /// Whether rough bounds are of any use.
    is_pacing: bool,
    started: Duration,
    left_after_trial: Duration,
    /// The reading of the clock then.
    last_proof: Duration,
    /// How long it took, or is expected to.
    pub proof_time: Duration,
}

impl ProofClock {
    /// Also returns the search's own control, which ends early enough for a last proof.
    pub fn new(control: &Control, stating_time: Option<Duration>) -> (Self, Control) {
        let proof_time = PROOF_TIMES * stating_time.unwrap_or_default();
        let control = control.sooner_by(proof_time);
        let left_after_trial = control
            .remaining()
            .unwrap_or_default()
            .mul_f64(1.0 - TRIAL_SHARE);
        (
            Self {
                is_pacing: stating_time.is_some(),
                started: control.elapsed(),
                left_after_trial,
                last_proof: control.elapsed(),
                proof_time,
            },
            control,
        )
    }

    /// Whether the interior-point method has had its chance, after this many steps.
    pub fn is_too_slow(&self, steps: u32, control: &Control) -> bool {
        self.is_pacing && (self.is_past_trial(control) || self.is_hopeless(steps, control))
    }

    fn is_past_trial(&self, control: &Control) -> bool {
        control
            .remaining()
            .is_some_and(|left| left < self.left_after_trial)
    }

    /// Whether steps as slow as the `steps` since the clock was set could not finish in the time left.
    fn is_hopeless(&self, steps: u32, control: &Control) -> bool {
        let each = (control.elapsed() - self.started) / steps;
        steps >= PACE_STEPS
            && control
                .remaining()
                .is_some_and(|left| left < FEWEST_STEPS.saturating_sub(steps) * LATER_TIMES * each)
    }

    pub fn is_proof_due(&self, control: &Control) -> bool {
        let has_room = control
            .remaining()
            .is_some_and(|left| left > 2 * self.proof_time);
        self.is_pacing
            && has_room
            && self.is_past_trial(control)
            && control.elapsed() - self.last_proof > PAUSE_PROOFS * self.proof_time
    }

    /// Books a proof that began when the clock read `started`.
    pub fn proved(&mut self, started: Duration, control: &Control) {
        self.last_proof = control.elapsed();
        self.proof_time = self.last_proof - started;
    }
}
