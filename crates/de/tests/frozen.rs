//! Archives that released versions wrote. They must open, whole, for good: mend the reader, and never these files.

use brepgraph::{Color, Graph, Material, Name, Tags, Units, Value};
use de::{Document, Registry, Source};
use testkit::{assert_same, fixture};

const FORMS: [&str; 4] = [".ode", "-json.ode", "-columns.odez", "-zstd.odez"];

fn open(name: &str) -> Document {
    let loaded = Registry::default()
        .read(&Source::from(&*fixture("frozen/1.0").join(name)), &Default::default())
        .unwrap();
    assert_eq!(loaded.warnings, [] as [String; 0]);
    loaded.document
}

fn text(name: &str) -> String {
    std::fs::read_to_string(fixture("frozen/1.0").join(name)).unwrap()
}

fn facts() -> serde_json::Value {
    serde_json::from_str(&text("facts.json")).unwrap()
}

#[test]
fn every_archive_has_the_content_that_was_written() {
    let names = fixture("frozen/1.0")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let archives = Vec::from_iter(names.filter(|name| name.contains(".ode")));
    assert_eq!(archives.len(), 14);
    for name in archives {
        let (graph, model) = (open(&name).model.into_graph(), name.split(['.', '-']).next().unwrap());
        let digests = graph.roots().flat_map(|root| graph.fingerprint(root.child).unwrap());
        assert_eq!(
            String::from_iter(digests.map(|byte| format!("{byte:02x}"))),
            facts()["fingerprints"][model],
            "{name}"
        );
    }
}

#[test]
fn sharing_and_meshes_are_the_same_in_every_form_and_as_occt_wrote_them() {
    let shape = |name: &str| open(name).model.to_shape().unwrap();
    for form in FORMS {
        assert_same(&shape(&format!("zoo{form}")), &shape("zoo.bbrep"));
        assert_same(&shape(&format!("records{form}")), &shape("records-json.ode"));
    }
}

#[test]
fn layers_history_ids_and_other_files_are_there() {
    for form in FORMS {
        let Document { model, elements, metadata, attachments, .. } = open(&format!("assembly{form}"));
        let (graph, map): (Graph, _) = (model.into_graph(), elements.unwrap());
        let [named, part] = ["name", "color"].map(|layer| graph.values(layer).next().unwrap().0);
        assert_eq!(graph.get(named), Some(Name("rechts \"蓋\"\n".into())));
        assert_eq!(
            (graph.get(part), graph.get(part)),
            (Some(Color([1.0, 0.5, 0.0, 0.25])), Some(Material::new("steel", Some(7850.0))))
        );
        assert_eq!(
            (graph.get(part), graph.get(part)),
            (Some(Tags(["inlet".into()].into())), Some(Units { symbol: "in".into(), metres: 0.0254 }))
        );
        let values = vec![
            Value::Bool(true),
            Value::Integer(i64::MIN),
            Value::Bytes(vec![0, 255]),
            Value::List(Vec::new()),
        ];
        assert_eq!(graph.value("acme.all", part), Some(&Value::List(values)));
        let split = &graph.history().operations()[1];
        assert_eq!(
            (&*split.name, split.modified[0].results.len(), graph.nodes(brepgraph::Kind::Occurrence).count()),
            ("split", 2, 2)
        );
        for (uid, ids) in facts()["ids"].as_object().unwrap() {
            assert_eq!(serde_json::to_value(Vec::from_iter(map.ids(uid.parse().unwrap()))).unwrap(), *ids);
            assert!(graph.node(uid.parse().unwrap()).is_ok() && ids[0].is_string());
        }
        assert_eq!(
            (&*metadata.units, &metadata.other["acme.order"], attachments[0].to_bytes()),
            ("cm", &7.into(), b"keep me\n".into())
        );
    }
}

#[test]
fn the_archives_cover_every_record() {
    let kinds = [
        (
            "records-json.ode/curves3d.json",
            "line circle ellipse parabola hyperbola bezier bspline trimmed offset weights",
        ),
        (
            "records-json.ode/curves2d.json",
            "line circle ellipse parabola hyperbola bezier bspline trimmed offset leftHanded",
        ),
        (
            "records-json.ode/surfaces.json",
            "plane cylinder cone sphere torus extrusion revolution bezier bspline trimmed offset",
        ),
        ("records-json.ode/polygons.json", "inSpace onSurface onTriangulation parameters"),
        ("records-json.ode/triangulation.json", "uvs normals"),
        (
            "records-json.ode/topology.json",
            "compound compSolid solid shell face wire edge vertex datum product reversed internal external",
        ),
        (
            "records-json.ode/topology.json",
            "curve curveOnSurface seam continuity polygon polygonOnTriangulation seamOnTriangulation",
        ),
        (
            "records-json.ode/topology.json",
            "polygonOnSurface seamOnSurface onCurve onCurveOnSurface onSurface",
        ),
        ("records.ode/manifest.json", "packed plain"),
        (
            "assembly-json.ode/elements.json",
            "label role generated copy piece parents boundary node split deleted order context ruler",
        ),
        ("assembly-json.ode/layers.json", "bool integer real text bytes list"),
    ];
    for (file, words) in kinds {
        let content = text(file);
        assert_eq!(words.split(' ').find(|word| !content.contains(&format!("\"{word}\""))), None, "{file}");
    }
    let large = ode::Archive::open(fixture("frozen/1.0/large-columns.odez"), &Default::default()).unwrap();
    assert!(large.triangulation_view(0).unwrap().nodes.len() > 1 << 16);
    assert!(
        ["triangulation", "topology"]
            .iter()
            .all(|kind| large.manifest().file(kind).unwrap().chunks.len() > 1)
    );
}
