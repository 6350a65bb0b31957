use std::borrow::Cow;

use brepgraph::{Carried, Graph};
use elementmap::ElementMap;
use fileio::{Error, Result};
use ode::extension::Heritage;
use ode::{Archive, EncodedFile, Manifest, Metadata};
use topods::Shape;

/// What a document holds: a bare shape, or a graph with its identities, layers, assemblies and history.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Model {
    /// A shape; `None` for a null shape.
    Shape(Option<Shape>),
    /// A graph.
    Graph(Box<Graph>),
}

impl Model {
    /// The shape, or that of the graph; `None` for a null shape.
    pub fn to_shape(&self) -> Option<Shape> {
        match self {
            Self::Shape(shape) => shape.clone(),
            Self::Graph(graph) => graph.to_shape(),
        }
    }

    /// The graph, unless this is a bare shape.
    pub fn as_graph(&self) -> Option<&Graph> {
        if let Self::Graph(graph) = self { Some(graph) } else { None }
    }

    /// The graph, or one made from the shape, which gets the same UIDs every time.
    pub fn into_graph(self) -> Graph {
        match self {
            Self::Shape(shape) => shape.as_ref().map(Graph::from_shape).unwrap_or_default(),
            Self::Graph(graph) => *graph,
        }
    }

    /// The same, with no copy of a graph.
    pub(crate) fn to_graph(&self) -> Cow<'_, Graph> {
        self.as_graph().map_or_else(|| Cow::Owned(self.clone().into_graph()), Cow::Borrowed)
    }
}

impl Default for Model {
    fn default() -> Self {
        Self::Shape(None)
    }
}

/// A model, apart from any format.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Document {
    /// The shape or the graph.
    pub model: Model,
    /// The element ids of the graph, if it has them. Only archives hold them.
    pub elements: Option<ElementMap>,
    /// Units, and whatever else the author recorded.
    pub metadata: Metadata,
    /// The files of an archive that nothing here understands. They pass unchanged into another archive.
    pub attachments: Vec<EncodedFile>,
    /// The rest of the archives that it descends from, the oldest first.
    pub(crate) heritage: Vec<Heritage>,
    /// Why it cannot be saved, if it was not read whole.
    pub(crate) obstacle: Option<Error>,
    pub(crate) lacks_geometry: bool,
}

impl Document {
    /// Whether it has its curves and surfaces. One that was read as topology only has none, and cannot be saved.
    pub fn has_geometry(&self) -> bool {
        !self.lacks_geometry
    }

    /// Takes from an `earlier` revision the metadata, extra files and unknown keys that this one lacks. The unit stays.
    pub fn inherit(&mut self, earlier: &Self) {
        let metadata = &mut self.metadata;
        metadata.application = metadata.application.take().or_else(|| earlier.metadata.application.clone());
        for (key, value) in &earlier.metadata.other {
            metadata.other.entry(key.clone()).or_insert_with(|| value.clone());
        }
        for file in &earlier.attachments {
            if self.attachments.iter().all(|own| own.entry().kind != file.entry().kind) {
                self.attachments.push(file.clone());
            }
        }
        self.heritage.splice(..0, earlier.heritage.iter().cloned());
    }

    /// The model, for a writer.
    pub(crate) fn whole_model(&self) -> Result<&Model> {
        self.obstacle.clone().map_or(Ok(&self.model), Err)
    }

    /// The unit of the coordinates, for a format that must state one.
    pub(crate) fn unit_or_default(&self, warnings: &mut Vec<String>) -> gp::Unit {
        let units = &self.metadata.units;
        units.parse().unwrap_or_else(|_| {
            warnings.push(format!("the unit {} is unknown, and is taken for mm", fileio::quote(units)));
            gp::Unit::Millimetre
        })
    }

    /// Takes the metadata and the extra files of an archive. The element map is left to the caller.
    pub(crate) fn adopt(&mut self, carried: &Carried) {
        self.metadata = carried.heritage.manifest().metadata.clone();
        self.lacks_geometry = !carried.has_geometry;
        self.heritage = vec![carried.heritage.clone()];
        match &carried.files {
            Ok(files) => {
                self.attachments =
                    files.iter().filter(|file| file.entry().kind != elementmap::FILE_TYPE).cloned().collect()
            }
            Err(error) => self.obstacle = Some(error.clone()),
        }
    }

    /// A warning for each thing in the document that only an archive can hold. `files` names the format.
    pub(crate) fn left_out_of(&self, files: &str) -> Vec<String> {
        let mut things = Vec::new();
        if self.elements.is_some() {
            things.push("element ids".to_owned());
        }
        things.extend(self.attachments.iter().map(|file| format!("the archive's {}", file.entry().name)));
        if self.heritage.iter().any(Heritage::has_unknown_keys) {
            things.push("the unknown keys of the archive's manifest".to_owned());
        }
        things.iter().map(|thing| format!("{files} files cannot hold {thing}")).collect()
    }
}

/// The element map that a graph has carried from its archive, if that still fits the graph.
fn carried_element_map(carried: &Carried) -> Result<Option<ElementMap>> {
    let Some(file) = carried.element_map() else { return Ok(None) };
    let mut holder = ode::encode(None, &Default::default())?;
    holder.insert(file.clone())?;
    ElementMap::from_archive(&Archive::from_storage(holder, &Default::default())?)
}

impl From<Shape> for Document {
    fn from(shape: Shape) -> Self {
        Some(shape).into()
    }
}

impl From<Option<Shape>> for Document {
    fn from(shape: Option<Shape>) -> Self {
        Self { model: Model::Shape(shape), ..Self::default() }
    }
}

/// A graph that was read from an archive brings along that archive's metadata, element map and extra files.
impl From<Graph> for Document {
    fn from(graph: Graph) -> Self {
        let mut document = Self::default();
        if let Some(carried) = graph.carried() {
            document.adopt(carried);
            match carried_element_map(carried) {
                Ok(elements) => document.elements = elements,
                Err(error) => document.obstacle = Some(error),
            }
        }
        document.model = Model::Graph(Box::new(graph));
        document
    }
}

/// The result of reading.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The model.
    pub document: Document,
    /// The format and its version, for people to read: `text BRep V3`, say.
    pub format: String,
    /// The size of the input in bytes.
    pub size: u64,
    /// The manifest, if the input was an ODE archive.
    pub manifest: Option<Manifest>,
    /// What was odd about the input, though it could be read.
    pub warnings: Vec<String>,
    /// What had to be added or mended to make valid shapes of a STEP file.
    pub repairs: shapefix::Repairs,
}

impl Loaded {
    /// A result with no manifest and no warnings.
    pub fn new(document: Document, format: impl Into<String>, size: u64) -> Self {
        Self {
            document,
            format: format.into(),
            size,
            manifest: None,
            warnings: Vec::new(),
            repairs: Default::default(),
        }
    }
}

/// The result of writing.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Written {
    /// The size of the output in bytes.
    pub size: u64,
    /// The manifest, if the output is an ODE archive.
    pub manifest: Option<Manifest>,
    /// What the format could not hold.
    pub warnings: Vec<String>,
}

impl Written {
    /// A result with no manifest and no warnings.
    pub fn new(size: u64) -> Self {
        Self { size, manifest: None, warnings: Vec::new() }
    }
}
