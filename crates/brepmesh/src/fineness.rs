//! How fine the mesh of each face and edge must be.

use crate::topology::Topology;

/// The most that a segment may turn, in radians, whatever the options say. A circle thus keeps at least 7 segments.
pub(crate) const MAX_ANGLE: f64 = 1.0;

/// The angle is relaxed where it would make segments shorter than this share of the linear deflection. Tuned.
const SHORTEST_SEGMENT_SHARE: f64 = 0.1;

/// The linear and the angular deflection.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fineness {
    pub(crate) linear: f64,
    pub(crate) angle: f64,
}

impl Fineness {
    /// The angle for a bend of `radius`. What is far smaller than the linear deflection is not worth fine steps.
    pub(crate) fn angle_at(self, radius: f64) -> f64 {
        (SHORTEST_SEGMENT_SHARE * self.linear / radius).min(MAX_ANGLE).max(self.angle)
    }

    /// The same angle, with the linear deflection multiplied by `factor`.
    pub(crate) fn times(self, factor: f64) -> Self {
        Self { linear: self.linear * factor, ..self }
    }
}

/// The fineness that each payload is to get, in its own coordinates.
pub(crate) struct Targets<'a> {
    topology: &'a Topology<'a>,
    /// What is asked for, in the coordinates of the whole shape.
    pub(crate) overall: Fineness,
    /// By how many times each payload is to be finer than that.
    pub(crate) divisors: Vec<f64>,
}

impl<'a> Targets<'a> {
    pub(crate) fn new(topology: &'a Topology<'a>, overall: Fineness) -> Self {
        Self { topology, overall, divisors: vec![1.0; topology.payload_count()] }
    }

    pub(crate) fn of(&self, payload: usize) -> Fineness {
        let divisor = self.divisors[payload];
        Fineness {
            linear: self.overall.linear / (self.topology.scale(payload) * divisor),
            // The sag of a chord goes with the square of the angle that it spans.
            angle: self.overall.angle / divisor.sqrt(),
        }
    }
}
