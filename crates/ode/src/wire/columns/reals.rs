//! A column of doubles, each as a prediction from earlier ones and a correction.
//!
//! CAD numbers repeat, with either sign, often shifted, and often wrong in the last digit. Many were once
//! decimal text, so corrections are counted in decimal places where that gives back the very same bits.

use fileio::Result;

use super::damaged;
use super::streams::{BitReader, BitWriter, Bytes, bit_length, put_varint, unzigzag, zigzag};

// A step is one byte. Its low five bits say how far back the source of the prediction lies.
const SOURCE: u8 = 31;
/// There is no source, and the prediction is 0.
const NOTHING: u8 = 0;
/// One stride back: the same coordinate of the point before.
const STRIDE: u8 = 1;
/// As far back as the last source.
const AS_LAST: u8 = 2;
/// As far back as the last source for this coordinate.
const AS_LANE: u8 = 3;
/// A distance follows, whose bit length is the number above `AS_LANE`.
const LONGEST_DISTANCE: u32 = (SOURCE - AS_LANE) as u32;
/// The source's change over one stride is repeated, and not its value.
const SHIFTED: u8 = 32;
const NEGATED: u8 = 64;
/// A grid and a correction follow.
const CORRECTED: u8 = 128;

/// The powers of ten that a double holds exactly. Grid k counts in units of 10⁻ᵏ.
const TENS: [f64; 23] = {
    let (mut tens, mut at) = ([1.0; 23], 1);
    while at < 23 {
        tens[at] = tens[at - 1] * 10.0;
        at += 1;
    }
    tens
};
/// The grid that counts in doubles.
const BINARY: u8 = TENS.len() as u8;

/// The position of `value` on a grid.
#[inline]
fn to_grid(value: f64, grid: u8) -> i64 {
    match TENS.get(usize::from(grid)) {
        Some(scale) => (value * scale + 0.5_f64.copysign(value)) as i64,
        None => value.to_bits() as i64,
    }
}

#[inline]
fn from_grid(position: i64, grid: u8) -> f64 {
    TENS.get(usize::from(grid))
        .map_or_else(|| f64::from_bits(position as u64), |scale| position as f64 / scale)
}

/// The distances that a step can refer to.
struct Distances {
    stride: usize,
    last: usize,
    lanes: [usize; 3],
    lane: usize,
}

impl Distances {
    fn new(stride: usize) -> Self {
        Self { stride, last: stride, lanes: [stride; 3], lane: 0 }
    }

    #[inline]
    fn known(&self, source: u8) -> usize {
        [0, self.stride, self.last, self.lanes[self.lane]][usize::from(source)]
    }

    #[inline]
    fn advance(&mut self, step: u8, distance: usize) {
        if step & SOURCE > STRIDE {
            (self.last, self.lanes[self.lane]) = (distance, distance);
        }
        self.lane = if self.lane + 1 == self.stride { 0 } else { self.lane + 1 };
    }
}

/// The value `distance` places back; 0 if there is none.
#[inline]
fn back(history: &[f64], distance: usize) -> f64 {
    history.get(history.len().wrapping_sub(distance)).copied().unwrap_or(0.0)
}

#[inline]
fn predict(history: &[f64], step: u8, distance: usize, stride: usize) -> f64 {
    let signed = |value: f64| if step & NEGATED == 0 { value } else { -value };
    let source = back(history, distance);
    if step & SHIFTED == 0 {
        return signed(source);
    }
    let shifted = back(history, stride) + signed(source - back(history, distance + stride));
    if shifted.is_finite() { shifted } else { 0.0 }
}

