//! Dividing a path into as few segments as will do. It serves edges, and the lines of a face's grid.
//!
//! Halving until each segment fits would give up to twice the segments that are needed, and would not tell their number
//! beforehand. So there are three steps.
//!
//! 1. A [`Survey`] halves the path only until each piece bends gently.
//! 2. Dividing a piece into n segments divides its turn by n and its sag by n². That gives the number of segments that
//!    the piece needs, as a real number: its *demand*. The points are spread so that each segment gets an equal share of
//!    the whole demand.
//! 3. Each segment is checked, and the few that fail are halved.

use gp::Interval;

use crate::bend::{Bend, GENTLE_TURN};
use crate::fineness::Fineness;

/// A path that is shorter has no direction to speak of.
const NOISE_LENGTH: f64 = 10.0 * gp::precision::LINEAR;

/// A survey starts from at most this many pieces, however many knots the path has. Tuned.
const MAX_FIRST_PIECES: usize = 16;

/// How often a survey may halve a piece. Tuned.
const SURVEY_DEPTH: u32 = 10;

/// How often the final check may halve a segment. Tuned.
const CHECK_DEPTH: u32 = 6;

/// A corner leaves a piece that no halving makes gentle. A sound path has at most two such for each span, since a
/// corner is at a knot, and this many besides. The latter is tuned.
const SHARP_PIECES_PER_SPAN: usize = 2;
const SPARE_SHARP_PIECES: usize = 256;

/// A longer piece is taken for an overflow, since the product of a few such lengths is not finite.
const MAX_LENGTH: f64 = 1e100;

/// Turning alone asks for no segment that is shorter than both the path's length over this and half the deflection.
/// Tuned.
const MAX_SEGMENTS_FOR_TURNS: f64 = 400.0;

/// The demand is an estimate. A few more segments than that cost less than halving those that just fail. Tuned.
const DEMAND_MARGIN: f64 = 1.06;

/// The final check lets a segment turn by this factor more than was asked for. Tuned.
const TURN_SLACK: f64 = 1.02;

/// Something with one parameter that is to be divided.
pub(crate) trait Path {
    /// What is evaluated at the end of a piece. Two neighbouring pieces share it.
    type Sample;

    fn sample(&self, parameter: f64) -> Self::Sample;

    fn bend(&self, range: Interval, ends: [&Self::Sample; 2]) -> Bend;
}

#[derive(Clone, Copy)]
struct Piece {
    range: Interval,
    bend: Bend,
}

/// Halves the pieces between `stops`, at most `depth` times over, until `accept` takes each. Returns them in order.
fn bisect<P: Path>(path: &P, stops: &[f64], depth: u32, accept: impl Fn(Bend) -> bool) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let mut start = path.sample(stops[0]);
    for pair in stops.windows(2) {
        let end = path.sample(pair[1]);
        bisect_range(path, Interval::new(pair[0], pair[1]), [&start, &end], depth, &accept, &mut pieces);
        start = end;
    }
    pieces
}

fn bisect_range<P: Path>(
    path: &P,
    range: Interval,
    [start, end]: [&P::Sample; 2],
    depth: u32,
    accept: &impl Fn(Bend) -> bool,
    pieces: &mut Vec<Piece>,
) {
    let bend = path.bend(range, [start, end]);
    if depth == 0 || accept(bend) {
        pieces.push(Piece { range, bend });
        return;
    }
    let half = range.at(0.5);
    let middle = path.sample(half);
    bisect_range(path, Interval::new(range.first, half), [start, &middle], depth - 1, accept, pieces);
    bisect_range(path, Interval::new(half, range.last), [&middle, end], depth - 1, accept, pieces);
}

/// The parameters that a survey starts from. They make at least three pieces, so that a closed path has chords.
fn first_stops(breaks: &[f64]) -> Vec<f64> {
    let spans = breaks.len() - 1;
    let mut stops = Vec::new();
    if spans < 3 {
        let parts = if spans == 1 { 3 } else { 2 };
        for span in breaks.windows(2) {
            stops.extend(Interval::new(span[0], span[1]).divide(parts).take(parts));
        }
    } else {
        stops.extend(breaks[..spans].iter().step_by(spans.div_ceil(MAX_FIRST_PIECES)));
    }
    stops.push(breaks[spans]);
    stops
}

