//! Control variates: take out of each observation the part explained by two quantities whose mean
//! is known to be zero.

/// With fewer observations, fitting the coefficients costs more than it gains.
const FEWEST: usize = 16;
/// A variance below this share of the squares that it was taken from is left by rounding alone.
const ROUNDING: f64 = 1e-9;

/// Jackknife pseudo-values of the controlled mean. Treated as independent observations, they give
/// an interval that allows for the fitted coefficients and sheds their bias (Lavenberg, Moeller
/// and Welch, 1982).
pub fn controlled(values: &[f64], controls: &[[f64; 2]]) -> Vec<f64> {
    if values.len() < FEWEST {
        return values.to_vec();
    }
    // Working from the first value keeps a constant exactly constant.
    let origin = values[0];
    let terms = |(value, &[a, b]): (&f64, &[f64; 2])| {
        let y = value - origin;
        [1.0, y, a, b, a * a, a * b, b * b, a * y, b * y]
    };
    let rows = || values.iter().zip(controls).map(terms);
    let sums = rows().fold([0.0; 9], |sums, row| {
        std::array::from_fn(|i| sums[i] + row[i])
    });
    let (count, whole) = (values.len() as f64, intercept(sums));
    rows()
        .map(|row| intercept(std::array::from_fn(|i| sums[i] - row[i])))
        .map(|without| origin + whole + (count - 1.0) * (whole - without))
        .collect()
}

/// The least-squares value of `y` where both controls are zero. A control that adds nothing to
/// the other, or does not vary, is left out.
fn intercept([n, y, a, b, aa, ab, bb, ay, by]: [f64; 9]) -> f64 {
    let (aa, ab, bb) = (aa - a * a / n, ab - a * b / n, bb - b * b / n);
    let (ay, by) = (ay - a * y / n, by - b * y / n);
    let slope = |covariance: f64, variance: f64, floor: f64| {
        if variance > floor {
            covariance / variance
        } else {
            0.0
        }
    };
    let b_on_a = slope(ab, aa, ROUNDING * a * a / n);
    let floor = ROUNDING * (bb + b * b / n);
    let on_b = slope(by - b_on_a * ay, bb - b_on_a * ab, floor);
    let on_a = slope(ay, aa, ROUNDING * a * a / n) - on_b * b_on_a;
    (y - on_a * a - on_b * b) / n
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whatever_the_controls_explain_is_removed() {
        let waves = |i: u32| [f64::from(i).sin(), f64::from(3 * i).cos()];
        let twins = |i: u32| [f64::from(i).sin(), 2.0 * f64::from(i).sin()];
        let one = |i: u32| [0.0, f64::from(i).sin()];
        for control in [waves, twins, one, |_| [0.0; 2]] {
            let controls: Vec<_> = (0..20).map(control).collect();
            let values: Vec<_> = controls.iter().map(|[a, b]| 7.0 + 3.0 * a - b).collect();
            for value in controlled(&values, &controls) {
                assert!((value - 7.0).abs() < 1e-10, "{value}");
            }
        }
    }
}
