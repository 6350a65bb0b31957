//! Checking a choice against geometry.
//!
//! Marks can mislead. When a cut and a pad change places, an arc is replaced by the rest of its circle, and that ends at
//! the same two faces. So an answer stands only if nothing speaks against it when it is compared with the points of the
//! selected element (see `views`). Geometry never chooses here. It only turns an answer into a refusal.
//!
//! | objection | the answer | for example |
//! |---|---|---|
//! | elsewhere | has none of the points, though its surfaces pass through them | the rest of a circle |
//! | unlike | has none of the element's oriented landmarks, and has moved too | the other corner of a notch |
//! | adrift | has none of the points or corners, and few of the oriented landmarks | the next part of a fillet |
//! | stray piece | has a piece that is not on the element | a part of a wall that was hidden before |
//! | cut short | ends at a new face of its own feature | an edge that runs on along the next part of a fillet |
//! | doubtful merge | has a rival's landmarks, and has not grown over the element | a rival that took its place |
//! | contender | passes over a candidate that fits the points better, or may lie between them | an island that was left out |
//! | unproven | is one of several candidates, which have changed, and the points do not bear it out | a twin that moved far |
//!
//! Each of them stands for wrong answers that generated models gave without it. The last is the net under the others:
//! it asks for no reason to doubt, only for a lack of proof.

use std::collections::BTreeSet;

use brepgraph::{Kind, NodeId};

use super::choose::{Choice, Verdict};
use super::pieces;
use super::views::{self, View};
use crate::map::{Name, Names};
use crate::surroundings::Probe;

/// The twin of a vertex is clearly nearer if the answer is this many times as far.
const CLEAR_LEAD: f64 = 2.0;

/// A corner of a face is where two of its neighbours meet on it.
const NEIGHBOURS_AT_A_CORNER: usize = 2;

struct Review<'a> {
    choice: &'a Choice<'a>,
    /// The pieces of the answer.
    answer: &'a [usize],
    views: Vec<View<'a>>,
    kind: Kind,
    /// The faces that the first piece is or lies on.
    faces: Vec<NodeId>,
    /// How many of the element's oriented landmarks the answer has.
    orientations_kept: usize,
}

/// `answer` if nothing speaks against it, and otherwise doubt about it and its contenders.
pub(super) fn confirmed(choice: &Choice, answer: Vec<usize>) -> Verdict {
    let (build, description) = (choice.build, choice.description);
    if description.samples.is_empty() {
        return Verdict::Certain(answer);
    }
    let probes: Vec<Probe> =
        choice.candidates.iter().map(|candidate| build.probe(&candidate.nodes)).collect();
    let is_kept = |mark: &&Name| answer.iter().any(|&piece| choice.candidates[piece].marks.has_point(mark));
    let review = Review {
        choice,
        answer: &answer,
        views: views::all(choice, &probes),
        kind: description.kind(),
        faces: build.own_faces(choice.candidates[answer[0]].nodes[0]),
        orientations_kept: description.marks.oriented.iter().filter(is_kept).count(),
    };
    let suspects: Vec<usize> =
        choice.all().filter(|&index| answer.contains(&index) || review.is_contender(index)).collect();
    if suspects.len() > answer.len()
        || review.is_elsewhere()
        || review.is_unlike()
        || review.is_adrift()
        || review.has_stray_piece()
        || review.is_cut_short()
        || review.is_doubtful_merge()
        || review.is_unproven()
    {
        return Verdict::Unsure(suspects);
    }

    Verdict::Certain(answer)
}

