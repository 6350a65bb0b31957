//! What is known of a face before its edges are divided.

use brepalgo::{Boundary, CurveOnFace, FaceSurface, MeasureError};
use topods::Shape;

use super::grid::Grid;
use crate::domain::{runs_far_beyond, uv_ranges};
use crate::fineness::Fineness;
use crate::report::FailureKind;

pub(crate) struct PreparedFace<'a> {
    pub(super) shape: &'a Shape,
    pub(super) surface: FaceSurface<'a>,
    pub(super) grid: Grid,
    pub(super) fineness: Fineness,
    is_polygon: bool,
}

impl<'a> PreparedFace<'a> {
    /// `shape` is forward and has no location.
    pub(crate) fn new(shape: &'a Shape, fineness: Fineness) -> Result<Self, FailureKind> {
        let surface = FaceSurface::new(shape).ok_or(FailureKind::NoSurface)?;
        let boundary = boundary_of(shape)?;
        let ranges = uv_ranges(pcurves(&boundary));
        if !ranges.iter().all(|range| range.is_bounded()) {
            return Err(FailureKind::Unbounded);
        }
        if runs_far_beyond(&surface, ranges) {
            return Err(FailureKind::BoundaryBeyondSurface);
        }
        let grid = Grid::new(&surface, ranges, fineness);
        if grid.is_too_long() {
            return Err(FailureKind::TooLong);
        }
        let is_polygon = grid.is_flat() && pcurves(&boundary).all(CurveOnFace::is_straight);
        Ok(Self { shape, surface, grid, fineness, is_polygon })
    }

    /// It is found anew each time, so that the boundaries of all the faces are never in memory at once.
    pub(super) fn boundary(&self) -> Result<Boundary<'a>, FailureKind> {
        boundary_of(self.shape)
    }

    /// The inner nodes of its whole grid. That overstates the need of a face that fills little of its ranges.
    pub(crate) fn demand(&self) -> f64 {
        self.grid.demand()
    }

    /// Whether it is flat and has straight sides, so that its mesh is exact.
    pub(super) fn is_polygon(&self) -> bool {
        self.is_polygon
    }
}

fn boundary_of(face: &Shape) -> Result<Boundary<'_>, FailureKind> {
    Boundary::new(face).map_err(|error| match error {
        MeasureError::Unbounded(_) => FailureKind::Unbounded,
        _ => FailureKind::NoCurveOnSurface,
    })
}

fn pcurves<'a>(boundary: &'a Boundary<'a>) -> impl Iterator<Item = &'a CurveOnFace<'a>> {
    boundary.loops().iter().flat_map(|boundary_loop| &boundary_loop.curves).map(|(pcurve, _)| pcurve)
}
