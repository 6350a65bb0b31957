//! The shapes of elements: triangulated face sets in representation maps.
//!
//! IFC styles a whole face set, so a part has one for each colour. A viewer may turn a mirrored item inside out, so a
//! part that is mirrored gets a map of its own, with mirrored points. Points are rounded, and those that are then equal
//! become one, which closes the mesh of a solid.

use std::collections::HashMap;
use std::ops::Range;

use brepgraph::Color;
use fileio::Result;
use gp::{Direction, Point, Transform, precision};
use indexmap::{IndexMap, IndexSet};
use part21::write::{Id, List, Unset, Word, Writer};

use super::elements::{Element, Item, motion_of};
use super::{label, whole_if_cut};
use crate::body::Body;
use crate::paint::Paint;
use crate::precision::to_decimals;
use crate::scene::Scene;

/// Coordinates have this many digits of the size of a part's largest face. That is a thousand times finer than any
/// mesh, and far coarser than the rounding by which two faces miss their common points.
const DIGITS: f64 = 8.0;

/// A scale this near to 1 is the rounding of a rigid placement.
const SAME_SCALE: f64 = 1e-9;

#[derive(PartialEq, Eq, Hash)]
struct MapKey {
    part: Range<usize>,
    /// For the faces that have no colour of their own.
    inherited: Paint,
    is_mirrored: bool,
}

pub(super) struct Shapes {
    context: Id,
    origin: Id,
    /// `None` if rounding left no triangle.
    maps: HashMap<MapKey, Option<Id>>,
    styles: HashMap<Paint, Id>,
    /// The operator that moves nothing.
    in_place: Option<Id>,
}

pub(super) struct Shape {
    /// The `IfcProductDefinitionShape`.
    pub(super) entity: Id,
    /// The representation maps that it uses.
    pub(super) maps: Vec<Id>,
}

#[derive(Default)]
struct FaceSet {
    /// The bits of their coordinates.
    points: IndexSet<[u64; 3]>,
    /// Points are counted from 1.
    triangles: Vec<[u32; 3]>,
}

impl Shapes {
    /// `context` is that of bodies, and `origin` the placement that moves nothing.
    pub(super) fn new(context: Id, origin: Id) -> Self {
        Self { context, origin, maps: HashMap::new(), styles: HashMap::new(), in_place: None }
    }

    /// The shape of `element`, if it has triangles. A solid or a shell that has a name is an aspect of that shape.
    pub(super) fn of_element(
        &mut self,
        out: &mut Writer,
        scene: &Scene,
        element: &Element,
    ) -> Result<Option<Shape>> {
        let (mut items, mut maps, mut named) = (Vec::new(), IndexSet::new(), Vec::new());
        for Item { instance, transform } in &element.items {
            let instance = &scene.instances[*instance];
            let bodies = scene.bodies_of(instance);
            let (inherited, is_mirrored) = (Paint::new(instance.color), transform.is_mirror());
            let key = MapKey { part: instance.part.clone(), inherited, is_mirrored };
            let map = match self.maps.get(&key) {
                Some(&known) => known,
                None => {
                    let map = self.map(out, face_sets(bodies, &key));
                    *self.maps.entry(key).or_insert(map)
                }
            };
            let Some(map) = map else { continue };
            let target = self.operator(out, &(*transform * Transform::translation(bodies[0].origin)))?;
            let item = out.add("IFCMAPPEDITEM", (map, target));
            items.push(item);
            maps.insert(map);
            if let Some(name) = instance.name.as_deref().filter(|&name| Some(name) != element.name) {
                named.push((name, item));
            }
        }
        if items.is_empty() {
            return Ok(None);
        }
        let mapped = |out: &mut Writer, items: &[Id]| {
            out.add("IFCSHAPEREPRESENTATION", (self.context, "Body", "MappedRepresentation", items))
        };
        let body = mapped(out, &items);
        let entity = out.add("IFCPRODUCTDEFINITIONSHAPE", (Unset, Unset, [body]));
        for (name, item) in named {
            let aspect = mapped(out, &[item]);
            out.add("IFCSHAPEASPECT", ([aspect], label(name), whole_if_cut(name), true, entity));
        }
        Ok(Some(Shape { entity, maps: maps.into_iter().collect() }))
    }

