//! Matching the parts that neither stayed in place nor have a firm motion.
//!
//! Those *unsettled* parts were changed all over, and may have been turned as well. `orient` looks for the turn. If it
//! finds one, they are matched apart from the rest, each revision in its own frame. If it establishes nothing, the
//! parts are *adrift*: `similar` may still match them where they stand. Either way, the matches are kept only if they
//! fit together.

use brepgraph::Graph;
use gp::{BoundingBox, Transform};

use super::Evidence;
use super::align::MIN_SCORE;
use super::both::{Both, Pair, Side};
use super::element::PlacedElement;
use super::element_set::ElementSet;
use super::matching::Matching;
use super::orient::{Orientation, orient, rough_bounds};
use super::progress::Progress;
use super::similar::match_similar;
use crate::Result;

/// The matches of an unsettled part are kept if they cover this share of its elements or of its area, and keep this
/// share of the borders between them. Matches by chance are scattered over the part, and keep few borders.
const MIN_MATCHED_SHARE: f64 = 0.5;
const MIN_KEPT_BORDER_SHARE: f64 = 0.9;

/// What is known of an old element's part from `align`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Motion {
    None,
    /// Its motion fits few of its elements.
    Weak,
    Firm,
}

pub(super) enum Outcome {
    /// They stand as they did, or there are none.
    InPlace,
    /// They were matched in their frames. These old elements are doubtful (see `symmetry`).
    Matched { doubtful: Vec<usize> },
    /// These old parts have no established orientation.
    Adrift(Vec<Vec<usize>>),
}

/// `sets` are the elements where they really stand, which in `matching` they may not.
pub(super) fn match_unsettled(
    matching: &mut Matching,
    sets: Both<&ElementSet>,
    graphs: Both<&Graph>,
    motions: &[Motion],
    progress: &Progress,
) -> Result<Outcome> {
    let parts = unsettled_parts(matching, motions);
    let indices = parts.as_ref().map(|parts| {
        let mut indices = parts.concat();
        indices.sort_unstable();
        indices
    });
    if indices.old.len() < MIN_SCORE || indices.new.len() < MIN_SCORE {
        return Ok(Outcome::InPlace);
    }
    let of_side =
        |side| Vec::from_iter(indices[side].iter().map(|&index: &usize| &sets[side].elements[index]));
    let elements = Both { old: of_side(Side::Old), new: of_side(Side::New) };
    let elements = elements.as_ref().map(Vec::as_slice);

    // In an assembly, a part that is gone from one place and one that is new in another are not one part.
    let is_whole = indices.old.len() == sets.old.len() && indices.new.len() == sets.new.len();
    let orientation = if is_whole || overlap(elements) { orient(elements, progress)? } else { None };
    let Some(orientation) = orientation else {
        let mut adrift = parts.old;
        adrift.retain(|part| motions[part[0]] == Motion::None);
        return Ok(Outcome::Adrift(adrift));
    };
    // Several parts may each have moved in their own way, but the weak motion of a single one is overruled.
    let overrules_motion = parts.old.len() == 1 && motions[indices.old[0]] == Motion::Weak;
    if !(orientation.is_changed || overrules_motion) {
        return Ok(Outcome::InPlace);
    }
    match_in_frames(matching, sets, graphs, &indices, &orientation, progress)?;
    unlink_incoherent(matching, &parts.old);
    Ok(Outcome::Matched {
        doubtful: orientation.doubtful.iter().map(|&position| indices.old[position]).collect(),
    })
}

fn unsettled_parts(matching: &Matching, motions: &[Motion]) -> Both<Vec<Vec<usize>>> {
    let mut parts = matching.sets.map(ElementSet::connected_parts);
    let mut is_settled_new = vec![false; matching.sets.new.len()];
    parts.old.retain(|part| {
        let partners = Vec::from_iter(part.iter().filter_map(|&old| matching.partner(Side::Old, old)));
        let is_settled = match motions[part[0]] {
            Motion::None => partners.len() >= MIN_SCORE.min(part.len()),
            Motion::Weak => false,
            Motion::Firm => true,
        };
        for new in partners {
            is_settled_new[new] |= is_settled;
        }
        !is_settled
    });
    parts.new.retain(|part| !part.iter().any(|&new| is_settled_new[new]));
    if is_settled_new.contains(&true) {
        // Loose faces in a model that has stayed are where that is.
        for side in Side::BOTH {
            parts[side].retain(|part| part.len() >= MIN_SCORE);
        }
    }
    parts
}

