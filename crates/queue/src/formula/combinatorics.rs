//! Counting, for the formulas of moments.

/// The number of ways to choose `k` of `n`.
pub(super) fn choose(n: u32, k: u32) -> f64 {
    falling(f64::from(n), k) / falling(f64::from(k), k)
}

/// n(n-1)...(n-k+1).
pub(super) fn falling(n: f64, k: u32) -> f64 {
    (0..k).map(|i| (n - f64::from(i)).max(0.0)).product()
}

/// The `k`-th moment of the sum of two independent durations, from the moments of each.
pub(super) fn moment_of_sum(
    k: u32,
    first: impl Fn(u32) -> f64,
    second: impl Fn(u32) -> f64,
) -> f64 {
    (0..=k)
        .map(|i| choose(k, i) * first(i) * second(k - i))
        .sum()
}
