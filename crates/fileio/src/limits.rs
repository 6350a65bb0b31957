use std::str::FromStr;

use crate::{Error, ErrorKind, Result};

/// How much a reader accepts. The defaults are far above real models.
///
/// Each check fails with [`ErrorKind::LimitExceeded`] and names the field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The bytes of one model, stored or decompressed. Default: 16 GiB.
    pub bytes: u64,
    /// How many times its stored size an input may grow to when unpacked. Growth up to
    /// [`FREE_EXPANSION`](Self::FREE_EXPANSION) is always accepted. Default: 200.
    pub expansion: u64,
    /// The objects in one table: shapes, surfaces, locations and so on. Default: 200 million.
    pub objects: u64,
    /// The depth of shapes within shapes, and the number of factors in a location. Default: 1,000.
    pub nesting: u64,
    /// The shapes that a full traversal meets, where each use of a shared shape counts. Default: 1 billion.
    pub uses: u64,
    /// The power of a datum in a location, whatever its sign. Default: 1 million.
    pub power: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            bytes: 16 << 30,
            expansion: 200,
            objects: 200_000_000,
            nesting: 1000,
            uses: 1_000_000_000,
            power: 1_000_000,
        }
    }
}

#[cold]
fn exceeded(name: &str, what: &str, value: u64, limit: u64) -> Error {
    Error::new(ErrorKind::LimitExceeded, format_args!("{what} is {value}, over the limit {name}={limit}"))
}

#[inline]
fn check(name: &str, what: &str, value: u64, limit: u64) -> Result<()> {
    if value <= limit { Ok(()) } else { Err(exceeded(name, what, value, limit)) }
}

impl Limits {
    /// No limits, for input that is trusted.
    pub const NONE: Self = Self {
        bytes: u64::MAX,
        expansion: u64::MAX,
        objects: u64::MAX,
        nesting: u64::MAX,
        uses: u64::MAX,
        power: u64::MAX,
    };

    /// The size that any input may unpack to, however small it is: 64 MiB.
    pub const FREE_EXPANSION: u64 = 64 << 20;

    /// Checks a size in bytes.
    #[doc(hidden)]
    pub fn check_bytes(&self, bytes: u64) -> Result<()> {
        check("bytes", "the size in bytes", bytes, self.bytes)
    }

    /// The most bytes that `stored` bytes may unpack to.
    #[doc(hidden)]
    pub fn expanded_size(&self, stored: u64) -> u64 {
        stored.saturating_mul(self.expansion).max(Self::FREE_EXPANSION).min(self.bytes)
    }

    /// Checks that `stored` bytes may unpack to `unpacked` bytes.
    #[doc(hidden)]
    pub fn check_expansion(&self, stored: u64, unpacked: u64) -> Result<()> {
        self.check_bytes(unpacked)?;
        let allowed = self.expanded_size(stored);
        if unpacked <= allowed {
            return Ok(());
        }
        let cause = format_args!(
            "{stored} bytes expand to more than {allowed}, over the limit expansion={}",
            self.expansion
        );
        Err(Error::new(ErrorKind::LimitExceeded, cause))
    }

    /// Checks the length of a table.
    #[doc(hidden)]
    pub fn check_objects(&self, count: u64) -> Result<()> {
        check("objects", "the number of objects", count, self.objects.min(i32::MAX as u64))
    }

    /// Checks a shape by its depth and by how many shapes a traversal of it meets.
    #[inline]
    #[doc(hidden)]
    pub fn check_shape(&self, depth: u32, uses: u32) -> Result<()> {
        check("nesting", "the depth of shapes within shapes", depth.into(), self.nesting)?;
        check(
            "uses",
            "the number of sub-shapes, with each use of a shared one counted,",
            uses.into(),
            self.uses,
        )
    }

    /// Checks a depth that is not that of a shape. `what` is the subject of the message.
    #[doc(hidden)]
    pub fn check_depth(&self, what: &str, depth: u64) -> Result<()> {
        check("nesting", what, depth, self.nesting)
    }

    /// Checks the number of factors in a location.
    #[doc(hidden)]
    pub fn check_factors(&self, count: u64) -> Result<()> {
        check("nesting", "the number of factors in a location", count, self.nesting)
    }

    /// Checks the power of a datum.
    #[doc(hidden)]
    pub fn check_power(&self, power: i32) -> Result<()> {
        // A power of i32::MAX may have saturated.
        check(
            "power",
            "the power of a location",
            power.unsigned_abs().into(),
            self.power.min(i32::MAX as u64 - 1),
        )
    }
}

/// Some text is not a list of [`Limits`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseLimitsError(String);

impl std::fmt::Display for ParseLimitsError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for ParseLimitsError {}

/// Reads changes to the defaults, such as `nesting=200000,uses=none`.
impl FromStr for Limits {
    type Err = ParseLimitsError;

    fn from_str(text: &str) -> Result<Self, ParseLimitsError> {
        let mut limits = Self::default();
        for setting in text.split(',') {
            let (name, value) = setting.split_once('=').unwrap_or((setting, ""));
            let field = match name.trim() {
                "bytes" => &mut limits.bytes,
                "expansion" => &mut limits.expansion,
                "objects" => &mut limits.objects,
                "nesting" => &mut limits.nesting,
                "uses" => &mut limits.uses,
                "power" => &mut limits.power,
                _ => {
                    let known = "bytes, expansion, objects, nesting, uses and power";
                    return Err(ParseLimitsError(format!("{name:?} is not one of {known}")));
                }
            };
            *field = match value.trim() {
                "none" => u64::MAX,
                number => number
                    .parse()
                    .map_err(|_| ParseLimitsError(format!("write {name}=NUMBER or {name}=none")))?,
            };
        }
        Ok(limits)
    }
}
