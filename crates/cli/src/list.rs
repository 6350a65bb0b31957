//! `ode list`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use odecad::brepgraph::{Item, Name, Units};
use odecad::elementmap::ElementId;
use odecad::topods::ShapeKind;
use odecad::{Color, Content, DrawingLayers, Hidden, Kind, Material, Model, toptools};
use serde::Serialize;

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
    /// In an assembly.
    #[serde(skip_serializing_if = "Option::is_none")]
    path: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    ids: Vec<ElementId>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    hidden: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    layers: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    material: Option<String>,
    /// In kilograms per cubic metre.
    #[serde(skip_serializing_if = "Option::is_none")]
    density: Option<f64>,
    /// That of the design. It changes no coordinate.
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<String>,
}

impl Row {
    /// The values of `item` itself, without those that it inherits.
    pub(crate) fn new(model: &Model, number: Option<toptools::Element>, item: Item) -> Self {
        let material: Option<Material> = model.graph().get(item);
        Self {
            element: number.map(|number| number.to_string()),
            uid: item.to_string(),
            name: model.graph().get(item).map(|Name(name)| name),
            color: model.graph().get(item).map(|color: Color| color.to_string()),
            path: None,
            ids: Vec::new(),
            hidden: model.graph().get::<Hidden>(item).is_some(),
            layers: model
                .graph()
                .get(item)
                .map_or(Vec::new(), |DrawingLayers(names)| names.into_iter().collect()),
            density: material.as_ref().and_then(|material| material.density),
            material: material.map(|material| material.name).filter(|name| !name.is_empty()),
            unit: model.graph().get(item).map(|units: Units| units.symbol),
        }
    }

    /// What few elements have, in words.
    fn remarks(&self) -> String {
        let mut remarks = Vec::from_iter(self.hidden.then(|| "hidden".to_owned()));
        remarks.extend(self.layers.iter().map(|layer| format!("layer {}", plain(layer))));
        remarks.extend(self.material.iter().map(|material| format!("material {}", plain(material))));
        remarks.extend(self.density.map(|density| format!("density {density} kg/m³")));
        remarks.extend(self.unit.iter().map(|unit| format!("designed in {}", plain(unit))));
        remarks.join(", ")
    }
}

fn text(rows: &[Row]) -> String {
    const HEADINGS: [&str; 4] = ["element", "uid", "name", "color"];
    let cell = |text: &Option<String>| text.as_ref().map_or("-".into(), plain);
    let mut lines = vec![HEADINGS.map(String::from).to_vec()];
    lines.extend(
        rows.iter().map(|row| vec![cell(&row.element), row.uid.clone(), cell(&row.name), cell(&row.color)]),
    );
    if rows.iter().any(|row| row.path.is_some()) {
        let paths = ["path".to_owned()].into_iter().chain(rows.iter().map(|row| cell(&row.path)));
        for (line, path) in lines.iter_mut().zip(paths) {
            line.push(path);
        }
    }
    if rows.iter().any(|row| !row.remarks().is_empty()) {
        let remarks = ["remarks".to_owned()].into_iter().chain(rows.iter().map(Row::remarks));
        for (line, remark) in lines.iter_mut().zip(remarks) {
            line.push(remark);
        }
    }
    table(&lines, lines[0].len())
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
    let model = context.read(&arguments.model, Content::TopologyOnly)?;
    let mut rows = Vec::new();
    for kind in listed_kinds().filter(|kind| arguments.kind.is_empty() || arguments.kind.contains(kind)) {
        let mut paths = model.paths(kind);
        for element in model.elements(kind) {
            if let Some(uid) = element.uid() {
                let path = paths.remove(&element.key());
                rows.push(Row { path, ids: element.ids(), ..Row::new(&model, element.number(), uid.into()) });
            }
        }
    }
    Ok(context.print(&rows)?)
}