/// A path in a few pieces, with how each bends. That tells the number of segments before any is made.
pub(crate) struct Survey {
    pieces: Box<[Piece]>,
    /// Below this length a turn is a corner or noise, which no division smooths.
    shortest_segment: f64,
    /// Whether its size overflows, or it turns faster than the survey can follow in more places than its knots explain.
    pub(crate) is_too_long: bool,
}

impl Survey {
    /// `breaks` are the ends of the path and its knots.
    pub(crate) fn new(path: &impl Path, breaks: &[f64], fineness: Fineness) -> Self {
        let is_known =
            |bend: Bend| bend.turn < GENTLE_TURN || bend.length < NOISE_LENGTH || !bend.turn.is_finite();
        let pieces = bisect(path, &first_stops(breaks), SURVEY_DEPTH, is_known);
        let bends = || pieces.iter().map(|piece| piece.bend);
        let length: f64 = bends().map(|bend| bend.length).sum();
        let sharp_pieces =
            bends().filter(|bend| bend.turn >= GENTLE_TURN && bend.length > NOISE_LENGTH).count();
        let spans = breaks.len() - 1;
        Self {
            is_too_long: sharp_pieces > SPARE_SHARP_PIECES + SHARP_PIECES_PER_SPAN * spans
                || bends().any(|bend| bend.length > MAX_LENGTH),
            shortest_segment: (length / MAX_SEGMENTS_FOR_TURNS).min(fineness.linear / 2.0).max(NOISE_LENGTH),
            pieces: pieces.into(),
        }
    }

    fn demand_of(&self, bend: Bend, fineness: Fineness) -> f64 {
        let for_sag = (bend.sag / fineness.linear).sqrt();
        let radius = bend.length / bend.turn;
        let for_turn = (bend.turn / fineness.angle_at(radius)).min(bend.length / self.shortest_segment);
        let demand = for_sag.max(for_turn);
        if demand.is_finite() { demand } else { 0.0 }
    }

    /// How many segments it takes, as a real number.
    pub(crate) fn demand(&self, fineness: Fineness) -> f64 {
        self.pieces.iter().map(|piece| self.demand_of(piece.bend, fineness)).sum()
    }

    pub(crate) fn length(&self) -> f64 {
        self.pieces.iter().map(|piece| piece.bend.length).sum()
    }

    /// The ends of `count` segments that have equal shares of the demand.
    pub(crate) fn spread(&self, fineness: Fineness, count: usize) -> Vec<f64> {
        let share = self.demand(fineness) / count as f64;
        let mut stops = vec![self.pieces[0].range.first];
        let mut demand_before = 0.0;
        for piece in &self.pieces {
            let demand = self.demand_of(piece.bend, fineness);
            while stops.len() < count && share * (stops.len() as f64) < demand_before + demand {
                stops.push(piece.range.at((share * stops.len() as f64 - demand_before) / demand));
            }
            demand_before += demand;
        }
        stops.push(self.pieces[self.pieces.len() - 1].range.last);
        stops.dedup();
        stops
    }

    /// The ends of segments that are all fine enough. There is at least one segment.
    pub(crate) fn divide(&self, path: &impl Path, fineness: Fineness) -> Vec<f64> {
        let count = (DEMAND_MARGIN * self.demand(fineness)).ceil().max(1.0) as usize;
        let stops = self.spread(fineness, count);
        let fits =
            |bend: Bend| self.demand_of(Bend { turn: bend.turn / TURN_SLACK, ..bend }, fineness) <= 1.0;
        let mut parameters = vec![stops[0]];
        parameters.extend(bisect(path, &stops, CHECK_DEPTH, fits).iter().map(|piece| piece.range.last));
        if parameters.len() == 1 {
            // The path's range is a single value.
            parameters.push(stops[0]);
        }
        parameters
    }
}
