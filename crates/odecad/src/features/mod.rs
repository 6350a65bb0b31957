//! A model as arrays for machine learning: a graph whose nodes are faces and whose links are edges, with a grid of
//! samples on each.
//!
//! The grids are those that UV-Net takes (Jayaraman and others, CVPR 2021). A face is sampled evenly over the box
//! around it in its surface's parameters, and a mask tells which samples its border cuts away. An edge is sampled
//! evenly in its curve's parameter. `faces` and `edges` make the rows, each in parallel and straight into its place.

mod convexity;
mod edges;
mod faces;

use std::ops::RangeInclusive;

use fileio::{Error, ErrorKind, Limits, Monitor, Result};
use topods::{Shape, ShapeKind};

pub use self::convexity::Convexity;
pub use self::edges::{EdgeFeatures, Link};
pub use self::faces::FaceFeatures;
use crate::model::Model;

/// A grid needs both its ends. The upper bound is far above the 10 to 64 that networks take.
const SAMPLE_COUNTS: RangeInclusive<usize> = 2..=1024;

/// What UV-Net was trained with.
const USUAL_SAMPLES: usize = 10;

/// How to sample a model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FeatureOptions {
    /// How many samples a face has along u and along v, each from 2 to 1,024. Default: 10 by 10.
    pub face_samples: [usize; 2],
    /// How many samples an edge has, from 2 to 1,024. Default: 10.
    pub edge_samples: usize,
    /// An edge is smooth if the normals of its faces differ by no more than this on average, in radians. Default: 5°.
    pub smooth_angle: f64,
    /// Progress and cancellation.
    pub monitor: Monitor,
}

impl Default for FeatureOptions {
    fn default() -> Self {
        Self {
            face_samples: [USUAL_SAMPLES; 2],
            edge_samples: USUAL_SAMPLES,
            smooth_angle: 5_f64.to_radians(),
            monitor: Monitor::default(),
        }
    }
}

impl FeatureOptions {
    fn check(&self) -> Result<()> {
        let refuse = |cause: String| Err(Error::new(ErrorKind::InvalidArgument, cause));
        for count in self.face_samples.into_iter().chain([self.edge_samples]) {
            if !SAMPLE_COUNTS.contains(&count) {
                return refuse(format!("the number of samples is {count}, but must be from 2 to 1024"));
            }
        }
        if !(0.0..=std::f64::consts::PI).contains(&self.smooth_angle) {
            return refuse(format!("the smooth angle is {}, but must be from 0 to π", self.smooth_angle));
        }
        Ok(())
    }
}

/// The faces and the edges of a model, hidden or not, in the order of their numbers. So the index 6 means `Face7`.
///
/// All is in the model's coordinates, and every number is finite.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Features {
    /// A row for each face.
    pub faces: Vec<FaceFeatures>,
    /// For each face, for each u and then for each v: the point, the normal that points out of the material, and 1 if
    /// the sample is in the face or on its border, or else 0. The normal is 0 where the surface has none.
    pub face_grids: Vec<[f32; 7]>,
    /// A row for each edge.
    pub edges: Vec<EdgeFeatures>,
    /// For each edge, from its start to its end: the point and the unit tangent. That is 0 where there is none.
    pub edge_grids: Vec<[f32; 6]>,
    /// Two links, one each way, for each edge between two different faces. Faces may be linked more than once.
    pub links: Vec<Link>,
    /// For each link, the grid of its edge in the direction that has the link's source on its left.
    pub link_grids: Vec<[f32; 6]>,
    /// The faces and edges that could not be sampled or measured, and have zeros instead.
    pub warnings: Vec<String>,
}

impl Model {
    /// Its face adjacency, the types and sizes of its faces and edges, and grids of samples on them.
    ///
    /// ```
    /// let block = odecad::open(testkit::fixture("occt/box.brep"))?.features()?;
    /// assert_eq!((block.faces.len(), block.face_grids.len(), block.links.len()), (6, 600, 24));
    /// assert!(block.edges.iter().all(|edge| edge.convexity == odecad::Convexity::Convex));
    /// # Ok::<(), odecad::Error>(())
    /// ```
    ///
    /// # Errors
    /// The model was read without its geometry, or the arrays would be larger than [`Limits::bytes`] is by default.
    pub fn features(&self) -> Result<Features> {
        self.features_with(&FeatureOptions::default())
    }

    /// The same, with options.
    pub fn features_with(&self, options: &FeatureOptions) -> Result<Features> {
        options.check()?;
        let Some((_, numbering)) = self.exact_shape()?.zip(self.numbering()) else {
            return Ok(Features::default());
        };
        let faces = Vec::from_iter(numbering.of_kind(ShapeKind::Face).iter());
        let mut features = Features::default();
        faces::sample(&faces, options, &mut features)
            .and_then(|()| edges::sample(numbering.of_kind(ShapeKind::Edge), &faces, options, &mut features))
            .map_err(|error| self.blame(error))?;
        Ok(features)
    }
}

/// A row of the result, and why a part of it is zeros.
struct Sampled<Row> {
    row: Row,
    fault: Option<String>,
}

/// The rows. Their faults go to `warnings`.
fn rows_of<Row>(sampled: Vec<Sampled<Row>>, shapes: &[&Shape], warnings: &mut Vec<String>) -> Vec<Row> {
    let mut rows = Vec::with_capacity(sampled.len());
    for (index, Sampled { row, fault }) in sampled.into_iter().enumerate() {
        if let Some(fault) = fault {
            let number = toptools::Element { kind: shapes[index].kind(), index };
            warnings.push(format!("{number} has zeros among its features: {fault}"));
        }
        rows.push(row);
    }
    rows
}

/// Room for `rows` grids of `samples` each.
fn zeroed_grids<const CHANNELS: usize>(rows: usize, samples: usize) -> Result<Vec<[f32; CHANNELS]>> {
    let bytes = (rows as u64).saturating_mul((samples * size_of::<[f32; CHANNELS]>()) as u64);
    let mut grids = Vec::new();
    if bytes > Limits::default().bytes || grids.try_reserve_exact(rows.saturating_mul(samples)).is_err() {
        let cause = format_args!("the grids would take {bytes} bytes; ask for fewer samples");
        return Err(Error::new(ErrorKind::LimitExceeded, cause));
    }
    grids.resize(rows * samples, [0.0; CHANNELS]);
    Ok(grids)
}

/// Clears a grid that has a number which is not finite, and says so.
fn clear_unless_finite<const CHANNELS: usize>(grid: &mut [[f32; CHANNELS]]) -> Result<(), String> {
    if grid.as_flattened().iter().all(|number| number.is_finite()) {
        return Ok(());
    }
    grid.fill([0.0; CHANNELS]);
    Err("its coordinates are too large for 32 bits".into())
}
