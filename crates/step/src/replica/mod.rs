//! The replica: what ODE needs, beside the geometry of a STEP file, to get back the very model that it wrote.
//!
//! STEP has no compounds, no degenerate edges, no tolerance or range for an edge, no order of elements, and no way to
//! use one face at two locations. A reader must find those anew, and its result is then the same shape, but neither
//! element for element nor to six digits. So the writer lists the model's topology, UIDs and labels as JSON, in an
//! [annex](part21::annex) that other programs take for a comment. Its points, curves and surfaces are the file's own
//! entities, which it names by their numbers.
//!
//! The annex is sealed, and a file that was changed in any way is read like any other. This module has the records,
//! whose keys are short because there is one record for each element.

mod record;
mod restore;

use brepgraph::{Identities, Item, Value};
use geom2d::{Circle, Curve, Ellipse, Hyperbola, Line, Parabola};
use gp::{Direction, Frame2, GeometryError, Handedness, Point, Vector, precision};
use serde::{Deserialize, Serialize};

pub(crate) use self::record::{FaceTrace, Recorder};
pub(crate) use self::restore::restore;
use crate::conversion::{ParameterMap, SurfaceChanges};

/// The title of the annex. A change to the records that an older reader would get wrong needs a new number.
pub(crate) const TITLE: &str = "ODE replica 1";

type Rows = [[f64; 4]; 3];

#[derive(Serialize, Deserialize)]
struct Replica {
    /// They are numbered from 1, and 0 is the identity.
    locations: Vec<LocationRecord>,
    /// They are numbered from 1, and 0 is in place and in millimetres.
    placements: Vec<Placement>,
    /// Each comes after its children.
    shapes: Vec<ShapeRecord>,
    root: Option<Use>,
    identities: Identities,
    labels: Vec<LabelRecord>,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum LocationRecord {
    Datum(Rows),
    /// The number and the power of each datum.
    Product(Vec<(u32, i32)>),
}

/// How the file's geometry of an element differs from the model's.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
struct Placement {
    /// What it was moved by.
    rows: Rows,
    /// The unit that it is in, in millimetres.
    unit: f64,
}

/// The index of a shape, the number of its location, and its orientation.
type Use = (u32, u32, u8);

#[derive(Serialize, Deserialize)]
struct ShapeRecord {
    #[serde(rename = "k")]
    kind: u8,
    #[serde(rename = "f")]
    flags: u8,
    #[serde(rename = "c", default, skip_serializing_if = "Vec::is_empty")]
    children: Vec<Use>,
    /// The entity of its point, curve or surface.
    #[serde(rename = "g", default, skip_serializing_if = "Option::is_none")]
    geometry: Option<u64>,
    /// The point of a vertex that the file does not have, as that of a loose edge.
    #[serde(rename = "v", default, skip_serializing_if = "Option::is_none")]
    point: Option<[f64; 3]>,
    #[serde(rename = "p", default, skip_serializing_if = "is_default")]
    placement: u32,
    /// That of its curve or surface.
    #[serde(rename = "l", default, skip_serializing_if = "is_default")]
    location: u32,
    #[serde(rename = "t", default = "usual_tolerance", skip_serializing_if = "is_usual_tolerance")]
    tolerance: f64,
    /// That of an edge's curve.
    #[serde(rename = "r", default, skip_serializing_if = "Option::is_none")]
    range: Option<[f64; 2]>,
    /// Some of the bits below.
    #[serde(rename = "m", default, skip_serializing_if = "is_default")]
    marks: u8,
    #[serde(rename = "s", default, skip_serializing_if = "Option::is_none")]
    face: Option<FaceRecord>,
}

const DEGENERATE: u8 = 1;
const NOT_SAME_PARAMETER: u8 = 2;
const NOT_SAME_RANGE: u8 = 4;
const BEZIER_CURVE: u8 = 8;
const NATURAL_RESTRICTION: u8 = 16;

#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct FaceRecord {
    #[serde(rename = "c", skip_serializing_if = "is_default")]
    changes: SurfaceChanges,
    /// From the parameters of the file to the face's, if it has a B-spline among its `pcurves`.
    #[serde(rename = "m", skip_serializing_if = "is_default")]
    map: ParameterMap,
    /// The ranges of u and v, if they bound the face.
    #[serde(rename = "r", skip_serializing_if = "Option::is_none")]
    trim: Option<[[f64; 2]; 2]>,
    /// One for each use of an edge, in the order of the wires, or none at all.
    #[serde(rename = "p", skip_serializing_if = "Vec::is_empty")]
    pcurves: Vec<Option<Pcurve>>,
}

/// The curve of an edge in the parameters of a face.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Pcurve {
    #[serde(rename = "c")]
    pub(crate) path: Path,
    /// Its range, unless that is the one of the edge's curve in space.
    #[serde(rename = "r", default, skip_serializing_if = "Option::is_none")]
    pub(crate) range: Option<[f64; 2]>,
}

/// STEP has no left-handed conics, and scales the parameters of a line, so only a B-spline is taken from the file.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub(crate) enum Path {
    /// The number of its entity.
    Spline(u64),
    /// Its origin and its direction.
    Line([f64; 4]),
    Conic(Conic),
}

impl Path {
    pub(crate) fn line(line: &Line) -> Self {
        let (origin, direction) = (line.origin(), line.direction());
        Self::Line([origin[0], origin[1], direction[0], direction[1]])
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Conic {
    origin: [f64; 2],
    x: [f64; 2],
    left: bool,
    size: ConicSize,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum ConicSize {
    Circle(f64),
    Ellipse(f64, f64),
    Parabola(f64),
    Hyperbola(f64, f64),
}

impl Conic {
    /// `None` if `curve` is no conic.
    pub(crate) fn of(curve: &Curve) -> Option<Self> {
        let (frame, size) = match curve {
            Curve::Circle(circle) => (circle.frame(), ConicSize::Circle(circle.radius())),
            Curve::Ellipse(ellipse) => {
                (ellipse.frame(), ConicSize::Ellipse(ellipse.major_radius(), ellipse.minor_radius()))
            }
            Curve::Parabola(parabola) => (parabola.frame(), ConicSize::Parabola(parabola.focal_length())),
            Curve::Hyperbola(hyperbola) => {
                (hyperbola.frame(), ConicSize::Hyperbola(hyperbola.major_radius(), hyperbola.minor_radius()))
            }
            _ => return None,
        };
        Some(Self {
            origin: frame.origin().0,
            x: frame.x_direction().0,
            left: frame.handedness().is_left(),
            size,
        })
    }

    fn to_curve(&self) -> Result<Curve, GeometryError> {
        let frame =
            Frame2::new(Point(self.origin), Direction::new(Vector(self.x))?, Handedness::left_if(self.left))?;
        Ok(match self.size {
            ConicSize::Circle(radius) => Circle::new(frame, radius)?.into(),
            ConicSize::Ellipse(major, minor) => Ellipse::new(frame, major, minor)?.into(),
            ConicSize::Parabola(focal_length) => Parabola::new(frame, focal_length)?.into(),
            ConicSize::Hyperbola(major, minor) => Hyperbola::new(frame, major, minor)?.into(),
        })
    }
}

/// A value of a layer, and all that have it.
#[derive(Serialize, Deserialize)]
struct LabelRecord {
    layer: String,
    value: Value,
    items: Vec<Item>,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

fn usual_tolerance() -> f64 {
    precision::LINEAR
}

fn is_usual_tolerance(tolerance: &f64) -> bool {
    *tolerance == precision::LINEAR
}
