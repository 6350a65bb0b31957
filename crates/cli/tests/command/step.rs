//! STEP, which every build reads and writes.

use serde_json::Value;

use crate::support::Desk;

fn desk(files: &[&str]) -> Desk {
    let desk = Desk::with(&[]);
    for name in files {
        desk.put(name, std::fs::read(testkit::fixture("step").join(name)).unwrap());
    }
    desk
}

fn mesh_names(desk: &Desk, flags: &str) -> Vec<String> {
    desk.ok(&format!("convert assembly.step out.glb --force{flags}"));
    // The JSON of a GLB file follows 20 bytes of headers.
    let glb = desk.bytes("out.glb");
    let scene: Value = serde_json::Deserializer::from_slice(&glb[20..]).into_iter().next().unwrap().unwrap();
    let meshes = scene["meshes"].as_array().unwrap();
    let mut names = Vec::from_iter(meshes.iter().map(|mesh| mesh["name"].as_str().unwrap().to_owned()));
    names.sort();
    names.dedup();
    names
}

#[test]
fn meshes_have_the_names_of_their_parts_and_hidden_ones_are_left_out() {
    let desk = desk(&["assembly.step"]);
    assert_eq!(mesh_names(&desk, ""), ["Bolt M8", "Gehäuse"]);
    assert_eq!(mesh_names(&desk, " --show-hidden"), ["Bolt M8", "Gehäuse", "envelope"]);
}

#[test]
fn an_archive_keeps_the_labels() {
    let desk = desk(&["assembly.step"]);
    desk.ok("convert assembly.step assembly.odez");
    let listed = desk.ok("list assembly.odez --kind product");
    assert!(
        ["layer Machined", "material S235", "hidden"].iter().all(|words| listed.contains(words)),
        "{listed}"
    );
}

#[test]
fn parts_are_found_beside_the_top_file_and_not_in_the_current_folder() {
    let desk = desk(&["split/top.step", "split/ball.stp"]);
    desk.put("ball.stp", std::fs::read(testkit::fixture("step/box.step")).unwrap());
    let volume = desk.json("info split/top.step --measure")["volume"].as_f64().unwrap();
    testkit::assert_near(&[volume], &[8.0 / 3.0 * std::f64::consts::PI], 1e-6, "volume");
}

#[test]
fn the_encoding_of_names_can_be_named() {
    let desk = desk(&["box.step"]);
    let text = String::from_utf8(desk.bytes("box.step")).unwrap();
    let pieces = Vec::from_iter(text.split("box").map(str::as_bytes));
    desk.put("gbk.step", pieces.join(&b"\xd7\xb0\xc5\xe4\xcc\xe5"[..]));
    desk.fails(0, "list gbk.step", "--text-encoding");
    assert!(desk.ok("list gbk.step --text-encoding gbk").contains("装配体"));
}

#[test]
fn the_result_is_the_same_on_any_number_of_threads() {
    let desk = desk(&["drilled.step"]);
    desk.ok("convert drilled.step one.brep --threads 1");
    desk.ok("convert drilled.step four.brep --threads 4");
    assert!(desk.bytes("one.brep") == desk.bytes("four.brep"));
}

#[test]
fn a_build_with_occt_tries_that_where_a_face_cannot_be_built() {
    let desk = desk(&["box.step"]);
    // OCCT passes over a fourth coordinate.
    let text = String::from_utf8(desk.bytes("box.step")).unwrap();
    desk.put("odd.step", text.replace("POINT('',(1.,2.,3.))", "POINT('',(1.,2.,3.,4.))"));
    let faces = |flags: &str| desk.json(&format!("info odd.step{flags}"))["counts"]["face"].clone();
    assert_eq!(faces(" --reader ode"), 3);
    if cfg!(feature = "occt") {
        assert_eq!([faces(""), faces(" --reader occt")], [6, 6]);
        desk.fails(0, "info odd.step", "it was read by OCCT");
    } else {
        assert_eq!(faces(""), 3);
    }
}

#[test]
fn a_written_file_is_the_same_model() {
    let desk = desk(&["assembly.step"]);
    for (flag, schema) in [("", "AUTOMOTIVE_DESIGN"), (" --step-schema 242", "AP242_MANAGED_MODEL")] {
        desk.ok(&format!("convert assembly.step out.stp --force{flag}"));
        assert!(
            String::from_utf8(desk.bytes("out.stp")).unwrap().contains(&format!("FILE_SCHEMA(('{schema}"))
        );
        assert_eq!(desk.ok("list out.stp"), desk.ok("list assembly.step"));
        desk.ok("diff assembly.step out.stp");
    }
    desk.fails(2, "convert assembly.step out.stp --step-schema 203", "214");
}

#[test]
fn global_ids_stay_when_a_model_is_edited_and_differ_between_models() {
    let desk = desk(&["assembly.step", "ball.step"]);
    let global_ids = |model: &str| {
        desk.ok(&format!("convert {model} out.ifc --force"));
        let text = String::from_utf8(desk.bytes("out.ifc")).unwrap();
        let elements = text.lines().filter_map(|line| line.split_once("=IFCBUILDINGELEMENTPROXY('"));
        Vec::from_iter(elements.map(|(_, attributes)| attributes[..22].to_owned()))
    };
    let before = global_ids("assembly.step");
    assert_eq!(before.len(), 3);
    desk.ok("convert assembly.step assembly.ode");
    desk.ok("set assembly.ode Face1 --name seat --color blue");
    assert_eq!(global_ids("assembly.ode --deflection 0.1"), before);
    assert!(!before.contains(&global_ids("ball.step")[0]));
}
