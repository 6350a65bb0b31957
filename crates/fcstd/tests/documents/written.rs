//! Documents that the tests write, for what FreeCAD of today does not.

use fcstd::ReadOptions;

use crate::support::{Draft, Leaves, at_x, flag, group, link, open, property};

fn list(words: &[u32]) -> Vec<u8> {
    [words.len() as u32].iter().chain(words).flat_map(|word| word.to_le_bytes()).collect()
}

#[test]
fn old_colours_of_faces_count_only_if_each_face_has_one() {
    let colors_with = |diffuse: &[u32]| {
        let mut draft = Draft::default();
        let view = property("ShapeColor", r#"<PropertyColor value="65280"/>"#)
            + &property("Transparency", r#"<Integer value="50"/>"#)
            + &property("DiffuseColor", r#"<ColorList file="colors"/>"#);
        draft.block("Block", "").view("Block", &view).files.push(("colors".into(), list(diffuse)));
        draft.read().0.get("Block").colors.clone()
    };
    const RED: u32 = 0xff00_0000;
    const BLUE: u32 = 0x0000_ff00;
    assert_eq!(colors_with(&[]), ["#0000ff80"; 6]);
    assert_eq!(colors_with(&[RED]), ["#ff000080"; 6]);
    assert_eq!(colors_with(&[RED, RED]), ["#0000ff80"; 6]);
    assert_eq!(colors_with(&[BLUE, RED, BLUE, BLUE, BLUE, BLUE])[..2], ["#0000ff80", "#ff000080"]);
    assert_eq!(colors_with(&[BLUE, RED | 0x33, BLUE, BLUE, BLUE, BLUE])[..2], ["#0000ff", "#ff0000cc"]);
}

#[test]
fn a_face_that_stands_twice_can_have_two_colours() {
    let block = testkit::occt_shape("box.brep");
    let beside = block.moved(&gp::Transform::translation(gp::Vector([5.0, 0.0, 0.0])).into());
    let mut bytes = Vec::new();
    let options = breptools::WriteOptions::new(breptools::Format::TEXT);
    breptools::write(Some(&topods::Shape::compound([block, beside])), &mut bytes, &options).unwrap();
    let mut draft = Draft::default();
    draft
        .feature("Pair", &bytes, "")
        .view("Pair", &property("DiffuseColor", r#"<ColorList file="colors"/>"#));
    draft.files.push(("colors".into(), list(&[[0xff00_0000; 6], [0x00ff_0000; 6]].concat())));
    assert_eq!(draft.read().0.get("Pair").colors, [["#ff0000"; 6], ["#00ff00"; 6]].concat());
}

#[test]
fn a_hidden_input_is_left_out_and_a_visible_one_stays() {
    let mut draft = Draft::default();
    draft.block("Base", "").block("Tool", "").block("Spare", "");
    draft.block("Cut", &(link("Base", "", "Base") + &link("Tool", "", "Tool")));
    draft.view("Base", &flag("Visibility", false)).view("Spare", &flag("Visibility", false));
    assert_eq!(draft.read().0.paths(), ["Tool", "(Spare)", "Cut"]);
}

#[test]
fn a_hidden_part_hides_all_in_it_and_a_hidden_folder_does_not() {
    let mut draft = Draft::default();
    draft.object("App::Part", "Part", &group(&["A"])).object(
        "App::DocumentObjectGroup",
        "Folder",
        &group(&["B"]),
    );
    draft.block("A", "").block("B", "").object("App::DocumentObjectGroup", "Empty", &group(&[]));
    draft.view("Part", &flag("Visibility", false)).view("Folder", &flag("Visibility", false));
    assert_eq!(draft.read().0.paths(), ["(Part/A)", "Folder/B"]);
}

#[test]
fn what_has_no_shape_is_named_in_a_warning() {
    let mut draft = Draft::default();
    draft.block("Base", "").feature("Cut", b"", &link("Base", "", "Base")).feature("Torn", b"no shape", "");
    draft.object("Mesh::Feature", "Scan", &at_x("0")).object(
        "App::Link",
        "Lost",
        &(link("LinkedObject", "", "Base") + &at_x("-nan(ind)")),
    );
    let (leaves, warnings) = draft.read();
    assert_eq!(leaves.paths(), ["Base"]);
    for words in
        ["never computed, and are left out: \"Cut\"", "\"Torn\": it cannot be read", "\"Scan\"", "not finite"]
    {
        assert!(warnings.contains(words), "{warnings}");
    }
    assert!(Draft::default().read().1.contains("no shapes"));
}

#[test]
fn labels_are_text_and_scripts_are_passed_over() {
    let label = property("Label", r#"<String value="a/b &lt;&amp;&quot; &#10;齿"/>"#);
    let script =
        property("Proxy", r#"<Python value="aW1wb3J0IG9z" encoded="yes" module="os" class="system"/>"#);
    assert_eq!(Draft::default().block("Block", &(label + &script)).read().0.paths(), ["a/b <&\" \n齿"]);
}

#[test]
fn circles_of_links_and_groups_end() {
    let mut draft = Draft::default();
    draft.object("App::Link", "A", &link("LinkedObject", "", "B")).object(
        "App::Link",
        "B",
        &link("LinkedObject", "", "A"),
    );
    let scaled = link("LinkedObject", "", "Part") + &property("Scale", r#"<Float value="2"/>"#);
    draft.object("App::Part", "Part", &group(&["Block", "Itself"])).block("Block", "").object(
        "App::Link",
        "Itself",
        &scaled,
    );
    draft
        .object("App::Part", "P", &group(&["Q"]))
        .object("App::Part", "Q", &group(&["P", "Inner"]))
        .block("Inner", "");
    let (leaves, warnings) = draft.read();
    assert_eq!(leaves.paths(), ["Part/Block", "Inner"]);
    for words in ["round in a circle", "hold themselves", "hold each other"] {
        assert!(warnings.contains(words), "{warnings}");
    }
}

#[test]
fn a_link_can_show_some_faces_of_its_target() {
    let faces = r#"<XLink file="" name="Part" count="2"><Sub value="$Block.Face1"/><Sub value="$Block.Face6"/></XLink>"#;
    let mut draft = Draft::default();
    draft.object("App::Part", "Part", &group(&["Block"])).block("Block", "");
    draft.object("App::Link", "Faces", &property("LinkedObject", faces));
    let area = brepalgo::measure(&draft.read().0.get("Faces").shape, 1e-9).unwrap().area.mass;
    assert!((area - (2.0 * 3.0 + 1.0 * 2.0)).abs() < 1e-9);
}

#[test]
fn links_lead_to_other_documents_but_not_out_of_the_folder() {
    let folder = tempfile::tempdir().unwrap();
    let put = |name: &str, bytes: Vec<u8>| {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).and_then(|()| std::fs::write(&path, bytes)).unwrap();
        path
    };
    let mut part = Draft::default();
    part.block("Block", "").view("Block", "");
    put("outside.FCStd", part.bytes());
    put("top/parts/part.FCStd", part.bytes());
    put("top/torn.FCStd", part.bytes()[..200].into());

    let mut top = Draft::default();
    let targets = [
        ("Below", "parts\\part.FCStd"),
        ("Again", "parts/../parts/part.FCStd"),
        ("Outside", "../outside.FCStd"),
        ("Missing", "gone.FCStd"),
        ("Torn", "torn.FCStd"),
    ];
    for (name, file) in targets {
        top.object("App::Link", name, &link("LinkedObject", file, "Block")).view(name, "");
    }
    let path = put("top/top.FCStd", top.bytes());
    let face_counts = |graph| Vec::from_iter(Leaves::of(graph).0.iter().map(|leaf| leaf.colors.len()));

    let imported = open(&path);
    assert_eq!(face_counts(&imported.graph), [6, 6, 0, 0, 0]);
    assert_eq!(imported.graph.nodes(brepgraph::Kind::Solid).count(), 1);
    assert_eq!(imported.warnings.len(), 3);
    for (warning, words) in
        imported.warnings.iter().zip(["--allow-outside", "no such file", "zip file cannot be read"])
    {
        assert!(warning.contains(words), "{warning}");
    }
    let mut options = ReadOptions::default();
    options.allow_outside = true;
    let allowed = fcstd::read(&top.bytes(), Some(&path), &options).unwrap();
    assert_eq!(face_counts(&allowed.graph), [6, 6, 6, 0, 0]);
    assert!(top.read().1.contains("not read from a folder"));
}

#[test]
fn a_link_group_and_a_link_to_a_folder_have_their_own_say_in_what_is_visible() {
    let visibility = |flags: &str| property("VisibilityList", &format!("<BoolList value=\"{flags}\"/>"));
    let mut draft = Draft::default();
    let elements = group(&["A"]).replace("\"Group\"", "\"ElementList\"");
    draft.object("App::LinkGroup", "Kit", &(elements + &visibility("1"))).block("A", "");
    draft.object("App::DocumentObjectGroup", "Folder", &group(&["Inner", "C"]));
    draft.object("App::DocumentObjectGroup", "Inner", &group(&["B"])).block("B", "").block("C", "");
    draft.object("App::Link", "Link", &(link("LinkedObject", "", "Folder") + &visibility("011")));
    draft.view("B", &flag("Visibility", false));
    assert_eq!(draft.read().0.paths(), ["Kit/A", "(Folder/Inner/B)", "Folder/C", "Link/B", "(Link/C)"]);
}

#[test]
fn a_link_can_lead_to_one_row_of_an_array() {
    let rows = [0.0, 7.0].map(|x| [x, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0]);
    let list = 2u32
        .to_le_bytes()
        .into_iter()
        .chain(rows.as_flattened().iter().flat_map(|number: &f64| number.to_le_bytes()));
    let array = link("LinkedObject", "", "Block")
        + &property("ElementCount", r#"<Integer value="2"/>"#)
        + &property("PlacementList", r#"<PlacementList file="list"/>"#);
    let row = property("LinkedObject", r#"<XLink file="" name="Array" sub="1."/>"#) + &at_x("100");
    let mut draft = Draft::default();
    draft.block("Block", "").object("App::Link", "Array", &array).object("App::Link", "Row", &row);
    draft.files.push(("list".into(), list.collect()));
    draft.read().0.get("Row").assert_size(6.0, [[107.0, 0.0, 0.0], [108.0, 2.0, 3.0]]);
}
