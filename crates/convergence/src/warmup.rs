//! Where the start-up of a run ends.

use crate::RunningMean;

/// How many leading batch means to discard, by White's marginal standard error rule (MSER, 1997):
/// the truncation that leaves the narrowest interval. Only the first half is searched, so an
/// answer near the middle means that the run never settled.
pub fn truncation(batch_means: &[f64]) -> usize {
    let error_after = |dropped: usize| {
        let kept: RunningMean = batch_means[dropped..].iter().copied().collect();
        kept.standard_error()
    };
    (0..=batch_means.len() / 2)
        .min_by(|&a, &b| error_after(a).total_cmp(&error_after(b)))
        .unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ramp_is_dropped_and_a_level_run_is_kept() {
        let ripple = |i: u32| if i.is_multiple_of(2) { 0.1 } else { -0.1 };
        let ramp_until =
            |end: u32| -> Vec<f64> { (0..60).map(|i| f64::from(i.min(end)) + ripple(i)).collect() };
        assert_eq!(truncation(&ramp_until(0)), 0);
        assert_eq!(truncation(&ramp_until(10)), 10);
        assert_eq!(truncation(&ramp_until(60)), 30);
    }
}
