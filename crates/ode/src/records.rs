//! Topology as it is stored, in either encoding: plain numbers, with references in place of handles.
//!
//! The serde attributes give these types their form in `topology.json`.

use poly::{Polygon2, Polygon3, PolygonOnTriangulation};
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;
use topods::{Continuity, Flags, Orientation};

use crate::Reference;
use crate::json::names::{self, is_default};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum LocationRecord {
    Datum([[f64; 4]; 3]),
    Product(Vec<FactorRecord>),
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct FactorRecord {
    pub(crate) location: u32,
    pub(crate) power: i32,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct UseRecord {
    pub(crate) shape: u32,
    #[serde(with = "names")]
    pub(crate) orientation: Orientation,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) location: u32,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct ShapeRecord {
    #[serde(rename = "kind")]
    pub(crate) data: DataRecord,
    #[serde(with = "names::flags")]
    pub(crate) flags: Flags,
    #[serde(default, skip_serializing_if = "SmallVec::is_empty")]
    pub(crate) children: SmallVec<[UseRecord; 2]>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", rename_all_fields = "camelCase")]
pub(crate) enum DataRecord {
    Compound,
    CompSolid,
    Solid,
    Shell,
    Wire,
    Edge {
        tolerance: f64,
        same_parameter: bool,
        same_range: bool,
        degenerate: bool,
        representations: Vec<EdgeRecord>,
    },
    Vertex {
        point: [f64; 3],
        tolerance: f64,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        representations: Vec<Placed<VertexGeometry>>,
    },
    Face {
        surface: Option<Reference>,
        #[serde(default, skip_serializing_if = "is_default")]
        location: u32,
        tolerance: f64,
        natural_restriction: bool,
        #[serde(default, skip_serializing_if = "is_default")]
        triangulation: Option<Reference>,
    },
}

/// A representation: some geometry and its location.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Placed<G> {
    #[serde(flatten)]
    pub(crate) geometry: G,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) location: u32,
}

pub(crate) type EdgeRecord = Placed<EdgeGeometry>;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", rename_all_fields = "camelCase")]
pub(crate) enum EdgeGeometry {
    Curve {
        curve: Reference,
        range: [f64; 2],
    },
    CurveOnSurface {
        curve: Reference,
        surface: Reference,
        range: [f64; 2],
    },
    Seam {
        curves: [Reference; 2],
        surface: Reference,
        range: [f64; 2],
        #[serde(with = "names")]
        continuity: Continuity,
    },
    Continuity {
        surfaces: [Reference; 2],
        #[serde(default, skip_serializing_if = "is_default")]
        second_location: u32,
        #[serde(with = "names")]
        continuity: Continuity,
    },
    Polygon {
        polygon: Reference,
    },
    PolygonOnTriangulation {
        polygon: Reference,
        triangulation: Reference,
    },
    SeamOnTriangulation {
        polygons: [Reference; 2],
        triangulation: Reference,
    },
    PolygonOnSurface {
        polygon: Reference,
        surface: Reference,
    },
    SeamOnSurface {
        polygons: [Reference; 2],
        surface: Reference,
    },
}

impl EdgeGeometry {
    pub(crate) fn is_mesh(&self) -> bool {
        !matches!(
            self,
            Self::Curve { .. } | Self::CurveOnSurface { .. } | Self::Seam { .. } | Self::Continuity { .. }
        )
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum VertexGeometry {
    #[serde(rename = "onCurve")]
    Curve { parameter: f64, curve: Reference },
    #[serde(rename = "onCurveOnSurface")]
    CurveOnSurface { parameter: f64, curve: Reference, surface: Reference },
    #[serde(rename = "onSurface")]
    Surface { uv: [f64; 2], surface: Reference },
}

/// A run of shapes. The last run of a file has the root.
#[derive(Clone, Debug, Default)]
pub(crate) struct ShapeRun {
    pub(crate) shapes: Vec<ShapeRecord>,
    pub(crate) root: Option<UseRecord>,
}

/// The three kinds of polygon share one file.
#[derive(Clone, Copy, Debug)]
pub(crate) enum AnyPolygon<'a> {
    InSpace(&'a Polygon3),
    OnSurface(&'a Polygon2),
    OnTriangulation(&'a PolygonOnTriangulation),
}
