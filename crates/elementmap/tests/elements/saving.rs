use brepgraph::Graph;
use elementmap::ElementMap;
use ode::{Archive, Encoding};

use crate::support::{Model, eventful};

fn archive(model: &Model, encoding: &Encoding, compress: bool) -> Archive {
    let mut encoded = model.graph.encode(&Default::default()).unwrap();
    encoded.insert(model.map.encode(encoding, compress).unwrap()).unwrap();
    Archive::from_storage(encoded, &Default::default()).unwrap()
}

#[test]
fn a_map_is_the_same_after_any_encoding_and_goes_on_alike() {
    let go_on = |mut model: Model| {
        let last = model
            .graph
            .nodes(brepgraph::Kind::Face)
            .max_by_key(|&face| model.graph.uid(face).unwrap())
            .unwrap();
        model.turn_into("again", &[last], &[[0.0, 1.0], [2.0, 3.0]]);
        model.all_ids()
    };
    let model = eventful(1.0);
    assert_eq!(model.map.to_string().parse(), Ok(model.map.clone()));
    for (encoding, compress) in
        [Encoding::Capnp, Encoding::Json].iter().flat_map(|it| [(it, false), (it, true)])
    {
        let archive = archive(&model, encoding, compress);
        let map = ElementMap::from_archive(&archive).unwrap().unwrap();
        assert_eq!(map, model.map);
        assert_eq!(go_on(Model { graph: Graph::from_archive(&archive).unwrap(), map }), go_on(eventful(3.0)));
    }
}

#[test]
fn ids_are_the_same_in_a_fresh_process() {
    const MARK: &str = "ODE_PRINT_IDS";
    if std::env::var_os(MARK).is_some() {
        return println!("{:?}", eventful(2.5).all_ids());
    }
    let mut again = std::process::Command::new(std::env::current_exe().unwrap());
    let output =
        again.args(["ids_are_the_same_in_a_fresh_process", "--nocapture"]).env(MARK, "1").output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains(&format!("{:?}", eventful(1.0).all_ids())));
}

#[test]
fn an_id_is_the_digest_that_the_format_describes() {
    // printf '\5\0\0\0\0\0\0\0sheet\1\0\0\0\0\0\0\0a\5\0\0\0\0\0\0\0' | cat - <(head -c 16 /dev/zero) | sha256sum
    let text = r#"{"operations":0,"check":"0","steps":[{"id":"sheet","entries":[
        {"kind":"face","origin":"label","label":"a","fate":{"node":"face:1"}}]}]}"#;
    let id = text.parse::<ElementMap>().unwrap().entries().next().unwrap().id();
    assert_eq!(id.to_string(), "face-bc69c646d92fc04");
}

#[test]
fn damaged_text_is_refused_or_works() {
    let mut model = Model::default();
    let sheet = model.add("sheet", &crate::support::strip([0.0, 3.0]));
    let selection = model.map.select(&model.graph, sheet).unwrap();
    model.turn_into("split", &[sheet], &[[0.0, 1.0], [2.0, 3.0]]);
    let (text, mut refused) = (model.map.to_string(), 0);
    for (at, digit) in text
        .match_indices(|it: char| it.is_ascii_digit())
        .flat_map(|it| ["0", "7", "99"].map(|digit| (it.0, digit)))
    {
        match format!("{}{digit}{}", &text[..at], &text[at + 1..]).parse::<ElementMap>() {
            Ok(map) => assert!(map.find(&model.graph, &selection).nodes().len() <= 2),
            Err(_) => refused += 1,
        }
    }
    assert!(refused > 50);
}