fn overlap(elements: Both<&[&PlacedElement]>) -> bool {
    let Both::<BoundingBox<3>> { old, new } = elements.map(|part| rough_bounds(part, &Transform::IDENTITY));
    (0..3).all(|axis| old.min[axis] <= new.max[axis] && new.min[axis] <= old.max[axis])
}

/// Decides every element of `indices`, whatever was decided about it before.
fn match_in_frames(
    matching: &mut Matching,
    sets: Both<&ElementSet>,
    graphs: Both<&Graph>,
    indices: &Both<Vec<usize>>,
    orientation: &Orientation,
    progress: &Progress,
) -> Result<()> {
    let in_frame =
        |side| sets[side].subset(graphs[side], &indices[side], orientation.into_frames[side], progress);
    let framed = Both { old: in_frame(Side::Old)?, new: in_frame(Side::New)? };
    let mut inner = Matching::new(framed.as_ref());
    match_similar(&mut inner, progress)?;

    matching
        .unlink(|link| Side::BOTH.iter().any(|&side| indices[side].binary_search(&link.pair[side]).is_ok()));
    for side in Side::BOTH {
        for &index in &indices[side] {
            matching.mark_gone(side, index);
        }
    }
    for link in inner.links() {
        matching
            .link(Pair { old: indices.old[link.pair.old], new: indices.new[link.pair.new] }, link.evidence);
    }
    for group in inner.groups() {
        let of_side = |side| group[side].iter().map(|&position: &usize| indices[side][position]).collect();
        matching.add_group(Both { old: of_side(Side::Old), new: of_side(Side::New) });
    }
    Ok(())
}

/// Takes back the matches of those `parts` whose matches do not fit together. Their elements were removed and added.
pub(super) fn unlink_incoherent(matching: &mut Matching, parts: &[Vec<usize>]) {
    let mut is_void = vec![false; matching.sets.old.len()];
    for part in parts.iter().filter(|part| !is_coherent(matching, part)) {
        for &old in part {
            is_void[old] = true;
        }
    }
    let sets = matching.sets;
    let voided = matching.unlink(|link| {
        let Pair { old, new } = link.pair;
        link.evidence == Evidence::Geometry
            && is_void[old]
            && !sets.old.elements[old].coincides(&sets.new.elements[new])
    });
    for pair in voided {
        matching.mark_gone(Side::Old, pair.old);
        matching.mark_gone(Side::New, pair.new);
    }
}

fn is_coherent(matching: &Matching, part: &[usize]) -> bool {
    let (mut matched, mut borders, mut kept_borders) = (0_u32, 0_u32, 0_u32);
    let mut matched_measure = 0.0;
    for &old in part {
        let Some(new) = matching.partner(Side::Old, old) else { continue };
        matched += 1;
        matched_measure += matching.sets.old.descriptor(old).measure;
        for neighbour in &matching.sets.old.neighbours[old] {
            let Some(partner) = matching.partner(Side::Old, neighbour.index) else { continue };
            borders += 1;
            if matching.sets.new.neighbours[new].binary_search_by_key(&partner, |other| other.index).is_ok() {
                kept_borders += 1;
            }
        }
    }
    let measure: f64 = part.iter().map(|&old| matching.sets.old.descriptor(old).measure).sum();
    (f64::from(matched) >= MIN_MATCHED_SHARE * part.len() as f64
        || matched_measure >= MIN_MATCHED_SHARE * measure)
        && f64::from(kept_borders) >= MIN_KEPT_BORDER_SHARE * f64::from(borders)
}
