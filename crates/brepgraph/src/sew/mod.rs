//! Joining faces along edges that coincide.
//!
//! The edges that only one face uses are *free*. Those that coincide from end to end are paired (`pairs`). One edge of
//! each pair takes the place of the other, and takes over its curves on surfaces (`merge`). Last, the faces that are
//! now connected become shells.

mod merge;
mod pairs;

use ahash::AHashSet;
use brepalgo::EdgeCurve;
use gp::{GeometryError, Point3, Transform};
use indexmap::{IndexMap, IndexSet};
use topods::Orientation;

use crate::{Graph, Kind, NodeId, Result};

/// Over how many intervals two edges are sampled to set a tolerance: twice those that the validity check looks at.
const FINE_INTERVALS: usize = 44;
/// Over how many they are sampled for a decision, where a rough answer will do.
const COARSE_INTERVALS: usize = FINE_INTERVALS / 4;

/// The result of [`Graph::sew`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sewn {
    /// A new shell for each group of faces that hang together.
    pub shells: Vec<NodeId>,
    /// The edges that still have a face on one side only.
    pub free_edges: Vec<NodeId>,
}

/// An edge that one face uses once. Both are given by their rows.
struct FreeEdge {
    edge: u32,
    face: u32,
    /// Its points at the start and the end of its range.
    ends: [Point3; 2],
}

impl Graph {
    /// Joins `faces` wherever two of their free edges coincide within `tolerance`, from end to end, and makes shells.
    ///
    /// Of each pair of edges, and of each group of vertices, one stays, with its tolerance raised as far as needed,
    /// and the history says that the others became it. Faces are taken in their own coordinates and keep their UIDs,
    /// except that one with locations inside is first replaced by a copy without. An edge is never split, so one that
    /// meets several shorter ones stays free.
    #[doc(alias = "BRepBuilderAPI_Sewing")]
    pub fn sew(&mut self, faces: &[NodeId], tolerance: f64) -> Result<Sewn> {
        GeometryError::check_range("the tolerance", tolerance, tolerance > 0.0, "above 0")?;
        self.step("sew", |graph| {
            let distinct: IndexSet<u32> =
                faces.iter().map(|&face| graph.row_of_kind(face, Kind::Face)).collect::<Result<_>>()?;
            let mut faces = Vec::new();
            for face in distinct {
                faces.push(graph.without_locations(face)?);
            }
            for pair in graph.coincident_pairs(&graph.free_edges(&faces), tolerance) {
                graph.merge_edges(pair)?;
            }
            let mut shells = Vec::new();
            for group in graph.connected_groups(&faces) {
                shells.push(graph.make_shell(&group)?);
            }
            let free_edges = graph.free_edges(&faces).iter().map(|free| graph.id(free.edge)).collect();
            Ok(Sewn { shells, free_edges })
        })
    }

    /// `face`, or if it has locations inside, a copy without any that has taken its place.
    fn without_locations(&mut self, face: u32) -> Result<u32> {
        let parents =
            self.below(face, Kind::Wire).into_iter().chain(self.below(face, Kind::Edge)).chain([face]);
        if parents.flat_map(|row| self.child_refs(row)).all(|row| self.refs[row].location.is_identity()) {
            return Ok(face);
        }
        let copy = self.add_shape(&brepprim::transformed(self.built(face), &Transform::IDENTITY)?).node;
        self.replace(self.id(face), copy)?;
        Ok(copy.row())
    }

    /// The curve of an edge that can be sewn, which is a bounded one in space.
    fn edge_curve(&self, edge: u32) -> Option<EdgeCurve<'_>> {
        let curve = EdgeCurve::new(self.nodes[edge].source.as_ref()?)?;
        if curve.curve().is_some() && curve.range().is_bounded() { Some(curve) } else { None }
    }

    fn free_edges(&self, faces: &[u32]) -> Vec<FreeEdge> {
        let mut faces_by_edge = IndexMap::<u32, Vec<u32>>::new();
        for &face in faces {
            for coedge in self.below(face, Kind::CoEdge) {
                let reference = &self.refs[self.nodes[coedge].twin];
                if matches!(reference.orientation, Orientation::Forward | Orientation::Reversed) {
                    faces_by_edge.entry(reference.child).or_default().push(face);
                }
            }
        }
        let mut free = Vec::new();
        for (edge, faces) in faces_by_edge {
            if let [face] = faces[..]
                && let Some(curve) = self.edge_curve(edge)
            {
                free.push(FreeEdge { edge, face, ends: curve.range().ends().map(|end| curve.point(end)) });
            }
        }
        free
    }

    /// `faces` in groups that are connected by edges, each breadth first.
    fn connected_groups(&self, faces: &[u32]) -> Vec<Vec<NodeId>> {
        let mut ungrouped = AHashSet::from_iter(faces.iter().copied());
        let mut groups = Vec::new();
        for &first in faces {
            if !ungrouped.remove(&first) {
                continue;
            }
            let mut group = vec![self.id(first)];
            let mut expanded = 0;
            while let Some(&face) = group.get(expanded) {
                for neighbour in self.neighbours(face).unwrap_or_default() {
                    if ungrouped.remove(&neighbour.row()) {
                        group.push(neighbour);
                    }
                }
                expanded += 1;
            }
            groups.push(group);
        }
        groups
    }
}
