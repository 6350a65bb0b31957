//! Roots of functions of one parameter.

/// A parameter between those of `a` and `b` at which `function` changes sign. Each comes with its value there, and
/// the two values must differ in sign. The function may jump.
pub fn sign_change(mut a: (f64, f64), mut b: (f64, f64), mut function: impl FnMut(f64) -> f64) -> f64 {
    let resolution = 4.0 * f64::EPSILON * a.0.abs().max(b.0.abs()).max((b.0 - a.0).abs());
    // False position, where an end that stays has its value halved, and every fourth step bisects.
    for step in 0..100 {
        if a.1 == 0.0 || b.1 == 0.0 || (b.0 - a.0).abs() <= resolution {
            break;
        }
        let fraction = a.1 / (a.1 - b.1);
        let at = a.0
            + (b.0 - a.0) * if step % 4 == 3 || !(0.0..=1.0).contains(&fraction) { 0.5 } else { fraction };
        if (at - b.0).abs() <= resolution && step % 4 != 3 && b.1.abs() < 1e-6 * a.1.abs() {
            break;
        }
        let new = (at, function(at));
        if (new.1 < 0.0) == (b.1 < 0.0) {
            a.1 /= 2.0;
        } else {
            a = b;
        }
        b = new;
    }
    if a.1 == 0.0 { a.0 } else { b.0 }
}

/// The parameters at which `function` changes sign between neighbouring `samples`.
pub fn sign_changes(samples: &[f64], function: impl Fn(f64) -> f64) -> Vec<f64> {
    let values: Vec<(f64, f64)> = samples.iter().map(|&at| (at, function(at))).collect();
    let crossed = values.windows(2).filter(|pair| (pair[0].1 < 0.0) != (pair[1].1 < 0.0));
    crossed.map(|pair| sign_change(pair[0], pair[1], &function)).collect()
}
