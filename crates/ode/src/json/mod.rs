//! The JSON encoding.

pub(crate) mod geometry;
mod layout;
pub(crate) mod mesh;
pub(crate) mod names;

use fileio::{Error, ErrorKind, Result};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use self::geometry::{Curve2d, Curve3d, SurfaceJson};
use self::mesh::{PolygonJson, TriangulationJson};
use crate::records::{LocationRecord, ShapeRecord, UseRecord};
use crate::{Object, Table};

/// JSON in which containers down to `depth` have an item on each line, and deeper ones stay on one line.
pub(crate) fn print(value: &impl Serialize, depth: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut serializer = serde_json::Serializer::with_formatter(&mut bytes, layout::Layout::new(depth));
    value.serialize(&mut serializer).expect("the types have string keys, and a Vec takes every write");
    bytes.push(b'\n');
    bytes
}

pub(crate) fn parse<T: DeserializeOwned>(text: &[u8], kind: ErrorKind) -> Result<T> {
    serde_json::from_slice(text).map_err(|error| {
        let (message, place) =
            (error.to_string(), format!("line {} column {}", error.line(), error.column()));
        let cause = match fileio::Foreign::detect(text) {
            Some(what) => format!("this is not JSON: it is {what}"),
            None if str::from_utf8(text).is_err_and(|it| it.error_len().is_some()) => {
                "the file is not UTF-8; save it as UTF-8".into()
            }
            None if error.is_eof() => "the file is cut off".into(),
            None => message.trim_end_matches(&format!(" at {place}")).replace(char::is_control, " "),
        };
        Error::new(kind, cause).at(place)
    })
}

/// The content of one JSON file.
#[derive(Serialize)]
#[serde(untagged)]
pub(crate) enum Document {
    Topology(Topology),
    Surfaces(Surfaces),
    Curves3d(Curves<Curve3d>),
    Curves2d(Curves<Curve2d>),
    Triangulations(Triangulations),
    Polygons(Polygons),
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Topology {
    pub(crate) locations: Vec<LocationRecord>,
    pub(crate) shapes: Vec<ShapeRecord>,
    pub(crate) root: UseRecord,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Surfaces {
    pub(crate) surfaces: Vec<SurfaceJson>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Curves<C> {
    pub(crate) curves: Vec<C>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Triangulations {
    pub(crate) triangulations: Vec<TriangulationJson>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Polygons {
    pub(crate) polygons: Vec<PolygonJson>,
}

impl Document {
    /// Parses the file of `table`, or the topology for `None`.
    pub(crate) fn parse(table: Option<Table>, bytes: &[u8]) -> Result<Self> {
        let (text, kind) = (&*fileio::decode_text(bytes), ErrorKind::Json);
        Ok(match table {
            None => Self::Topology(parse(text, kind)?),
            Some(Table::Surfaces) => Self::Surfaces(parse(text, kind)?),
            Some(Table::Curves3d) => Self::Curves3d(parse(text, kind)?),
            Some(Table::Curves2d) => Self::Curves2d(parse(text, kind)?),
            Some(Table::Triangulation) => Self::Triangulations(parse(text, kind)?),
            Some(Table::Polygons) => Self::Polygons(parse(text, kind)?),
        })
    }

    /// The bytes as the writer lays them out, with an object on each line.
    pub(crate) fn print(&self) -> Vec<u8> {
        print(self, 2)
    }

    pub(crate) fn object_count(&self) -> usize {
        match self {
            Self::Topology(file) => file.shapes.len(),
            Self::Surfaces(file) => file.surfaces.len(),
            Self::Curves3d(file) => file.curves.len(),
            Self::Curves2d(file) => file.curves.len(),
            Self::Triangulations(file) => file.triangulations.len(),
            Self::Polygons(file) => file.polygons.len(),
        }
    }

    pub(crate) fn into_objects(self, table: Table) -> Result<Vec<Object>> {
        fn convert<J: IntoObject>(table: Table, records: Vec<J>) -> Result<Vec<Object>> {
            let failed = |index, cause| {
                Error::new(ErrorKind::InvalidShape, cause).at(format_args!("{}#{index}", table.name()))
            };
            records
                .into_iter()
                .enumerate()
                .map(|(index, record)| record.into_object().map_err(|cause| failed(index, cause)))
                .collect()
        }
        match self {
            Self::Topology(_) => Ok(Vec::new()),
            Self::Surfaces(file) => convert(table, file.surfaces),
            Self::Curves3d(file) => convert(table, file.curves),
            Self::Curves2d(file) => convert(table, file.curves),
            Self::Triangulations(file) => convert(table, file.triangulations),
            Self::Polygons(file) => convert(table, file.polygons),
        }
    }
}

trait IntoObject {
    fn into_object(self) -> Result<Object, gp::GeometryError>;
}

/// An object that can be written as JSON.
pub(crate) trait ToJson: Sized {
    fn document(objects: &[Self]) -> Document;
}
