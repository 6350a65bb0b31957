//! What a shape has that a version of the format cannot hold.

use topods::Face;
use toptools::ShapeSet;

use super::WriteOptions;

pub(super) fn list(set: &ShapeSet, options: &WriteOptions) -> Vec<String> {
    let format = options.format;
    let mut losses = Vec::from_iter(crate::shear::warning(&set.locations));
    let with_normals =
        set.triangulations.handles().iter().filter(|mesh| mesh.view().normals.is_some()).count();
    if with_normals > 0 && !format.has_normals() {
        let newest = format.newest().version();
        losses.push(format!(
            "{format} cannot hold the normals of {with_normals} triangulation(s); V{newest} can"
        ));
    }
    if let count @ 1.. = set.polygons2d.handles().len() {
        losses.push(format!("BRep files cannot hold polygons on surfaces; {count} were left out"));
    }
    if !format.is_binary() {
        let has_own_numbers = |face: &&Face| {
            face.surface.is_none() && Face { triangulation: None, ..(*face).clone() } != Face::default()
        };
        if let count @ 1.. =
            set.shapes().iter().filter_map(|shape| shape.as_face()).filter(has_own_numbers).count()
        {
            losses.push(format!(
                "text BRep cannot hold the tolerance, location or natural restriction of {count} faces that have no \
                 surface; binary BRep can"
            ));
        }
    }
    losses
}
