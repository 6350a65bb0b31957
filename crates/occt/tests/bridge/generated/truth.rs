//! What each thing of one build is in the next, from tags and geometry. It uses no element map and no history.
//!
//! A thing can only be one of its *class*: the things on faces with the same tags.
//!
//! - Where no body that bears on the class was changed, it is those that it overlaps.
//! - Otherwise it is those that its pins have gone to, and those that no pin has gone to and that it overlaps when it
//!   is carried along with its bodies.
//! - A thing with no pins to follow is the nearest one when it is carried along with its newest body.
//!
//! Sometimes there is no one right answer: when a slot turns round in a plate, its left piece can stay with the plate or
//! go with the slot. Then several answers are *allowed* and none is *required*.

use std::collections::BTreeSet;

use brepgraph::Kind;
use gp::{Point, Point3, Vector};

use super::model::{Body, Model};
use super::probe;
use super::tags::Tags;
use super::things::Thing;

/// Of several things, the nearest counts only if the next is this many times as far.
const CLEAR_LEAD: f64 = 2.0;

/// OCCT approximates a blend anew in each build, and two such blends can be this far apart.
const APPROXIMATION: f64 = 0.1;

type Indices = BTreeSet<usize>;

/// A right answer has all that is required, and only what is allowed. If nothing is allowed, the thing is gone.
#[derive(Clone, Debug, Default)]
pub(super) struct Truth {
    pub(super) required: Indices,
    pub(super) allowed: Indices,
}

#[derive(Clone, Copy)]
pub(super) struct Revision<'a> {
    pub(super) model: &'a Model,
    pub(super) things: &'a [Thing],
}

/// A body in both builds.
#[derive(Clone, Copy)]
struct Carrier {
    old: Body,
    new: Body,
}

impl Carrier {
    fn reversed(self) -> Self {
        Self { old: self.new, new: self.old }
    }

    /// The point that has the same coordinates in the new body's box as `point` has in the old one's.
    fn carry(self, point: Point3) -> Point3 {
        let local = self.old.place.transform().inverse().apply(point);
        let scaled = [0, 1, 2].map(|axis| local[axis] * self.new.size[axis] / self.old.size[axis]);
        self.new.place.transform().apply(Point(scaled))
    }

    fn carried(self, thing: &Thing) -> Vec<Point3> {
        thing.points.iter().map(|&point| self.carry(point)).collect()
    }
}

/// The middle of some points, and their mean distance from it.
struct Cloud {
    centre: Point3,
    radius: f64,
}

impl Cloud {
    fn of(points: &[Point3]) -> Self {
        let count = points.len() as f64;
        let centre =
            Point::ORIGIN + points.iter().fold(Vector::ZERO, |sum, point| sum + point.to_vector()) / count;
        Self { centre, radius: points.iter().map(|point| point.distance(centre)).sum::<f64>() / count }
    }

    fn distance(&self, other: &Self) -> f64 {
        self.centre.distance(other.centre).hypot(self.radius - other.radius)
    }
}

fn is_of_class(one: &Thing, other: &Thing) -> bool {
    let fits = |a: &Tags, b: &Tags| !a.is_disjoint(b);
    let covers =
        |a: &Thing, b: &Thing| a.faces.iter().all(|face| b.faces.iter().any(|other| fits(face, other)));
    one.kind == other.kind
        && match (&one.faces[..], &other.faces[..]) {
            ([a, b], [c, d]) => (fits(a, c) && fits(b, d)) || (fits(a, d) && fits(b, c)),
            _ => covers(one, other) && covers(other, one),
        }
}

/// Whether one of `points` is over `thing`, and within `reach` of it.
fn has_point_within(reach: f64, points: &[Point3], thing: &Thing) -> bool {
    let room = thing.bounds.enlarged(reach);
    let is_over = |point: Point3| thing.shapes.iter().any(|shape| probe::is_over(shape, point, reach));
    points.iter().any(|&point| room.contains(point) && is_over(point))
}

fn has_point_on(points: &[Point3], thing: &Thing) -> bool {
    has_point_within(probe::TOUCHING, points, thing)
}

fn overlaps_within(reach: f64, one: &Thing, other: &Thing) -> bool {
    has_point_within(reach, &one.points, other) || has_point_within(reach, &other.points, one)
}

fn overlaps(one: &Thing, other: &Thing) -> bool {
    overlaps_within(probe::TOUCHING, one, other)
}

/// Whether one of `points` is over `thing`, and no further from it than the thing is large.
fn has_point_over(points: &[Point3], thing: &Thing) -> bool {
    has_point_within(Cloud::of(&thing.points).radius, points, thing)
}

struct Comparison<'a> {
    old: Revision<'a>,
    new: Revision<'a>,
    /// For the things of the old build so far.
    truths: Vec<Truth>,
}

