//! References that carry enough of their surroundings to be found where their ids are not.

use std::collections::BTreeSet;
use std::fmt;
use std::str::FromStr;

use brepgraph::{Graph, Kind, NodeId};
use gp::{Point, Point3, Vector, Vector3};
use serde::{Deserialize, Serialize};

use crate::{Descriptor, ElementId, ElementMap, NamingError, Resolution, Result};

type Ids = BTreeSet<ElementId>;

/// A reference to an element, for a feature to keep. It prints as one line of text, and parses from that.
///
/// Beside the element's ids, it has those of the faces around it. They tell it from its *rivals*: the other pieces of
/// what it is a piece of, its siblings, and other edges or vertices between the same faces.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[doc(alias = "TNaming_Selector")]
pub struct Selection {
    /// Of this text. A later release reads every earlier one.
    version: u32,
    id: ElementId,
    aliases: Vec<ElementId>,
    /// What it is, or is a piece of, and the families of those.
    stems: Vec<ElementId>,
    families: BTreeSet<String>,
    /// For an edge or a vertex, the stems of each of its faces.
    faces: Vec<Ids>,
    /// The faces around it that are around no rival, and those that are around only rivals.
    marks: Ids,
    foreign: Ids,
    rivals: usize,
    centre: [f64; 3],
    measure: f64,
    /// Where it stood among its rivals.
    offset: [f64; 3],
}

impl Selection {
    /// The element's first id.
    pub fn id(&self) -> ElementId {
        self.id
    }
}

impl fmt::Display for Selection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&serde_json::to_string(self).map_err(|_| fmt::Error)?)
    }
}

impl FromStr for Selection {
    type Err = NamingError;

    fn from_str(text: &str) -> Result<Self> {
        let malformed = |cause| NamingError::Malformed { expected: "a selection", cause };
        match serde_json::from_str::<Self>(text).map_err(|error| malformed(error.to_string()))? {
            selection @ Self { version: 1, .. } => Ok(selection),
            Self { version, .. } => Err(malformed(format!("its version, {version}, needs a newer release"))),
        }
    }
}

/// A map with its graph.
struct Named<'a> {
    map: &'a ElementMap,
    graph: &'a Graph,
}

fn nodes(found: brepgraph::Result<Vec<NodeId>>) -> impl Iterator<Item = NodeId> {
    found.into_iter().flatten()
}

