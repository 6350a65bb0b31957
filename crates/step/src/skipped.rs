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
            warnings.remark(format!("{what} are not read: {}", fileio::some_of(file.all(kind))));
        }
    }
}
