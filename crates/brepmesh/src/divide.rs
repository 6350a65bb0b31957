//! Dividing a path into as few segments as will do. It serves edges, and the lines of a face's grid.

use gp::{Interval, Point3, Vector3};

use crate::options::Fineness;

/// A path that is shorter has no direction to speak of.
const NOISE: f64 = 10.0 * gp::precision::LINEAR;

/// A piece that turns by less shows how it bends.
const STRAIGHT: f64 = 0.7;

/// The cause of failure for a path that [`is_tangled`](Survey::is_tangled).
pub(crate) const TANGLED: &str = "it is too long, or winds round too often";

pub(crate) fn angle(a: Vector3, b: Vector3) -> f64 {
    a.cross(b).length().atan2(a.dot(b))
}

pub(crate) fn distance_to_segment(point: Point3, [a, b]: [Point3; 2]) -> f64 {
    let along = ((point - a).dot(b - a) / (b - a).length_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    point.distance(a + (b - a) * along)
}

/// How a path departs from one chord.
#[derive(Clone, Copy, Default)]
pub(crate) struct Bend {
    pub(crate) sag: f64,
    pub(crate) turn: f64,
    pub(crate) length: f64,
}

impl Bend {
    /// From the position and the derivative at both ends, and the point in the middle.
    pub(crate) fn of([start, leaving]: [Vector3; 2], middle: Point3, [end, arriving]: [Vector3; 2]) -> Self {
        let (ends, chord) = ([start, end].map(|it| gp::Point(it.0)), end - start);
        let halves = [middle - ends[0], ends[1] - middle];
        let length = halves[0].length() + halves[1].length();
        // A path that bends both ways can meet its chord in the middle.
        let unit = |it: Vector3| it / it.length().max(f64::MIN_POSITIVE);
        let wave = 0.048 * (unit(leaving) + unit(arriving)).cross(chord).length();
        let turn = angle(leaving, halves[0]) + angle(halves[0], halves[1]) + angle(halves[1], arriving);
        Self { sag: distance_to_segment(middle, ends) + wave, turn, length }
    }

    pub(crate) fn max(self, other: Self) -> Self {
        Self {
            sag: self.sag.max(other.sag),
            turn: self.turn.max(other.turn),
            length: self.length.max(other.length),
        }
    }
}

pub(crate) trait Path {
    type Sample;

    fn sample(&self, parameter: f64) -> Self::Sample;

    fn bend(&self, range: Interval, ends: [&Self::Sample; 2]) -> Bend;
}

/// A path in a few pieces, with how each bends. That tells the number of segments before any is made.
pub(crate) struct Survey {
    pieces: Vec<(Interval, Bend)>,
    /// Below this length a turn is a corner or noise, which no division smooths.
    shortest: f64,
    /// Whether its size overflows, or it turns faster than the survey can follow in more places than its knots explain.
    pub(crate) is_tangled: bool,
}

/// Halves `range` until `accept` takes each part, at most `depth` times over.
fn bisect<P: Path>(
    path: &P,
    range: Interval,
    ends: [&P::Sample; 2],
    depth: u32,
    accept: &mut impl FnMut(Interval, Bend, bool) -> bool,
) {
    if !accept(range, path.bend(range, ends), depth == 0) {
        let (half, middle) = (range.at(0.5), path.sample(range.at(0.5)));
        bisect(path, Interval::new(range.first, half), [ends[0], &middle], depth - 1, accept);
        bisect(path, Interval::new(half, range.last), [&middle, ends[1]], depth - 1, accept);
    }
}

fn bisect_all<P: Path>(
    path: &P,
    stops: &[f64],
    depth: u32,
    mut accept: impl FnMut(Interval, Bend, bool) -> bool,
) {
    let mut start = path.sample(stops[0]);
    for pair in stops.windows(2) {
        let end = path.sample(pair[1]);
        bisect(path, Interval::new(pair[0], pair[1]), [&start, &end], depth, &mut accept);
        start = end;
    }
}

impl Survey {
    /// `breaks` are the ends of the path and its knots.
    pub(crate) fn new(path: &impl Path, breaks: &[f64], fineness: Fineness) -> Self {
        let (spans, last) = (breaks.len() - 1, breaks[breaks.len() - 1]);
        let stops = match spans {
            ..3 => Vec::from_iter(
                breaks
                    .windows(2)
                    .flat_map(|it| Interval::new(it[0], it[1]).divide(4 - spans).take(4 - spans)),
            ),
            _ => Vec::from_iter(breaks[..spans].iter().copied().step_by(spans.div_ceil(16))),
        };
        let mut pieces = Vec::new();
        bisect_all(path, &[&stops[..], &[last]].concat(), 10, |range, bend, is_last| {
            let is_known = is_last || bend.turn < STRAIGHT || bend.length < NOISE || !bend.turn.is_finite();
            pieces.extend(is_known.then_some((range, bend)));
            is_known
        });
        let length: f64 = pieces.iter().map(|it| it.1.length).sum();
        let lost = pieces.iter().filter(|it| it.1.turn >= STRAIGHT && it.1.length > NOISE).count();
        let is_tangled = lost > 256 + 2 * spans || pieces.iter().any(|it| it.1.length > 1e100);
        Self { pieces, shortest: (length / 400.0).min(fineness.linear / 2.0).max(NOISE), is_tangled }
    }

    fn segments(&self, bend: Bend, fineness: Fineness) -> f64 {
        let count = (bend.sag / fineness.linear)
            .sqrt()
            .max((bend.turn / fineness.angle_at(bend.length / bend.turn)).min(bend.length / self.shortest));
        if count.is_finite() { count } else { 0.0 }
    }

    /// How many segments it takes, as a real number.
    pub(crate) fn demand(&self, fineness: Fineness) -> f64 {
        self.pieces.iter().map(|it| self.segments(it.1, fineness)).sum()
    }

    pub(crate) fn length(&self) -> f64 {
        self.pieces.iter().map(|it| it.1.length).sum()
    }

    /// Parameters from end to end, with an equal share of the demand between each two.
    pub(crate) fn spread(&self, fineness: Fineness, count: usize) -> Vec<f64> {
        let (share, mut stops, mut done) =
            (self.demand(fineness) / count as f64, vec![self.pieces[0].0.first], 0.0);
        for &(range, bend) in &self.pieces {
            let own = self.segments(bend, fineness);
            while stops.len() < count && share * (stops.len() as f64) < done + own {
                stops.push(range.at((share * stops.len() as f64 - done) / own));
            }
            done += own;
        }
        stops.push(self.pieces[self.pieces.len() - 1].0.last);
        stops.dedup();
        stops
    }

    /// The same, with each segment checked, and halved if it fails.
    pub(crate) fn divide(&self, path: &impl Path, fineness: Fineness) -> Vec<f64> {
        let stops = self.spread(fineness, (1.06 * self.demand(fineness)).ceil().max(1.0) as usize);
        let mut checked = vec![stops[0]];
        bisect_all(path, &stops, 6, |range, bend, is_last| {
            let fits = is_last || self.segments(Bend { turn: bend.turn / 1.02, ..bend }, fineness) <= 1.0;
            checked.extend(fits.then_some(range.last));
            fits
        });
        checked.resize(checked.len().max(2), stops[0]);
        checked
    }
}
