//! A message as columns: every number goes to the column of its place in the tree of pointers.
//!
//! Both directions walk the tree depth first and number the columns in the order of their first use.

use ahash::AHashMap;
use fileio::Result;

use super::damaged;
use super::streams::{bit_length, cut_off};
use crate::wire::Budget;

// What a pointer leads to.
const NULL: u64 = 0;
const STRUCT: u64 = 1;
/// Plus the size of the elements, as Cap'n Proto codes it.
const LIST: u64 = 2;
const POINTERS: u64 = 6;
const STRUCTS: u64 = 7;
const ELEMENT_BITS: [u64; 6] = [0, 1, 8, 16, 32, 64];
const MAX_DEPTH: usize = 100;

// The parts of a place. Data word i is `DATA + 2i`, and pointer i leads to the place `DATA + 2i + 1`.
const KINDS: u64 = 0;
const SIZES: u64 = 1;
const LENGTHS: u64 = 2;
const KEYS: u64 = 3;
const VARIANTS: u64 = 4;
/// Plus the size of the elements.
const ELEMENTS: u64 = 5;
const DATA: u64 = 12;

/// Numbers the places of a tree, and the columns at them.
#[derive(Default)]
struct Places {
    /// By place and part: 1 more than the number of a column, or the number of a place.
    parts: Vec<Vec<usize>>,
    variants: AHashMap<(usize, u64), usize>,
    columns: usize,
}

impl Places {
    fn new() -> Self {
        Self { parts: vec![Vec::new()], ..Self::default() }
    }

    #[inline]
    fn part(&mut self, place: usize, part: u64) -> &mut usize {
        let parts = &mut self.parts[place];
        if parts.len() <= part as usize {
            parts.resize(part as usize + 1, 0);
        }
        &mut parts[part as usize]
    }

    #[inline]
    fn column(&mut self, place: usize, part: u64) -> usize {
        if *self.part(place, part) == 0 {
            self.columns += 1;
            *self.part(place, part) = self.columns;
        }
        *self.part(place, part) - 1
    }

    #[inline]
    fn below(&mut self, place: usize, pointer: u64) -> usize {
        if *self.part(place, DATA + 2 * pointer + 1) == 0 {
            *self.part(place, DATA + 2 * pointer + 1) = self.parts.len();
            self.parts.push(Vec::new());
        }
        *self.part(place, DATA + 2 * pointer + 1)
    }

    #[inline]
    fn variant(&mut self, place: usize, variant: u64) -> usize {
        *self.variants.entry((place, variant)).or_insert_with(|| {
            self.parts.push(Vec::new());
            self.parts.len() - 1
        })
    }
}

/// The numbers of data words and of pointers in a struct, from the upper half of a pointer to it.
fn sizes(upper: u64) -> (usize, usize) {
    (upper as u16 as usize, (upper >> 16) as u16 as usize)
}

/// The word and the shift of the 16 bits that `key`, which is not 0, names.
fn key_position(key: u64) -> (usize, u64) {
    ((key as usize - 1) / 4, (key - 1) % 4 * 16)
}

pub(super) struct Column {
    pub(super) values: Vec<u64>,
    /// Whether the values are whole words.
    pub(super) is_wide: bool,
}

struct Splitter<'a> {
    words: &'a [u64],
    places: Places,
    columns: Vec<Column>,
    records: u64,
}

/// The columns of a message that we built, and the number of structs in its lists.
pub(super) fn split(segment: &[u64]) -> (Vec<Column>, u64) {
    let mut splitter = Splitter { words: segment, places: Places::new(), columns: Vec::new(), records: 0 };
    splitter.pointer(0, 0);
    (splitter.columns, splitter.records)
}

