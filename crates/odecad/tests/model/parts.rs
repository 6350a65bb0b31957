//! Paths, and comparing part by part.

use std::f64::consts::{FRAC_PI_2, PI};

use odecad::brepgraph::{Graph, Name, NodeId};
use odecad::gp::{Axis, Direction3, Frame3, Point, Transform, Vector};
use odecad::topods::Shape;
use odecad::{Color, Diff, ErrorKind, Hidden, Kind, Model, brepprim};

use crate::{assert_fails, fixture};

fn shift(x: f64, y: f64, z: f64) -> Transform {
    Transform::translation(Vector([x, y, z]))
}

fn quarter_turn() -> Transform {
    Transform::rotation(Axis::new(Point::ORIGIN, Direction3::Z), FRAC_PI_2)
}

fn block(height: f64) -> Shape {
    brepprim::cuboid(&Frame3::WORLD, [4.0, 3.0, height]).unwrap()
}

fn rod() -> Shape {
    brepprim::cylinder(&Frame3::WORLD, 1.0, 5.0).unwrap()
}

/// A product: a shape, or an assembly of placed products.
#[derive(Clone)]
enum Design {
    Part(&'static str, Shape),
    Assembly(&'static str, Vec<(Design, Transform)>),
}

impl Design {
    fn model(&self) -> Model {
        let mut graph = Graph::new();
        self.add_to(&mut graph, &mut Vec::new());
        graph.into()
    }

    /// Parts with the same name are one product.
    fn add_to(&self, graph: &mut Graph, known: &mut Vec<(&'static str, NodeId)>) -> NodeId {
        let (Self::Part(name, _) | Self::Assembly(name, _)) = self;
        if let Some(&(_, product)) = known.iter().find(|(other, _)| other == name) {
            return product;
        }
        let product = match self {
            Self::Part(_, shape) => {
                let used = graph.add_shape(shape);
                graph.make_product([used]).unwrap()
            }
            Self::Assembly(_, components) => {
                let assembly = graph.make_product(Vec::<NodeId>::new()).unwrap();
                for (component, placement) in components {
                    let product = component.add_to(graph, known);
                    graph.make_occurrence(assembly, product, (*placement).into()).unwrap();
                }
                assembly
            }
        };
        graph.set(graph.uid(product).unwrap(), &Name((*name).into())).unwrap();
        known.push((name, product));
        product
    }
}

fn machine(components: Vec<(Design, Transform)>) -> Model {
    Design::Assembly("Machine", components).model()
}

fn arm(name: &'static str) -> Design {
    let bolts = [0.0, 10.0].map(|x| (Design::Part("Bolt", rod()), shift(x, 10.0, 0.0)));
    Design::Assembly(
        name,
        [vec![(Design::Part("Lever", block(1.0)), shift(0.0, 0.0, 0.0))], bolts.into()].concat(),
    )
}

/// Each change as its kinds and its paths.
fn summary(diff: &Diff) -> Vec<String> {
    let line = |part: &odecad::PartChange| {
        let paths =
            [&part.old, &part.new].map(|state| state.as_ref().map_or("", |state| state.path.as_str()));
        format!("{:?} {} > {}", part.changes, paths[0], paths[1])
    };
    diff.parts.iter().map(line).collect()
}

/// Also checks that each face of both models is accounted for once.
#[track_caller]
fn compare(old: &Model, new: &Model) -> Diff {
    let diff = old.diff(new).unwrap();
    let mut before = Vec::from_iter(diff.matches.iter().map(|pair| pair.old).chain(diff.removed.clone()));
    let mut after = Vec::from_iter(diff.matches.iter().map(|pair| pair.new).chain(diff.added.clone()));
    for group in &diff.ambiguous {
        before.extend(&group.old);
        after.extend(&group.new);
    }
    for (mut listed, model) in [(before, old), (after, new)] {
        listed.sort();
        assert_eq!(
            listed,
            Vec::from_iter(model.elements(Kind::Face).iter().filter_map(|face| face.number()))
        );
    }
    diff
}

#[test]
fn a_path_names_a_part_and_an_element_within_it() {
    let model = machine(vec![
        (Design::Part("a/b", block(2.0)), shift(0.0, 0.0, 9.0)),
        (arm("Arm"), shift(50.0, 0.0, 0.0)),
    ]);
    let centre = |path: &str| model.element(path).unwrap().measures().unwrap().area.centroid.unwrap().0;
    for path in ["Lever/Face6", "Arm/Lever/Face6", "Machine/Arm/Lever/Face6", "Arm/Face6", "Solid2/Face6"] {
        testkit::assert_near(&centre(path), &[52.0, 1.5, 1.0], 1e-9, path);
    }
    testkit::assert_near(&centre("a/b/Face6"), &[2.0, 1.5, 11.0], 1e-9, "a name with a slash");
    testkit::assert_near(&centre("Bolt[2]"), &[60.0, 10.0, 2.5], 1e-9, "the second bolt");
    assert_eq!(model.placements("Bolt/Face1").unwrap().len(), 2);

    for kind in [Kind::Occurrence, Kind::Solid, Kind::Face, Kind::Vertex] {
        let paths = model.paths(kind);
        for element in model.elements(kind) {
            let path = element.path().unwrap();
            assert_eq!(paths[&element.key()], path);
            assert_eq!(model.element(&path).unwrap(), element, "{path}");
        }
    }
    assert_fails(
        model.element("Lever/Face7"),
        ErrorKind::NoSuchElement,
        "no Face7 in \"Lever\", which has 6",
    );
    assert_fails(model.element("Handle/Face1"), ErrorKind::InvalidArgument, "names are \"Arm\"");
    assert_eq!(fixture("occt/box.brep").element("Face1").unwrap().path(), None);
}

#[test]
fn values_are_set_by_path_and_a_path_that_fits_two_products_is_refused() {
    let mut model = machine(vec![
        (arm("Arm"), shift(0.0, 0.0, 0.0)),
        (Design::Part("Other", block(2.0)), shift(0.0, 0.0, 9.0)),
    ]);
    model.set_name("Lever/Face6", "seat").unwrap();
    assert_eq!(model.element("Arm/Lever/seat").unwrap().to_string(), "Face6");
    model.set_color("Bolt[2]", Some("red".parse().unwrap())).unwrap();
    model.set_color("Bolt", Some("blue".parse().unwrap())).unwrap();
    let color = |path| model.element(path).unwrap().color().unwrap().to_string();
    assert_eq!([color("Bolt[1]/Face1"), color("Bolt[2]/Face1")], ["#0000ff", "#ff0000"]);

    let inner = Design::Assembly("Box", vec![(Design::Part("Other", block(2.0)), shift(0.0, 0.0, 9.0))]);
    let mut model = machine(vec![(arm("Arm"), shift(0.0, 0.0, 0.0)), (inner, shift(0.0, 0.0, 0.0))]);
    model.set_name("Other", "Lever").unwrap();
    assert_fails(
        model.element("Lever/Face1"),
        ErrorKind::NoSuchElement,
        "may be \"Arm/Lever\", \"Box/Lever\"",
    );
}

#[test]
fn hidden_parts_can_be_dropped() {
    let mut model = fixture("freecad/stand-1.1.FCStd");
    let visible = 8000.0 - 90.0 * PI + 4.0 * 40.0 * PI + 7000.0;
    testkit::assert_near(
        &[model.volume().unwrap()],
        &[visible + 3600.0 + 40.0 * PI],
        1e-5,
        "with the lid and a foot",
    );
    assert!(model.element("Lid/Face1").unwrap().is_hidden() && !model.element("Plate").unwrap().is_hidden());
    assert!(model.drop_hidden().unwrap() && !model.drop_hidden().unwrap());
    testkit::assert_near(&[model.volume().unwrap()], &[visible], 1e-5, "without");
}

#[test]
fn each_kind_of_change_is_told_apart() {
    let at = |index: u8| shift(20.0 * f64::from(index), 0.0, 0.0);
    let part = |name, height, index| (Design::Part(name, block(height)), at(index));
    let kept =
        [part("Same", 1.0, 0), part("Painted", 2.0, 1), part("Veiled", 3.0, 2), part("Marked", 4.0, 3)];
    let before =
        [part("Grown", 5.0, 4), part("Shifted", 6.0, 5), part("Old name", 7.0, 6), part("Gone", 8.0, 7)];
    let after =
        [part("Come", 9.0, 9), part("New name", 7.0, 6), part("Shifted", 6.0, 8), part("Grown", 5.5, 4)];
    let old = machine([&kept[..], &before].concat());
    let mut new = machine([&after[..], &kept].concat());
    new.set("Painted/Face2", &Color([1.0, 0.0, 0.0, 1.0])).unwrap();
    new.set("Veiled", &Hidden).unwrap();
    new.set_name("Marked/Face1", "datum").unwrap();

    // A trip through STEP writes the same parts in another way.
    let rewritten = Model::from_bytes(new.to_bytes("step").unwrap().0).unwrap();
    for new in [&new, &rewritten] {
        let diff = compare(&old, new);
        let expected = [
            "[Recoloured] Painted > Painted",
            "[Hidden] Veiled > Veiled",
            "[Relabelled] Marked > Marked",
            "[Changed] Grown > Grown",
            "[Moved] Shifted > Shifted",
            "[Renamed] Old name > New name",
            "[Removed] Gone > ",
            "[Added]  > Come",
        ];
        assert_eq!((summary(&diff), diff.unchanged_parts), (expected.map(String::from).into(), 1));
        let [painted, _, _, grown, shifted, _, gone, _] = &diff.parts[..] else { unreachable!() };
        let volumes =
            [&grown.old, &grown.new, &gone.old].map(|state| state.as_ref().unwrap().volume.unwrap());
        testkit::assert_near(&volumes, &[60.0, 66.0, 96.0], 1e-6, "volumes");
        assert_eq!((painted.recoloured, shifted.motion.unwrap().shift), (1, Vector([60.0, 0.0, 0.0])));
        assert_eq!((grown.elements.matches.len(), grown.elements.unchanged_count()), (6, 1));
        assert_eq!((diff.removed.len(), diff.added.len()), (6, 6), "{diff:?}");
    }
}

#[test]
fn a_part_that_moves_and_changes_lists_only_the_faces_that_changed() {
    let other = (Design::Part("Rod", rod()), shift(0.0, 50.0, 0.0));
    let old = machine(vec![other.clone(), (Design::Part("Block", block(1.0)), shift(0.0, 0.0, 0.0))]);
    let new =
        machine(vec![other, (Design::Part("Block", block(2.0)), shift(9.0, 0.0, 7.0) * quarter_turn())]);
    let diff = compare(&old, &new);
    assert_eq!(summary(&diff), ["[Changed, Moved] Block > Block"]);
    let block = &diff.parts[0];
    assert!(block.elements.matches.iter().all(|pair| pair.old == pair.new && pair.old.index < 6));
    assert_eq!((block.elements.unchanged_count(), diff.unchanged_count()), (1, 3));
    assert!((block.motion.unwrap().angle - FRAC_PI_2).abs() < 1e-12);
}

#[test]
fn what_happens_to_an_assembly_is_said_once() {
    let base = (Design::Part("Base", block(3.0)), shift(0.0, -30.0, 0.0));
    let old = machine(vec![base.clone(), (arm("Arm"), shift(0.0, 0.0, 0.0))]);
    let moved = machine(vec![base.clone(), (arm("Arm"), shift(7.0, 0.0, 1.0) * quarter_turn())]);
    assert_eq!(summary(&compare(&old, &moved)), ["[Moved] Arm > Arm"]);
    let renamed = compare(&old, &machine(vec![base, (arm("Boom"), shift(0.0, 0.0, 0.0))]));
    assert_eq!(summary(&renamed), ["[Renamed] Arm > Boom"]);
    assert!(renamed.is_same());
}

#[test]
fn one_of_several_equal_parts_is_followed() {
    let bolts = |places: &[f64]| {
        machine(places.iter().map(|&x| (Design::Part("Bolt", rod()), shift(x, 0.0, 0.0))).collect())
    };
    let old = bolts(&[0.0, 10.0, 20.0, 30.0]);
    assert_eq!(summary(&compare(&old, &bolts(&[30.0, 20.0, 10.0, 0.0]))), [""; 0]);
    assert_eq!(
        summary(&compare(&old, &bolts(&[0.0, 20.0, 33.0]))),
        ["[Moved] Bolt[4] > Bolt[3]", "[Removed] Bolt[2] > "]
    );
}

#[test]
fn a_motion_counts_by_where_the_faces_end_up() {
    let with = |shape: Shape, placement| {
        machine(vec![
            (Design::Part("Block", shape), placement),
            (Design::Part("Rod", rod()), shift(0.0, 50.0, 0.0)),
        ])
    };
    let baked = || brepprim::transformed(&block(1.0), &shift(5.0, 0.0, 0.0)).unwrap();
    let old = with(block(1.0), shift(0.0, 0.0, 0.0));
    assert_eq!(summary(&compare(&old, &with(baked(), shift(-5.0, 0.0, 0.0)))), [""; 0]);
    let diff = compare(&old, &with(baked(), shift(0.0, 0.0, 0.0)));
    assert_eq!(summary(&diff), ["[Moved] Block > Block"]);
    testkit::assert_near(&diff.parts[0].motion.unwrap().shift.0, &[5.0, 0.0, 0.0], 1e-9, "the shift");
}

#[test]
fn the_solids_of_a_bare_shape_are_its_parts() {
    let solids =
        |height| Model::from(Shape::compound([rod().moved(&shift(20.0, 0.0, 0.0).into()), block(height)]));
    let diff = compare(&solids(1.0), &solids(2.0));
    assert_eq!((summary(&diff), diff.unchanged_parts), (vec!["[Changed] Solid2 > Solid2".to_owned()], 1));

    let assembly = fixture("freecad/stand-1.1.FCStd");
    let bare = Model::from_bytes(assembly.to_bytes("brep").unwrap().0).unwrap();
    assert_eq!(summary(&compare(&assembly, &bare)), [""; 0]);
}

#[test]
fn a_whole_path_means_one_placement_of_an_occurrence_that_has_several() {
    let model = machine(vec![(arm("Arm"), shift(0.0, 0.0, 0.0)), (arm("Arm"), shift(0.0, 0.0, 9.0))]);
    let keys = model.keys_for("Arm[2]/Bolt[1]").unwrap();
    let paths = Vec::from_iter(
        keys.iter().flat_map(|key| model.placements(key).unwrap()).filter_map(|face| face.path()),
    );
    assert_eq!(paths, ["Arm[2]/Bolt[1]/Face1", "Arm[2]/Bolt[1]/Face2", "Arm[2]/Bolt[1]/Face3"]);
}

#[test]
fn an_assembly_has_not_moved_if_a_part_of_it_has_stayed() {
    let pair = |lever, whole| {
        let parts = vec![
            (Design::Part("Lever", block(1.0)), shift(lever, 0.0, 0.0)),
            (Design::Part("Bolt", rod()), shift(0.0, 9.0, 0.0)),
        ];
        machine(vec![(Design::Assembly("Arm", parts), shift(whole, 0.0, 0.0))])
    };
    assert_eq!(summary(&compare(&pair(0.0, 0.0), &pair(-7.0, 7.0))), ["[Moved] Arm/Bolt > Arm/Bolt"]);
}