impl Named<'_> {
    fn stems(&self, node: NodeId) -> impl Iterator<Item = ElementId> {
        self.graph.uid(node).into_iter().flat_map(|uid| self.map.stems(uid)).map(|at| self.map.row(at).id)
    }

    fn follow<'a>(&self, ids: impl IntoIterator<Item = &'a ElementId>) -> Resolution {
        self.map.follow(self.graph, &Vec::from_iter(ids.into_iter().filter_map(|&id| self.map.number(id))))
    }

    /// The stems of the faces around `node`. Those in the holes of a face do not count, as they easily change sides.
    fn around(&self, node: NodeId) -> Ids {
        let graph = self.graph;
        let borders = match node.kind() {
            Kind::Face => {
                let outline =
                    graph.shape(node).ok().and_then(|face| graph.node_of(&brepalgo::outer_wire(&face)?));
                graph.descendants(outline.unwrap_or(node), Kind::Edge)
            }
            Kind::Edge => graph.descendants(node, Kind::Vertex),
            Kind::Vertex => graph.neighbours(node),
            _ => graph.descendants(node, Kind::Edge),
        };
        let faces =
            BTreeSet::from_iter(nodes(borders).flat_map(|border| nodes(graph.ancestors(border, Kind::Face))));
        faces.into_iter().filter(|&face| face != node).flat_map(|face| self.stems(face)).collect()
    }

    /// Everything that `selection` could mean.
    fn candidates(&self, selection: &Selection) -> BTreeSet<NodeId> {
        let families = selection
            .families
            .iter()
            .filter_map(|it| self.map.by_family.get(&u64::from_str_radix(it, 16).ok()?));
        let family = self.map.follow(self.graph, &Vec::from_iter(families.flatten().copied()));
        let on = |stems: &Ids| -> BTreeSet<NodeId> {
            self.follow(stems)
                .nodes()
                .iter()
                .flat_map(|&face| nodes(self.graph.descendants(face, selection.id.kind())))
                .collect()
        };
        let between = BTreeSet::from_iter(&selection.faces)
            .into_iter()
            .map(on)
            .reduce(|all, next| &all & &next)
            .unwrap_or_default();
        // Where the pieces of one face meet, an edge lies on that face twice and on no other.
        let is_alike =
            |&node: &NodeId| nodes(self.graph.ancestors(node, Kind::Face)).count() == selection.faces.len();
        let between =
            between.into_iter().filter(|_| selection.faces.len() > 1).filter(is_alike).filter(|&node| {
                let is_known =
                    |face| self.stems(face).any(|stem| selection.faces.iter().any(|it| it.contains(&stem)));
                nodes(self.graph.ancestors(node, Kind::Face)).all(is_known)
            });
        family
            .nodes()
            .iter()
            .copied()
            .chain(between)
            .filter(|node| node.kind() == selection.id.kind())
            .collect()
    }

    fn descriptor(&self, node: NodeId) -> Option<Descriptor> {
        let shape = self.graph.placed(&self.graph.usages(node, None).ok()?.next()?).ok()?;
        Some(Descriptor::of(self.graph, node).ok()?.used_as(&shape))
    }

    /// Where each of `group` stands from the middle of all, on the scale of their spread.
    fn offsets(&self, group: &[NodeId]) -> Vec<Vector3> {
        let _ = Descriptor::of_all(self.graph, group);
        let centre = |&node: &NodeId| self.descriptor(node).map_or(Point::ORIGIN, |it| it.centre);
        let centres: Vec<Point3> = group.iter().map(centre).collect();
        let middle = centres.iter().fold(Vector::ZERO, |sum, it| sum + it.to_vector()) / group.len() as f64;
        let reach = centres.iter().map(|it| (it.to_vector() - middle).length()).fold(1e-6, f64::max);
        centres.iter().map(|it| (it.to_vector() - middle) / reach).collect()
    }

    /// The one candidate that has most of the marks that are still in the model, while no other has only such marks.
    fn by_marks(&self, selection: &Selection, candidates: &[NodeId]) -> Resolution {
        let alive = selection.marks.iter().filter(|&mark| !self.follow([mark]).nodes().is_empty()).count();
        let scores = Vec::from_iter(candidates.iter().map(|&node| {
            let around = self.around(node);
            (
                node,
                around.intersection(&selection.marks).count(),
                around.intersection(&selection.foreign).count(),
            )
        }));
        let mut marked = Vec::from_iter(scores.iter().filter(|&&(_, marks, _)| marks > 0));
        if marked.len() > 1 {
            marked.retain(|&&(_, marks, foreign)| foreign == 0 || 2 * marks > alive);
        }
        match marked[..] {
            [&(node, marks, _)] if 2 * marks > alive => Resolution::Found(node),
            [] if scores.iter().all(|&(_, _, foreign)| foreign > 0) => Resolution::Unknown,
            [] => Resolution::Ambiguous(candidates.into()),
            _ => Resolution::Ambiguous(marked.iter().map(|it| it.0).collect()),
        }
    }

    /// Among rivals that only their places tell apart, an id counts if the element has kept its place among them.
    fn by_place(&self, selection: &Selection, candidates: &[NodeId], by_id: &Resolution) -> Resolution {
        let distances = Vec::from_iter(
            self.offsets(candidates).into_iter().map(|it| (it - Vector(selection.offset)).length()),
        );
        let least = distances.iter().copied().fold(f64::INFINITY, f64::min);
        let is_nearest = |node| {
            candidates.iter().zip(&distances).any(|(it, &distance)| it == node && distance <= least + 1e-6)
        };
        let is_untouched = |&node: &NodeId| {
            self.descriptor(node).is_some_and(|it| {
                it.centre.distance(Point(selection.centre)) <= it.tolerance()
                    && (it.measure - selection.measure).abs() <= 1e-6 * it.measure
            })
        };
        match (by_id, &Vec::from_iter(candidates.iter().copied().filter(is_untouched))[..]) {
            (Resolution::Found(node), _) if is_nearest(node) => Resolution::Found(*node),
            (Resolution::Split(_), _) => by_id.clone(),
            (Resolution::Unknown, &[node]) => Resolution::Found(node),
            _ => Resolution::Ambiguous(candidates.into()),
        }
    }
}

