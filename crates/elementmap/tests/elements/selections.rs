//! Selections of several elements, and their text.

use brepgraph::{Kind, NodeId};
use elementmap::{ElementMap, NamingError, Resolution, Selection};

use crate::support::{Model, cuboid, strip};

/// A block, with its bottom and its top.
fn block(height: f64) -> (Model, Vec<NodeId>) {
    let mut model = Model::default();
    model.add("pad", &cuboid([4.0, 3.0, height]));
    let at = |z: f64| {
        model.graph.nodes(Kind::Face).find(|&face| (model.centre(face)[2] - z).abs() < 1e-9).unwrap()
    };
    let caps = vec![at(0.0), at(height)];
    (model, caps)
}

#[test]
fn several_elements_are_found_together_or_not_at_all() {
    let (low, caps) = block(1.0);
    let selection: Selection = low.map.select_all(&low.graph, &caps).unwrap().to_string().parse().unwrap();
    assert_eq!(selection.id(), low.id(caps[0]));
    let (high, caps) = block(7.0);
    assert_eq!(high.map.find(&high.graph, &selection), Resolution::Split(caps));

    let mut model = Model::default();
    let sheets = [model.add("left", &strip([0.0, 1.0])), model.add("right", &strip([2.0, 3.0]))];
    let both = model.map.select_all(&model.graph, &sheets).unwrap();
    model.graph.remove(sheets[1]).unwrap();
    assert_eq!(model.map.find(&model.graph, &both), Resolution::Ambiguous(vec![sheets[0]]));
    assert!(matches!(model.map.select_all(&model.graph, &[]), Err(NamingError::Graph(_))));
}

/// A sheet that is split into two strips, and those.
fn split(gap_at: f64) -> (Model, Vec<NodeId>) {
    let mut model = Model::default();
    let sheet = model.add("sheet", &strip([0.0, 9.0]));
    let pieces = model.turn_into("split", &[sheet], &[[0.0, gap_at], [gap_at + 1.0, 9.0]]);
    (model, pieces)
}

#[test]
fn a_damaged_selection_is_refused_or_leads_to_elements_of_the_model() {
    let ((before, pieces), (after, _)) = (split(3.0), split(5.0));
    let text = before.map.select(&before.graph, pieces[0]).unwrap().to_string();
    let (mut refused, mut parsed) = (0, 0);
    for (at, _) in text.match_indices(|letter: char| letter.is_ascii_digit()) {
        for digits in ["", "0", "7", "1e308", "99999999999999999999"] {
            match format!("{}{digits}{}", &text[..at], &text[at + 1..]).parse::<Selection>() {
                Ok(selection) => {
                    let found = after.map.find(&after.graph, &selection);
                    assert!(found.nodes().iter().all(|&node| after.graph.uid(node).is_ok()));
                    parsed += 1;
                }
                Err(_) => refused += 1,
            }
        }
    }
    assert!(refused > 100 && parsed > 100, "{refused} refused, {parsed} parsed");
}

#[test]
fn a_later_version_is_refused_by_its_number() {
    let (model, pieces) = split(3.0);
    let selection = model.map.select(&model.graph, pieces[0]).unwrap().to_string();
    let error = selection.replacen(r#""version":2"#, r#""version":3"#, 1).parse::<Selection>().unwrap_err();
    assert!(error.to_string().contains("its version, 3, needs a newer release"), "{error}");
}

#[test]
fn a_key_is_refused_in_a_map_of_the_first_version() {
    let text = split(3.0).0.map.to_string();
    assert!(text.contains(r#""key":"#) && text.contains(r#""naming":2"#));
    let error = text.replacen(r#""naming":2"#, r#""naming":0"#, 1).parse::<ElementMap>().unwrap_err();
    assert!(error.to_string().contains("it has a key"), "{error}");
}
