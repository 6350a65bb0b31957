//! Rows that can be changed and changed back, and lists that are threaded through them.

use std::ops::Index;

/// No row.
pub(crate) const NONE: u32 = u32::MAX;

/// Rows that only ever grow in number. While a batch is open, each change to an older row is noted, so it can be undone.
#[derive(Clone, Debug)]
pub(crate) struct Table<T> {
    rows: Vec<T>,
    /// The rows below this existed at the innermost mark.
    guarded: usize,
    journal: Vec<(u32, T)>,
}

/// A state that a [`Table`] can return to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    rows: usize,
    journal: usize,
    guarded: usize,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self { rows: Vec::new(), guarded: 0, journal: Vec::new() }
    }
}

impl<T> Index<u32> for Table<T> {
    type Output = T;

    #[inline]
    fn index(&self, row: u32) -> &T {
        &self.rows[row as usize]
    }
}

impl<T: Clone> Table<T> {
    pub(crate) fn len(&self) -> u32 {
        self.rows.len() as u32
    }

    pub(crate) fn reserve(&mut self, more: usize) {
        self.rows.reserve(more);
    }

    /// Leaves room for an eighth more, and for a few in a small table. That keeps the first edits from moving it.
    pub(crate) fn fit(&mut self) {
        let spare = self.rows.len() / 8 + 16;
        self.rows.shrink_to(2 * self.rows.len() + spare);
        self.rows.reserve_exact(spare);
    }

    #[inline]
    pub(crate) fn get(&self, row: u32) -> Option<&T> {
        self.rows.get(row as usize)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (u32, &T)> {
        (0..).zip(&self.rows)
    }

    #[inline]
    pub(crate) fn push(&mut self, value: T) -> u32 {
        assert!(self.len() < NONE, "a graph holds fewer than 2³² rows");
        self.rows.push(value);
        self.len() - 1
    }

    #[inline]
    pub(crate) fn edit(&mut self, row: u32) -> &mut T {
        if (row as usize) < self.guarded {
            self.journal.push((row, self.rows[row as usize].clone()));
        }
        &mut self.rows[row as usize]
    }

    pub(crate) fn mark(&mut self) -> Mark {
        Mark {
            rows: self.rows.len(),
            journal: self.journal.len(),
            guarded: std::mem::replace(&mut self.guarded, self.rows.len()),
        }
    }

    /// The older rows that have changed since `mark`, some perhaps more than once.
    pub(crate) fn changed_since(&self, mark: Mark) -> impl Iterator<Item = u32> {
        self.journal[mark.journal..].iter().map(|&(row, _)| row)
    }

    /// Keeps the changes since `mark`.
    pub(crate) fn release(&mut self, mark: Mark) {
        self.guarded = mark.guarded;
        if self.guarded == 0 {
            self.journal.clear();
        }
    }

    /// Undoes the changes since `mark`. Newer rows stay, so that their ids never fit another, and `kill` empties them.
    pub(crate) fn rewind(&mut self, mark: Mark, kill: impl FnMut(&mut T)) {
        for (row, old) in self.journal.drain(mark.journal..).rev() {
            self.rows[row as usize] = old;
        }
        self.rows[mark.rows..].iter_mut().for_each(kill);
        self.guarded = mark.guarded;
    }
}

/// The head of a list, in the row that owns it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Ends {
    pub(crate) first: u32,
    pub(crate) last: u32,
    pub(crate) len: u32,
}

/// The neighbours of a row in one list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Links {
    pub(crate) previous: u32,
    pub(crate) next: u32,
}

impl Links {
    pub(crate) const LOOSE: Self = Self { previous: NONE, next: NONE };
}

impl Ends {
    pub(crate) const EMPTY: Self = Self { first: NONE, last: NONE, len: 0 };

    #[inline]
    pub(crate) fn append<T: Clone>(
        &mut self,
        table: &mut Table<T>,
        row: u32,
        links: impl Fn(&mut T) -> &mut Links,
    ) {
        *links(table.edit(row)) = Links { previous: self.last, next: NONE };
        *if self.last == NONE { &mut self.first } else { &mut links(table.edit(self.last)).next } = row;
        (self.last, self.len) = (row, self.len + 1);
    }

    pub(crate) fn remove<T: Clone>(
        &mut self,
        table: &mut Table<T>,
        row: u32,
        links: impl Fn(&mut T) -> &mut Links,
    ) {
        let Links { previous, next } = std::mem::replace(links(table.edit(row)), Links::LOOSE);
        *if previous == NONE { &mut self.first } else { &mut links(table.edit(previous)).next } = next;
        *if next == NONE { &mut self.last } else { &mut links(table.edit(next)).previous } = previous;
        self.len -= 1;
    }

    #[inline]
    pub(crate) fn rows<T>(
        self,
        table: &Table<T>,
        links: fn(&T) -> Links,
    ) -> impl ExactSizeIterator<Item = u32> + Clone {
        let mut row = self.first;
        (0..self.len).map(move |_| {
            let next = links(&table[row]).next;
            std::mem::replace(&mut row, next)
        })
    }
}

/// Hands out serial numbers, and finds the row that has one.
#[derive(Clone, Debug)]
pub(crate) struct Serials {
    pub(crate) next: u64,
    /// Runs in order: a first serial number, its row, and how many rows follow it with the next numbers.
    runs: Vec<(u64, u32, u32)>,
}

impl Default for Serials {
    fn default() -> Self {
        Self { next: 1, runs: Vec::new() }
    }
}

impl Serials {
    /// The index of these rows. Fails with a number that two of them have.
    pub(crate) fn of(rows: impl Iterator<Item = (u32, u64)>, next: u64) -> Result<Self, u64> {
        let mut serials = Self { next, runs: Vec::new() };
        rows.for_each(|(row, serial)| serials.note(row, serial));
        serials.runs.sort_unstable();
        let repeated = serials.runs.windows(2).find(|pair| pair[0].0 + u64::from(pair[0].2) > pair[1].0);
        repeated.map(|pair| pair[1].0).map_or(Ok(serials), Err)
    }

    #[inline]
    fn note(&mut self, row: u32, serial: u64) {
        match self.runs.last_mut() {
            Some((first, start, count)) if *first + u64::from(*count) == serial && *start + *count == row => {
                *count += 1
            }
            _ => self.runs.push((serial, row, 1)),
        }
    }

    #[inline]
    pub(crate) fn assign(&mut self, row: u32) -> u64 {
        self.note(row, self.next);
        self.next += 1;
        self.next - 1
    }

    pub(crate) fn row(&self, serial: u64) -> Option<u32> {
        let (first, start, count) =
            self.runs[self.runs.partition_point(|run| run.0 <= serial).checked_sub(1)?];
        (serial - first < count.into()).then(|| start + (serial - first) as u32)
    }
}
