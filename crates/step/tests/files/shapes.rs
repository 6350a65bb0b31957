//! Each kind of shape, and units.

use std::f64::consts::PI;

use brepgraph::{Kind, Units};

use crate::support::{
    Sheet, assert_close, assert_warns, corners, fixture_text, label, length, measures, named, read,
};

#[test]
fn solids_with_seams_poles_and_voids_measure_as_in_occt() {
    let facts: serde_json::Map<_, _> = serde_json::from_str(&fixture_text("facts.json")).unwrap();
    assert_eq!(facts.len(), 8);
    for (name, fact) in facts {
        let imported = read(fixture_text(&format!("{name}.step")));
        assert_eq!(imported.warnings, [""; 0], "{name}");
        assert_eq!(imported.graph.nodes(Kind::Solid).count(), 1, "{name}");
        let found = measures(&imported);
        let expected = [&fact["volume"], &fact["area"]].map(|number| number.as_f64().unwrap());
        testkit::assert_near(&[found.volume.mass, found.area.mass], &expected, 1e-5, name);
    }
}

#[test]
fn inches_become_millimetres_and_the_unit_is_kept() {
    let imported = read(fixture_text("box-inch.step"));
    assert_eq!(imported.protocol, Some("AP203"));
    assert_close(measures(&imported).volume.mass, 6.0);
    let part = named(&imported.graph, Kind::Product, "box");
    assert_close(label::<Units>(&imported.graph, part).unwrap().metres, 0.0254);
}

#[test]
fn angles_may_be_in_degrees() {
    let mut sheet = Sheet::new();
    let measure = sheet.add("PLANE_ANGLE_MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE(0.0174532925199433),#2)");
    let degree =
        sheet.add(format!("(CONVERSION_BASED_UNIT('DEGREE',{measure}) NAMED_UNIT(*) PLANE_ANGLE_UNIT())"));
    sheet.use_units("#1", &degree);
    let circle = sheet.circle(2.0, 0.0);
    let arc = sheet.add(format!(
        "TRIMMED_CURVE('',{circle},(PARAMETER_VALUE(0.)),(PARAMETER_VALUE(90.)),.F.,.PARAMETER.)"
    ));
    let set = sheet.add(format!("GEOMETRIC_CURVE_SET('',({arc}))"));
    // Against the circle's sense, it is the longer arc.
    assert_close(length(&sheet.read_part(&[&set])), 3.0 * PI);
}

#[test]
fn the_polygons_of_a_faceted_solid_share_their_edges() {
    let mut sheet = Sheet::new();
    let solid = sheet.tetrahedron(6.0);
    let imported = sheet.read_part(&[&solid]);
    assert_close(measures(&imported).volume.mass, 36.0);
    assert_eq!(
        [Kind::Face, Kind::Edge, Kind::Vertex].map(|kind| imported.graph.nodes(kind).count()),
        [4, 6, 4]
    );
}

#[test]
fn a_mesh_beside_the_exact_shape_does_not_double_it() {
    let imported = read(fixture_text("box-meshed.step"));
    assert_eq!(imported.protocol, Some("AP242"));
    assert_close(measures(&imported).volume.mass, 6.0);
    assert_eq!(imported.graph.nodes(Kind::Face).count(), 6);
}

#[test]
fn triangles_strips_and_fans_make_a_solid_that_is_only_a_mesh() {
    let mut sheet = Sheet::new();
    let points = sheet.add("COORDINATES_LIST('',4,((0.,0.,0.),(6.,0.,0.),(0.,6.,0.),(0.,0.,6.)))");
    let base = sheet.add(format!("TRIANGULATED_FACE('',{points},3,(),$,(1,3,2),((1,2,3)))"));
    let sides = sheet.add(format!("COMPLEX_TRIANGULATED_FACE('',{points},4,(),$,(),((1,2,4,3)),((4,3,1)))"));
    let solid = sheet.add(format!("TESSELLATED_SOLID('',({base},{sides}),$)"));
    let imported = sheet.read_part(&[&solid]);
    assert_eq!(imported.warnings, [""; 0]);
    let found = brepalgo::measure(&imported.graph.to_shape().unwrap(), 1e-9).unwrap();
    assert_close(found.volume.mass, 36.0);
    assert_close(found.area.mass, 54.0 + 18.0 * 3_f64.sqrt());
}

