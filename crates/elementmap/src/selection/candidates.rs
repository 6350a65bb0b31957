//! What a description could mean in one build.
//!
//! A face or a solid can be anything of its name. An edge or a vertex can be anything between faces of the same names,
//! whichever step made it. Where there is none, it can be what history says has become of it, if that has not moved. That
//! matters when a face beside it is replaced, as the opening of a shell is by its rim.

use std::collections::BTreeSet;

use brepgraph::{Kind, NodeId};
use serde::{Deserialize, Serialize};

use crate::map::{Name, Names};
use crate::record::{EntryIndex, is_default};
use crate::surroundings::{Build, Marks, Seams};
use crate::{Origin, Resolution};

/// What an element is, whichever piece or twin of that it may be.
// The names that serde gives these fields are those of texts that users have saved.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Identity {
    #[serde(with = "crate::record::kind")]
    pub(super) kind: Kind,
    own: Ancestry,
    /// For an edge or a vertex, the faces that it lies on.
    #[serde(default, skip_serializing_if = "is_default")]
    faces: Vec<Ancestry>,
    #[serde(default, skip_serializing_if = "is_default")]
    seam: bool,
}

/// What one node is. It has several originals if it was merged.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Ancestry {
    /// The names of each original.
    names: Vec<Names>,
    /// The id of the step that made the first of them.
    step: String,
    /// Whether it comes from something that has a label. Such a name is lost only if the label is.
    #[serde(default, skip_serializing_if = "is_default")]
    labelled: bool,
}

/// A whole that an identity fits.
pub(super) struct Candidate {
    pub(super) nodes: Vec<NodeId>,
    pub(super) marks: Marks,
}

impl Ancestry {
    fn of(build: Build, node: NodeId) -> Self {
        let names =
            build.originals(node).into_iter().map(|entry| build.map.row(entry).names.clone()).collect();
        let step = build.steps(node).next().map(|step| build.map.steps[step as usize].clone());
        let labelled = build.originals(node).into_iter().any(|entry| comes_from_a_label(build, entry));
        Self { names, step: step.unwrap_or_default(), labelled }
    }

    fn entries(&self, build: Build) -> Vec<EntryIndex> {
        build.entries_named(&self.names.concat())
    }

    fn resolve(&self, build: Build) -> Resolution {
        build.map.resolve_entries(build.graph, &self.entries(build))
    }

    fn fits(&self, names: &[Name]) -> bool {
        self.names.iter().flatten().any(|name| names.contains(name))
    }

    /// Whether the names of one original now belong to different ones, as when the sections of a loft are joined in
    /// another way.
    fn is_torn(&self, build: Build) -> bool {
        self.names.iter().any(|names| {
            let mut owners: Vec<&[EntryIndex]> =
                names.iter().map(|&name| build.map.entries_named(name)).collect();
            owners.retain(|owners| !owners.is_empty());
            let has_all = |entry: &EntryIndex| owners.iter().all(|owners| owners.contains(entry));
            owners.len() > 1 && !owners[0].iter().any(has_all)
        })
    }

    /// All that its step made of its kind.
    fn kin(&self, build: Build, kind: Kind) -> Vec<NodeId> {
        let Some(step) = build.map.steps.get_index_of(&self.step) else { return Vec::new() };
        let start = build.map.rows.partition_point(|row| (row.step as usize) < step);
        let rows = (start as EntryIndex..).zip(&build.map.rows[start..]);
        let of_step = rows.take_while(|(_, row)| row.step as usize == step);
        let entries: Vec<EntryIndex> = of_step
            .filter(|(_, row)| row.record.kind == kind && !row.is_piece())
            .map(|(entry, _)| entry)
            .collect();
        build.map.resolve_entries(build.graph, &entries).nodes().into()
    }
}

/// Follows the first source of each entry back to one that has none.
fn comes_from_a_label(build: Build, entry: EntryIndex) -> bool {
    let mut row = build.map.row(entry);
    while let Some(&source) = row.record.sources.first() {
        row = build.map.row(source);
    }
    row.record.origin == Origin::Label
}

impl Identity {
    pub(super) fn of(build: Build, node: NodeId) -> Self {
        let faces = if node.kind() == Kind::Face { Vec::new() } else { faces_to_match(build, node) };
        Self {
            kind: node.kind(),
            own: Ancestry::of(build, node),
            faces: faces.into_iter().map(|face| Ancestry::of(build, face)).collect(),
            seam: is_of_a_seam(build, node),
        }
    }

    /// The faces that it is known by, or itself.
    fn grounds(&self) -> &[Ancestry] {
        if self.faces.is_empty() { std::slice::from_ref(&self.own) } else { &self.faces }
    }

    /// Whether it is a vertex that lay on more than two faces, or pieces of faces.
    pub(super) fn was_on_many_faces(&self) -> bool {
        self.kind == Kind::Vertex && self.faces.len() > 2
    }

    /// Whether it was merged from several elements.
    pub(super) fn is_merged(&self) -> bool {
        self.own.names.len() > 1
    }

    pub(super) fn is_torn(&self, build: Build) -> bool {
        self.grounds().iter().any(|ground| ground.is_torn(build))
    }

