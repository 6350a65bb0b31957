//! A column of 32-bit integers, as one variable-length code for each.

use fileio::Result;

use super::damaged;
use super::streams::{Bytes, bit_length, put_varint, unzigzag, zigzag};

/// How a value is told from those before it.
#[derive(Clone, Copy, PartialEq)]
enum Mode {
    /// All values are equal, and only one is stored.
    Constant,
    Plain,
    /// The difference from the value before.
    Step,
    /// The difference from the highest value so far. This suits indices of objects in the order of first use.
    BelowHighest,
    /// The place among the values last seen, or else the difference from the value before. This suits triangles.
    Recent,
}

const MODES: [Mode; 5] = [Mode::Constant, Mode::Plain, Mode::Step, Mode::BelowHighest, Mode::Recent];
const RECENT: usize = 16;

/// The mode of a column is chosen by this many of its values. Four times as many choose hardly better.
const MODE_SAMPLE: usize = 4096;

#[derive(Default)]
struct State {
    previous: u32,
    highest: u32,
    /// The newest first.
    recent: [u32; RECENT],
}

fn difference(value: u32, base: u32) -> u64 {
    zigzag((value.wrapping_sub(base) as i32).into())
}

fn sum(base: u32, code: u64) -> u32 {
    base.wrapping_add(unzigzag(code) as u32)
}

impl State {
    #[inline]
    fn encode(&mut self, mode: Mode, value: u32) -> u64 {
        let code = match mode {
            Mode::Constant | Mode::Plain => value.into(),
            Mode::Step => difference(value, self.previous),
            Mode::BelowHighest => difference(value, self.highest),
            Mode::Recent => match self.recent.iter().position(|&seen| seen == value) {
                Some(place) => place as u64,
                None => RECENT as u64 + difference(value, self.previous),
            },
        };
        self.note(mode, code, value);
        code
    }

    #[inline]
    fn decode(&mut self, mode: Mode, code: u64) -> u32 {
        let value = match mode {
            Mode::Constant | Mode::Plain => code as u32,
            Mode::Step => sum(self.previous, code),
            Mode::BelowHighest => sum(self.highest, code),
            Mode::Recent if code < RECENT as u64 => self.recent[code as usize],
            Mode::Recent => sum(self.previous, code - RECENT as u64),
        };
        self.note(mode, code, value);
        value
    }

    #[inline]
    fn note(&mut self, mode: Mode, code: u64, value: u32) {
        (self.previous, self.highest) = (value, self.highest.max(value));
        if mode == Mode::Recent {
            let (old, place) = (self.recent, code.min(RECENT as u64) as usize);
            self.recent = std::array::from_fn(|at| {
                if at == 0 {
                    value
                } else if at <= place {
                    old[at - 1]
                } else {
                    old[at]
                }
            });
        }
    }
}

/// Roughly the bits that Zstandard will spend on these values.
fn cost(mode: Mode, values: &[u32]) -> u64 {
    let (mut state, mut counts, mut extra) = (State::default(), [0_u64; 256], 0);
    // A run of codes that came before is nearly free. This table remembers what followed each pair.
    let (mut followers, mut context) = (vec![u32::MAX; 4096], 0_u64);
    for &value in values {
        let code = state.encode(mode, value);
        let follower = &mut followers[(context.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 52) as usize];
        if std::mem::replace(follower, code as u32) == code as u32 {
            extra += 1;
        } else {
            counts[code.min(255) as usize] += 1;
            extra += if code < 255 { 0 } else { u64::from(bit_length(code)) };
        }
        context = context << 16 ^ code;
    }
    let total: u64 = counts.iter().sum();
    extra
        + counts
            .iter()
            .filter(|&&count| count > 0)
            .map(|&count| count * u64::from((total * total / (count * count)).ilog2() + 1) / 2)
            .sum::<u64>()
}

pub(super) fn encode(values: Vec<u32>, head: &mut Vec<u8>, streams: &mut Vec<Vec<u8>>) {
    if values.iter().all(|&value| value == values[0]) {
        head.push(Mode::Constant as u8);
        return put_varint(head, values.first().map_or(0, |&value| value.into()));
    }
    let sample = &values[..values.len().min(MODE_SAMPLE)];
    let mode = MODES[1..].iter().copied().min_by_key(|&mode| cost(mode, sample)).expect("there are modes");
    let (mut state, mut stream) = (State::default(), Vec::with_capacity(values.len()));
    values.into_iter().for_each(|value| put_varint(&mut stream, state.encode(mode, value)));
    head.push(mode as u8);
    streams.push(stream);
}

pub(super) fn decode(count: usize, head: &mut Bytes, streams: &mut Bytes) -> Result<Vec<u32>> {
    let mode =
        *MODES.get(usize::from(head.byte()?)).ok_or_else(|| damaged("integers are in an unknown mode"))?;
    if mode == Mode::Constant {
        return Ok(vec![head.varint()? as u32; count]);
    }
    let (mut state, mut values) = (State::default(), Vec::with_capacity(count.min(streams.0.len())));
    for _ in 0..count {
        values.push(state.decode(mode, streams.varint()?));
    }
    Ok(values)
}
