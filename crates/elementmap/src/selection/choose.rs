//! Choosing among the candidates of a description.
//!
//! A wrong element is worse than none, so where evidence is short or contradicts itself, the answer is ambiguous.
//!
//! A landmark is at one point, so only one candidate can rightly have it. A candidate with a landmark that only the
//! selected element had is *claimed*, and one with a landmark that only a rival had is that rival's.
//!
//! 1. A candidate that has the element's size and its place on each of its faces is *stationary*. It is the element,
//!    unless its marks say that it is a twin which has turned into that place.
//! 2. If one candidate is claimed, it is the element, even if a rival was merged into it.
//! 3. If several are, the element was split, unless one of them is a rival's too. `pieces` then decides about the
//!    candidates that are nobody's, which may be pieces from its middle.
//! 4. If none is, what is left after the rivals' must be near where the element was, and have its sides.
//! 5. Twins that have the same landmarks are told apart by their places (`place`).
//!
//! A candidate that has not changed at all is the element wherever the rest leaves that open. What 2 to 5 choose must
//! still get past `confirm`. And whatever has moved is refused if the element's own id says that it is another candidate,
//! or was deleted.

use brepgraph::{Kind, NodeId};
use gp::Transform;

use super::candidates::{self, Candidate};
use super::description::{Description, Member};
use super::place::is_turning;
use super::{confirm, pieces};
use crate::Resolution;
use crate::map::Name;
use crate::surroundings::Build;

/// Indices of candidates.
pub(super) enum Verdict {
    Certain(Vec<usize>),
    Unsure(Vec<usize>),
}

pub(super) struct Choice<'a> {
    pub(super) build: Build<'a>,
    pub(super) description: &'a Description,
    pub(super) candidates: &'a [Candidate],
}

pub(super) fn find(build: Build, description: &Description) -> Resolution {
    let mut candidates = candidates::of(build, &description.identity);
    let has_lost_a_face = candidates.is_empty();
    if has_lost_a_face {
        candidates = candidates::beside_other_faces(build, &description.identity);
    }
    let choice = Choice { build, description, candidates: &candidates };
    let verdict = if has_lost_a_face {
        choice.stationary().map_or(Verdict::Unsure(Vec::new()), |index| Verdict::Certain(vec![index]))
    } else {
        match choice.verdict() {
            Verdict::Certain(indices) if choice.is_against_history(&indices) => {
                Verdict::Unsure(choice.all().collect())
            }
            verdict => verdict,
        }
    };
    match verdict {
        Verdict::Certain(indices) if indices.len() == 1 => {
            Resolution::certain(selected_members(build, description, choice.nodes(indices)))
        }
        Verdict::Certain(indices) => Resolution::certain(choice.nodes(indices)),
        Verdict::Unsure(indices) if indices.is_empty() => {
            unchanged_kin(build, description).unwrap_or_else(|| absence(build, description))
        }
        Verdict::Unsure(indices) => Resolution::Ambiguous(choice.nodes(indices)),
    }
}

/// Those of `whole` that were selected, if its seams still part it in the same way. Otherwise it is all of it.
fn selected_members(build: Build, description: &Description, whole: Vec<NodeId>) -> Vec<NodeId> {
    if description.members.is_empty() || whole.len() == 1 {
        return whole;
    }
    let present: Vec<Member> = whole.iter().map(|&node| Member::of(build, node)).collect();
    let only = |fits: &dyn Fn(&Member) -> bool| {
        let mut fitting = whole.iter().zip(&present).filter(|(_, member)| fits(member));
        fitting.next().filter(|_| fitting.next().is_none()).map(|(&node, _)| node)
    };
    let mut motions = Vec::from_iter(description.turn_of_model(build));
    let mut has_turned = !motions.is_empty();
    for sighting in &description.sightings {
        let own = sighting.motions(build, &whole);
        has_turned |= !own.is_empty() && own.iter().all(is_turning);
        motions.extend(own);
    }
    // A whole that looks the same after half a turn has another of its members in the old place.
    if !has_turned {
        motions = vec![Transform::IDENTITY];
    }
    let counterpart = |before: &Member| {
        let is_in_place =
            |now: &Member| motions.iter().any(|motion| now.extent.coincides(before.extent.moved(motion)));
        only(&|now| now.marks == before.marks).or_else(|| only(&is_in_place))
    };
    description.members.iter().map(counterpart).collect::<Option<Vec<NodeId>>>().unwrap_or(whole)
}