pub(super) fn between(old: Revision, new: Revision) -> Vec<Truth> {
    let mut comparison = Comparison { old, new, truths: Vec::new() };
    for index in 0..old.things.len() {
        let mut truth = comparison.truth(index);
        // An edge can stay where it is while a face beside it is replaced, as at the opening of a shell.
        let thing = &old.things[index];
        let has_stayed = |other: &Thing| {
            other.kind == thing.kind && thing.kind != Kind::Face && comparison.may_continue(thing, other)
        };
        truth.allowed.extend((0..new.things.len()).filter(|&other| has_stayed(&new.things[other])));
        // It is not settled whether the parts of a blend over the segments of a ruled loft are one face or several.
        if !truth.allowed.is_empty()
            && thing.faces.iter().flatten().any(|tag| old.model.is_blend_of_segments(tag))
        {
            truth
                .allowed
                .extend((0..new.things.len()).filter(|&other| is_of_class(thing, &new.things[other])));
        }
        // Nor is it settled for the parts of a blend over flush faces, which lie on one surface.
        let is_next_part =
            |other: &Thing| is_of_class(thing, other) && other.is_on_a_blend_of_flush_faces(new.model);
        if !truth.allowed.is_empty() {
            truth.allowed.extend((0..new.things.len()).filter(|&other| is_next_part(&new.things[other])));
        }
        comparison.truths.push(truth);
    }
    comparison.truths
}