    /// What turns, moves and scales as `transform` does.
    fn operator(&mut self, out: &mut Writer, transform: &Transform) -> Result<Id> {
        let frame = motion_of(transform)?;
        let scale = Some(transform.stretch()).filter(|scale| (scale - 1.0).abs() > SAME_SCALE);
        let is_along = |own: Direction<3>, axis: Direction<3>| (*own - *axis).length() <= precision::ANGULAR;
        let is_upright = is_along(frame.axis(), Direction::Z) && is_along(frame.x_direction(), Direction::X);
        let write = |out: &mut Writer, origin: Point<3>| {
            let axes = frame.axes().map(|axis| (!is_upright).then(|| out.add("IFCDIRECTION", (axis.0,))));
            let origin = out.add("IFCCARTESIANPOINT", (origin.0,));
            out.add("IFCCARTESIANTRANSFORMATIONOPERATOR3D", (axes[0], axes[1], origin, scale, axes[2]))
        };
        if is_upright && scale.is_none() && frame.origin().distance(Point::ORIGIN) <= precision::PARAMETRIC {
            return Ok(*self.in_place.get_or_insert_with(|| write(out, Point::ORIGIN)));
        }
        Ok(write(out, frame.origin()))
    }

    fn map(&mut self, out: &mut Writer, sets: IndexMap<Paint, FaceSet>) -> Option<Id> {
        let mut items = Vec::new();
        for (paint, set) in sets.into_iter().filter(|(_, set)| !set.triangles.is_empty()) {
            let coordinates = List(set.points.iter().map(|bits| bits.map(f64::from_bits)));
            let points = out.add("IFCCARTESIANPOINTLIST3D", (coordinates,));
            let item =
                out.add("IFCTRIANGULATEDFACESET", (points, Unset, set.is_closed(), &set.triangles, Unset));
            if let Some(color) = paint.color() {
                let style = *self.styles.entry(paint).or_insert_with(|| style(out, color));
                out.add("IFCSTYLEDITEM", (item, [style], Unset));
            }
            items.push(item);
        }
        if items.is_empty() {
            return None;
        }
        let body = out.add("IFCSHAPEREPRESENTATION", (self.context, "Body", "Tessellation", items));
        Some(out.add("IFCREPRESENTATIONMAP", (self.origin, body)))
    }
}

fn style(out: &mut Writer, color: Color) -> Id {
    let [red, green, blue, opacity] = color.0;
    let colour = out.add("IFCCOLOURRGB", (Unset, red, green, blue));
    let shading = out.add("IFCSURFACESTYLESHADING", (colour, 1.0 - opacity));
    out.add("IFCSURFACESTYLE", (color.to_string(), Word("BOTH"), [shading]))
}

fn face_sets(bodies: &[Body], key: &MapKey) -> IndexMap<Paint, FaceSet> {
    let size = bodies.iter().map(|body| body.largest_patch).fold(0.0, f64::max);
    let decimals = (DIGITS - size.log10().floor()).clamp(0.0, f64::DIGITS.into()) as usize;
    let mut sets: IndexMap<Paint, FaceSet> = IndexMap::new();
    for body in bodies {
        for patch in body.patches.iter().filter(|patch| !patch.triangles.is_empty()) {
            let set = sets.entry(Paint::new(patch.color).or(key.inherited)).or_default();
            let number = |&point: &Point<3>| {
                let Point([x, y, z]) = point - body.origin;
                let point = [if key.is_mirrored { -x } else { x }, y, z];
                set.points.insert_full(point.map(|own| to_decimals(own, decimals).to_bits())).0 as u32 + 1
            };
            let numbers = Vec::from_iter(body.points[patch.points.clone()].iter().map(number));
            for corners in &body.triangles[patch.triangles.clone()] {
                let [a, b, c] = corners.map(|point| numbers[point as usize - patch.points.start]);
                if a != b && b != c && c != a {
                    set.triangles.push(if key.is_mirrored { [a, c, b] } else { [a, b, c] });
                }
            }
        }
    }
    sets
}

impl FaceSet {
    /// Whether each side of a triangle is also run along the other way.
    fn is_closed(&self) -> bool {
        let mut sides = Vec::from_iter(self.triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]));
        let mut opposites = Vec::from_iter(sides.iter().map(|&[from, to]| [to, from]));
        sides.sort_unstable();
        opposites.sort_unstable();
        sides == opposites
    }
}
