//! What a file holds that a graph has no place for.

use crate::file::File;
use crate::schema::Kind;
use crate::warnings::Warnings;

const SKIPPED: [(Kind, &str); 6] = [
    (Kind::Annotation, "dimensions, tolerances, datums and notes (PMI)"),
    (Kind::SavedView, "saved views"),
    (Kind::SupplementalGeometry, "reference planes, axes and points (supplemental geometry)"),
    (Kind::UserAttribute, "user-defined attributes"),
    (Kind::Kinematics, "kinematic joints"),
    (Kind::FiniteElements, "finite element models"),
];

pub(crate) fn report(file: &File, warnings: &mut Warnings) {
    for (kind, what) in SKIPPED {
        if !file.all(kind).is_empty() {
            warnings.remark(format!("{what} are not read: {}", some_of(file.all(kind))));
        }
    }
}

/// The first few of `instances`, and how many more there are.
pub(crate) fn some_of(instances: &[impl ToString]) -> String {
    const SHOWN: usize = 3;
    let numbers = Vec::from_iter(instances.iter().take(SHOWN).map(ToString::to_string)).join(", ");
    match instances.len().saturating_sub(SHOWN) {
        0 => numbers,
        more => format!("{numbers} and {more} more"),
    }
}
