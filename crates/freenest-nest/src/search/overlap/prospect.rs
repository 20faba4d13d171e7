//! Skips the scan for a part whose last one found nothing nearly as good as where it lies.

use crate::search::settings::Settings;

/// The rough cost of the best place that the last unsuccessful scan found.
#[derive(Clone, Copy, Default)]
pub struct Prospect(f32);

impl Prospect {
    pub fn at(cost: f32) -> Prospect {
        Prospect(if cost < f32::MAX { cost } else { 0.0 })
    }

    /// Whether a part that costs `cost` where it lies should scan again. Each refusal makes the next less likely, as
    /// the layout changes meanwhile.
    pub fn is_worth_a_look(&mut self, cost: f32, settings: &Settings) -> bool {
        let should = cost >= settings.restless * self.0;
        self.0 *= settings.prospect_kept;
        should
    }
}

/// What a part can expect from each of its far moves.
#[derive(Clone, Copy, Default)]
pub struct Prospects {
    pub jump: Prospect,
    pub trade: Prospect,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_poor_scan_delays_the_next_but_never_forbids_it() {
        assert!(
            Prospect::default().is_worth_a_look(1e-9, &Settings::default())
                && Prospect::at(f32::MAX).is_worth_a_look(1e-9, &Settings::default())
        );
        let mut prospect = Prospect::at(100.0);
        let refusals = (0..1000).take_while(|_| !prospect.is_worth_a_look(1.0, &Settings::default())).count();
        assert!((5..100).contains(&refusals), "{refusals}");
    }
}