/// The names of things without labels change when their number does. One that is just as it was is still the same.
fn unchanged_kin(build: Build, description: &Description) -> Option<Resolution> {
    let mut wholes: Vec<Vec<NodeId>> =
        description.identity.kin(build).into_iter().map(|node| build.whole(node)).collect();
    wholes.sort_unstable();
    wholes.dedup();
    wholes.retain(|whole| description.extent.coincides(build.extent(whole)));
    let [only] = <[Vec<NodeId>; 1]>::try_from(wholes).ok()?;
    Some(Resolution::certain(selected_members(build, description, only)))
}

/// The deletion that history knows of, if any.
fn absence(build: Build, description: &Description) -> Resolution {
    let mut fates = description.ids.iter().map(|&id| build.map.resolve(build.graph, id));
    let deletion = fates.find(|fate| matches!(fate, Resolution::Deleted(_)));
    deletion.or_else(|| description.identity.deletion(build)).unwrap_or(Resolution::Unknown)
}

impl Choice<'_> {
    fn verdict(&self) -> Verdict {
        if self.description.identity.is_torn(self.build) {
            return self.unchanged_among(self.all().collect());
        }
        if let Some(index) = self.stationary()
            && !self.is_outclaimed(index)
        {
            return Verdict::Certain(vec![index]);
        }
        let claimed: Vec<usize> = self.all().filter(|&index| self.is_claimed(index)).collect();
        let verdict = if claimed.is_empty() { self.without_claims() } else { self.with_claims(claimed) };
        match verdict {
            Verdict::Certain(chosen) => confirm::confirmed(self, chosen),
            unsure => unsure,
        }
    }

    fn is_against_history(&self, answer: &[usize]) -> bool {
        let (nodes, Some(&id)) = (self.nodes(answer.iter().copied()), self.description.ids.first()) else {
            return false;
        };
        let disagrees = match self.build.map.resolve(self.build.graph, id) {
            Resolution::Deleted(_) => true,
            Resolution::Found(node) => !nodes.contains(&node) && self.nodes(self.all()).contains(&node),
            _ => false,
        };
        disagrees && !self.description.extent.coincides(self.build.extent(&nodes))
    }

    pub(super) fn all(&self) -> impl Iterator<Item = usize> + use<> {
        0..self.candidates.len()
    }

    pub(super) fn nodes(&self, indices: impl IntoIterator<Item = usize>) -> Vec<NodeId> {
        indices.into_iter().flat_map(|index| &self.candidates[index].nodes).copied().collect()
    }

    /// The one candidate that has the element's size, and its place in the frame of each of its faces.
    fn stationary(&self) -> Option<usize> {
        let all = self.nodes(self.all());
        let mut stationary: Vec<usize> = self.all().collect();
        for sighting in &self.description.sightings {
            let motion = sighting.common_motion(self.build, &all).unwrap_or(Transform::IDENTITY);
            // A plane's frame can spin or flip as the plane turns, and so put one twin in the place of another.
            let is_flat_twin = self.description.kind() == Kind::Face
                && self.description.rivals.twins > 0
                && !all.iter().any(|&face| self.build.is_curved(face));
            if is_flat_twin && is_turning(&motion) {
                return None;
            }
            let expected = self.description.extent.moved(&motion);
            stationary.retain(|&index| expected.coincides(self.build.extent(&self.candidates[index].nodes)));
        }
        let [only] = stationary[..] else { return None };
        (!self.description.sightings.is_empty()).then_some(only)
    }

    /// Whether the marks of a stationary candidate say that it is a twin which has turned into the element's place.
    fn is_outclaimed(&self, index: usize) -> bool {
        if self.description.kind() != Kind::Vertex {
            return self.all().any(|other| other != index && self.is_claimed(other));
        }
        // What a vertex looks towards changes with any feature along its edges, so that alone is no proof.
        let (own, rivals) = (&self.description.marks, &self.description.rivals.marks);
        let is_same_as_ever = |other: usize| self.candidates[other].marks == *own;
        let is_mirrored = !self.candidates[index].marks.oriented.is_disjoint(&rivals.oriented);
        is_mirrored || (!is_same_as_ever(index) && self.all().any(is_same_as_ever))
    }

    fn is_on_one_only(&self, mark: &Name) -> bool {
        self.candidates.iter().filter(|candidate| candidate.marks.has_point(mark)).count() == 1
    }

    fn is_claim(&self, mark: &Name) -> bool {
        self.description.owns(mark) && self.is_on_one_only(mark)
    }

    pub(super) fn is_claimed(&self, index: usize) -> bool {
        self.candidates[index].marks.points().any(|mark| self.is_claim(mark))
    }

    /// Whether a candidate is claimed by a landmark that does not rest on orientation.
    pub(super) fn has_plain_claim(&self, index: usize) -> bool {
        self.candidates[index].marks.landmarks.iter().any(|mark| self.is_claim(mark))
    }

    pub(super) fn is_a_rivals(&self, index: usize) -> bool {
        self.candidates[index].marks.points().any(|mark| self.description.rivals.marks.has_point(mark))
    }

    fn with_claims(&self, claimed: Vec<usize>) -> Verdict {
        if claimed.len() > 1 && claimed.iter().any(|&index| self.is_a_rivals(index)) {
            return Verdict::Unsure(claimed);
        }
        // Orientation alone is fooled by a feature that is turned inside out, as a pad is by a negative length.
        if !claimed.iter().any(|&index| self.has_plain_claim(index))
            && let Some(other) = self.votes(true).into_iter().find(|vote| !claimed.contains(vote))
        {
            return Verdict::Unsure([claimed, vec![other]].concat());
        }
        pieces::with_middle_pieces(self, claimed)
    }

    fn without_claims(&self) -> Verdict {
        let rivals = &self.description.rivals;
        let open: Vec<usize> = self.all().filter(|&index| !self.is_a_rivals(index)).collect();
        let mut votes = self.votes(false);
        votes.dedup();
        match votes[..] {
            [only] if open.contains(&only) => return Verdict::Certain(vec![only]),
            [_, ..] => return self.unchanged_among(open),
            [] => {}
        }

        let has_side = |index: usize, is_wanted: &dyn Fn(&Name) -> bool| {
            self.candidates[index].marks.sides.iter().any(is_wanted)
        };
        let has_own_side = |index| has_side(index, &|side| self.description.owns(side));
        let has_rivals_side = |index| has_side(index, &|side| rivals.marks.sides.contains(side));
        let mut left = open.clone();
        left.retain(|&index| has_own_side(index) || !has_rivals_side(index));
        let are_rivals_found = self.candidates.len() - left.len() >= rivals.count;
        if !are_rivals_found && !left.iter().all(|&index| has_own_side(index)) {
            return self.unchanged_among(open);
        }
        let is_only_one = left.len() == 1;
        let has_its_landmark = |index: usize| {
            self.candidates[index].marks.oriented.iter().any(|mark| self.description.marks.has(mark))
        };
        left.retain(|&index| {
            self.is_near(index) || (is_only_one && has_its_landmark(index)) || self.has_no_marks()
        });
        if left.len() == 1 && is_only_one || pieces::are_of_one_element(self, &left) {
            return Verdict::Certain(left);
        }
        self.unchanged_among(open)
    }

    /// Whether there was never anything to know the element by but its name.
    fn has_no_marks(&self) -> bool {
        self.description.rivals.count == 0 && self.description.marks.points().next().is_none()
    }

    /// The candidate that each ruler finds in the element's place, if the element still has as many twins.
    fn votes(&self, only_decisive: bool) -> Vec<usize> {
        let rivals = &self.description.rivals;
        let is_twin =
            |&index: &usize| self.candidates[index].marks.landmarks.is_disjoint(&rivals.marks.landmarks);
        let twins: Vec<usize> = self.all().filter(is_twin).collect();
        if twins.len().checked_sub(1) != Some(rivals.twins) {
            return Vec::new();
        }
        let group: Vec<&[NodeId]> = twins.iter().map(|&index| &self.candidates[index].nodes[..]).collect();
        let standings = rivals.standings.iter().filter(|standing| standing.decisive || !only_decisive);
        standings.filter_map(|standing| standing.vote(self.build, &group)).map(|vote| twins[vote]).collect()
    }

    pub(super) fn is_near(&self, index: usize) -> bool {
        self.description.is_near(self.build, &self.candidates[index].nodes)
    }

    /// The one of `indices` that has not changed at all, or else doubt about them all.
    pub(super) fn unchanged_among(&self, indices: Vec<usize>) -> Verdict {
        let nodes = |index: usize| &self.candidates[index].nodes;
        let mut unchanged = indices.clone();
        unchanged.retain(|&index| self.description.extent.coincides(self.build.extent(nodes(index))));
        // Elements that lie on each other differ in their ids alone.
        if unchanged.len() > 1
            && let Some(&id) = self.description.ids.first()
        {
            let named = self.build.map.resolve(self.build.graph, id);
            unchanged.retain(|&index| named.nodes().iter().any(|node| nodes(index).contains(node)));
        }
        if unchanged.len() == 1 { Verdict::Certain(unchanged) } else { Verdict::Unsure(indices) }
    }
}
