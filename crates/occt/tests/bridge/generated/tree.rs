//! Feature trees and edits to them, as plain data.

use std::f64::consts::TAU;

use gp::{Axis, Direction, Point, Transform, Vector};

use super::tags::Tag;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Tree {
    /// The first is the base, which is a solid.
    pub(super) features: Vec<Feature>,
    /// How far the whole model is turned about a slanted axis. Each feature is built in its turned frame.
    pub(super) turn: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Feature {
    pub(super) id: String,
    pub(super) action: Action,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Action {
    Solid(Solid),
    /// On all edges between faces with these tags. It is skipped if there are none.
    Blend {
        is_round: bool,
        between: [Tag; 2],
        size: f64,
    },
    /// It is skipped if no face has this tag.
    Shell {
        opening: Tag,
        thickness: f64,
    },
    /// Merges the faces that are flush.
    Refine,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Solid {
    pub(super) form: Form,
    /// The form fits a box of this size around its origin. Round forms use the first for both x and y.
    pub(super) size: [f64; 3],
    pub(super) place: Place,
    pub(super) is_cut: bool,
    pub(super) pattern: Pattern,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Form {
    Block,
    Cylinder,
    Ring,
    /// An extruded sketch.
    Pad(Outline),
    /// A sketch turned about z.
    Revolve {
        angle: f64,
    },
    Loft {
        is_round: bool,
        is_ruled: bool,
        has_middle: bool,
    },
    /// Along a line, a bend and a line.
    Pipe {
        is_round: bool,
        bend: f64,
        is_extended: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Outline {
    Rectangle,
    /// The rectangle with one corner cut off.
    Clipped,
    /// The rectangle with a notch in one side.
    Notched,
    /// A line and an arc.
    Segment,
}

/// A form is spun about its z, tilted about x, moved, and then taken round the model's z.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Place {
    pub(super) spin: f64,
    pub(super) tilt: f64,
    pub(super) position: [f64; 3],
    pub(super) orbit: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Pattern {
    Single,
    Row { count: u8, pitch: f64 },
    Circle { count: u8 },
}

#[derive(Clone, Debug)]
pub(super) enum Edit {
    /// Resizes, moves, turns or reshapes a feature, as `verb` says.
    Change {
        verb: &'static str,
        feature: Feature,
    },
    TurnAll(f64),
    /// Puts a feature just after another.
    Reorder {
        id: String,
        after: String,
    },
    Insert {
        feature: Feature,
        after: String,
    },
    Suppress(String),
}

fn rotation(direction: [f64; 3], angle: f64) -> Transform {
    Transform::rotation(Axis::new(Point::ORIGIN, Direction::new(Vector(direction)).unwrap()), angle)
}

impl Place {
    pub(super) fn transform(&self) -> Transform {
        let (x, z) = ([1.0, 0.0, 0.0], [0.0, 0.0, 1.0]);
        let shift = Transform::translation(Vector(self.position));
        rotation(z, self.orbit) * shift * rotation(x, self.tilt) * rotation(z, self.spin)
    }
}

impl Solid {
    /// The place of each instance.
    pub(super) fn places(&self) -> Vec<Place> {
        let instance = |number: u8| {
            let mut place = self.place;
            match self.pattern {
                Pattern::Single => {}
                Pattern::Row { pitch, .. } => place.position[0] += pitch * f64::from(number),
                Pattern::Circle { count } => place.orbit += TAU * f64::from(number) / f64::from(count),
            }
            place
        };
        match self.pattern {
            Pattern::Single => vec![self.place],
            Pattern::Row { count, .. } | Pattern::Circle { count } => (0..count).map(instance).collect(),
        }
    }
}

impl Edit {
    pub(super) fn verb(&self) -> &'static str {
        match self {
            Self::Change { verb, .. } => verb,
            Self::TurnAll(_) => "turn",
            Self::Reorder { .. } => "reorder",
            Self::Insert { .. } => "insert",
            Self::Suppress(_) => "suppress",
        }
    }
}

impl Tree {
    pub(super) fn world(&self) -> Transform {
        rotation([1.0, 2.0, 3.0], self.turn)
    }

    fn position(&self, id: &str) -> Option<usize> {
        self.features.iter().position(|feature| feature.id == id)
    }

    /// An edit of a feature that is not there does nothing, and what was to follow such a feature comes last.
    pub(super) fn edited(&self, edits: &[Edit]) -> Self {
        let mut tree = self.clone();
        for edit in edits {
            match edit {
                Edit::Change { feature, .. } => {
                    if let Some(index) = tree.position(&feature.id) {
                        tree.features[index] = feature.clone();
                    }
                }
                Edit::TurnAll(angle) => tree.turn += angle,
                Edit::Reorder { id, after } => {
                    if let Some(index) = tree.position(id) {
                        let feature = tree.features.remove(index);
                        tree.insert(feature, after);
                    }
                }
                Edit::Insert { feature, after } => tree.insert(feature.clone(), after),
                Edit::Suppress(id) => tree.features.retain(|feature| feature.id != *id),
            }
        }
        tree
    }

    fn insert(&mut self, feature: Feature, after: &str) {
        let index = self.position(after).map_or(self.features.len(), |index| index + 1);
        self.features.insert(index, feature);
    }
}
