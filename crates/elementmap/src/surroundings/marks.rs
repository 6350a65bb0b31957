//! Marks: facts about the faces around an element, each as a digest of their names.
//!
//! A *landmark* belongs to one point of an element, so after a split exactly one piece has it. A *side* is a face along
//! it, which several pieces can have.
//!
//! | element | landmarks | oriented landmarks | sides |
//! |---|---|---|---|
//! | vertex | the faces at the far ends of its edges | the order of its faces around it | |
//! | edge | the faces that it ends at | which of those is at its start; its winding | the faces that it ends at |
//! | face | the pairs of faces at its corners | the order of each pair; the windings of its rims | its neighbours |
//! | solid | its faces | | |
//!
//! An edge has a direction in each of its faces: with the face on its left, seen from outside. The *winding* of a closed
//! edge is the way that it then goes round a closed surface. The entry and the exit of a hole wind in opposite ways
//! round the hole's wall, wherever the hole points.
//!
//! The blends on twin edges have the same names, so each also gets a *twin name* from the key of its edge. That marks the
//! blend, and the edges, vertices and faces that border on it.
//!
//! A face that was merged from flush faces also has a landmark for each pair of those.
//!
//! Only the outer wire of a face counts, since a hole in it changes sides easily when the face is split.
//!
//! Saved selections and keys hold marks, so this can never change.

use std::collections::BTreeSet;

use brepgraph::{Kind, NodeId};
use gp::{Vector, Vector2};
use serde::{Deserialize, Serialize};

use super::{Build, EdgeUse};
use crate::map::{Name, Names};

/// A closed edge winds along u or v if it ends further from its start than this share of its travel on both. One that
/// winds gets near 1, and one that does not gets only the gaps at its vertices.
const MIN_WINDING_SHARE: f64 = 0.1;

pub(crate) type MarkSet = BTreeSet<Name>;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Marks {
    #[serde(default, skip_serializing_if = "MarkSet::is_empty")]
    pub(crate) landmarks: MarkSet,
    /// A mirror turns these into those of the element's twin.
    #[serde(default, skip_serializing_if = "MarkSet::is_empty")]
    pub(crate) oriented: MarkSet,
    /// These are the names of the faces, as they are.
    #[serde(default, skip_serializing_if = "MarkSet::is_empty")]
    pub(crate) sides: MarkSet,
}

impl Marks {
    /// The landmarks of both sorts.
    pub(crate) fn points(&self) -> impl Iterator<Item = &Name> {
        self.landmarks.iter().chain(&self.oriented)
    }

    pub(crate) fn has_point(&self, mark: &Name) -> bool {
        self.landmarks.contains(mark) || self.oriented.contains(mark)
    }

    /// Those of the marks for which `keep` holds.
    pub(crate) fn filtered(&self, keep: impl Fn(&Name) -> bool) -> Self {
        let kept = |marks: &MarkSet| marks.iter().copied().filter(&keep).collect();
        Self { landmarks: kept(&self.landmarks), oriented: kept(&self.oriented), sides: kept(&self.sides) }
    }

    pub(crate) fn has(&self, mark: &Name) -> bool {
        self.has_point(mark) || self.sides.contains(mark)
    }

    pub(crate) fn add(&mut self, other: &Self) {
        self.landmarks.extend(&other.landmarks);
        self.oriented.extend(&other.oriented);
        self.sides.extend(&other.sides);
    }

    pub(crate) fn digest(&self) -> Name {
        Name::of(&["marks"], self.points().chain(&self.sides).map(|mark| mark.word()))
    }
}

/// Whether seams count as something that an element can end at.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Seams {
    /// For a whole.
    Ignored,
    /// For one element of a whole, to tell it from the others.
    Counted,
}

/// Where a run of edges starts or ends in one of its faces.
struct End {
    vertex: NodeId,
    face: NodeId,
    is_start: bool,
}

struct Marker<'a> {
    build: Build<'a>,
    seams: Seams,
    marks: Marks,
}

impl Build<'_> {
    /// The marks of `nodes`, which are a whole or one element of one.
    pub(crate) fn marks(self, nodes: &[NodeId], seams: Seams) -> Marks {
        let mut marker = Marker { build: self, seams, marks: Marks::default() };
        match nodes[0].kind() {
            Kind::Vertex => marker.mark_vertex(nodes[0]),
            Kind::Edge => marker.mark_edges(nodes),
            Kind::Face => marker.mark_faces(nodes),
            _ => {
                for face in self.below(nodes[0], Kind::Face) {
                    marker
                        .marks
                        .landmarks
                        .extend(self.names(face).iter().map(|name| mark("in", [name.word()])));
                }
            }
        }
        let twin_names = self.own_faces(nodes[0]).into_iter().filter_map(|face| self.twin_name(face));
        for name in twin_names {
            marker.marks.landmarks.insert(mark("on twin", [name.word()]));
            marker.marks.oriented.insert(mark("on twin", [name.word()]));
        }
        marker.marks
    }
}