#[test]
fn a_curve_set_has_wires_edges_and_vertices() {
    let mut sheet = Sheet::new();
    let [start, corner, end] = [[0.0; 3], [3.0, 0.0, 0.0], [3.0, 4.0, 0.0]].map(|at| sheet.point(at));
    let polyline = sheet.add(format!("POLYLINE('',({start},{corner},{end}))"));
    let line = sheet.line([0.0; 3], [3.0, 4.0, 0.0]);
    let diagonal = sheet.add(format!("TRIMMED_CURVE('',{line},({start}),({end}),.T.,.CARTESIAN.)"));
    let out = sheet.add(format!("COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.T.,{polyline})"));
    let back = sheet.add(format!("COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.F.,{diagonal})"));
    let triangle = sheet.add(format!("COMPOSITE_CURVE('',({out},{back}),.F.)"));
    let (circle, up) = (sheet.circle(1.0, 5.0), sheet.direction([0.0, 0.0, 1.0]));
    let offset = sheet.add(format!("OFFSET_CURVE_3D('',{circle},0.5,.F.,{up})"));
    let point = sheet.point([9.0, 0.0, 0.0]);
    let set = sheet.add(format!("GEOMETRIC_CURVE_SET('',({triangle},{offset},{point}))"));
    let imported = sheet.read_part(&[&set]);
    assert_eq!(imported.warnings, [""; 0]);
    // The offset is towards axis × tangent, which is inwards.
    assert_close(length(&imported), 12.0 + PI);
    assert_eq!(
        [Kind::Wire, Kind::Edge, Kind::Vertex].map(|kind| imported.graph.nodes(kind).count()),
        [1, 3, 4]
    );
}

#[test]
fn an_edge_based_wireframe_is_read() {
    let mut sheet = Sheet::new();
    let rim = sheet.rim(2.0, 0.0);
    let edges = sheet.add(format!("CONNECTED_EDGE_SET('',({rim}))"));
    let model = sheet.add(format!("EDGE_BASED_WIREFRAME_MODEL('',({edges}))"));
    assert_close(length(&sheet.read_part(&[&model])), 4.0 * PI);
}

#[test]
fn bounded_surfaces_become_faces() {
    let mut sheet = Sheet::new();
    let (plane, circle) = (sheet.plane(0.0), sheet.circle(2.0, 0.0));
    let segment = sheet.add(format!("COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.T.,{circle})"));
    let boundary = sheet.add(format!("OUTER_BOUNDARY_CURVE('',({segment}),.F.)"));
    let disc = sheet.add(format!("CURVE_BOUNDED_SURFACE('',{plane},({boundary}),.F.)"));
    let frame = sheet.frame([0.0; 3]);
    let cylinder = sheet.add(format!("CYLINDRICAL_SURFACE('',{frame},2.)"));
    let wider = sheet.add(format!("OFFSET_SURFACE('',{cylinder},1.,.F.)"));
    let patch = sheet.add(format!("RECTANGULAR_TRIMMED_SURFACE('',{wider},0.,1.,0.,5.,.T.,.T.)"));
    let set = sheet.add(format!("GEOMETRIC_SET('',({disc},{patch}))"));
    let imported = sheet.read_part(&[&set]);
    assert_close(measures(&imported).area.mass, 4.0 * PI + 15.0);
    testkit::assert_near(&corners(&imported), &[-2.0, -2.0, 0.0, 3.0, 3.0 * 1_f64.sin(), 5.0], 1e-6, "box");
}

#[test]
fn a_stated_volume_that_differs_gets_a_warning() {
    let warnings_for = |stated: f64| {
        let mut sheet = Sheet::new();
        let solid = sheet.tetrahedron(6.0);
        let representation = sheet.representation(&[&solid]);
        let shape = sheet.upcoming(4);
        sheet.product("part", &representation);
        let cubed = sheet.add("DERIVED_UNIT_ELEMENT(#1,3.)");
        let unit = sheet.add(format!("DERIVED_UNIT(({cubed}))"));
        let item = sheet.add(format!("MEASURE_REPRESENTATION_ITEM('',VOLUME_MEASURE({stated:?}),{unit})"));
        let values = sheet.add(format!("REPRESENTATION('volume',({item}),{})", sheet.context));
        let property = sheet.add(format!("PROPERTY_DEFINITION('geometric validation property','',{shape})"));
        sheet.add(format!("PROPERTY_DEFINITION_REPRESENTATION({property},{values})"));
        read(sheet.text())
    };
    assert_eq!(warnings_for(36.1).warnings, [""; 0]);
    assert_warns(&warnings_for(40.0), "states the volume");
}