pub(super) fn decode(
    count: usize,
    head: &mut Bytes,
    streams: &mut Bytes,
    bits: &mut BitReader,
    history: &mut Vec<f64>,
) -> Result<Vec<u64>> {
    let stride @ 1..=3 = usize::from(head.byte()?) else { return Err(damaged("a stride is not 1, 2 or 3")) };
    let (steps, corrected) = (streams.take(count as u64)?.0, head.varint()?);
    let (mut grids, mut lengths) = (streams.take(corrected)?, streams.take(corrected)?);
    let (mut distances, start) = (Distances::new(stride), history.len());
    history.reserve(count);
    for &step in steps {
        let distance = match step & SOURCE {
            source @ ..=AS_LANE => distances.known(source),
            source => bits.with_length((source - AS_LANE).into()) as usize,
        };
        let mut value = predict(history, step, distance, stride);
        if step & CORRECTED != 0 {
            let (grid @ ..=BINARY, length @ ..=64) = (grids.byte()?, lengths.byte()?) else {
                return Err(damaged("a correction is out of range"));
            };
            value =
                from_grid(to_grid(value, grid).wrapping_add(unzigzag(bits.with_length(length.into()))), grid);
        }
        history.push(value);
        distances.advance(step, distance);
    }
    Ok(history[start..].iter().map(|value| value.to_bits()).collect())
}

/// The last place at which each key was seen. A newer key may push out an older one.
struct Index(Vec<u32>);

impl Default for Index {
    fn default() -> Self {
        Self(vec![0; 1 << 16])
    }
}

impl Index {
    /// How far back the key of `value` was, keeping `kept` bits of its magnitude. `here` takes its place.
    #[inline]
    fn swap(&mut self, value: f64, kept: u32, here: usize) -> usize {
        let key = value.abs().to_bits().wrapping_add(1 << (63 - kept)) >> (64 - kept);
        here - std::mem::replace(
            &mut self.0[(key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 48) as usize],
            here as u32,
        ) as usize
    }
}

/// The reals of a chunk so far, and ways to find good sources among them.
#[derive(Default)]
pub(super) struct Encoder {
    history: Vec<f64>,
    equal: Index,
    near: Index,
    changes: Index,
}

/// The coarsest grid that holds `value`, unless `usual` holds it and is nearly as coarse.
#[inline]
fn grid_of(value: f64, usual: u8) -> u8 {
    let holds = |grid: u8| from_grid(to_grid(value, grid), grid).to_bits() == value.to_bits();
    let Some(finest) =
        TENS.partition_point(|scale| value.abs() * scale < 1e15).checked_sub(1).map(|grid| grid as u8)
    else {
        return BINARY;
    };
    if !holds(finest) {
        return BINARY;
    }
    let (mut grid, mut position) = (finest, to_grid(value, finest));
    // Round numbers end in a dozen zeros, which are slow to take off one by one.
    for (zeros, power) in [(8, 100_000_000), (4, 10_000), (2, 100), (1, 10)] {
        while grid >= zeros && position % power == 0 {
            (grid, position) = (grid - zeros, position / power);
        }
    }
    [usual, grid]
        .into_iter()
        .find(|&it| (grid..=grid + 1).contains(&it) && it < BINARY && holds(it))
        .unwrap_or(finest)
}

/// The stride at which neighbours are most alike.
fn best_stride(words: &[u64]) -> usize {
    let cost = |&stride: &usize| -> u64 {
        let sampled = (3..words.len()).step_by(words.len() / 4096 * 6 + 1);
        sampled.map(|at| u64::from(bit_length((words[at] << 1).abs_diff(words[at - stride] << 1)))).sum()
    };
    [1, 2, 3].into_iter().min_by_key(cost).expect("there are strides")
}

/// How one value is coded. The grid and the correction count only if the step says so.
#[derive(Clone, Copy, Default)]
struct Choice {
    step: u8,
    distance: usize,
    grid: u8,
    correction: u64,
}

