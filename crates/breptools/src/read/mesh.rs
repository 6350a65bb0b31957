//! Triangulations and polygons.
//!
//! These can be made again from the exact geometry, and OCCT opens a file whatever their numbers are. So a record
//! with a wrong number is marked as damaged, and reading goes on. A record that cannot be told from the next, because
//! a count is wrong, is an error.

use fileio::{Error, ErrorKind, Result};
use gp::{GeometryError, Point};
use poly::{Polygon, PolygonOnTriangulation, Triangulation};
use topods::Handle;

use super::input::{Numbers, corrupt, invalid};
use crate::Format;

/// A record of a mesh, or a reference to one.
#[derive(Debug)]
pub(super) enum Derived<T> {
    Sound(T),
    /// Number 0, which stands for no object.
    Absent,
    Damaged(Error),
}

impl<T> Derived<Handle<T>> {
    fn new(made: Result<T, GeometryError>) -> Self {
        match made {
            Ok(value) => Self::Sound(Handle::new(value)),
            Err(error) => Self::Damaged(invalid(error)),
        }
    }

    /// Object `number` of `table`.
    #[inline]
    pub(super) fn find(table: &[Self], what: &str, number: i32) -> Self {
        if number == 0 {
            return Self::Absent;
        }
        match usize::try_from(number).ok().and_then(|number| table.get(number - 1)) {
            Some(Self::Sound(handle)) => Self::Sound(handle.clone()),
            Some(Self::Absent) => Self::Absent,
            Some(Self::Damaged(error)) => Self::Damaged(error.clone()),
            None => {
                let cause = format_args!("{what} {number} is used, but the file has only {}", table.len());
                Self::Damaged(Error::new(ErrorKind::InvalidReference, cause))
            }
        }
    }
}

impl<T> Derived<T> {
    /// Both, if both are sound.
    #[inline]
    pub(super) fn zip<U>(self, other: Derived<U>) -> Derived<(T, U)> {
        match (self, other) {
            (Self::Sound(first), Derived::Sound(second)) => Derived::Sound((first, second)),
            (Self::Damaged(error), _) | (_, Derived::Damaged(error)) => Derived::Damaged(error),
            _ => Derived::Absent,
        }
    }

    #[inline]
    pub(super) fn map<U>(self, change: impl FnOnce(T) -> U) -> Derived<U> {
        match self {
            Self::Sound(value) => Derived::Sound(change(value)),
            Self::Absent => Derived::Absent,
            Self::Damaged(error) => Derived::Damaged(error),
        }
    }
}

/// The error for damage in a mesh that cannot be made again.
pub(super) fn irreplaceable(damage: &Error, owner: &str) -> Error {
    Error::new(damage.kind(), format_args!("this {owner} is only a mesh, and that is damaged: {damage}"))
}

pub(super) fn polygon<const D: usize, I: Numbers>(input: &mut I) -> Result<Derived<Handle<Polygon<D>>>> {
    let (count, has_parameters, deflection) = (input.index()?, input.flag()?, input.unchecked_real()?);
    let nodes = input.list(count, D, "nodes", point)?;
    let parameters =
        has_parameters.then(|| input.list(count, 1, "parameters", I::unchecked_real)).transpose()?;
    Ok(Derived::new(Polygon::<D>::new(nodes, parameters, deflection)))
}

pub(super) fn polygon_on_triangulation<I: Numbers>(
    input: &mut I,
) -> Result<Derived<Handle<PolygonOnTriangulation>>> {
    let count = input.index()?;
    let nodes = input.list(count, 1, "nodes", node)?;
    if !I::BINARY && !input.skip_word(b'p') {
        return Err(corrupt(
            "expected \"p\" after a polygon's nodes; the file is cut off or their count is wrong",
        ));
    }
    let (deflection, has_parameters) = (input.unchecked_real()?, input.flag()?);
    let parameters =
        has_parameters.then(|| input.list(count, 1, "parameters", I::unchecked_real)).transpose()?;
    if let Some(error) = node_below_one(&nodes) {
        return Ok(Derived::Damaged(error));
    }
    Ok(Derived::new(PolygonOnTriangulation::new(nodes, parameters, deflection)))
}

pub(super) fn triangulation<I: Numbers>(
    input: &mut I,
    format: Format,
) -> Result<Derived<Handle<Triangulation>>> {
    let (count, triangle_count, has_uvs) = (input.index()?, input.index()?, input.flag()?);
    let (has_normals, deflection) = (format.has_normals() && input.flag()?, input.unchecked_real()?);
    let nodes = input.list(count, 3, "nodes", point)?;
    let uvs = has_uvs.then(|| input.list(count, 2, "UV pairs", point)).transpose()?;
    let triangles =
        input.list(triangle_count, 3, "triangles", |input| Ok([node(input)?, node(input)?, node(input)?]))?;
    let normal =
        |input: &mut I| Ok([input.unchecked_single()?, input.unchecked_single()?, input.unchecked_single()?]);
    let normals = has_normals.then(|| input.list(count, 3, "normals", normal)).transpose()?;
    let mesh = Triangulation::new(nodes, &triangles, deflection)
        .and_then(|mesh| mesh.with_uvs(uvs)?.with_normals(normals));
    if mesh.is_err()
        && let Some(error) = node_below_one(triangles.as_flattened())
    {
        return Ok(Derived::Damaged(error));
    }
    Ok(Derived::new(mesh))
}

#[inline]
fn point<const D: usize>(input: &mut impl Numbers) -> Result<Point<D>> {
    let mut coordinates = [0.0; D];
    for coordinate in &mut coordinates {
        *coordinate = input.unchecked_real()?;
    }
    Ok(Point(coordinates))
}

/// The index of a node, from 0. A number below 1 wraps round to an index that no mesh has.
#[inline]
fn node(input: &mut impl Numbers) -> Result<u32> {
    input.integer().map(|number| number.cast_unsigned().wrapping_sub(1))
}

fn node_below_one(indices: &[u32]) -> Option<Error> {
    let number =
        indices.iter().map(|index| index.wrapping_add(1).cast_signed()).find(|&number| number < 1)?;
    Some(invalid(format_args!("node {number} is used, but nodes are numbered from 1")))
}
