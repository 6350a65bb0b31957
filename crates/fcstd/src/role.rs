//! What part an object plays in the model.
//!
//! A document does not say which classes derive from which, and add-ons bring classes of their own. So the role is
//! told by an object's extensions and properties, and by the name of its class only where those do not tell.

use crate::xml::Record;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// It shows a shape of its own.
    Feature,
    /// It shows the result of the features in it.
    Body,
    /// It holds objects in coordinates of its own, as `App::Part` does.
    Part,
    /// It holds objects, and moves none.
    Folder,
    /// It shows another object, once or as an array.
    Link,
    /// It shows a list of objects, and has its own say in which are visible.
    LinkGroup,
    /// It is drawn, but has no boundary representation: a mesh, a cloud of points, an image.
    Foreign,
    /// It is no part of the model: a datum, a spreadsheet, a drawing, a joint.
    Aid,
}

/// The starts of the names of classes of planes, axes, points and frames. Their shapes are mostly infinite.
const DATUMS: [&str; 11] = [
    "App::Line",
    "App::LocalCoordinateSystem",
    "App::Origin",
    "App::Plane",
    "App::Point",
    "Part::Datum",
    "Part::LocalCoordinateSystem",
    "PartDesign::CoordinateSystem",
    "PartDesign::Line",
    "PartDesign::Plane",
    "PartDesign::Point",
];

/// The groups in which the add-on Assembly3 keeps its constraints, as links to the faces that they hold together.
const CONSTRAINT_GROUPS: [&str; 3] = ["AsmConstraintGroup", "AsmElementGroup", "AsmRelationGroup"];

/// The property by which a link names what it shows. Draft's arrays and those of Assembly4 have their own names for it.
/// A variant of Assembly4 has the first and the last, and the first leads to a copy that was never saved.
pub(crate) fn target_property(record: &Record) -> Option<&'static str> {
    ["SourceObject", "LinkedObject", "Base"].into_iter().find(|name| record.properties.has(name))
}

fn has_extension(record: &Record, words: &[&str]) -> bool {
    record.extensions.iter().any(|extension| words.iter().any(|word| extension.contains(word)))
}

/// Whether the objects in its `Group` stand in its coordinates.
pub(crate) fn has_own_coordinates(record: &Record) -> bool {
    has_extension(record, &["OriginGroupExtension", "GeoFeatureGroupExtension"])
        || ["App::Part", "PartDesign::Body"].contains(&record.type_name.as_str())
}

impl Role {
    /// `has_shape` says whether a shape was saved for it.
    pub(crate) fn of(record: &Record, has_shape: bool) -> Self {
        let (type_name, properties) = (record.type_name.as_str(), &record.properties);
        // Only the classes of the module Part and those above it draw their shapes.
        let draws_shape = properties.shape_file().is_some() && !type_name.starts_with("App::");
        let is_datum =
            DATUMS.iter().any(|start| type_name.starts_with(start)) && !type_name.contains("Pattern");
        let is_joint = properties.class().is_some_and(|class| class.ends_with("Joint"));
        if is_datum || properties.class().is_some_and(|class| CONSTRAINT_GROUPS.contains(&class)) {
            Self::Aid
        } else if type_name.starts_with("PartDesign::Body") {
            Self::Body
        } else if has_extension(record, &["App::Link"]) || type_name.starts_with("App::Link") {
            match target_property(record) {
                Some(_) if has_shape && properties.flag("Fuse") == Some(true) => Self::Feature,
                Some(_) => Self::Link,
                None => Self::LinkGroup,
            }
        } else if draws_shape && has_shape {
            Self::Feature
        } else if has_own_coordinates(record) {
            Self::Part
        } else if has_extension(record, &["GroupExtension"])
            || type_name.starts_with("App::DocumentObjectGroup")
        {
            Self::Folder
        } else if draws_shape {
            Self::Feature
        } else if properties.has("Placement") && type_name != "App::Placement" && !is_joint {
            Self::Foreign
        } else {
            Self::Aid
        }
    }
}
