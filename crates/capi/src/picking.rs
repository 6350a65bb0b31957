//! Finding the face under a cursor, or near a point.

use odecad::{Hit, Model};

use crate::failure::{Result, found};
use crate::ffi::{New, Out, Owned, Ref, free};
use crate::graph::Read;
use crate::ids::OdeNodeId;
use crate::progress::watched;
use crate::values::{OdeVec3, point};

/// It has a clone of the graph, which accepts the same ids.
pub(crate) struct OdePicker(Model);

handles!(OdePicker freed by ode_picker_free);

structs! {
    /// Where a face was picked, in the coordinates of the whole model.
    struct OdeHit {
        face: OdeNodeId,
        /// Its number, as 7 for Face7. Each placement of a face has its own.
        number: usize,
        /// It is on the exact face.
        point: OdeVec3,
        /// It points out of the material.
        normal: OdeVec3,
        /// From the origin of the ray, or from the point that was given.
        distance: f64,
    }
}

impl OdePicker {
    fn describe(&self, hit: Option<Hit>) -> Result<OdeHit> {
        let hit = found(hit, "face to pick")?;
        Ok(OdeHit {
            face: self.0.graph().node_of(hit.face.shape()).into(),
            number: hit.face.number().map_or(0, |number| number.index + 1),
            point: hit.point.into(),
            normal: (*hit.normal).into(),
            distance: hit.distance,
        })
    }
}

functions! {
    /// Makes the faces of a graph ready to be picked, as they are now and without those that are hidden. That takes as
    /// long as meshing them. Any number of threads may then pick at once, and the graph may change or be freed.
    fn ode_picker_new(graph: Read, picker: New<OdePicker>) {
        let model = Model::from(graph.document()?.clone());
        watched(|monitor| model.prepare_to_pick(&monitor))?;
        picker.give(OdePicker(model))
    }
    /// Where a ray first meets a face, from either side. The status is ODE_NOT_FOUND if it meets none.
    fn ode_pick_ray(picker: Ref<OdePicker>, origin: OdeVec3, direction: OdeVec3, hit: Out<OdeHit>) {
        hit.set(picker.describe(picker.0.cast_ray(point(origin), direction)?)?)
    }
    /// The nearest point of any face. The status is ODE_NOT_FOUND if there are no faces.
    fn ode_pick_point(picker: Ref<OdePicker>, at: OdeVec3, hit: Out<OdeHit>) {
        hit.set(picker.describe(picker.0.nearest(point(at))?)?)
    }
    /// Frees a picker.
    fn ode_picker_free(picker: Owned<OdePicker>) {
        free(picker)
    }
}
