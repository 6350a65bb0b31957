//! Joining faces along edges that coincide.

use ahash::{AHashMap, AHashSet};
use brepalgo::EdgeCurve;
use gp::{GeometryError, Point3, Transform, Vector};
use indexmap::IndexSet;
use topods::{Edge, EdgeRepresentation, Handle, Orientation, Vertex};

use crate::{Graph, GraphError, Kind, NodeId, Result};

/// The result of [`Graph::sew`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sewn {
    /// A new shell for each group of faces that hang together.
    pub shells: Vec<NodeId>,
    /// The edges that still have a face on one side only.
    pub free_edges: Vec<NodeId>,
}

/// An edge that one face uses once.
struct Free {
    edge: u32,
    face: u32,
    /// Its points at the start and the end of its range.
    ends: [Point3; 2],
}

/// How many gaps an edge is sampled over: twice those that the validity check looks at.
const GAPS: usize = 44;

/// The parameter of `curve` nearest to `point`.
fn nearest(curve: &EdgeCurve, point: Point3) -> Option<f64> {
    Some(curve.curve()?.project_within(curve.transform().inverse().apply(point), curve.range()).parameter)
}

/// How far two edges are apart, and whether they run opposite ways.
fn gap(a: &EdgeCurve, b: &EdgeCurve) -> Option<(f64, bool)> {
    let one_way = |from: &EdgeCurve, to: &EdgeCurve| {
        let mut points = from.range().divide(GAPS / 4).map(|at| from.point(at));
        points.try_fold(0.0, |most: f64, point| Some(most.max(to.point(nearest(to, point)?).distance(point))))
    };
    let middle = a.range().at(0.5);
    let opposed = a.velocity(middle)[1].dot(b.velocity(nearest(b, a.point(middle))?)[1]) < 0.0;
    Some((one_way(a, b)?.max(one_way(b, a)?), opposed))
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
            let distinct = faces
                .iter()
                .map(|&face| graph.row_of_kind(face, Kind::Face))
                .collect::<Result<IndexSet<u32>>>()?;
            let faces = distinct
                .into_iter()
                .map(|face| graph.without_locations(face))
                .collect::<Result<Vec<u32>>>()?;
            for (kept, merged, opposed) in graph.pairs(&graph.free_edges(&faces), tolerance) {
                graph.merge_edges(kept, merged, opposed)?;
            }
            let shells =
                graph.groups(&faces).iter().map(|group| graph.make_shell(group)).collect::<Result<_>>()?;
            Ok(Sewn {
                shells,
                free_edges: graph.free_edges(&faces).iter().map(|free| graph.id(free.edge)).collect(),
            })
        })
    }

    fn without_locations(&mut self, face: u32) -> Result<u32> {
        let holders =
            [Kind::Wire, Kind::Edge].into_iter().flat_map(|kind| self.below(face, kind)).chain([face]);
        if holders.flat_map(|row| self.child_refs(row)).all(|row| self.refs[row].location.is_identity()) {
            return Ok(face);
        }
        let copy = self.add_shape(&brepprim::transformed(self.built(face), &Transform::IDENTITY)?).node;
        self.replace(self.id(face), copy).map(|()| copy.row())
    }

    fn edge_curve(&self, edge: u32) -> Option<EdgeCurve<'_>> {
        self.nodes[edge]
            .source
            .as_ref()
            .and_then(EdgeCurve::new)
            .filter(|curve| curve.curve().is_some() && curve.range().is_bounded())
    }

    fn free_edges(&self, faces: &[u32]) -> Vec<Free> {
        let mut uses = indexmap::IndexMap::<u32, Vec<u32>>::new();
        for &face in faces {
            let coedges =
                self.below(face, Kind::CoEdge).into_iter().map(|coedge| &self.refs[self.nodes[coedge].twin]);
            coedges
                .filter(|it| it.orientation != it.orientation.reverse())
                .for_each(|it| uses.entry(it.child).or_default().push(face));
        }
        let once = uses.into_iter().filter(|(_, faces)| faces.len() == 1);
        once.filter_map(|(edge, faces)| {
            self.edge_curve(edge).map(|curve| Free {
                edge,
                face: faces[0],
                ends: curve.range().ends().map(|at| curve.point(at)),
            })
        })
        .collect()
    }

    /// The edges that coincide, the closest first, and whether they run opposite ways. Each is in one pair at most.
    fn pairs(&self, free: &[Free], tolerance: f64) -> Vec<(u32, u32, bool)> {
        let cell = |it: &Free| {
            ((it.ends[0].to_vector() + it.ends[1].to_vector()) / (2.0 * tolerance))
                .0
                .map(|at| at.floor() as i64)
        };
        let (mut grid, mut found) = (AHashMap::<[i64; 3], Vec<&Free>>::new(), Vec::new());
        for new in free {
            let around = (0..27)
                .map(|step| [step % 3, step / 3 % 3, step / 9])
                .map(|step| [0, 1, 2].map(|axis| cell(new)[axis].saturating_add(step[axis] - 1)));
            for old in around.filter_map(|cell| grid.get(&cell)).flatten().filter(|old| old.face != new.face)
            {
                let meet = |opposed: bool| {
                    (0..2)
                        .all(|end| old.ends[end].distance(new.ends[end ^ usize::from(opposed)]) <= tolerance)
                };
                let apart = self
                    .edge_curve(old.edge)
                    .zip(self.edge_curve(new.edge))
                    .filter(|_| meet(false) || meet(true))
                    .and_then(|(a, b)| gap(&a, &b));
                found.extend(
                    apart
                        .filter(|&(distance, opposed)| distance <= tolerance && meet(opposed))
                        .map(|(distance, opposed)| (distance, old.edge, new.edge, opposed)),
                );
            }
            grid.entry(cell(new)).or_default().push(new);
        }
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut taken = AHashSet::new();
        found.retain(|&(_, a, b, _)| {
            !taken.contains(&a) && !taken.contains(&b) && taken.insert(a) & taken.insert(b)
        });
        found.into_iter().map(|(_, kept, merged, opposed)| (kept, merged, opposed)).collect()
    }

    fn end(&self, edge: u32, end: Orientation) -> Option<u32> {
        self.child_refs(edge).map(|row| &self.refs[row]).find(|it| it.orientation == end).map(|it| it.child)
    }

    fn merge_vertices(&mut self, kept: u32, merged: u32) -> Result<()> {
        let [a, b] =
            [kept, merged].map(|row| self.nodes[row].source.as_ref().and_then(|it| it.as_vertex()).cloned());
        let Some((a, b)) = a.zip(b).filter(|_| kept != merged) else { return Ok(()) };
        self.set_data(
            self.id(kept),
            Vertex { tolerance: a.tolerance.max(b.tolerance + a.point.distance(b.point)), ..a },
        )?;
        self.replace(self.id(merged), self.id(kept))
    }

    fn merge_edges(&mut self, kept: u32, merged: u32, opposed: bool) -> Result<()> {
        let data = self.joined_edge(kept, merged, opposed)?;
        for end in [Orientation::Forward, Orientation::Reversed] {
            if let Some((a, b)) =
                self.end(kept, end).zip(self.end(merged, if opposed { end.reverse() } else { end }))
            {
                self.merge_vertices(a, b)?;
            }
        }
        self.set_data(self.id(kept), data)?;
        self.record_modified(self.id(merged), &[self.id(kept)]).map(|()| self.redirect(merged, kept, opposed))
    }

    /// The data of `kept`, with the curves that `merged` has on surfaces brought to its parameters.
    fn joined_edge(&self, kept: u32, merged: u32, opposed: bool) -> Result<Edge> {
        let parts = |row| self.edge_curve(row).zip(self.nodes[row].source.as_ref()?.as_edge());
        let ((own, data), (other, extra)) =
            parts(kept).zip(parts(merged)).ok_or(GraphError::Impossible("an edge has no curve"))?;
        let (range, theirs) = (own.range(), other.range());
        // On a closed edge, the two ends are one point, so the half nearer to where the parameter should be decides.
        let across = |at: f64| {
            let fraction = Some((at - range.first) / range.length())
                .map_or(0.0, |it| if opposed { 1.0 - it } else { it });
            let near =
                gp::Interval::new(theirs.at((fraction - 0.6).max(0.0)), theirs.at((fraction + 0.6).min(1.0)));
            other.curve().map_or(at, |curve| {
                curve.project_within(other.transform().inverse().apply(own.point(at)), near).parameter
            })
        };
        let in_step = range == theirs
            && range.divide(GAPS / 4).all(|at| (across(at) - at).abs() <= 1e-9 * range.length());
        let apart =
            range.divide(GAPS).map(|at| own.point(at).distance(other.point(across(at)))).fold(0.0, f64::max);
        let mut representations = data.representations.to_vec();
        for representation in &extra.representations {
            let EdgeRepresentation::CurveOnSurface { curve, surface, location, .. } = representation else {
                continue;
            };
            let path = |at: f64| {
                let (there, pace) = (across(at), own.velocity(at)[1]);
                let ([uv, step], speed) = (curve.derivatives(there), other.velocity(there)[1]);
                [
                    uv,
                    if speed == Vector::ZERO {
                        Vector::ZERO
                    } else {
                        step * (pace.dot(speed) / speed.length_squared())
                    },
                ]
            };
            let [_, by_u, by_v] = surface.derivatives(curve.point(theirs.at(0.5)));
            let slack =
                (0.2 * gp::precision::LINEAR).max(0.02 * apart) / by_u.length().max(by_v.length()).max(1e-9);
            let curve = if in_step {
                curve.clone()
            } else {
                Handle::new(geom2d::Curve::following(&own.samples(), slack, path)?)
            };
            representations.push(EdgeRepresentation::CurveOnSurface {
                curve,
                surface: surface.clone(),
                location: location.clone(),
                range,
            });
        }
        let tolerance = data.tolerance.max(extra.tolerance + 1.1 * apart);
        Ok(Edge { tolerance, representations: representations.into(), ..*data })
    }

    /// `faces` in groups that hang together by edges.
    fn groups(&self, faces: &[u32]) -> Vec<Vec<NodeId>> {
        let (mut left, mut groups) = (AHashSet::from_iter(faces.iter().copied()), Vec::new());
        for &first in faces {
            let (mut group, mut at) = (Vec::from_iter(left.remove(&first).then(|| self.id(first))), 0);
            while let Some(&face) = group.get(at) {
                group.extend(
                    self.neighbours(face).into_iter().flatten().filter(|next| left.remove(&next.row())),
                );
                at += 1;
            }
            groups.extend((!group.is_empty()).then_some(group));
        }
        groups
    }
}
