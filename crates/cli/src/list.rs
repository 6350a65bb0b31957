//! `ode list`.

use std::path::PathBuf;

use brepgraph::{Color, Graph, Item, Kind, Name};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use de::Content;
use elementmap::ElementId;
use serde::Serialize;
use topods::ShapeKind;
use toptools::{Element, sub_shapes};

use crate::console::{plain, table};
use crate::context::{Context, Failure, Report};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A model in any known format, or - for standard input
    model: PathBuf,

    /// List only elements of this kind; it can be given more than once
    #[arg(long, ignore_case = true, value_parser = kinds())]
    kind: Vec<Kind>,
}

fn listed_kinds() -> impl Iterator<Item = Kind> {
    [Kind::Product, Kind::Occurrence].into_iter().chain(ShapeKind::ALL.map(Kind::from))
}

fn kinds() -> impl TypedValueParser<Value = Kind> {
    let named = |name: String| {
        listed_kinds().find(|kind| kind.name().eq_ignore_ascii_case(&name)).ok_or("no such kind")
    };
    PossibleValuesParser::new(listed_kinds().map(Kind::name)).try_map(named)
}

/// Products and occurrences are no sub-shapes, so they have a UID only.
#[derive(Serialize)]
pub(crate) struct Row {
    element: Option<String>,
    uid: String,
    name: Option<String>,
    color: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    ids: Vec<ElementId>,
}

impl Row {
    pub(crate) fn new(graph: &Graph, element: Option<Element>, item: Item) -> Self {
        let (name, color) =
            (graph.get(item).map(|Name(name)| name), graph.get(item).map(|color: Color| color.to_string()));
        Self {
            element: element.map(|element| element.to_string()),
            uid: item.to_string(),
            name,
            color,
            ids: Vec::new(),
        }
    }
}

fn text(rows: &[Row]) -> String {
    let cell = |text: &Option<String>| text.as_ref().map_or("-".into(), plain);
    let lines =
        rows.iter().map(|row| vec![cell(&row.element), row.uid.clone(), cell(&row.name), cell(&row.color)]);
    table(
        &[["element", "uid", "name", "color"].map(String::from).to_vec()]
            .into_iter()
            .chain(lines)
            .collect::<Vec<_>>(),
        4,
    )
}

impl Report for Row {
    fn text(&self) -> String {
        text(std::slice::from_ref(self))
    }
}

impl Report for Vec<Row> {
    fn text(&self) -> String {
        text(self)
    }
}

pub(crate) fn run(arguments: &Arguments, context: &Context) -> Result<(), Failure> {
    let document = context.read(&arguments.model, Content::TopologyOnly)?.document;
    let (graph, map) = (document.model.into_graph(), document.elements.unwrap_or_default());
    let (root, mut rows) = (graph.to_shape(), Vec::new());
    for kind in listed_kinds().filter(|kind| arguments.kind.is_empty() || arguments.kind.contains(kind)) {
        let row = |element, node| {
            let uid = graph.uid(node).ok()?;
            Some(Row { ids: map.ids(uid).collect(), ..Row::new(&graph, element, uid.into()) })
        };
        match root.as_ref().zip(kind.shape_kind()).filter(|_| kind != Kind::Product) {
            Some((root, shape_kind)) => {
                rows.extend(sub_shapes(root, shape_kind).iter().enumerate().filter_map(|(index, shape)| {
                    row(
                        Some(Element { kind: shape_kind, index }),
                        graph.node_of(shape).filter(|node| node.kind() == kind)?,
                    )
                }))
            }
            None => rows.extend(graph.nodes(kind).filter_map(|node| row(None, node))),
        }
    }
    Ok(context.print(&rows)?)
}
