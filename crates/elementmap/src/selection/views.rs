//! The points of a selected element, measured against the candidates of a build.
//!
//! It is not known how the element has moved, so the points are looked at in several *views*: where they were, carried
//! along with each face that the element lay on, and turned with the whole model. Motions that agree give one view.

use brepgraph::{Kind, NodeId};
use gp::{Point, Point3, Transform};

use super::choose::Choice;
use crate::surroundings::{Build, END_INSET, Probe};

/// A point is on something if it is within this share of the element's size, plus this much. OCCT approximates blends
/// and intersections to about 1e-4, and does so anew in each build.
const REACH: f64 = 1e-4;

/// An edge or a vertex can be this many times as far from the surfaces of its faces, within its tolerance.
const SURFACE_REACHES: f64 = 10.0;

/// The points of the element after one motion.
pub(super) struct View<'a> {
    /// Whether that is the motion of one of its faces.
    pub(super) follows_a_face: bool,
    /// Whether that face is of the newest feature, which is the one that a reference follows.
    pub(super) leads: bool,
    build: Build<'a>,
    /// One for each candidate.
    probes: &'a [Probe],
    samples: Vec<Point3>,
    corners: Vec<Point3>,
    /// For each candidate, the distance of each sample.
    distances: Vec<Vec<f64>>,
    reach: f64,
    /// Less than the reach for a tiny edge, so that its samples do not touch the next one.
    touch: f64,
}

/// `probes` has one for each candidate.
pub(super) fn all<'a>(choice: &Choice<'a>, probes: &'a [Probe]) -> Vec<View<'a>> {
    let mut views = Vec::new();
    let nodes = choice.nodes(choice.all());
    for sighting in &choice.description.sightings {
        if let Some(motion) = sighting.common_motion(choice.build, &nodes) {
            let view = find_or_add(&mut views, View::new(choice, probes, &motion));
            view.follows_a_face = true;
            view.leads |= sighting.leads;
        }
    }
    for motion in [Transform::IDENTITY].into_iter().chain(choice.description.turn_of_model(choice.build)) {
        find_or_add(&mut views, View::new(choice, probes, &motion));
    }
    for view in &mut views {
        view.distances = probes.iter().map(|probe| probe.distances(&view.samples)).collect();
    }
    views
}

fn find_or_add<'a, 'b>(views: &'b mut Vec<View<'a>>, new: View<'a>) -> &'b mut View<'a> {
    let agrees = |known: &View| {
        known.samples.iter().zip(&new.samples).all(|(one, other)| one.distance(*other) < new.reach)
    };
    let index = views.iter().position(agrees).unwrap_or(views.len());
    if index == views.len() {
        views.push(new);
    }
    &mut views[index]
}

impl<'a> View<'a> {
    fn new(choice: &Choice<'a>, probes: &'a [Probe], motion: &Transform) -> Self {
        let description = choice.description;
        let moved = |points: &[[f64; 3]]| points.iter().map(|&point| motion.apply(Point(point))).collect();
        let reach = REACH * (1.0 + description.extent.size);
        let is_edge = description.kind() == Kind::Edge;
        Self {
            follows_a_face: false,
            leads: false,
            build: choice.build,
            probes,
            samples: moved(&description.samples),
            corners: moved(&description.corners),
            distances: Vec::new(),
            reach,
            touch: if is_edge { reach.min(END_INSET / 2.0 * description.extent.size) } else { reach },
        }
    }

    /// The distance of each sample from the nearest of `candidates`.
    pub(super) fn distances(&self, candidates: &[usize]) -> impl Iterator<Item = f64> {
        (0..self.samples.len()).map(move |sample| {
            candidates.iter().map(|&index| self.distances[index][sample]).fold(f64::INFINITY, f64::min)
        })
    }

    pub(super) fn total_distance(&self, candidates: &[usize]) -> f64 {
        self.distances(candidates).sum()
    }

    /// Whether a sample is on one of `candidates`.
    pub(super) fn touches(&self, candidates: &[usize]) -> bool {
        self.distances(candidates).any(|distance| distance < self.touch)
    }

    /// Whether each sample is on one of `candidates`.
    pub(super) fn covers(&self, candidates: &[usize]) -> bool {
        self.distances(candidates).all(|distance| distance < self.reach)
    }

    pub(super) fn has_a_corner_on(&self, candidate: usize) -> bool {
        self.probes[candidate].distances(&self.corners).into_iter().any(|distance| distance < self.reach)
    }

    /// Whether the surface of each of `faces` passes through all the samples.
    pub(super) fn lies_on_surfaces(&self, faces: &[NodeId]) -> bool {
        faces.iter().all(|&face| {
            let probe = self.build.probe(&[face]);
            self.samples
                .iter()
                .all(|&sample| probe.distance_from_surfaces(sample) < SURFACE_REACHES * self.reach)
        })
    }

    /// For each corner, how many of the surfaces of `faces` pass through it.
    pub(super) fn surfaces_at_corners(&self, faces: &[NodeId]) -> Vec<usize> {
        let probes: Vec<Probe> = faces.iter().map(|&face| self.build.probe(&[face])).collect();
        let count = |&corner: &Point3| {
            probes
                .iter()
                .filter(|probe| probe.distance_from_surfaces(corner) < SURFACE_REACHES * self.reach)
                .count()
        };
        self.corners.iter().map(count).collect()
    }
}
