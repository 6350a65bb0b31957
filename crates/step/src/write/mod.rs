//! Writing a graph as a STEP file.
//!
//! `plan` decides which nodes become STEP products, which it calls parts. Each part is then written after those that it
//! places: `items` sorts its shapes into what STEP has, `brep`, `tessellated` and `wireframe` write those, `style`
//! their labels, and `product` the part itself with its occurrences. The UIDs and the [replica](crate::replica) come
//! last.

mod brep;
mod geometry;
mod items;
mod losses;
mod outline;
mod pcurve;
mod placed;
mod plan;
mod product;
mod style;
mod tessellated;
mod units;
mod wireframe;

use std::io::Write;

use brepgraph::{Graph, Kind};
use fileio::{Error, ErrorKind, Limits, Monitor, Result, Stage};
use gp::Unit;
use part21::write::{Id, Writer};

use self::geometry::Directions;
use self::losses::{Loss, Losses};
use self::placed::Model;
use self::plan::Plan;
use self::product::Contexts;
use self::style::Styles;
use self::units::FileUnit;
use crate::replica::{self, Recorder};
use crate::uids::Tags;

/// The application protocol of a file that is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[doc(alias = "write.step.schema")]
pub enum Schema {
    /// AP214, which every CAD program reads.
    #[default]
    Ap214,
    /// AP242, which can hold meshes too.
    Ap242,
}

impl Schema {
    fn identifier(self) -> &'static str {
        match self {
            Self::Ap214 => "AUTOMOTIVE_DESIGN { 1 0 10303 214 3 1 1 }",
            Self::Ap242 => "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF { 1 0 10303 442 1 1 4 }",
        }
    }
}

/// How to write.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// The application protocol. A model with a face that is only a mesh is written as AP242 in any case.
    pub schema: Schema,
    /// The unit of the graph's coordinates. The file has it too, but for a root that has other
    /// [`Units`](brepgraph::Units).
    pub unit: Unit,
    /// How large the file may get, and how deeply nested.
    pub limits: Limits,
    /// Cancellation, and the progress of the stage `"writing"` in faces.
    pub monitor: Monitor,
}

/// The result of [`write()`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Exported {
    /// What was left out or changed, because STEP has no form for it.
    pub warnings: Vec<String>,
}

/// A file that is being written. Its methods are in the modules that their entities belong to.
struct Exporter<'a> {
    out: Writer<'a>,
    model: &'a Model<'a>,
    stage: Stage<'a>,
    contexts: Contexts,
    /// That of the part that is being written.
    unit: FileUnit,
    /// The largest tolerance of an edge in that part, so far.
    tolerance: f64,
    directions: Directions,
    styles: Styles,
    tags: Tags,
    recorder: Recorder,
    losses: Losses,
}

/// Writes `graph` as a STEP file, with its assemblies, names, colours, drawing layers, materials, hidden marks, units
/// and UIDs. The same graph always gives the same bytes.
///
/// ```
/// let graph = brepgraph::Graph::from_shape(&testkit::occt_shape("box.brep"));
/// let mut file = Vec::new();
/// assert!(step::write(&graph, &mut file, &Default::default())?.warnings.is_empty());
///
/// let again = step::read(&file, None, &Default::default())?.graph;
/// assert!(again.uid_table().map(|(_, uid)| uid).eq(graph.uid_table().map(|(_, uid)| uid)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// `out` refuses a write, the file is over the limits, or none of the model's shapes can be written.
/// Part of the file may have been written by then.
#[doc(alias = "STEPControl_Writer", alias = "STEPCAFControl_Writer")]
pub fn write(graph: &Graph, out: &mut dyn Write, options: &WriteOptions) -> Result<Exported> {
    let model = Model::new(graph);
    let mut losses = Losses::of_graph(graph);
    for root in graph.roots().filter_map(|root| graph.shape(root.child).ok()) {
        options.limits.check_shape(root.depth(), root.use_count())?;
    }
    let plan = Plan::new(&model, options.unit, &mut losses)?;

    let mut schema = options.schema;
    let is_mesh = |&face: &_| graph.shape(face).is_ok_and(|face| tessellated::mesh_of(&face).is_some());
    if schema != Schema::Ap242 {
        for face in graph.nodes(Kind::Face).filter(is_mesh) {
            schema = Schema::Ap242;
            losses.note(Loss::NeedsAp242, model.uid(face));
        }
    }

    let mut out = Writer::new(out, schema.identifier(), "ODE model", &options.limits);
    let mut exporter = Exporter {
        contexts: Contexts::new(&mut out, schema),
        out,
        model: &model,
        stage: options.monitor.stage("writing", graph.nodes(Kind::Face).count() as u64),
        unit: FileUnit::of_model(options.unit),
        tolerance: 0.0,
        directions: Directions::default(),
        styles: Styles::default(),
        tags: Tags::default(),
        recorder: Recorder::default(),
        losses,
    };
    exporter.parts(&plan)?;
    exporter.finish(options)
}

impl Exporter<'_> {
    fn finish(mut self, options: &WriteOptions) -> Result<Exported> {
        if self.tags.has_no_shapes() {
            match self.losses.first_omission() {
                Some(cause) => return Err(Error::new(ErrorKind::InvalidShape, cause)),
                None => self.losses.remark("the model has no shapes".into()),
            }
        }
        let graph = self.model.graph;
        self.styles.finish(&mut self.out);
        // A STEP file is read in millimetres, and a replica would give the model back in another unit.
        let replica = if options.unit == Unit::Millimetre { self.recorder.finish(graph) } else { None };
        self.tags.finish(&mut self.out, graph);
        options.monitor.check()?;
        match replica {
            Some(content) => self.out.finish_with_annex(replica::TITLE, &content)?,
            None => self.out.finish()?,
        }
        Ok(Exported { warnings: self.losses.into_sentences() })
    }

    /// Notes that `entity` is the face or the edge `shape`.
    fn tag(&mut self, shape: &topods::Shape, entity: Id) {
        if let Some(uid) = self.model.uid_of(shape) {
            self.tags.add_item(uid, entity);
        }
    }
}
