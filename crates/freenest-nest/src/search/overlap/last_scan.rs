//! Skips the scan for a part whose last one found nothing nearly as good as where it lies.

use crate::search::settings::Settings;

/// The rough cost of the best place that the last unsuccessful scan found.
#[derive(Clone, Copy, Default)]
pub struct LastScan(f32);

impl LastScan {
    pub fn at(cost: f32) -> LastScan {
        LastScan(if cost < f32::MAX { cost } else { 0.0 })
    }

    /// Whether a part that costs `cost` where it lies should scan again. Each refusal makes the next less likely, as
    /// the layout changes meanwhile.
    pub fn should_scan(&mut self, cost: f32, settings: &Settings) -> bool {
        let should = cost >= settings.rescan_threshold * self.0;
        self.0 *= settings.rescan_decay;
        should
    }
}

/// What a part can expect from each of its far moves.
#[derive(Clone, Copy, Default)]
pub struct LastScans {
    pub jump: LastScan,
    pub swap: LastScan,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_poor_scan_delays_the_next_but_never_forbids_it() {
        assert!(
            LastScan::default().should_scan(1e-9, &Settings::default())
                && LastScan::at(f32::MAX).should_scan(1e-9, &Settings::default())
        );
        let mut last_scan = LastScan::at(100.0);
        let refusals = (0..1000).take_while(|_| !last_scan.should_scan(1.0, &Settings::default())).count();
        assert!((5..100).contains(&refusals), "{refusals}");
    }
}