impl Review<'_> {
    fn keeps_all_orientations(&self) -> bool {
        self.orientations_kept == self.choice.description.marks.oriented.len()
    }

    fn is_touched(&self) -> bool {
        self.views.iter().any(|view| view.touches(self.answer))
    }

    fn is_covered(&self) -> bool {
        self.views.iter().any(|view| view.covers(self.answer))
    }

    /// Whether the surfaces of the answer still pass through the element in some view.
    fn is_supported(&self) -> bool {
        self.views.iter().any(|view| view.lies_on_surfaces(&self.faces))
    }

    /// Whether `piece` has a corner of the element. That says little of an edge, since the next one has it too.
    fn is_anchored(&self, view: &View, piece: usize) -> bool {
        self.kind == Kind::Face && view.has_a_corner_on(piece)
    }

    /// One face of each name among those around `pieces` that were around the element too.
    fn old_neighbours(&self, pieces: &[usize]) -> Vec<NodeId> {
        let (build, sides) = (self.choice.build, &self.choice.description.marks.sides);
        let mut faces = build.faces_around(&self.choice.nodes(pieces.iter().copied()));
        let mut seen = BTreeSet::new();
        faces.retain(|&face| {
            let names = build.names(face);
            names.iter().any(|name| sides.contains(name)) && seen.insert(names)
        });
        faces
    }

    /// Whether `piece` can have slid along its surfaces. The same faces must end it, and they must have moved.
    fn can_have_slid(&self, view: &View, piece: usize) -> bool {
        if !self.keeps_all_orientations() {
            return false;
        }
        match self.kind {
            Kind::Vertex => false,
            Kind::Edge => {
                let ends = view.surfaces_at_corners(&self.old_neighbours(&[piece]));
                let has_moved = |&count: &usize| count == 0;
                // If its two faces have moved apart, one end may have come to where the other was.
                if self.views.iter().filter(|view| view.follows_a_face).count() > 1 {
                    ends.is_empty() || ends.iter().any(has_moved)
                } else {
                    !ends.is_empty() && ends.iter().all(has_moved)
                }
            }
            _ => {
                let corners = view.surfaces_at_corners(&self.old_neighbours(self.answer));
                corners.is_empty() || corners.iter().any(|&count| count < NEIGHBOURS_AT_A_CORNER)
            }
        }
    }

    fn is_elsewhere(&self) -> bool {
        let is_anchored = |view: &View| self.answer.iter().any(|&piece| self.is_anchored(view, piece));
        if self.is_touched() || self.views.iter().any(is_anchored) {
            return false;
        }
        // Where only two faces meet in a vertex, they merely touch, and can do so anywhere.
        if self.choice.description.identity.was_on_many_faces()
            && !self.choice.build.is_corner(self.choice.nodes([self.answer[0]])[0])
        {
            return true;
        }
        // The surface of another segment does not pass through the points, but its names are the same.
        let is_proven = self.kind != Kind::Vertex
            && self.keeps_all_orientations()
            && self.choice.description.rivals.count > 0
            && self.answer.iter().all(|&piece| self.choice.has_plain_claim(piece));
        if !is_proven && self.faces.iter().any(|&face| self.choice.build.is_segment(face)) {
            return true;
        }
        self.views.iter().any(|view| {
            view.lies_on_surfaces(&self.faces)
                && !self.answer.iter().all(|&piece| self.can_have_slid(view, piece))
        })
    }

    fn is_unlike(&self) -> bool {
        if self.keeps_all_orientations() || self.orientations_kept > 0 {
            return false;
        }
        let mut of_faces = self.views.iter().filter(|view| view.follows_a_face);
        if self.kind != Kind::Vertex && self.is_touched() && of_faces.all(|view| view.touches(self.answer)) {
            return false;
        }
        let (choice, before) = (self.choice, &self.choice.description.marks.landmarks);
        let now = &choice.candidates[self.answer[0]].marks.landmarks;
        // A closed edge has other marks than an open one, so nothing can be compared.
        let is_or_was_closed = self.kind == Kind::Edge && (before.is_empty() || now.is_empty());
        // A negative length turns a pad inside out.
        let is_alone = choice.description.rivals.count == 0 && choice.candidates.len() == self.answer.len();
        let is_inside_out = is_alone && !now.is_empty() && now == before;
        !is_or_was_closed && !is_inside_out
    }

    fn is_adrift(&self) -> bool {
        let has_a_corner = |view: &View| self.answer.iter().any(|&piece| view.has_a_corner_on(piece));
        if self.orientations_kept == 0 || self.is_touched() || self.views.iter().any(has_a_corner) {
            return false;
        }
        let lost = self.choice.description.marks.oriented.len() - self.orientations_kept;
        let is_near = self.answer.iter().all(|&piece| self.choice.is_near(piece));
        // An edge that has another face at one end loses half.
        lost > self.orientations_kept || (lost == self.orientations_kept && !is_near)
    }

    fn has_stray_piece(&self) -> bool {
        // What was merged can part again in any way.
        let was_merged = self.choice.description.identity.is_merged();
        let belongs = |view: &View, piece: usize| {
            view.touches(&[piece])
                || self.is_anchored(view, piece)
                || (self.choice.is_claimed(piece) && (was_merged || self.can_have_slid(view, piece)))
        };
        if self.answer.len() == 1 {
            return false;
        }
        if !self.is_supported() {
            return !self.answer.iter().all(|&piece| self.choice.is_claimed(piece));
        }
        !self.views.iter().any(|view| self.answer.iter().all(|&piece| belongs(view, piece)))
    }

    fn is_cut_short(&self) -> bool {
        if self.kind == Kind::Vertex || self.faces.is_empty() || self.is_covered() {
            return false;
        }
        let (build, marks) = (self.choice.build, &self.choice.description.marks);
        let curved_steps = |faces: &[NodeId]| -> BTreeSet<_> {
            faces.iter().filter(|&&face| build.is_curved(face)).flat_map(|&face| build.steps(face)).collect()
        };
        let sides = self.answer.iter().flat_map(|&piece| &self.choice.candidates[piece].marks.sides);
        let new_sides: Vec<Name> = sides.copied().filter(|side| !marks.has(side)).collect();
        let named = build.map.resolve_entries(build.graph, &build.entries_named(&new_sides));
        // A side of a loft gains a name with each section, and is no new neighbour for that.
        let mut new_neighbours = named.nodes().to_vec();
        let own_names = build.names(self.faces[0]);
        new_neighbours.retain(|&face| {
            build.names(face) != own_names && !build.names(face).iter().any(|name| marks.has(name))
        });
        !curved_steps(&new_neighbours).is_disjoint(&curved_steps(&self.faces))
    }

    fn is_doubtful_merge(&self) -> bool {
        let is_doubtful =
            |&piece: &usize| self.choice.is_a_rivals(piece) && !self.choice.has_plain_claim(piece);
        self.answer.iter().any(is_doubtful) && !self.keeps_all_orientations() && !self.is_covered()
    }

    fn is_unproven(&self) -> bool {
        let (choice, rivals) = (self.choice, self.choice.description.rivals.count);
        if choice.candidates.len() == 1 && rivals == 0 {
            return false;
        }
        let others = Vec::from_iter(choice.all().filter(|index| !self.answer.contains(index)));
        let is_touched = |index: usize| self.views.iter().any(|view| view.touches(&[index]));

        // The points of a face can all miss a corner that was cut off it, which those of an edge cannot.
        let may_be_cut = self.kind == Kind::Face || !self.is_covered();
        if others.len() > rivals && may_be_cut {
            return true;
        }
        let is_unproven_piece = |&piece: &usize| !is_touched(piece) && !choice.has_plain_claim(piece);
        if self.answer.len() > 1 && self.answer.iter().any(is_unproven_piece) {
            return true;
        }
        if self.is_covered() {
            return false;
        }
        if !self.keeps_all_orientations() {
            return !self.is_touched() || others.iter().any(|&other| is_touched(other));
        }
        if self.is_touched() || self.answer.iter().any(|&piece| choice.has_plain_claim(piece)) {
            return false;
        }
        // Orientation is all that is left. It is trusted unless the element's faces have all moved towards another
        // candidate. On a blend, which has no frame to follow, they must have moved towards the answer.
        let newest = self.faces.iter().max_by_key(|&&face| choice.build.steps(face).max());
        let is_on_a_blend = newest.is_some_and(|&face| choice.build.is_curved(face))
            && !self.views.iter().any(|view| view.leads);
        let of_faces = Vec::from_iter(self.views.iter().filter(|view| view.follows_a_face));
        let is_in_doubt = |&other: &usize| {
            of_faces.iter().all(|view| {
                let (own, of_other) = (view.total_distance(self.answer), view.total_distance(&[other]));
                if is_on_a_blend { of_other < CLEAR_LEAD * own } else { CLEAR_LEAD * of_other < own }
            })
        };
        others.len() != rivals || (!of_faces.is_empty() && others.iter().any(is_in_doubt))
    }

    fn is_contender(&self, other: usize) -> bool {
        self.may_be_a_small_piece(other)
            || self.may_have_taken_an_end(other)
            || (!self.is_ruled_out(other) && self.views.iter().any(|view| self.is_favoured(view, other)))
    }

    /// Whether `other` may have an end of the element. A cross hole that turns can cut an arc with its exit, and then
    /// both pieces end at that hole in the same way.
    fn may_have_taken_an_end(&self, other: usize) -> bool {
        let (choice, description) = (self.choice, self.choice.description);
        self.kind == Kind::Edge
            && choice.candidates.len() - self.answer.len() > description.rivals.count
            && choice.candidates[other].marks.oriented.iter().any(|mark| description.owns(mark))
            && !self.is_covered()
    }

    /// Whether `other` may be a piece of the element that lies between the points.
    fn may_be_a_small_piece(&self, other: usize) -> bool {
        let choice = self.choice;
        let is_whole = self.kind != Kind::Face && self.answer.len() == 1 && self.is_covered();
        if self.kind == Kind::Vertex || is_whole || !choice.is_near(other) || !self.is_supported() {
            return false;
        }
        let is_cut = self.answer.len() > 1 || !self.keeps_all_orientations();
        let is_merged = self.faces.iter().any(|&face| choice.build.originals(face).len() > 1);
        let are_there_more = choice.candidates.len() - self.answer.len() > choice.description.rivals.count;
        if (is_cut || is_merged) && (are_there_more || !choice.is_a_rivals(other)) {
            return true;
        }
        let cutters = pieces::cutters(choice, other);
        is_cut && self.answer.iter().any(|&piece| !pieces::cutters(choice, piece).is_disjoint(&cutters))
    }

    /// Whether the landmarks leave no doubt that `other` is something else. Places then count for nothing: a slot that
    /// moves far takes the piece on its right over the place of the piece on its left.
    fn is_ruled_out(&self, other: usize) -> bool {
        let (choice, own) = (self.choice, &self.choice.description.marks);
        let marks = &choice.candidates[other].marks;
        if !self.keeps_all_orientations() || own.oriented.is_subset(&marks.oriented) {
            return false;
        }
        // Where flush faces overlap, the end of the overlap is no landmark to rely on.
        if self.kind == Kind::Edge && self.names_beside(other) != self.names_beside(self.answer[0]) {
            return false;
        }
        // Orientation is reversed when a cut and a pad change places, or when a ring is turned over.
        // The frame of a flat face shifts when its feature is resized, so it is held only against a vertex.
        let has_plain_claim = self.answer.iter().any(|&piece| choice.has_plain_claim(piece));
        let is_curved = self.faces.iter().all(|&face| choice.build.is_curved(face));
        let rests_on_orientation = self.kind == Kind::Vertex || (is_curved && !has_plain_claim);
        let is_nearer = |view: &View| {
            let lead = if view.leads { CLEAR_LEAD } else { 1.0 };
            lead * view.total_distance(&[other]) < view.total_distance(self.answer)
        };
        if rests_on_orientation
            && self.views.iter().filter(|view| view.follows_a_face || self.views.len() == 1).all(is_nearer)
        {
            return false;
        }
        let is_new = own.landmarks.is_disjoint(&marks.landmarks)
            && has_plain_claim
            && !self.views.iter().any(|view| view.touches(&[other]));
        choice.is_a_rivals(other) || is_new
    }

    fn names_beside(&self, candidate: usize) -> Vec<Names> {
        self.choice.build.names_beside(self.choice.candidates[candidate].nodes[0])
    }

    /// Whether `view` says that `other` is the element, or a part of it.
    fn is_favoured(&self, view: &View, other: usize) -> bool {
        if view.leads && view.total_distance(&[other]) < view.total_distance(self.answer) {
            return true;
        }
        if !self.keeps_all_orientations() && view.touches(self.answer) && view.has_a_corner_on(other) {
            return true;
        }
        if self.is_covered() {
            return false;
        }
        if self.choice.is_a_rivals(other) {
            return view.touches(&[other]);
        }
        view.distances(&[other]).zip(view.distances(self.answer)).any(|(own, of_answer)| own < of_answer)
    }
}
