//! The ids, and the kinds of what they name.

use brepgraph::{Item, Kind, NodeId, RefId, RefUid, RepId, RepKind, Uid};
use elementmap::ElementId;

use crate::failure::{Result, invalid};
use crate::ffi::Value;

choices! {
    /// What a node is.
    OdeKind of Kind {
        ODE_KIND_VERTEX = 1 => Kind::Vertex,
        ODE_KIND_EDGE = 2 => Kind::Edge,
        /// One use of an edge in a wire.
        ODE_KIND_COEDGE = 3 => Kind::CoEdge,
        ODE_KIND_WIRE = 4 => Kind::Wire,
        ODE_KIND_FACE = 5 => Kind::Face,
        ODE_KIND_SHELL = 6 => Kind::Shell,
        ODE_KIND_SOLID = 7 => Kind::Solid,
        ODE_KIND_COMPSOLID = 8 => Kind::CompSolid,
        ODE_KIND_COMPOUND = 9 => Kind::Compound,
        /// A part or an assembly.
        ODE_KIND_PRODUCT = 10 => Kind::Product,
        /// One use of a product in another.
        ODE_KIND_OCCURRENCE = 11 => Kind::Occurrence,
    }
    /// What a representation is.
    OdeRepKind of RepKind {
        ODE_REP_SURFACE = 1 => RepKind::Surface,
        ODE_REP_CURVE = 2 => RepKind::Curve,
        ODE_REP_CURVE_2D = 3 => RepKind::Curve2d,
        ODE_REP_TRIANGULATION = 4 => RepKind::Triangulation,
        ODE_REP_POLYGON = 5 => RepKind::Polygon3,
        ODE_REP_POLYGON_2D = 6 => RepKind::Polygon2,
        ODE_REP_POLYGON_ON_TRIANGULATION = 7 => RepKind::PolygonOnTriangulation,
    }
}

structs! {
    /// A definition, such as a face. It is valid in its graph and later clones, until removal or compaction.
    struct OdeNodeId { bits: u64 }
    /// One use of a node by its parent. It is valid as a node id is.
    struct OdeRefId { bits: u64 }
    /// A distinct curve, surface or mesh. It is valid while a node uses it, until compaction.
    struct OdeRepId { bits: u64 }
    /// The lasting identity of a node. It survives compaction and archives.
    struct OdeUid { bits: u64 }
    /// The lasting identity of a reference.
    struct OdeRefUid { bits: u64 }
    /// What data is attached to. It has the bits of an OdeUid or of an OdeRefUid, which never coincide.
    struct OdeItem { bits: u64 }
    /// The name of a solid, face, edge or vertex in every rebuild of a model.
    struct OdeElementId { bits: u64 }
}

macro_rules! ids {
    ($($name:ident: $rust:ty),+) => {$(
        impl Value for $name {
            type Rust = $rust;

            fn to_rust(self) -> Result<$rust> {
                <$rust>::from_bits(self.bits).ok_or_else(|| invalid(format_args!("{:#x} is no {}", self.bits, stringify!($name))))
            }
        }

        impl From<$rust> for $name {
            fn from(id: $rust) -> Self {
                Some(id).into()
            }
        }

        impl From<Option<$rust>> for $name {
            fn from(id: Option<$rust>) -> Self {
                Self { bits: id.map_or(0, <$rust>::to_bits) }
            }
        }
    )+};
}

ids!(OdeNodeId: NodeId, OdeRefId: RefId, OdeRepId: RepId, OdeUid: Uid, OdeRefUid: RefUid, OdeItem: Item, OdeElementId: ElementId);