fn mark<const N: usize>(sort: &str, words: [u64; N]) -> Name {
    Name::of(&[sort], words)
}

/// Each name of `left` with each of `right`.
fn pairs<'a>(left: &'a [Name], right: &'a [Name]) -> impl Iterator<Item = [u64; 2]> {
    left.iter().flat_map(move |left| right.iter().map(move |right| [left.word(), right.word()]))
}

impl Marker<'_> {
    fn mark_vertex(&mut self, vertex: NodeId) {
        let build = self.build;
        for edge in build.above(vertex, Kind::Edge) {
            let [start, end] = build.ends(edge);
            let uses = build.uses(edge);
            if build.is_seam(edge) {
                self.marks.landmarks.extend(self.names_of_seam(edge));
                continue;
            }
            match uses[..] {
                [left, right] if start != end => {
                    let leaving = if (start == Some(vertex)) != left.is_reversed {
                        [left, right]
                    } else {
                        [right, left]
                    };
                    let [left, right] = leaving.map(|used| build.names(used.face));
                    self.marks.oriented.extend(pairs(&left, &right).map(|faces| mark("leaves", faces)));
                }
                // An edge of a sketch has the direction that its author gave it.
                [] | [_] => {
                    let is_start = u64::from(start == Some(vertex));
                    let names = build.names(edge);
                    self.marks.oriented.extend(names.iter().map(|name| mark("on", [name.word(), is_start])));
                }
                _ => {}
            }
            let run = build.whole(edge);
            for far in self.ends_of_run(&run).into_iter().filter(|end| end.vertex != vertex) {
                let (along, beyond) = (build.names(far.face), self.names_at(far.vertex, &run));
                self.marks.landmarks.extend(pairs(&along, &beyond).map(|faces| mark("towards", faces)));
            }
        }
    }

    fn mark_edges(&mut self, run: &[NodeId]) {
        let ends = self.ends_of_run(run);
        if ends.is_empty() {
            self.mark_windings(run);
        }
        for end in ends {
            let (along, beyond) = (self.build.names(end.face), self.names_at(end.vertex, run));
            self.marks.landmarks.extend(beyond.iter().map(|name| mark("ends", [name.word()])));
            for [along, beyond] in pairs(&along, &beyond) {
                self.marks.oriented.insert(mark("ends", [along, beyond, end.is_start.into()]));
            }
            self.marks.sides.extend(beyond);
        }
    }

    fn mark_faces(&mut self, faces: &[NodeId]) {
        let build = self.build;
        let outline: Vec<NodeId> = faces.iter().flat_map(|&face| build.outer_edges(face)).collect();
        if build.originals(faces[0]).len() > 1 {
            let names = build.names(faces[0]);
            let merged = pairs(&names, &names).filter(|[one, other]| one < other);
            self.marks.landmarks.extend(merged.map(|faces| mark("merged", faces)));
        }
        let has_seam = outline.iter().any(|&edge| build.is_seam(edge));
        let mut done = BTreeSet::new();
        for &edge in &outline {
            if done.contains(&edge) || (self.seams == Seams::Ignored && build.is_seam(edge)) {
                continue;
            }
            let run = if self.seams == Seams::Ignored { build.whole(edge) } else { vec![edge] };
            done.extend(run.iter().copied());
            let across = self.names_across(edge, faces);
            let ends = self.ends_of_run(&run);
            if ends.is_empty() {
                // A hole in a closed face becomes part of the outer wire when the seam happens to cross it.
                if has_seam && self.winding(&run, &build.names(faces[0])) == [0, 0] {
                    continue;
                }
                self.marks.landmarks.extend(across.iter().map(|name| mark("rim", [name.word()])));
                let twin_names = build.own_faces(edge).into_iter().filter_map(|face| build.twin_name(face));
                self.marks.oriented.extend(twin_names.map(|name| mark("on twin", [name.word()])));
                self.mark_windings(&run);
            }
            for end in ends.iter().filter(|end| faces.contains(&end.face)) {
                for [across, beyond] in pairs(&across, &self.names_at(end.vertex, &run)) {
                    self.marks.landmarks.insert(mark("corner", [across.min(beyond), across.max(beyond)]));
                    self.marks.oriented.insert(mark("corner", [across, beyond, end.is_start.into()]));
                }
            }
            self.marks.sides.extend(across);
        }
    }

    /// The names of what lies beyond an edge of `faces`.
    fn names_across(&self, edge: NodeId, faces: &[NodeId]) -> Names {
        if self.build.is_seam(edge) {
            return self.names_of_seam(edge);
        }
        if self.is_joint(edge) {
            return self.build.names(edge);
        }
        let others = self.build.own_faces(edge).into_iter().filter(|face| !faces.contains(face));
        others.flat_map(|face| self.build.names(face).into_iter().chain(self.build.twin_name(face))).collect()
    }

    /// The names of what a run of edges meets at one of its ends.
    fn names_at(&self, vertex: NodeId, run: &[NodeId]) -> Names {
        let build = self.build;
        let own: Vec<Names> = build.own_faces(run[0]).into_iter().map(|face| build.names(face)).collect();
        let faces = build.above(vertex, Kind::Face).into_iter().map(|face| build.names(face));
        let mut names: Names = faces.filter(|names| !own.contains(names)).flatten().collect();
        for edge in build.above(vertex, Kind::Edge).into_iter().filter(|edge| !run.contains(edge)) {
            if build.is_seam(edge) {
                if self.seams == Seams::Counted {
                    names.extend(self.names_of_seam(edge));
                }
            } else if self.is_joint(edge) {
                names.extend(build.names(edge));
            }
        }
        // An end where only the run's own faces meet is still an end, and has a direction.
        if names.is_empty() {
            names.push(mark("nothing", []));
        }
        names
    }

    /// Whether an edge has no neighbour to be known by, but only its own names. Such are the edges of a sketch, and
    /// those between the segments of a ruled loft.
    fn is_joint(&self, edge: NodeId) -> bool {
        match self.build.uses(edge)[..] {
            [] | [_] => true,
            [left, right] => self.build.names(left.face) == self.build.names(right.face),
            _ => false,
        }
    }

    fn names_of_seam(&self, seam: NodeId) -> Names {
        let faces = self.build.own_faces(seam).into_iter().take(1);
        faces.flat_map(|face| self.build.names(face)).map(|name| mark("seam", [name.word()])).collect()
    }

    /// The ends of a chain of edges, once for each face that it lies on. A closed chain has none.
    fn ends_of_run(&self, run: &[NodeId]) -> Vec<End> {
        let vertices: Vec<NodeId> = run.iter().flat_map(|&edge| self.build.ends(edge)).flatten().collect();
        let is_end = |vertex: &NodeId| vertices.iter().filter(|&other| other == vertex).count() == 1;
        let mut ends = Vec::new();
        for &edge in run {
            for (vertex, is_first) in self.build.ends(edge).into_iter().zip([true, false]) {
                let Some(vertex) = vertex.filter(is_end) else { continue };
                for EdgeUse { face, is_reversed, .. } in self.build.uses(edge) {
                    ends.push(End { vertex, face, is_start: is_first != is_reversed });
                }
            }
        }
        ends
    }

    fn mark_windings(&mut self, run: &[NodeId]) {
        for face in self.build.own_faces(run[0]) {
            let names = self.build.names(face);
            let winding = self.winding(run, &names);
            // OCCT lays the parameters of a blend either way round, so its twin name has to do.
            if winding == [0, 0] || self.build.twin_name(face).is_some() {
                continue;
            }
            let [along_u, along_v] = winding.map(|turns| turns as u64);
            for beside in self.build.own_faces(run[0]).into_iter().filter(|&other| other != face) {
                for [around, beside] in pairs(&names, &self.build.names(beside)) {
                    self.marks.oriented.insert(mark("winds", [around, beside, along_u, along_v]));
                }
            }
        }
    }

    /// Which way a closed chain of edges goes round the faces that have `names`, along u and v: -1, 0 or 1.
    fn winding(&self, run: &[NodeId], names: &Names) -> [i64; 2] {
        let build = self.build;
        let mut advance: Vector2 = Vector::ZERO;
        let mut travel = 0.0;
        for used in run.iter().flat_map(|&edge| build.uses(edge)) {
            if !build.is_curved(used.face) || build.names(used.face) != *names {
                continue;
            }
            let Ok(Some(path)) = build.graph.curve_on_face(used.coedge, used.face) else { continue };
            let [start, middle, end] = [0.0, 0.5, 1.0].map(|share| path.point(path.range().at(share)));
            advance += if used.is_reversed { start - end } else { end - start };
            travel += start.distance(middle) + middle.distance(end);
        }
        advance
            .0
            .map(|along| if along.abs() > MIN_WINDING_SHARE * travel { along.signum() as i64 } else { 0 })
    }
}
