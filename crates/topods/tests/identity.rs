//! OCCT's rules of identity, orientation and building.

use geom::{Plane, Surface};
use gp::{Axis, Direction, Frame3, Point, Transform, Vector};
use poly::Triangulation;
use toploc::Location;
use topods::Orientation::{External, Forward, Internal, Reversed};
use topods::{
    Edge, Face, Flag, Handle, Orientation, Shape, ShapeBuilder, ShapeData, ShapeError, ShapeKind, Vertex,
};

fn vertex() -> Shape {
    Shape::new(Vertex::new(Point([1.0, 0.0, 0.0])), []).unwrap()
}

fn edge() -> Shape {
    Shape::new(Edge::new([]), [vertex(), vertex().reversed()]).unwrap()
}

fn shift() -> Location {
    Transform::translation(Vector([10.0, 0.0, 0.0])).into()
}

fn scale(factor: f64) -> Location {
    Transform::scaling(Point::ORIGIN, factor).unwrap().into()
}

#[test]
fn partner_same_and_equal_get_stricter_in_turn() {
    let shape = vertex();
    let relations = |other: Shape| [shape.is_partner(&other), shape.is_same(&other), shape.is_equal(&other)];
    assert_eq!(relations(shape.clone()), [true, true, true]);
    assert_eq!(relations(shape.reversed()), [true, true, false]);
    assert_eq!(relations(shape.moved(&shift())), [true, false, false]);
    assert_eq!(relations(vertex()), [false, false, false]);
}

#[test]
fn shapes_cross_threads() {
    let shape = edge();
    let sent = shape.clone();
    assert_eq!(std::thread::scope(|scope| scope.spawn(|| sent).join().unwrap()), shape);
}

#[test]
fn orientations_follow_the_tables_of_topabs() {
    let composed = Orientation::ALL.map(|parent| Orientation::ALL.map(|child| parent.compose(child)));
    assert_eq!(composed[0], [Forward, Reversed, Internal, External]);
    assert_eq!(composed[1], [Reversed, Forward, Internal, External]);
    assert_eq!(composed[2], [Internal, Internal, Internal, External]);
    assert_eq!(composed[3], [External, External, Internal, External]);
    assert_eq!(Orientation::ALL.map(Orientation::reverse), [Reversed, Forward, Internal, External]);
    assert_eq!(Orientation::ALL.map(Orientation::complement), [Reversed, Forward, External, Internal]);
}

#[test]
fn a_move_acts_after_the_location_and_can_be_undone() {
    let (first, second, shape) = (shift(), scale(2.0), vertex());
    let moved = shape.moved(&first).moved(&second);
    assert_eq!(moved.location().transform().apply(Point([1.0, 0.0, 0.0])), Point([22.0, 0.0, 0.0]));
    assert_eq!(moved.moved(&second.inverse()).moved(&first.inverse()), shape);
}

#[test]
fn a_checked_move_refuses_mirrors_and_scales() {
    let mirror = Transform::mirror(Axis::new(Point::ORIGIN, Direction::X)).into();
    let accepted =
        [shift(), scale(1.0 + 1e-15), scale(1.0 + 1e-13), mirror].map(|by| vertex().try_moved(&by).is_ok());
    assert_eq!(accepted, [true, true, false, false]);
}

#[test]
fn flags_belong_to_the_payload_and_modified_clears_checked() {
    let shape = vertex();
    assert_eq!(
        Vec::from_iter(shape.flags().iter()),
        [Flag::Free, Flag::Modified, Flag::Orientable, Flag::Closed, Flag::Convex]
    );
    shape.reversed().set_flag(Flag::Checked, true);
    shape.set_flag(Flag::Modified, false);
    assert!(shape.flags().contains(Flag::Checked));
    shape.set_flag(Flag::Modified, true);
    assert!(!shape.flags().contains(Flag::Checked));
    assert!(
        Shape::compound([shape.clone()]).flags().contains(Flag::Free) && !shape.flags().contains(Flag::Free)
    );
}

#[test]
fn an_empty_copy_keeps_the_surface_and_the_placement_only() {
    let mesh = Handle::new(Triangulation::new([Point::ORIGIN], &[], 0.0).unwrap());
    let data = Face { triangulation: Some(mesh), ..Face::new(Handle::new(Plane::new(Frame3::WORLD))) };
    let face = Shape::new(data.clone(), [vertex()]).unwrap().moved(&shift()).reversed();
    let copy = face.empty_copy();
    assert!(!copy.is_partner(&face) && copy.stored_children().is_empty());
    assert_eq!((copy.location(), copy.orientation()), (face.location(), Reversed));
    assert_eq!(copy.as_face(), Some(&Face { triangulation: None, ..data }));
}

#[test]
fn children_and_explorers_compose_locations_and_orientations() {
    let (inner, outer, edge, loose) = (shift(), scale(2.0), edge(), vertex());
    let root = Shape::compound([edge.moved(&inner), loose.oriented(Internal)]).moved(&outer).reversed();
    assert_eq!(root.children().next(), Some(edge.used_at(&outer * &inner, Reversed)));
    let found: Vec<_> =
        root.explore(ShapeKind::Vertex).map(|it| (it.location().clone(), it.orientation())).collect();
    assert_eq!(found, [(&outer * &inner, Reversed), (&outer * &inner, Forward), (outer, Internal)]);
    assert!(
        root.explore(ShapeKind::Vertex)
            .outside(ShapeKind::Edge)
            .map(|it| it.payload_id())
            .eq([loose.payload_id()])
    );
    assert_eq!(Shape::compound([root]).explore(ShapeKind::Compound).count(), 1);
}

#[test]
fn an_edited_shape_gives_back_what_was_added() {
    let (original, added) = (edge().moved(&shift()).reversed(), vertex().moved(&shift()));
    let mut builder = ShapeBuilder::edit(&original);
    assert!(builder.remove(&original.children().next().unwrap()) && !builder.remove(&added));
    builder.add(added.clone()).unwrap();
    assert!(builder.build().unwrap().children().eq([original.children().nth(1).unwrap(), added]));
    assert_eq!(original.children().len(), 2);
}

#[test]
fn wrong_children_and_numbers_are_refused() {
    let wrong = ShapeError::WrongChild { parent: ShapeKind::Shell, child: ShapeKind::Edge };
    assert_eq!(Shape::new(ShapeData::Shell, [edge()]), Err(wrong));
    assert!(Shape::new(Vertex::new(Point([f64::NAN; 3])), []).is_err());
}

#[test]
fn handles_can_differ_and_share_a_value() {
    let first: Handle<Surface> = Handle::new(Plane::new(Frame3::WORLD));
    let [one, two] = [1, 2].map(|number| first.numbered(number.try_into().unwrap()));
    assert!(
        first.distinct() != first
            && first.distinct() != first.distinct()
            && first.distinct().shares_value(&first)
    );
    assert!(one != two && one == two.numbered(1.try_into().unwrap()));
}

#[test]
fn a_very_deep_nest_is_explored_and_dropped_without_recursion() {
    let nest = (0..100_000).fold(vertex(), |inner, _| Shape::compound([inner]));
    assert_eq!((nest.depth(), nest.explore(ShapeKind::Vertex).count()), (100_001, 1));
}