impl Comparison<'_> {
    fn truth(&self, index: usize) -> Truth {
        let thing = &self.old.things[index];
        let class = |things: &[Thing]| -> Indices {
            (0..things.len()).filter(|&other| is_of_class(thing, &things[other])).collect()
        };
        let (before, after) = (class(self.old.things), class(self.new.things));
        let members = before
            .iter()
            .map(|&old| &self.old.things[old])
            .chain(after.iter().map(|&new| &self.new.things[new]));
        let mut tags = members.flat_map(|member| member.faces.iter().flatten().chain(&member.around));
        let is_changed = |body: &String| self.carrier(body).is_some_and(|carrier| carrier.old != carrier.new);
        if after.is_empty() || !tags.any(|tag| tag.bodies.iter().any(is_changed)) {
            let overlapping = |reach| -> Indices {
                after
                    .iter()
                    .copied()
                    .filter(|&new| overlaps_within(reach, thing, &self.new.things[new]))
                    .collect()
            };
            // Where tubes touch, OCCT can leave two edges that lie on each other, and places cannot tell those apart.
            let is_doubled = before.iter().any(|&old| old != index && overlaps(thing, &self.old.things[old]));
            let required = if is_doubled { Indices::new() } else { overlapping(probe::TOUCHING) };
            return Truth { required, allowed: overlapping(APPROXIMATION) };
        }
        let is_tagged_alike = |&new: &usize| {
            BTreeSet::from_iter(&self.new.things[new].faces) == BTreeSet::from_iter(&thing.faces)
        };
        if thing.is_imprint() && !after.iter().all(is_tagged_alike) {
            return Truth { required: Indices::new(), allowed: after };
        }
        let pinned = self.pinned(index, &after, |pin| &pin.required);
        let rivals = || before.iter().copied().filter(|&old| old != index);
        let of_others: Indices =
            rivals().flat_map(|old| self.pinned(old, &after, |pin| &pin.required)).collect();
        if pinned.len() > 1 && !pinned.is_disjoint(&of_others) {
            return Truth { required: Indices::new(), allowed: after };
        }
        let free: Indices =
            after.iter().copied().filter(|new| !pinned.contains(new) && !of_others.contains(new)).collect();
        let mut truth = if pinned.is_empty() {
            self.without_pins(index, &before, &after, &free)
        } else {
            let mut truth = self.by_overlap(thing, &free);
            let perhaps_of_others: Indices =
                rivals().flat_map(|old| self.pinned(old, &after, |pin| &pin.allowed)).collect();
            truth
                .required
                .retain(|new| !perhaps_of_others.contains(new) && !self.has_all_pins(index, &pinned));
            truth.required.extend(&pinned);
            truth
        };
        truth.allowed.extend(self.pinned(index, &after, |pin| &pin.allowed));
        truth
    }

    /// Whether all pins of an old thing have gone to one new thing, which then does for it.
    fn has_all_pins(&self, old: usize, pinned: &Indices) -> bool {
        let [only] = Vec::from_iter(pinned)[..] else { return false };
        let is_there = |&pin: &usize| {
            self.new.things[*only].pins.iter().any(|new| self.truths[pin].allowed.contains(new))
        };
        self.old.things[old].pins.iter().all(is_there)
    }

    fn carrier(&self, body: &str) -> Option<Carrier> {
        Some(Carrier { old: *self.old.model.bodies.get(body)?, new: *self.new.model.bodies.get(body)? })
    }

    /// The solid bodies of these tags that both builds have, the oldest first.
    fn carriers<'a>(&self, tags: impl IntoIterator<Item = &'a Tags>) -> Vec<Carrier> {
        let bodies: BTreeSet<&String> = tags.into_iter().flatten().flat_map(|tag| &tag.bodies).collect();
        let in_order = self.old.model.order.iter().filter(|body| bodies.contains(body));
        in_order.filter_map(|body| self.carrier(body)).filter(|carrier| carrier.old.form.is_some()).collect()
    }

    /// Those of `after` that the pins of an old thing have gone to.
    fn pinned(&self, old: usize, after: &Indices, fate: fn(&Truth) -> &Indices) -> Indices {
        let pins: Indices =
            self.old.things[old].pins.iter().flat_map(|&pin| fate(&self.truths[pin])).copied().collect();
        after
            .iter()
            .copied()
            .filter(|&new| self.new.things[new].pins.iter().any(|pin| pins.contains(pin)))
            .collect()
    }

    fn overlaps_when_carried(carrier: Carrier, thing: &Thing, other: &Thing) -> bool {
        has_point_over(&carrier.carried(thing), other)
            || has_point_over(&carrier.reversed().carried(other), thing)
    }

    /// What a thing overlaps with whichever of its bodies it is carried is required, and with any of them allowed.
    fn by_overlap(&self, thing: &Thing, among: &Indices) -> Truth {
        let (own, all) =
            (self.carriers(&thing.faces), self.carriers(thing.faces.iter().chain([&thing.around])));
        let mut truth = Truth::default();
        for &new in among {
            let overlaps =
                |&carrier: &Carrier| Self::overlaps_when_carried(carrier, thing, &self.new.things[new]);
            if all.iter().any(overlaps) {
                truth.allowed.insert(new);
                if !own.is_empty() && all.iter().all(overlaps) {
                    truth.required.insert(new);
                }
            }
        }
        truth
    }

    fn without_pins(&self, index: usize, before: &Indices, after: &Indices, free: &Indices) -> Truth {
        let thing = &self.old.things[index];
        let only = |new: usize| Truth { required: [new].into(), allowed: [new].into() };
        let undecided = Truth { required: Indices::new(), allowed: after.clone() };
        if let (1, 1, Some(&new)) = (before.len(), after.len(), after.first()) {
            let is_near = thing.kind == Kind::Vertex || !self.by_overlap(thing, after).allowed.is_empty();
            return if is_near { only(new) } else { undecided };
        }
        let own = self.carriers(&thing.faces);
        let Some(&newest) = own.last() else { return undecided };
        let Some(followed) = self.nearest(newest, index, before, after).filter(|new| free.contains(new))
        else {
            return undecided;
        };
        // A corner that moves keeps its handedness. When one hole passes another, the nearest corner is the other one.
        if thing.is_mirror_of(&self.new.things[followed]) {
            return undecided;
        }
        // A pin that has no one right answer may have taken the thing somewhere else.
        if self.pinned(index, after, |pin| &pin.allowed).iter().any(|&new| new != followed) {
            return undecided;
        }
        let others = self.carriers(thing.faces.iter().chain([&thing.around]));
        let mut dissenting = others
            .into_iter()
            .filter(|&carrier| self.nearest(carrier, index, before, after) != Some(followed));
        // A reference follows its feature as that goes round the others. But a plane or a cylinder that is spun in
        // itself has nothing to follow.
        let is_spun =
            (newest.old.place.spin, newest.old.place.tilt) != (newest.new.place.spin, newest.new.place.tilt);
        let has_stayed = after.iter().any(|&new| overlaps(thing, &self.new.things[new]));
        if dissenting.any(|carrier| carrier.old != carrier.new || is_spun || has_stayed) {
            return undecided;
        }
        let mut truth = only(followed);
        if thing.kind != Kind::Vertex && after.len() > before.len() {
            truth.allowed.extend(self.by_overlap(thing, free).allowed);
        }
        truth
    }

    /// The new thing that an old one is clearly nearest to when it is carried, if it is clearly the nearest to that.
    fn nearest(&self, carrier: Carrier, old: usize, before: &Indices, after: &Indices) -> Option<usize> {
        let distance = |old: usize, new: usize| {
            Cloud::of(&carrier.carried(&self.old.things[old]))
                .distance(&Cloud::of(&self.new.things[new].points))
        };
        let new = after.iter().copied().min_by(|&a, &b| distance(old, a).total_cmp(&distance(old, b)))?;
        let others = after.iter().filter(|&&other| other != new).map(|&other| distance(old, other));
        let rivals = before.iter().filter(|&&rival| rival != old).map(|&rival| distance(rival, new));
        others.chain(rivals).all(|next| next > CLEAR_LEAD * distance(old, new)).then_some(new)
    }

    /// Whether `other` is of another class, but on one of the same faces and in the same place on that.
    fn may_continue(&self, thing: &Thing, other: &Thing) -> bool {
        let shared = Vec::from_iter(
            thing.faces.iter().filter(|face| other.faces.iter().any(|own| !own.is_disjoint(face))),
        );
        if shared.is_empty() || is_of_class(thing, other) {
            return false;
        }
        let is_in_place = |carrier: Carrier| {
            has_point_on(&carrier.carried(thing), other)
                || has_point_on(&carrier.reversed().carried(other), thing)
        };
        overlaps(thing, other) || self.carriers(&thing.faces).into_iter().any(is_in_place)
    }
}
