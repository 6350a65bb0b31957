//! Cap'n Proto's packing, between slices.
//!
//! The `capnp` crate packs through byte streams and sizes its buffer by the segment table. These functions are
//! several times as fast, and grow their output only as the input yields it.

use fileio::{Error, ErrorKind, Result};

use super::Budget;

/// A bit for each byte of `word` that is not zero.
#[inline]
fn tag(word: u64) -> u8 {
    const LOW: u64 = 0x7f7f_7f7f_7f7f_7f7f;
    let high_bits = (((word & LOW) + LOW) | word) & !LOW;
    ((high_bits >> 7).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8
}

pub(crate) fn pack(mut words: &[u64], out: &mut Vec<u8>) {
    while let [word, rest @ ..] = words {
        let kept = tag(*word);
        // The tag and its bytes go out in one write of fixed size, whose tail is then cut off.
        let (mut bytes, mut length) = ([kept; 16], 1);
        for byte in word.to_le_bytes() {
            bytes[length & 15] = byte;
            length += usize::from(byte != 0);
        }
        let end = out.len() + length;
        out.extend_from_slice(&bytes);
        out.truncate(end);
        let ahead = rest[..rest.len().min(255)].iter();
        let run = match kept {
            0 => ahead.take_while(|&&word| word == 0).count(),
            0xff => ahead.take_while(|&&word| tag(word).count_zeros() <= 1).count(),
            _ => {
                words = rest;
                continue;
            }
        };
        out.push(run as u8);
        if kept == 0xff {
            out.extend_from_slice(bytemuck::cast_slice(&rest[..run]));
        }
        words = &rest[run..];
    }
}

pub(crate) fn unpack(mut bytes: &[u8], budget: &Budget) -> Result<Vec<u64>> {
    let cut_off = || Error::new(ErrorKind::CapnProto, "the packed message is cut off");
    let (mut words, most) = (Vec::with_capacity(bytes.len() / 2), budget.left() / 8);
    while let [kept, rest @ ..] = bytes {
        bytes = match (*kept, rest) {
            (0, [run, rest @ ..]) => {
                if words.len() as u64 > most {
                    break;
                }
                words.resize(words.len() + 1 + usize::from(*run), 0);
                rest
            }
            (0xff, _) => {
                let (word, [run, rest @ ..]) = rest.split_first_chunk().ok_or_else(cut_off)? else {
                    return Err(cut_off());
                };
                let (plain, rest) = rest.split_at_checked(8 * usize::from(*run)).ok_or_else(cut_off)?;
                words.push(u64::from_le_bytes(*word));
                words.extend(plain.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word)));
                rest
            }
            (0, _) => return Err(cut_off()),
            (kept, _) => {
                let (present, after) =
                    rest.split_at_checked(kept.count_ones() as usize).ok_or_else(cut_off)?;
                let next = match rest.first_chunk() {
                    Some(&eight) => u64::from_le_bytes(eight),
                    None => present.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
                };
                words.push(spread(next, kept));
                after
            }
        };
    }
    budget.spend(8 * words.len() as u64)?;
    Ok(words)
}

/// Moves the low bytes of `packed` to the positions that have a bit in `kept`.
#[inline]
fn spread(packed: u64, kept: u8) -> u64 {
    /// For each tag, the bytes of the result, and those that arrive by a move of 4, 2 and 1 places.
    static MASKS: [[u64; 4]; 256] = {
        let (mut masks, mut kept) = ([[0; 4]; 256], 0);
        while kept < 256 {
            let (mut from, mut to) = (0, 0);
            while to < 8 {
                if kept >> to & 1 == 1 {
                    let distance = to - from;
                    masks[kept][0] |= 0xff << (8 * to);
                    masks[kept][1] |= (0xff * (distance >> 2 & 1)) << (8 * (from + (distance & 4)));
                    masks[kept][2] |= (0xff * (distance >> 1 & 1)) << (8 * (from + (distance & 6)));
                    masks[kept][3] |= (0xff * (distance & 1)) << (8 * to);
                    from += 1;
                }
                to += 1;
            }
            kept += 1;
        }
        masks
    };
    let [result, by_four, by_two, by_one] = MASKS[usize::from(kept)];
    let step = |word: u64, arrived: u64, places: u32| word & !arrived | word << (8 * places) & arrived;
    step(step(step(packed, by_four, 4), by_two, 2), by_one, 1) & result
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