    /// The deletion of a face that it is known by.
    pub(super) fn deletion(&self, build: Build) -> Option<Resolution> {
        let mut fates = self.grounds().iter().map(|ground| ground.resolve(build));
        fates.find(|fate| matches!(fate, Resolution::Deleted(_)))
    }

    /// If the build lacks a name that it is known by, and no label is to blame, the elements that the same steps made.
    pub(super) fn kin(&self, build: Build) -> Vec<NodeId> {
        let lost: Vec<&Ancestry> =
            self.grounds().iter().filter(|ground| ground.entries(build).is_empty()).collect();
        if lost.is_empty() || lost.iter().any(|ground| ground.labelled) {
            return Vec::new();
        }
        if self.faces.is_empty() {
            return self.own.kin(build, self.kind);
        }
        let borders = self.faces.iter().map(|face| -> BTreeSet<NodeId> {
            face.kin(build, Kind::Face).into_iter().flat_map(|face| build.below(face, self.kind)).collect()
        });
        borders.reduce(|common, next| &common & &next).unwrap_or_default().into_iter().collect()
    }

    /// The edges or the vertices that lie on faces of its names.
    fn between_faces(&self, build: Build) -> Vec<NodeId> {
        let wires = |faces: &Resolution| -> usize {
            faces.nodes().iter().map(|&face| build.graph.children(face).map_or(0, |wires| wires.len())).sum()
        };
        // A hole's wall has fewer edges to look through than the plate that it is in.
        let Some(simplest) = self.faces.iter().map(|face| face.resolve(build)).min_by_key(wires) else {
            return Vec::new();
        };
        let mut borders: Vec<NodeId> =
            simplest.nodes().iter().flat_map(|&face| build.below(face, self.kind)).collect();
        borders.retain(|&border| {
            let names: Vec<Names> =
                faces_to_match(build, border).into_iter().map(|face| build.names(face)).collect();
            self.lies_on(&names)
        });
        borders
    }

    /// Whether faces with these names can be its faces. Each must fit one of its own, and the other way round.
    fn lies_on(&self, names: &[Names]) -> bool {
        match (&self.faces[..], names) {
            ([own_left, own_right], [left, right]) => {
                (own_left.fits(left) && own_right.fits(right))
                    || (own_left.fits(right) && own_right.fits(left))
            }
            _ => {
                self.faces.iter().all(|face| names.iter().any(|names| face.fits(names)))
                    && names.iter().all(|names| self.faces.iter().any(|face| face.fits(names)))
            }
        }
    }

    /// What history says has become of an edge or a vertex with the very same names, if that is still on one of
    /// its faces.
    fn by_history(&self, build: Build) -> Vec<NodeId> {
        let mut entries = self.own.entries(build);
        if self.kind < Kind::Face {
            entries.retain(|&entry| self.own.names.contains(&build.map.row(entry).names));
        }
        let mut nodes: Vec<NodeId> = build.map.resolve_entries(build.graph, &entries).nodes().into();
        if !self.faces.is_empty() {
            let is_its_face = |face: NodeId| self.faces.iter().any(|own| own.fits(&build.names(face)));
            nodes.retain(|&node| build.own_faces(node).into_iter().any(is_its_face));
        }
        nodes
    }
}

/// The named faces that an edge or a vertex lies on, if there are several. One alone says too little.
fn faces_to_match(build: Build, node: NodeId) -> Vec<NodeId> {
    let mut faces = build.own_faces(node);
    faces.retain(|&face| !build.originals(face).is_empty());
    if faces.len() > 1 { faces } else { Vec::new() }
}

/// Whether only a seam accounts for an element.
fn is_of_a_seam(build: Build, node: NodeId) -> bool {
    match node.kind() {
        Kind::Edge => build.is_seam(node),
        Kind::Vertex => {
            build.above(node, Kind::Edge).into_iter().any(|edge| build.is_seam(edge))
                && !build.is_corner(node)
        }
        _ => false,
    }
}

/// Everything that `identity` could mean, in the order of the nodes.
pub(super) fn of(build: Build, identity: &Identity) -> Vec<Candidate> {
    let nodes =
        if identity.faces.is_empty() { identity.by_history(build) } else { identity.between_faces(build) };
    as_candidates(build, identity, nodes)
}

/// What has become of an edge or a vertex when a face beside it was replaced.
pub(super) fn beside_other_faces(build: Build, identity: &Identity) -> Vec<Candidate> {
    let mut nodes = identity.by_history(build);
    // OCCT can leave the vertex of a corner that a blend has removed, in the middle of an edge.
    nodes.retain(|&node| node.kind() != Kind::Vertex || identity.faces.is_empty() || build.is_corner(node));
    as_candidates(build, identity, nodes)
}

fn as_candidates(build: Build, identity: &Identity, mut nodes: Vec<NodeId>) -> Vec<Candidate> {
    nodes.retain(|&node| node.kind() == identity.kind && is_of_a_seam(build, node) == identity.seam);
    // Merging faces can leave the vertex of a corner in the middle of an edge.
    if identity.was_on_many_faces() && !identity.seam {
        nodes.retain(|&node| build.own_faces(node).len() > 2);
    }
    let wholes: BTreeSet<Vec<NodeId>> = nodes.into_iter().map(|node| build.whole(node)).collect();
    wholes.into_iter().map(|nodes| Candidate { marks: build.marks(&nodes, Seams::Ignored), nodes }).collect()
}
