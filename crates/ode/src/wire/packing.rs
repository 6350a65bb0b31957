//! Cap'n Proto's packing, between slices.
//!
//! The `capnp` crate packs through byte streams and sizes its buffer by the segment table. These functions are
//! several times as fast, and grow their output only as the input yields it.

use fileio::{Error, ErrorKind, Result};

use super::Budget;

const HIGH_BITS: u64 = 0x8080_8080_8080_8080;

/// The high bit of each byte of `word` that is not zero.
#[inline]
fn occupied(word: u64) -> u64 {
    (((word & !HIGH_BITS) + !HIGH_BITS) | word) & HIGH_BITS
}

/// How the bytes of a word with one tag move apart when it is unpacked.
#[derive(Clone, Copy)]
struct Moves {
    /// The bytes that arrive by a move of 4, of 2 and of 1 places, in that order.
    arrivals: [u64; 3],
    /// The bytes that are not zero in the end.
    kept: u64,
}

/// The moves and the number of bytes for each tag.
static TAGS: ([Moves; 256], [u8; 256]) = {
    let (mut moves, mut counts, mut tag) = ([Moves { arrivals: [0; 3], kept: 0 }; 256], [0; 256], 0);
    while tag < 256 {
        let (mut from, mut to) = (0, 0);
        while to < 8 {
            if tag >> to & 1 == 1 {
                let distance = to - from;
                moves[tag].arrivals[0] |= (0xff * (distance >> 2 & 1)) << (8 * (from + (distance & 4)));
                moves[tag].arrivals[1] |= (0xff * (distance >> 1 & 1)) << (8 * (from + (distance & 6)));
                moves[tag].arrivals[2] |= (0xff * (distance & 1)) << (8 * to);
                moves[tag].kept |= 0xff << (8 * to);
                from += 1;
            }
            to += 1;
        }
        counts[tag] = from as u8;
        tag += 1;
    }
    (moves, counts)
};

impl Moves {
    #[inline]
    fn spread(&self, packed: u64) -> u64 {
        let step = |word: u64, arrived: u64, bits: u32| word & !arrived | word << bits & arrived;
        step(step(step(packed, self.arrivals[0], 32), self.arrivals[1], 16), self.arrivals[2], 8) & self.kept
    }

    #[inline]
    fn gather(&self, word: u64) -> u64 {
        let step = |word: u64, arrived: u64, bits: u32| word & !arrived | (word & arrived) >> bits;
        step(step(step(word, self.arrivals[2], 8), self.arrivals[1], 16), self.arrivals[0], 32)
    }
}

pub(crate) fn pack(mut words: &[u64], out: &mut Vec<u8>) {
    // Each word is written whole, and the next one overwrites its unused tail.
    let mut end = out.len();
    while let [word, rest @ ..] = words {
        if out.len() < end + 10 + 8 * 255 {
            out.resize(end + 4096, 0);
        }
        let (tag, room) = (
            ((occupied(*word) >> 7).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8,
            &mut out[end..end + 10],
        );
        room[0] = tag;
        room[1..9].copy_from_slice(&TAGS.0[usize::from(tag)].gather(*word).to_le_bytes());
        end += 1 + usize::from(TAGS.1[usize::from(tag)]);
        words = rest;
        if tag == 0 || tag == 0xff {
            let nearly_full = |word: u64| {
                Some(occupied(word) ^ HIGH_BITS).is_some_and(|zeros| zeros & zeros.wrapping_sub(1) == 0)
            };
            let ahead = rest[..rest.len().min(255)].iter();
            let run = if tag == 0 {
                ahead.take_while(|&&word| word == 0).count()
            } else {
                ahead.take_while(|&&word| nearly_full(word)).count()
            };
            out[end] = run as u8;
            end += 1;
            if tag == 0xff {
                out[end..end + 8 * run].copy_from_slice(bytemuck::cast_slice(&rest[..run]));
                end += 8 * run;
            }
            words = &rest[run..];
        }
    }
    out.truncate(end);
}

pub(crate) fn unpack(mut bytes: &[u8], budget: &Budget) -> Result<Vec<u64>> {
    let cut_off = || Error::new(ErrorKind::CapnProto, "the packed message is cut off");
    // The words beyond `end` are zeros, so a run of zeros needs no writing.
    let (mut words, mut end, most) = (Vec::with_capacity(bytes.len() / 3 + 1024), 0, budget.left() / 8);
    while let [tag, rest @ ..] = bytes {
        if words.len() < end + 256 {
            if end as u64 > most {
                break;
            }
            words.resize(end + 1024, 0);
        }
        let (count, has_run) = (usize::from(TAGS.1[usize::from(*tag)]), tag.wrapping_add(1) <= 1);
        let after = rest.get(count + usize::from(has_run)..).ok_or_else(cut_off)?;
        let padded: [u8; 9];
        let ahead = match rest.first_chunk() {
            Some(nine) => nine,
            None => {
                padded = std::array::from_fn(|at| rest.get(at).copied().unwrap_or(0));
                &padded
            }
        };
        let [eight @ .., ninth] = *ahead;
        words[end] = TAGS.0[usize::from(*tag)].spread(u64::from_le_bytes(eight));
        // Tags are hard to predict, so only a run that has to be copied takes a branch.
        let (zeros, copied) = (eight[0] * u8::from(*tag == 0), ninth * u8::from(*tag == 0xff));
        (end, bytes) = (end + 1 + usize::from(zeros), after);
        if copied > 0 {
            let plain = bytes.split_off(..8 * usize::from(copied)).ok_or_else(cut_off)?;
            bytemuck::cast_slice_mut(&mut words[end..end + usize::from(copied)]).copy_from_slice(plain);
            end += usize::from(copied);
        }
    }
    words.truncate(end);
    budget.spend(8 * end as u64).map(|()| words)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn unpacked(bytes: &[u8]) -> Result<Vec<u64>> {
        unpack(bytes, &Budget::new(fileio::Limits::default(), bytes.len() as u64))
    }

    #[test]
    fn it_agrees_with_the_capnp_crate_for_every_tag_and_for_long_runs() {
        let with_tag = |tag: u32| {
            u64::from_le_bytes(std::array::from_fn(|at| (tag >> at & 1) as u8 * (0x79 + 3 * at as u8)))
        };
        let data: Vec<u64> =
            (0..256).map(with_tag).chain([0; 600]).chain([u64::MAX; 600]).chain([1]).collect();
        let mut message =
            capnp::message::Builder::new(capnp::message::HeapAllocator::new().first_segment_words(2000));
        message.set_root::<capnp::primitive_list::Owned<u64>>(&data[..]).unwrap();
        let plain: Vec<u64> =
            bytemuck::pod_collect_to_vec(&capnp::serialize::write_message_to_words(&message));
        let (mut theirs, mut ours) = (Vec::new(), Vec::new());
        capnp::serialize_packed::write_message(&mut theirs, &message).unwrap();
        pack(&plain[..1], &mut ours);
        pack(&plain[1..], &mut ours);
        assert_eq!(ours, theirs);
        assert_eq!(unpacked(&theirs).unwrap(), plain);
    }

    #[test]
    fn endless_zeros_are_refused() {
        assert_eq!(unpacked(&[0, 255].repeat(40_000)).unwrap_err().kind(), ErrorKind::LimitExceeded);
    }
}
