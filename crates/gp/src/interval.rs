use crate::precision;

/// A range of parameters. A missing bound is [`precision::INFINITE`], with its sign.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Interval {
    /// Where it starts.
    pub first: f64,
    /// Where it ends.
    pub last: f64,
}

impl Interval {
    /// From 0 to 1.
    pub const UNIT: Self = Self::new(0.0, 1.0);
    /// From 0 to 2π.
    pub const TURN: Self = Self::new(0.0, std::f64::consts::TAU);
    /// No bound on either side.
    pub const UNBOUNDED: Self = Self::new(-precision::INFINITE, precision::INFINITE);

    /// The range from `first` to `last`.
    pub const fn new(first: f64, last: f64) -> Self {
        Self { first, last }
    }

    /// Both ends.
    pub const fn ends(self) -> [f64; 2] {
        [self.first, self.last]
    }

    /// `last - first`.
    pub fn length(self) -> f64 {
        self.last - self.first
    }

    /// The parameter that lies `fraction` of the way from `first` to `last`.
    pub fn at(self, fraction: f64) -> f64 {
        self.first + fraction * self.length()
    }

    /// The parameter of the range that is nearest to `parameter`.
    pub fn clamp(self, parameter: f64) -> f64 {
        parameter.max(self.first).min(self.last)
    }

    /// `parts + 1` evenly spaced parameters, from `first` to exactly `last`.
    pub fn divide(self, parts: usize) -> impl DoubleEndedIterator<Item = f64> + Clone {
        (0..parts).map(move |step| self.at(step as f64 / parts as f64)).chain([self.last])
    }

    /// Both ends multiplied by a positive `factor`. A missing bound stays as it is.
    pub fn scaled(self, factor: f64) -> Self {
        self.ends().map(|end| if precision::is_infinite(end) { end } else { end * factor }).into()
    }

    /// Whether there is a bound on both sides.
    pub fn is_bounded(self) -> bool {
        !precision::is_infinite(self.first) && !precision::is_infinite(self.last)
    }
}

impl From<[f64; 2]> for Interval {
    fn from([first, last]: [f64; 2]) -> Self {
        Self { first, last }
    }
}
