use brepgraph::Graph;
use elementmap::ElementMap;
use ode::{EncodedFile, Manifest, Metadata};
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
    /// Whether it was read without its geometry.
    pub(crate) is_skeleton: bool,
}

impl Document {
    /// The model, for a writer.
    pub(crate) fn whole_model(&self) -> fileio::Result<&Model> {
        if self.is_skeleton { Err(ode::extension::without_geometry()) } else { Ok(&self.model) }
    }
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

impl From<Graph> for Document {
    fn from(graph: Graph) -> Self {
        Self { model: Model::Graph(Box::new(graph)), ..Self::default() }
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
}

impl Loaded {
    /// A result with no manifest and no warnings.
    pub fn new(document: Document, format: impl Into<String>, size: u64) -> Self {
        Self { document, format: format.into(), size, manifest: None, warnings: Vec::new() }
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
