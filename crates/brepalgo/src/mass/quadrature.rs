//! Adaptive integration of several functions at once, by Patterson's nested rules of 3, 7 and 15 points.
//!
//! Each rule uses all the points of the one before, so the change from one to the next estimates the error at no cost.
//! If that is too large even for the last rule, the range is halved. The rules are from T. N. L. Patterson, "The
//! optimum addition of points to quadrature formulae", Mathematics of Computation 22 (1968).

use std::array::from_fn;

/// The positive nodes, in the order in which the rules add them, after the one at 0.
const NODES: [f64; 8] = [
    0.0,
    0.774_596_669_241_483_4,
    0.434_243_749_346_802_54,
    0.960_491_268_708_020_3,
    0.223_386_686_428_966_9,
    0.621_102_946_737_226_4,
    0.888_459_232_872_257,
    0.993_831_963_212_755,
];
const WEIGHTS: [&[f64]; 3] = [
    &[8.0 / 9.0, 5.0 / 9.0],
    &[0.450_916_538_658_474_14, 0.268_488_089_868_333_45, 0.401_397_414_775_962_25, 0.104_656_226_026_467_26],
    &[
        0.225_510_499_798_206_7,
        0.134_415_255_243_784_23,
        0.200_628_529_376_989_02,
        0.051_603_282_997_079_74,
        0.219_156_858_401_587_5,
        0.171_511_909_136_391_4,
        0.092_927_195_315_124_54,
        0.017_001_719_629_940_26,
    ],
];
/// How many times one integral may be halved in all. It bounds the work on a function that is only noise.
const HALVINGS: u32 = 40;

/// How many halvings may lie within each other, so that one singular point cannot use up all of [`HALVINGS`].
const DEPTH: u32 = 12;

/// A relative change from one rule to the next of more than one part in this many is taken as the error itself. Only a
/// smaller one shows that the function is smooth enough for the rules to converge at their full rate.
const CONVERGENCE_ONSET: f64 = 20.0;

#[inline]
pub(super) fn add<const N: usize>(a: [f64; N], b: [f64; N]) -> [f64; N] {
    from_fn(|index| a[index] + b[index])
}

/// The values at the nodes, with those at opposite nodes added up.
struct Samples<const N: usize> {
    middle: f64,
    half: f64,
    values: [[f64; N]; 8],
    count: usize,
}

impl<const N: usize> Samples<N> {
    #[inline]
    fn new([from, to]: [f64; 2], function: &impl Fn(f64) -> [f64; N]) -> Self {
        let mut samples =
            Self { middle: (from + to) / 2.0, half: (to - from) / 2.0, values: [[0.0; N]; 8], count: 1 };
        samples.values[0] = function(samples.middle);
        samples
    }

    #[inline]
    fn rule(&mut self, level: usize, function: &impl Fn(f64) -> [f64; N]) -> [f64; N] {
        for (value, node) in self.values.iter_mut().zip(NODES).take(WEIGHTS[level].len()).skip(self.count) {
            *value = add(function(self.middle - self.half * node), function(self.middle + self.half * node));
        }
        self.count = WEIGHTS[level].len();
        let terms = self.values.iter().zip(WEIGHTS[level]);
        terms.fold([0.0; N], |sum, (value, weight)| {
            from_fn(|index| sum[index] + value[index] * (weight * self.half))
        })
    }
}

/// The integrals of polynomials up to degree 5.
#[inline]
pub(super) fn integrate_polynomial<const N: usize>(
    range: [f64; 2],
    function: &impl Fn(f64) -> [f64; N],
) -> [f64; N] {
    Samples::new(range, function).rule(0, function)
}

/// The integrals over `range`, which may run backwards, to within `accuracy` of the largest or within `floor`.
pub(super) fn integrate<const N: usize>(
    range: [f64; 2],
    accuracy: f64,
    floor: f64,
    function: &impl Fn(f64) -> [f64; N],
) -> [f64; N] {
    let mut halvings_left = HALVINGS;
    refine(range, accuracy, floor, function, &mut halvings_left, DEPTH)
}

fn refine<const N: usize>(
    range: [f64; 2],
    accuracy: f64,
    floor: f64,
    function: &impl Fn(f64) -> [f64; N],
    halvings: &mut u32,
    depth: u32,
) -> [f64; N] {
    let largest = |values: [f64; N]| values.iter().fold(0.0, |most: f64, value| most.max(value.abs()));
    let mut samples = Samples::new(range, function);
    let mut sum = samples.rule(0, function);
    let mut allowed = floor;
    for level in 1..WEIGHTS.len() {
        let coarse = std::mem::replace(&mut sum, samples.rule(level, function));
        let size = largest(sum);
        let change = largest(from_fn(|index| sum[index] - coarse[index]));
        // Each rule has twice the degree of the last, so on a smooth function it has about twice the digits.
        // Counting on one and a half times leaves a margin.
        let error = change * (CONVERGENCE_ONSET * change / size).sqrt().min(1.0);
        allowed = floor.max(accuracy * size);
        if error <= allowed || !size.is_finite() {
            return sum;
        }
    }
    if *halvings == 0 || depth == 0 {
        return sum;
    }
    *halvings -= 1;
    let mut half = |range| refine(range, accuracy, allowed / 2.0, function, halvings, depth - 1);
    add(half([range[0], samples.middle]), half([samples.middle, range[1]]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_rule_is_exact_up_to_its_degree() {
        for (level, degree) in [5, 11, 23].into_iter().enumerate() {
            let power = |x: f64| [x.powi(degree), x.powi(degree - 1)];
            let [odd, even] = Samples::new([0.0, 1.0], &power).rule(level, &power);
            assert!(
                (odd * f64::from(degree + 1) - 1.0).abs() < 1e-14
                    && (even * f64::from(degree) - 1.0).abs() < 1e-14
            );
        }
    }

    #[test]
    fn a_peak_is_resolved_to_the_accuracy() {
        let [area] = integrate([3.0, -1.0], 1e-10, 0.0, &|x: f64| [1.0 / (1.0 + 400.0 * x * x)]);
        assert!((area * 20.0 / (60_f64.atan() + 20_f64.atan()) + 1.0).abs() < 1e-10);
    }
}