#[test]
fn what_is_skipped_is_named() {
    let mut sheet = Sheet::new();
    let solid = sheet.tetrahedron(1.0);
    let note = sheet.add("FLATNESS_TOLERANCE('','',$,$)");
    assert_warns(&sheet.read_part(&[&solid]), &format!("(PMI) are not read: {note}"));
}

#[test]
fn trims_go_round_closed_curves_and_along_composite_ones() {
    let trimmed_length = |basis: &dyn Fn(&mut Sheet) -> String, from: &str, to: &str| {
        let mut sheet = Sheet::new();
        let basis = basis(&mut sheet);
        let ends = format!("(PARAMETER_VALUE({from})),(PARAMETER_VALUE({to}))");
        let curve = sheet.add(format!("TRIMMED_CURVE('',{basis},{ends},.T.,.PARAMETER.)"));
        let set = sheet.add(format!("GEOMETRIC_CURVE_SET('',({curve}))"));
        length(&sheet.read_part(&[&set]))
    };
    let square = |sheet: &mut Sheet| {
        let [a, b, c, d] =
            [[0.0; 3], [2.0, 0.0, 0.0], [2.0, 2.0, 0.0], [0.0, 2.0, 0.0]].map(|at| sheet.point(at));
        sheet.add(format!("POLYLINE('',({a},{b},{c},{d},{a}))"))
    };
    let composite = |sheet: &mut Sheet| {
        let circle = sheet.circle(2.0, 0.0);
        let segment = sheet.add(format!("COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.T.,{circle})"));
        sheet.add(format!("COMPOSITE_CURVE('',({segment}),.F.)"))
    };
    assert_close(trimmed_length(&|sheet| sheet.circle(1.0, 0.0), "-3.141593", "3.141593"), 2.0 * PI);
    assert_close(trimmed_length(&square, "3.5", "0.5"), 2.0);
    assert_close(trimmed_length(&composite, "1.", "3."), 4.0);
}

#[test]
fn a_face_with_no_edges_is_one_sheet_of_its_surface() {
    let volume = |surface: &dyn Fn(&mut Sheet) -> String, top: f64| {
        let mut sheet = Sheet::new();
        let (surface, pole) = (surface(&mut sheet), sheet.vertex([0.0, 0.0, top]));
        let ring = sheet.add(format!("VERTEX_LOOP('',{pole})"));
        let bound = sheet.add(format!("FACE_BOUND('',{ring},.T.)"));
        let face = sheet.face(&[bound], &surface, true);
        let solid = sheet.solid(&[face]);
        measures(&sheet.read_part(&[&solid])).volume.mass
    };
    let ellipsoid = |sheet: &mut Sheet| {
        let (origin, normal) = (sheet.point([0.0; 3]), sheet.direction([0.0, -1.0, 0.0]));
        let frame = sheet.add(format!("AXIS2_PLACEMENT_3D('',{origin},{normal},$)"));
        let profile = sheet.add(format!("ELLIPSE('',{frame},5.,3.)"));
        let axis = sheet.add(format!("AXIS1_PLACEMENT('',{origin},$)"));
        sheet.add(format!("SURFACE_OF_REVOLUTION('',{profile},{axis})"))
    };
    assert_close(volume(&ellipsoid, 3.0), 100.0 * PI);
    let lemon = |sheet: &mut Sheet| {
        let frame = sheet.frame([0.0; 3]);
        sheet.add(format!("DEGENERATE_TOROIDAL_SURFACE('',{frame},3.,5.,.F.)"))
    };
    // The integral of π (sqrt(25 - z²) - 3)² from -4 to 4.
    assert_close(volume(&lemon, 4.0), PI * (472.0 / 3.0 - 150.0 * 0.8_f64.asin()));
}
