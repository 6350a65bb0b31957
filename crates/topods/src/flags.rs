use std::fmt;

/// One of the eight flags of a payload. They are what an algorithm last recorded; nothing derives them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Flag {
    /// The shape has not been put into another.
    Free,
    /// The shape changed since it was last checked.
    Modified,
    /// The shape was checked.
    Checked,
    /// The shape has two sides.
    Orientable,
    /// The shape has no boundary.
    Closed,
    /// The shape is unbounded.
    Infinite,
    /// The shape is convex.
    Convex,
    /// OCCT must not edit the shape's geometry. BRep files do not store it.
    Locked,
}

impl Flag {
    /// Every flag, in OCCT's order.
    pub const ALL: [Self; 8] = [
        Self::Free,
        Self::Modified,
        Self::Checked,
        Self::Orientable,
        Self::Closed,
        Self::Infinite,
        Self::Convex,
        Self::Locked,
    ];

    const fn bit(self) -> u8 {
        1 << self as u8
    }
}

/// A set of [`Flag`]s.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Flags(u8);

impl Flags {
    /// Exactly these flags: bit i stands for `Flag::ALL[i]`.
    pub const fn from_bits(bits: u8) -> Self {
        Self(bits)
    }

    /// The flags as bits: bit i stands for `Flag::ALL[i]`.
    pub const fn bits(self) -> u8 {
        self.0
    }

    /// Whether `flag` is set.
    pub const fn contains(self, flag: Flag) -> bool {
        self.0 & flag.bit() != 0
    }

    /// The set with `flag` set or cleared. Setting [`Modified`](Flag::Modified) clears [`Checked`](Flag::Checked).
    pub const fn with(self, flag: Flag, on: bool) -> Self {
        match (flag, on) {
            (Flag::Modified, true) => Self((self.0 | flag.bit()) & !Flag::Checked.bit()),
            (_, true) => Self(self.0 | flag.bit()),
            (_, false) => Self(self.0 & !flag.bit()),
        }
    }

    /// The flags that are set.
    pub fn iter(self) -> impl Iterator<Item = Flag> {
        Flag::ALL.into_iter().filter(move |&flag| self.contains(flag))
    }
}

/// Exactly the given flags, in whatever order they come.
impl FromIterator<Flag> for Flags {
    fn from_iter<I: IntoIterator<Item = Flag>>(flags: I) -> Self {
        Self(flags.into_iter().fold(0, |bits, flag| bits | flag.bit()))
    }
}

impl fmt::Debug for Flags {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}
