//! A checksum that tells whether directed sides cancel in pairs, with no table of them.
//!
//! Each point gets a hash, its *mark*. A side gets a number from its two marks that changes its sign with the side's
//! direction, and these numbers are added up modulo 2⁶⁴.

use ahash::RandomState;
use gp::Point3;

/// The bits of a point's coordinates.
pub(crate) type PointKey = [u64; 3];

pub(crate) fn point_key(point: Point3) -> PointKey {
    // Adding zero turns -0 into 0.
    point.0.map(|coordinate| (coordinate + 0.0).to_bits())
}

/// Sums directed sides so that a side and its reverse cancel. The sum of a closed mesh is zero, and that of any other
/// is zero only by a chance of about 2⁻⁶⁴.
pub(crate) struct SideSum(RandomState);

impl SideSum {
    pub(crate) fn new() -> Self {
        Self(RandomState::with_seeds(1, 2, 3, 4))
    }

    /// The number that stands for a point.
    fn mark(&self, point: Point3) -> u64 {
        self.0.hash_one(point_key(point))
    }

    /// The number of the side between two marks. Any rotation that is not a multiple of 32 makes it depend on both.
    fn side(from: u64, to: u64) -> u64 {
        const ROTATION: u32 = 23;
        from.wrapping_mul(to.rotate_left(ROTATION)).wrapping_sub(to.wrapping_mul(from.rotate_left(ROTATION)))
    }

    /// The sum over the segments of a polyline.
    pub(crate) fn of_polyline(&self, points: &[Point3]) -> u64 {
        let sides = points.windows(2).map(|pair| Self::side(self.mark(pair[0]), self.mark(pair[1])));
        sides.fold(0, u64::wrapping_add)
    }

    /// The sum over the sides of `triangles`.
    pub(crate) fn of_triangles(&self, nodes: &[Point3], triangles: impl Iterator<Item = [u32; 3]>) -> u64 {
        let marks: Vec<u64> = nodes.iter().map(|&node| self.mark(node)).collect();
        let mut sum = 0_u64;
        for corners in triangles {
            let [a, b, c] = corners.map(|node| marks[node as usize]);
            sum = sum
                .wrapping_add(Self::side(a, b))
                .wrapping_add(Self::side(b, c))
                .wrapping_add(Self::side(c, a));
        }
        sum
    }
}
