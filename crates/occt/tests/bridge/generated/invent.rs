//! Seeded trees, and edits to them.
//!
//! A tree grows one feature at a time, and a feature that OCCT cannot make, or that misses the part, is drawn again.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use testkit::Random;

use super::model::Model;
use super::tree::{Action, Edit, Feature, Form, Outline, Pattern, Place, Solid, Tree};
use super::{Case, Outcome};

/// How many features are drawn for one that is kept, and how many lists of edits for one that builds.
const ATTEMPTS: usize = 6;

const OUTLINES: [Outline; 4] = [Outline::Rectangle, Outline::Clipped, Outline::Notched, Outline::Segment];

struct Inventor {
    random: Random,
    /// The size of the base.
    room: [f64; 3],
    features_drawn: usize,
}

/// A case with both of its models, or `None` if OCCT can build none for this seed.
pub(super) fn case(seed: u64) -> Option<(Case, [Model; 2])> {
    let mut inventor = Inventor { random: Random::new(seed), room: [0.0; 3], features_drawn: 0 };
    let (tree, before) = inventor.tree().ok()?;
    for _ in 0..ATTEMPTS {
        let mut edits = Vec::new();
        for _ in 0..inventor.random.pick(&[1, 1, 1, 2, 2, 3]) {
            edits.extend(inventor.edit(&tree.edited(&edits), &before));
        }
        let edited = tree.edited(&edits);
        if edited != tree
            && let Ok(after) = Model::of(&edited)
        {
            return Some((Case { tree, edits }, [before, after]));
        }
    }
    None
}

impl Inventor {
    /// Numbers are rounded so that a failure can be read and typed in.
    fn between(&mut self, low: f64, high: f64) -> f64 {
        ((low + (high - low) * self.random.fraction()) * 100.0).round() / 100.0
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.random.below(count) == 0
    }

    fn tree(&mut self) -> Outcome<(Tree, Model)> {
        let base = Feature { id: "base".into(), action: Action::Solid(self.base()) };
        let mut tree = Tree { features: vec![base], turn: 0.0 };
        let mut model = Model::of(&tree)?;
        for _ in 0..2 + self.random.below(5) {
            for _ in 0..ATTEMPTS {
                let Some(feature) = self.feature(&model) else { continue };
                let mut grown = model.clone();
                let has_an_effect = |grown: &Model| !grown.faces.keys().eq(model.faces.keys());
                if grown.add(&feature).is_ok() && has_an_effect(&grown) && grown.check().is_ok() {
                    tree.features.push(feature);
                    model = grown;
                    break;
                }
            }
        }
        Ok((tree, model))
    }

    fn base(&mut self) -> Solid {
        let plate = [self.between(36.0, 50.0), self.between(24.0, 34.0), self.between(8.0, 16.0)];
        let (wide, narrow) = (self.between(36.0, 44.0), self.between(20.0, 28.0));
        let (form, size) = match self.random.below(8) {
            0..=2 => (Form::Block, plate),
            3 => (Form::Pad(self.random.pick(&OUTLINES)), plate),
            4 | 5 => (Form::Cylinder, [narrow, narrow, wide]),
            6 => (Form::Ring, [wide, wide, plate[2]]),
            _ => (Form::Revolve { angle: TAU }, [wide, wide, narrow]),
        };
        self.room = size;
        Solid { form, size, place: Place::default(), is_cut: false, pattern: Pattern::Single }
    }

    fn feature(&mut self, model: &Model) -> Option<Feature> {
        let action = match self.random.below(20) {
            0..=3 => {
                let (_, faces) =
                    self.random.pick(&Some(model.edges().ok()?).filter(|edges| !edges.is_empty())?);
                let between = [faces[0].first()?.clone(), faces[1].first()?.clone()];
                Action::Blend { is_round: self.random.flag(), between, size: self.between(0.4, 1.6) }
            }
            4 | 5 => {
                let face = self.random.pick(&Vec::from_iter(model.faces.values()));
                Action::Shell { opening: face.tags.first()?.clone(), thickness: self.between(0.6, 1.6) }
            }
            6 => Action::Refine,
            _ => Action::Solid(self.solid()),
        };
        self.features_drawn += 1;
        Some(Feature { id: format!("f{}", self.features_drawn), action })
    }

    fn form(&mut self) -> Form {
        match self.random.below(14) {
            0..=2 => Form::Block,
            3..=6 => Form::Cylinder,
            7 => Form::Ring,
            8 | 9 => Form::Pad(self.random.pick(&OUTLINES)),
            10 => Form::Revolve { angle: if self.random.flag() { TAU } else { self.between(1.0, 5.5) } },
            11 => Form::Loft {
                is_round: self.random.flag(),
                is_ruled: self.random.flag(),
                has_middle: self.random.flag(),
            },
            _ => Form::Pipe {
                is_round: self.random.flag(),
                bend: self.between(0.6, 3.1),
                is_extended: self.one_in(4),
            },
        }
    }