impl ElementMap {
    /// A reference to `node`, to be [found](Self::find) in a later build.
    pub fn select(&self, graph: &Graph, node: NodeId) -> Result<Selection> {
        let (named, uid) = (Named { map: self, graph }, graph.uid(node)?);
        let (mut ids, stems) = (self.ids(uid), self.stems(uid));
        let own = named.descriptor(node);
        let faces = nodes(graph.ancestors(node, Kind::Face)).map(|face| named.stems(face).collect());
        let mut selection = Selection {
            version: 1,
            id: ids.next().ok_or(NamingError::Unnamed(uid))?,
            aliases: ids.collect(),
            stems: stems.iter().map(|&at| self.row(at).id).collect(),
            families: stems.iter().map(|&at| format!("{:x}", self.row(at).family)).collect(),
            faces: faces.collect(),
            marks: named.around(node),
            foreign: Ids::new(),
            rivals: 0,
            centre: own.map_or([0.0; 3], |it| it.centre.0),
            measure: own.map_or(0.0, |it| it.measure),
            offset: [0.0; 3],
        };
        let rivals = Vec::from_iter(named.candidates(&selection).into_iter().filter(|&it| it != node));
        let theirs = Ids::from_iter(rivals.iter().flat_map(|&rival| named.around(rival)));
        selection.foreign = &theirs - &selection.marks;
        selection
            .marks
            .retain(|mark| !theirs.contains(mark) && !selection.faces.iter().any(|it| it.contains(mark)));
        (selection.rivals, selection.offset) =
            (rivals.len(), named.offsets(&[&[node], &rivals[..]].concat())[0].0);
        Ok(selection)
    }

    /// What `selection` leads to in `graph`, which may be another build than the one that it was made in.
    ///
    /// History decides where it can. Only among several candidates are the faces around them compared, and only if
    /// those do not differ is anything measured.
    pub fn find(&self, graph: &Graph, selection: &Selection) -> Resolution {
        let named = Named { map: self, graph };
        let ids = || [&selection.id].into_iter().chain(&selection.aliases);
        let (by_id, is_whole) = (named.follow(ids()), ids().all(|&id| self.number(id).is_some()));
        if selection.rivals == 0 && is_whole && !by_id.nodes().is_empty() {
            return by_id;
        }
        let candidates = Vec::from_iter(named.candidates(selection));
        let by_stems = named.follow(&selection.stems);
        let found = match (&candidates[..], &by_id) {
            ([], _) => Resolution::Unknown,
            (&[only], _) if selection.rivals == 0 => Resolution::Found(only),
            // It was all that there was of its stems, and so are these.
            _ if selection.rivals == 0
                && selection.stems.len() > 1
                && by_stems.nodes().len() == candidates.len() =>
            {
                by_stems.clone()
            }
            (_, Resolution::Deleted(_))
                if selection.id.kind() >= Kind::Face || selection.marks.is_empty() =>
            {
                Resolution::Unknown
            }
            _ if selection.marks.is_empty() => named.by_place(selection, &candidates, &by_id),
            _ => match (named.by_marks(selection, &candidates), &by_id) {
                (found, Resolution::Split(pieces)) if found.nodes().iter().all(|it| pieces.contains(it)) => {
                    by_id.clone()
                }
                (Resolution::Found(node), Resolution::Found(other)) if node != *other => {
                    Resolution::Ambiguous(vec![*other, node])
                }
                (Resolution::Unknown, Resolution::Found(node)) => Resolution::Ambiguous(vec![*node]),
                (found, _) => found,
            },
        };
        let deleted = [by_id, by_stems].into_iter().find(|it| matches!(it, Resolution::Deleted(_)));
        deleted.filter(|_| found == Resolution::Unknown).unwrap_or(found)
    }
}
