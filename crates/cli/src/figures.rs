//! Numbers for people to read, which two measurements of one thing should give alike.

/// Designers choose round numbers, which often lie just between two roundings, and then the error of measuring would
/// decide. So each number is first raised by this share of its last digit, which is no round amount.
const NUDGE: f64 = 0.0173;

const SIGNIFICANT_DIGITS: i32 = 6;

/// A length has this many decimals. In millimetres, it is a tenth of a micrometre.
const DECIMALS_OF_LENGTH: i32 = 4;

fn with_decimals(value: f64, decimals: i32) -> String {
    let scale = 10f64.powi(decimals);
    let digits = (value * scale + NUDGE).round();
    // Adding 0 turns -0 into 0. Reading the digits as text avoids the error of dividing by the scale.
    (format!("{digits}e{}", -decimals).parse::<f64>().unwrap_or(value) + 0.0).to_string()
}

/// An area, a volume or an angle.
pub(crate) fn amount(value: f64) -> String {
    if !value.is_normal() {
        return (value + 0.0).to_string();
    }
    with_decimals(value, SIGNIFICANT_DIGITS - 1 - value.abs().log10().floor() as i32)
}

/// A point, a shift or a direction.
pub(crate) fn triple(values: [f64; 3]) -> String {
    format!("({})", values.map(|value| with_decimals(value, DECIMALS_OF_LENGTH)).join(", "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_error_of_measuring_does_not_decide_a_tie() {
        for error in [-1e-9, 0.0, 1e-9] {
            assert_eq!(amount(1234.125 * (1.0 + error)), "1234.13");
            assert_eq!(amount(1000.0 * (1.0 + error)), "1000");
            assert_eq!(amount(12_345_678.0 * (1.0 + error)), "12345700");
            assert_eq!(triple([error, 0.000_25 + error, -2.5 + error]), "(0, 0.0003, -2.5)");
        }
    }
}
