use std::sync::{Arc, Mutex};

use brepgraph::{CallbackResult, Color, Graph, Item, Kind, LayerAccess, LayerObserver, Remap, Uid, Value};
use gp::Point;
use topods::Vertex;

use crate::support::{assembly, first};

/// Notes each call, spoils its layer, and then fails in one way or the other.
struct Faulty(Arc<Mutex<Vec<&'static str>>>);

impl Faulty {
    fn spoil(&self, layer: &mut LayerAccess, call: &'static str) -> CallbackResult {
        self.0.lock().unwrap().push(call);
        let victims = Vec::from_iter(layer.graph().uid_table());
        victims.into_iter().try_for_each(|(_, uid)| layer.set(uid, Some(Value::Bool(false))))?;
        if call == "modified" { panic!("{call}") } else { Err(call.into()) }
    }
}

impl LayerObserver for Faulty {
    fn removed(&self, layer: &mut LayerAccess, _: Item) -> CallbackResult {
        self.spoil(layer, "removed")
    }
    fn replaced(&self, layer: &mut LayerAccess, _: Uid, _: &[Uid]) -> CallbackResult {
        self.spoil(layer, "replaced")
    }
    fn modified(&self, layer: &mut LayerAccess, _: Uid) -> CallbackResult {
        self.spoil(layer, "modified")
    }
    fn compacted(&self, layer: &mut LayerAccess, _: &Remap) -> CallbackResult {
        self.spoil(layer, "compacted")
    }
}

#[test]
fn failing_callbacks_are_reported_and_harm_nothing() {
    let (mut graph, calls) = (Graph::new(), Arc::default());
    let [old, new] = [0.0, 1.0].map(|x| graph.make_vertex(Point([x; 3])).unwrap());
    let uid = graph.uid(new).unwrap();
    graph.set_value("acme", graph.uid(old).unwrap(), Some(Value::Integer(7))).unwrap();
    graph.observe_layer("acme", Faulty(Arc::clone(&calls)));
    graph.replace(old, new).unwrap();
    graph.set_data(new, Vertex::new(Point([2.0; 3]))).unwrap();
    graph.compact().unwrap();
    let expected = ["replaced", "removed", "removed", "modified", "compacted"];
    assert_eq!(*calls.lock().unwrap(), expected);
    assert_eq!(Vec::from_iter(graph.take_layer_failures().into_iter().map(|it| it.message)), expected);
    assert_eq!(Vec::from_iter(graph.values("acme")), [(uid.into(), &Value::Integer(7))]);
    graph.validate().unwrap();
}

#[test]
fn the_nearest_colour_on_the_path_applies() {
    let (mut graph, [.., right]) = assembly();
    let (face, red, blue, white) =
        (first(&graph, Kind::Face), "red".parse().ok(), "#00f".parse().ok(), "ffffff".parse().ok());
    let colours = |graph: &Graph| {
        Vec::from_iter(graph.usages(face, None).unwrap().map(|it| graph.inherited::<Color>(&it)))
    };
    assert_eq!(colours(&graph), [red, red]);
    graph.set(graph.uid(right).unwrap(), &Color([0.0, 0.0, 1.0, 1.0])).unwrap();
    assert_eq!(colours(&graph), [red, blue]);
    graph.set(graph.uid(face).unwrap(), &Color([1.0; 4])).unwrap();
    assert_eq!(colours(&graph), [white, white]);
    assert!(graph.set(graph.uid(face).unwrap(), &Color([f64::NAN; 4])).is_err());
}
