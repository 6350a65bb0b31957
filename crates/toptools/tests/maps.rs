//! Maps and sets over models that OCCT made.

use gp::{Transform, Vector};
use testkit::{occt_facts, occt_shape};
use toploc::Location;
use topods::{Shape, ShapeKind};
use toptools::{
    Counts, LocationSet, Meshes, OrientedShapeMap, ShapeDataMap, ShapeMap, ShapeSet, ancestors, sub_shapes,
};

fn shift() -> Location {
    Transform::translation(Vector([10.0, 0.0, 0.0])).into()
}

#[test]
fn a_box_its_reverse_and_its_move_make_two_entries_and_sixteen_vertices() {
    let block = occt_shape("box.brep");
    let uses = [block.clone(), block.reversed(), block.moved(&shift())];
    let mut map = ShapeMap::new();
    assert_eq!(uses.clone().map(|shape| (map.insert(shape), map.len()).1), [1, 1, 2]);
    assert_eq!(uses.each_ref().map(|shape| map.index_of(shape)), [Some(0), Some(0), Some(1)]);
    assert_eq!(sub_shapes(&Shape::compound(map.iter().cloned()), ShapeKind::Vertex).len(), 16);
    assert_eq!(OrientedShapeMap::from_iter(uses).len(), 3);
}

#[test]
fn a_data_map_finds_a_shape_in_any_orientation() {
    let block = occt_shape("box.brep");
    let mut map = ShapeDataMap::from_iter([(block.clone(), "first")]);
    assert_eq!(map.insert(block.reversed(), "second"), Some("first"));
    assert_eq!((map.get_index(0), map.get(&block.moved(&shift()))), (Some((&block, &"second")), None));
    assert!(map.swap_remove(&block).is_some() && map.is_empty());
}

#[test]
fn counts_are_those_of_occt() {
    for model in ["box", "flange", "small", "zoo"] {
        let (shape, expected) = (occt_shape(&format!("{model}.brep")), &occt_facts(model)["counts"]);
        for kind in ShapeKind::ALL {
            assert_eq!(Counts::of(&shape)[kind], expected[kind.name()], "{model} {kind}");
            assert!(sub_shapes(&shape, kind).iter().eq(ShapeMap::from_iter(shape.explore(kind)).iter()));
        }
    }
}

#[test]
fn each_edge_of_a_box_has_two_faces_and_each_vertex_three() {
    let block = occt_shape("box.brep");
    let lengths =
        |kind| Vec::from_iter(ancestors(&block, kind, ShapeKind::Face).iter().map(|(_, faces)| faces.len()));
    assert_eq!((lengths(ShapeKind::Edge), lengths(ShapeKind::Vertex)), (vec![2; 12], vec![3; 8]));
}

#[test]
fn a_shape_set_numbers_each_shared_item_once() {
    let block = occt_shape("box.brep");
    let both = Shape::compound([block.moved(&shift()), block]);
    let set = ShapeSet::new(Some(&both), Meshes::Keep);
    assert_eq!(set.shapes().len(), 8 + 12 + 6 + 6 + 3);
    assert_eq!((set.surfaces.shared(), set.curves.shared()), (&[true; 6][..], &[false; 12][..]));
    assert_eq!(set.references(34), [1, 33, 0, 33]);
}

#[test]
fn a_location_set_puts_datums_before_their_products() {
    let (a, b, mut set) = (shift(), shift(), LocationSet::default());
    let product = &a * &b.inverse();
    assert_eq!([&Location::IDENTITY, &product, &b, &a, &product].map(|it| set.insert(it)), [0, 3, 1, 2, 3]);
    assert_eq!(set.factors_of(&product), Some(vec![(2, 1), (1, -1)]));
}
