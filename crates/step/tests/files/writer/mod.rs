//! The writer. A file is read in two ways: with its replica, which must give back the very model, and without, as any
//! other program reads it.

mod assemblies;
mod geometry;
mod identity;
mod losses;

use brepgraph::{Graph, Uid};
use step::Imported;

use crate::support::read;

fn write_with(graph: &Graph, options: &step::WriteOptions) -> (String, Vec<String>) {
    let mut bytes = Vec::new();
    let exported = step::write(graph, &mut bytes, options).unwrap();
    assert!(bytes.is_ascii());
    (String::from_utf8(bytes).unwrap(), exported.warnings)
}

#[track_caller]
fn write(graph: &Graph) -> String {
    let (text, warnings) = write_with(graph, &Default::default());
    // A graph that was built by edits has a history.
    assert!(warnings.iter().all(|warning| warning == "the history is not written"), "{warnings:?}");
    text
}

fn without_replica(text: &str) -> String {
    let entities = text.split_once("/* ODE replica").expect("it has a replica").0;
    format!("{entities}ENDSEC;\nEND-ISO-10303-21;\n")
}

/// What the entities alone say.
fn read_entities(text: &str) -> Imported {
    read(without_replica(text))
}

fn uids(graph: &Graph) -> Vec<Uid> {
    let mut uids = Vec::from_iter(graph.uid_table().map(|(_, uid)| uid));
    uids.sort();
    uids
}
