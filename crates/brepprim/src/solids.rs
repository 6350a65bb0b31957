//! Shells and solids.

use topods::{Orientation, Shape, ShapeData, ShapeKind};
use toptools::ShapeDataMap;

use crate::edges::with_closed_flag;
use crate::error::{BuildError, Result, expect_kind};

/// The shell of `faces`, which are joined where they share edges.
///
/// The first face keeps its orientation, and the others are reversed where that makes them agree with their neighbours.
pub fn shell(faces: impl IntoIterator<Item = Shape>) -> Result<Shape> {
    let faces: Vec<Shape> = faces.into_iter().collect();
    faces.iter().try_for_each(|face| expect_kind(face, ShapeKind::Face))?;
    let mut uses: ShapeDataMap<Vec<(usize, Orientation)>> = ShapeDataMap::new();
    for (index, face) in faces.iter().enumerate() {
        let borders =
            face.explore(ShapeKind::Edge).filter(|edge| edge.orientation() != edge.orientation().reverse());
        borders.for_each(|edge| uses.or_default(edge.clone()).push((index, edge.orientation())));
    }
    let mut flipped: Vec<Option<bool>> = vec![None; faces.len()];
    for start in 0..faces.len() {
        let mut pending = Vec::from_iter(flipped[start].is_none().then_some((start, false)));
        while let Some((index, flip)) = pending.pop() {
            match flipped[index].replace(flip) {
                Some(earlier) if earlier != flip => {
                    return Err(BuildError::Impossible("the faces make a band with only one side"));
                }
                Some(_) => continue,
                None => {}
            }
            for edge in faces[index].explore(ShapeKind::Edge) {
                if let Some(&[(a, first), (b, second)]) =
                    uses.get(&edge).map(Vec::as_slice).filter(|it| it.len() == 2 && it[0].0 != it[1].0)
                {
                    pending.push((if a == index { b } else { a }, flip != (first == second)));
                }
            }
        }
    }
    let oriented = faces
        .iter()
        .zip(flipped)
        .map(|(face, flip)| if flip == Some(true) { face.reversed() } else { face.clone() });
    with_closed_flag(ShapeData::Shell, oriented)
}

/// The solid inside the closed shell `outer` and outside the closed shells `voids`. Each may face either way.
#[doc(alias = "BRepBuilderAPI_MakeSolid")]
pub fn solid(outer: &Shape, voids: &[Shape]) -> Result<Shape> {
    let facing = |shell: &Shape, outwards: bool| {
        Ok(if (enclosed(shell)? > 0.0) == outwards { shell.clone() } else { shell.reversed() })
    };
    let shells = [facing(outer, true)].into_iter().chain(voids.iter().map(|void| facing(void, false)));
    Ok(Shape::new(ShapeData::Solid, shells.collect::<Result<Vec<_>>>()?)?)
}

/// Roughly the volume in a closed shell; negative if it faces inwards.
pub(crate) fn enclosed(shell: &Shape) -> Result<f64> {
    expect_kind(shell, ShapeKind::Shell)?;
    if !brepalgo::is_closed(shell) {
        return Err(BuildError::Impossible("the shell of a solid must be closed"));
    }
    let measures = brepalgo::measure(shell, 1e-6)?;
    let is_flat = measures.volume.mass.abs() <= 1e-3 * gp::precision::LINEAR * measures.area.mass;
    if is_flat {
        Err(BuildError::Impossible("the shell encloses no volume"))
    } else {
        Ok(measures.volume.mass)
    }
}