impl Splitter<'_> {
    #[inline]
    fn column(&mut self, place: usize, part: u64) -> &mut Vec<u64> {
        let column = self.places.column(place, part);
        if column == self.columns.len() {
            self.columns.push(Column { values: Vec::new(), is_wide: part >= DATA || part == ELEMENTS + 5 });
        }
        &mut self.columns[column].values
    }

    fn pointer(&mut self, place: usize, at: usize) {
        let word = self.words[at];
        let (target, upper) = ((at + 1).wrapping_add_signed((word as i32 >> 2) as isize), word >> 32);
        let (size, length) = (upper & 7, upper >> 3);
        self.column(place, KINDS).push(if word == 0 {
            NULL
        } else if word & 3 == 0 {
            STRUCT
        } else {
            LIST + size
        });
        if word == 0 {
        } else if word & 3 == 0 {
            self.column(place, SIZES).push(upper);
            self.fields(place, target, sizes(upper), 0);
        } else if size == STRUCTS {
            self.structs(place, target);
        } else if size == POINTERS {
            self.column(place, LENGTHS).push(length);
            let below = self.places.below(place, 0);
            (0..length as usize).for_each(|index| self.pointer(below, target + index));
        } else {
            self.column(place, LENGTHS).push(length);
            let (bits, words) = (ELEMENT_BITS[size as usize], &self.words[target..]);
            let element = |index: u64| {
                words[(index * bits / 64) as usize] >> (index * bits % 64) & u64::MAX >> (64 - bits)
            };
            self.column(place, ELEMENTS + size).extend((0..if bits == 0 { 0 } else { length }).map(element));
        }
    }

    fn structs(&mut self, place: usize, tag: usize) {
        let (count, upper) = ((self.words[tag] as u32 >> 2) as usize, self.words[tag] >> 32);
        let (data, pointers) = sizes(upper);
        let key = best_key(&self.words[tag + 1..][..count * (data + pointers)], data + pointers, data);
        for (part, value) in [(LENGTHS, count as u64), (SIZES, upper), (KEYS, key)] {
            self.column(place, part).push(value);
        }
        self.records += count as u64;
        for start in (0..count).map(|index| tag + 1 + index * (data + pointers)) {
            let mut own = place;
            if key > 0 {
                let (word, shift) = key_position(key);
                let variant = self.words[start + word] >> shift & 0xffff;
                self.column(place, VARIANTS).push(variant);
                own = self.places.variant(place, variant);
            }
            self.fields(own, start, (data, pointers), key);
        }
    }

    #[inline]
    fn fields(&mut self, place: usize, start: usize, (data, pointers): (usize, usize), key: u64) {
        let (key_word, shift) = if key > 0 { key_position(key) } else { (usize::MAX, 0) };
        for index in 0..data {
            let word = self.words[start + index] & !(if index == key_word { 0xffff << shift } else { 0 });
            self.column(place, DATA + 2 * index as u64).push(word);
        }
        for index in 0..pointers {
            let below = self.places.below(place, index as u64);
            self.pointer(below, start + data + index);
        }
    }
}

/// Finds the 16 bits that tell the variants of a union apart: those that best predict which fields are empty.
/// The result is 1 more than their position in units of 16 bits, or 0 if no choice helps.
fn best_key(words: &[u64], size: usize, data: usize) -> u64 {
    const VARIANTS: usize = 16;
    if data < 2 || words.len() < 16 * size {
        return 0;
    }
    let sample: Vec<&[u64]> = words.chunks(size).step_by(words.len() / size / 1024 * 2 + 1).collect();
    let class = |word: u64| {
        if word >> 52 != 0 { 4 } else { usize::from(word as u32 != 0) + 2 * usize::from(word >> 32 != 0) }
    };
    let surprise = |&key: &u64| {
        let mut counts = vec![[0_u64; 5]; VARIANTS * size];
        for record in &sample {
            let variant = if key > 0 {
                let (word, shift) = key_position(key);
                record[word] >> shift & 0xffff
            } else {
                0
            };
            if variant >= VARIANTS as u64 {
                return u64::MAX;
            }
            record
                .iter()
                .enumerate()
                .for_each(|(at, &word)| counts[variant as usize * size + at][class(word)] += 1);
        }
        let bits = |counts: &[u64; 5]| {
            counts
                .iter()
                .map(|&count| {
                    count * u64::from(bit_length(counts.iter().sum::<u64>().pow(2) / count.max(1).pow(2)))
                })
                .sum::<u64>()
        };
        counts.iter().map(bits).sum()
    };
    (0..=4 * data as u64).min_by_key(surprise).unwrap_or(0)
}

struct Joiner<'a> {
    columns: Vec<&'a [u64]>,
    places: Places,
    /// The segment table, and then the segment.
    words: Vec<u64>,
    budget: &'a Budget,
    /// The words that have been paid for.
    paid: usize,
}

/// The message that `columns` stand for, with its segment table.
pub(super) fn join(columns: &[Vec<u64>], budget: &Budget) -> Result<Vec<u64>> {
    let columns = columns.iter().map(Vec::as_slice).collect();
    let mut joiner = Joiner { columns, places: Places::new(), words: vec![0; 2], budget, paid: 2 };
    joiner.pointer(0, 1, 0)?;
    joiner.words[0] = (joiner.words.len() as u64 - 1) << 32;
    budget.spend(8 * (joiner.words.len() - joiner.paid) as u64).map(|()| joiner.words)
}