    fn solid(&mut self) -> Solid {
        let form = self.form();
        let through = self.room.iter().copied().fold(0.0, f64::max) * 1.6;
        let mut size = [self.between(3.0, 14.0), self.between(3.0, 14.0), self.between(6.0, 22.0)];
        match form {
            Form::Ring | Form::Revolve { .. } | Form::Pipe { .. } => {
                size = [self.between(12.0, 26.0), self.between(10.0, 24.0), self.between(2.5, 7.0)];
            }
            // Through holes, slots, flats and overhangs.
            _ if self.random.flag() => size[2] = through,
            Form::Block | Form::Pad(_) if self.one_in(3) => size[1] = through,
            _ => {}
        }
        let room = self.room;
        let mut place = Place {
            spin: if self.one_in(4) { self.between(0.0, TAU) } else { 0.0 },
            tilt: self.random.pick(&[0.0, 0.0, FRAC_PI_2, FRAC_PI_2, 0.7]),
            position: [
                self.between(-0.5, 0.5) * room[0],
                self.between(-0.4, 0.4) * room[1],
                self.between(-0.3, 0.6) * room[2],
            ],
            orbit: if self.one_in(3) { self.between(0.0, TAU) } else { 0.0 },
        };
        // Some features stand on the base's top, or are flush with it. A tube would touch it along a line only.
        let is_tube = matches!(form, Form::Ring | Form::Pipe { is_round: true, .. });
        if place.tilt == 0.0 && self.one_in(4) && !is_tube {
            place.position[2] = (room[2] + self.random.pick(&[-1.0, 1.0]) * size[2]) / 2.0;
        }
        let pattern = match self.random.below(10) {
            0 => Pattern::Row {
                count: 2 + self.random.below(2) as u8,
                pitch: -place.position[0].signum() * (size[0] + self.between(1.0, 5.0)),
            },
            1 => Pattern::Circle { count: 3 + self.random.below(2) as u8 },
            _ => Pattern::Single,
        };
        let solid = Solid { form, size, place, is_cut: !self.one_in(3), pattern };
        solid.with_round_sides_equal()
    }

    fn edit(&mut self, tree: &Tree, model: &Model) -> Option<Edit> {
        let feature = self.random.pick(&tree.features);
        let other = self.random.pick(&tree.features).id;
        let is_base = feature.id == "base";
        Some(match self.random.below(16) {
            0 => Edit::TurnAll(self.between(0.5, TAU)),
            1 | 2 if !is_base && other != feature.id => Edit::Reorder { id: feature.id, after: other },
            3 | 4 if !is_base => Edit::Suppress(feature.id),
            1..=6 => Edit::Insert { feature: self.feature(model)?, after: other },
            _ => self.change(feature)?,
        })
    }

    fn change(&mut self, mut feature: Feature) -> Option<Edit> {
        let factor = self.between(0.6, 1.5);
        let verb = match &mut feature.action {
            Action::Refine => return None,
            Action::Blend { size, .. } | Action::Shell { thickness: size, .. } => {
                *size *= factor;
                "resize"
            }
            Action::Solid(solid) => {
                let axis = self.random.below(3);
                let is_reshaped = self.random.flag() && self.reshape(solid);
                match self.random.below(3) {
                    _ if is_reshaped => "reshape",
                    0 => {
                        solid.size[axis] *= factor;
                        *solid = solid.clone().with_round_sides_equal();
                        "resize"
                    }
                    1 => {
                        solid.place.position[axis] += self.between(-0.3, 0.3) * self.room[axis];
                        "move"
                    }
                    _ => {
                        let angle = if self.one_in(3) {
                            self.random.pick(&[FRAC_PI_2, PI])
                        } else {
                            self.between(-PI, PI)
                        };
                        let Place { spin, tilt, orbit, .. } = &mut solid.place;
                        *[orbit, spin, tilt][if self.random.flag() { 0 } else { axis }] += angle;
                        "turn"
                    }
                }
            }
        };
        Some(Edit::Change { verb, feature })
    }

    /// Changes what a solid is made of, if it has anything of that kind.
    fn reshape(&mut self, solid: &mut Solid) -> bool {
        match (&mut solid.form, &mut solid.pattern) {
            (_, Pattern::Row { count, .. } | Pattern::Circle { count }) => {
                *count = *count + 1 - 2 * self.random.below(2) as u8
            }
            (Form::Pad(outline), _) if *outline != Outline::Segment => {
                *outline = self.random.pick(&OUTLINES[..3])
            }
            (Form::Revolve { angle }, _) => *angle = self.between(1.0, 5.5),
            (Form::Loft { has_middle, .. }, _) => *has_middle ^= true,
            (Form::Pipe { is_extended, .. }, _) if self.random.flag() => *is_extended ^= true,
            (Form::Pipe { bend, .. }, _) => *bend = self.between(0.6, 3.1),
            _ => return false,
        }
        true
    }
}

impl Solid {
    fn with_round_sides_equal(mut self) -> Self {
        if matches!(
            self.form,
            Form::Cylinder | Form::Ring | Form::Revolve { .. } | Form::Loft { is_round: true, .. }
        ) {
            self.size[1] = self.size[0];
        }
        self
    }
}
