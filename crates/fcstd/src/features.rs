//! The shapes that the model needs, with their colours. Those of intermediate features are never unpacked.

use ahash::AHashMap;
use fileio::{Result, quote};
use gp::Transform;
use rayon::prelude::*;
use toploc::Location;
use topods::{Shape, ShapeKind};

use crate::appearance::{self, Paint};
use crate::content::{Content, Outline};
use crate::library::{Library, ObjectId};
use crate::notes::{Notes, unless_fatal};

pub(crate) struct Feature {
    /// It has no location.
    pub(crate) shape: Shape,
    /// The location that it was saved with. That is the object's placement, and FreeCAD too prefers it to the property.
    pub(crate) placement: Transform,
    pub(crate) paint: Paint,
    /// The size of its file, as a measure of what a copy costs.
    pub(crate) size: u64,
}

pub(crate) type Features = AHashMap<ObjectId, Feature>;

#[derive(Default)]
struct Outcome {
    feature: Option<Feature>,
    warnings: Vec<String>,
}

pub(crate) fn read_all(library: &Library, outline: &Outline, notes: &mut Notes) -> Result<Features> {
    let wanted = Vec::from_iter(outline.contents.values().filter_map(|content| match *content {
        Content::Shape { owner, painter } => Some((owner, painter)),
        _ => None,
    }));
    let stage = library.options.monitor.stage("reading", wanted.len() as u64);
    let read_one = |&(owner, painter): &(ObjectId, ObjectId)| {
        stage.advance(0)?;
        let outcome = read(library, owner, painter).map_err(|error| library.blame(owner.document, error))?;
        stage.advance(1).map(|()| outcome)
    };
    // All are gathered first, so that the error is the same with any number of threads.
    let outcomes: Vec<Result<Outcome>> = wanted.par_iter().map(read_one).collect();

    let mut features = Features::new();
    for (&(owner, _), outcome) in wanted.iter().zip(outcomes) {
        let Outcome { feature, warnings } = outcome?;
        for warning in warnings {
            notes.say(format!("the shape of {}: {warning}", quote(&library.object(owner).label)));
        }
        features.extend(feature.map(|feature| (owner, feature)));
    }
    Ok(features)
}

/// A file that fails the zip's checksum means that the document is damaged. One that passes it and is no shape is as
/// FreeCAD wrote it, and costs only its object.
fn read(library: &Library, owner: ObjectId, painter: ObjectId) -> Result<Outcome> {
    let container = &library.document(owner.document).container;
    let file = library.object(owner).properties().shape_file().unwrap_or_default();
    let bytes = container.read(file)?.unwrap_or_default();

    let mut options = breptools::ReadOptions::default();
    options.limits = library.options.limits;
    // FreeCAD never packs a shape twice. One that is would get round the budget for the whole model.
    if fileio::is_gzip(&bytes) {
        return Ok(left_out(format_args!("{} is no BRep file", quote(file))));
    }
    let parsed = match breptools::read(&bytes, &options) {
        Ok(parsed) => parsed,
        Err(error) => return Ok(left_out(unless_fatal(error.at(quote(file)))?)),
    };
    let Some(shape) = parsed.shape else { return Ok(left_out("it is a null shape")) };

    let face_count = toptools::sub_shapes(&shape, ShapeKind::Face).len();
    let mut warnings = parsed.warnings;
    let paint = match appearance::paint(&library.object(painter).view, container, face_count) {
        Ok(paint) => paint,
        Err(error) => {
            warnings.push(format!("its colours cannot be read: {}", unless_fatal(error)?));
            Paint::default()
        }
    };
    let feature = Feature {
        placement: shape.location().transform(),
        shape: shape.located(Location::IDENTITY),
        paint,
        size: bytes.len() as u64,
    };
    Ok(Outcome { feature: Some(feature), warnings })
}

fn left_out(cause: impl std::fmt::Display) -> Outcome {
    Outcome { feature: None, warnings: vec![format!("it cannot be read, and is left out: {cause}")] }
}