impl<'a> Joiner<'a> {
    #[inline]
    fn take(&mut self, place: usize, part: u64, count: usize) -> Result<&'a [u64]> {
        let column = self.places.column(place, part);
        self.columns.get_mut(column).and_then(|values| values.split_off(..count)).ok_or_else(cut_off)
    }

    #[inline]
    fn next(&mut self, place: usize, part: u64) -> Result<u64> {
        Ok(self.take(place, part, 1)?[0])
    }

    fn length(&mut self, place: usize) -> Result<u64> {
        Some(self.next(place, LENGTHS)?)
            .filter(|&length| length < 1 << 29)
            .ok_or_else(|| damaged("a list is too long"))
    }

    /// Appends `count` words, makes the word `at` point to them, and returns their position.
    fn allocate(&mut self, at: usize, count: u64, pointer: u64) -> Result<usize> {
        let start = self.words.len();
        let unpaid = (start - self.paid) as u64 + count;
        if unpaid > 4096 {
            self.budget.spend(unpaid.saturating_mul(8))?;
            self.paid += unpaid as usize;
        }
        if start as u64 + count >= 1 << 29 {
            return Err(damaged("the message is too long"));
        }
        // An empty struct points at itself, since an offset of 0 would make it null.
        let offset = if pointer == 0 { 0xffff_fffc } else { ((start - at - 1) as u64) << 2 };
        self.words[at] = pointer | offset;
        self.words.resize(start + count as usize, 0);
        Ok(start)
    }

    fn pointer(&mut self, place: usize, at: usize, depth: usize) -> Result<()> {
        let size = match self.next(place, KINDS)? {
            NULL => return Ok(()),
            _ if depth > MAX_DEPTH => return Err(damaged("pointers are nested too deeply")),
            STRUCT => {
                let upper = self.next(place, SIZES)? & 0xffff_ffff;
                let (data, pointers) = sizes(upper);
                let start = self.allocate(at, (data + pointers) as u64, upper << 32)?;
                return self.fields(place, start, (data, pointers), depth);
            }
            list @ LIST..=9 => list - LIST,
            _ => return Err(damaged("a pointer is of an unknown kind")),
        };
        let length = self.length(place)?;
        let pointer = |length: u64| 1 | size << 32 | length << 35;
        match size {
            STRUCTS => {
                let (upper, key) = (self.next(place, SIZES)? & 0xffff_ffff, self.next(place, KEYS)?);
                let (data, pointers) = sizes(upper);
                if key > 4 * data as u64 {
                    return Err(damaged("a key lies outside its struct"));
                }
                let words = length * (data + pointers) as u64;
                let tag = self.allocate(at, words + 1, pointer(words))?;
                self.words[tag] = length << 2 | upper << 32;
                for start in (tag + 1..self.words.len()).step_by((data + pointers).max(1)) {
                    let variant = (key > 0)
                        .then(|| self.next(place, VARIANTS))
                        .transpose()?
                        .map(|variant| variant & 0xffff);
                    let own = variant.map_or(place, |variant| self.places.variant(place, variant));
                    self.fields(own, start, (data, pointers), depth)?;
                    if let Some(variant) = variant {
                        let (word, shift) = key_position(key);
                        self.words[start + word] |= variant << shift;
                    }
                }
            }
            POINTERS => {
                let (start, below) =
                    (self.allocate(at, length, pointer(length))?, self.places.below(place, 0));
                (0..length as usize).try_for_each(|index| self.pointer(below, start + index, depth + 1))?;
            }
            _ => {
                let bits = ELEMENT_BITS[size as usize];
                let elements =
                    self.take(place, ELEMENTS + size, if bits == 0 { 0 } else { length as usize })?;
                let start = self.allocate(at, (length * bits).div_ceil(64), pointer(length))?;
                for (word, group) in
                    self.words[start..].iter_mut().zip(elements.chunks((64 / bits.max(1)) as usize))
                {
                    *word =
                        (0..).zip(group).fold(0, |word, (index, element)| word | element << (index * bits));
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn fields(
        &mut self,
        place: usize,
        start: usize,
        (data, pointers): (usize, usize),
        depth: usize,
    ) -> Result<()> {
        for index in 0..data {
            self.words[start + index] = self.next(place, DATA + 2 * index as u64)?;
        }
        for index in 0..pointers {
            let below = self.places.below(place, index as u64);
            self.pointer(below, start + data + index, depth + 1)?;
        }
        Ok(())
    }
}