impl Encoder {
    pub(super) fn encode(
        &mut self,
        words: &[u64],
        head: &mut Vec<u8>,
        streams: &mut Vec<Vec<u8>>,
        bits: &mut BitWriter,
    ) {
        let (mut steps, mut grids, mut lengths) = (Vec::with_capacity(words.len()), Vec::new(), Vec::new());
        let (mut distances, mut usual) = (Distances::new(best_stride(words)), [BINARY; 3]);
        for &word in words {
            let value = f64::from_bits(word);
            let Choice { step, distance, grid, correction } =
                self.choose(value, usual[distances.lane], &distances);
            steps.push(step);
            if step & SOURCE > AS_LANE {
                bits.put_below_top(distance as u64);
            }
            if step & CORRECTED != 0 {
                grids.push(grid);
                lengths.push(bit_length(correction) as u8);
                bits.put_below_top(correction);
                usual[distances.lane] = grid;
            }
            self.history.push(value);
            distances.advance(step, distance);
        }
        head.push(distances.stride as u8);
        put_varint(head, grids.len() as u64);
        streams.extend([steps, grids, lengths]);
    }

    /// The choice that should take the fewest bits. `usual` is the grid of the last correction in this lane.
    #[inline]
    fn choose(&mut self, value: f64, usual: u8, distances: &Distances) -> Choice {
        let (history, stride, here) = (&self.history[..], distances.stride, self.history.len());
        let change = value - back(history, stride);
        let (equal, near) = (self.equal.swap(value, 63, here), self.near.swap(value, 32, here));
        let changed_alike = self.changes.swap(change, 32, here);
        // Many values repeat one at a known distance. Nothing is cheaper than that, and it needs no grid.
        for source in [STRIDE, AS_LAST, AS_LANE, NOTHING] {
            let distance = distances.known(source);
            let differing_bits = back(history, distance).to_bits() ^ value.to_bits();
            if differing_bits << 1 == 0 {
                let step = if differing_bits == 0 { source } else { source | NEGATED };
                return Choice { step, distance, ..Choice::default() };
            }
        }
        let grid = grid_of(value, usual);
        let position = to_grid(value, grid);
        let mut best = (u32::MAX, Choice::default());
        let mut consider = |source: u8, distance: usize, shifted: u8, mut cost: u32| {
            let from = back(history, distance);
            let opposed = match shifted {
                0 => from.is_sign_negative() != value.is_sign_negative(),
                _ => (from - back(history, distance + stride)) * change < 0.0,
            };
            let mut step = source | shifted | if opposed { NEGATED } else { 0 };
            let prediction = predict(history, step, distance, stride);
            let correction = zigzag(position.wrapping_sub(to_grid(prediction, grid)));
            if prediction.to_bits() != value.to_bits() {
                (step, cost) = (step | CORRECTED, cost + 5 + bit_length(correction));
            }
            if cost < best.0 {
                best = (cost, Choice { step, distance, grid, correction });
            }
        };
        let (last, in_lane) = (distances.known(AS_LAST), distances.known(AS_LANE));
        consider(STRIDE, stride, 0, 0);
        consider(NOTHING, 0, 0, 1);
        consider(STRIDE, stride, SHIFTED, 2);
        // A distance that was considered already would only cost more.
        if last != stride {
            consider(AS_LAST, last, 0, 1);
            consider(AS_LAST, last, SHIFTED, 2);
        }
        if in_lane != stride && in_lane != last {
            consider(AS_LANE, in_lane, 0, 1);
            consider(AS_LANE, in_lane, SHIFTED, 3);
        }
        let mut consider_found = |distance: usize, shifted: u8| {
            // A key that was never seen leads back to the start, which is no likelier a source than any other.
            if distance != here
                && let length @ 1..=LONGEST_DISTANCE = bit_length(distance as u64)
            {
                consider(AS_LANE + length as u8, distance, shifted, 3 + length);
            }
        };
        consider_found(equal, 0);
        if near != equal {
            consider_found(near, 0);
        }
        consider_found(changed_alike, SHIFTED);
        best.1
    }
}
