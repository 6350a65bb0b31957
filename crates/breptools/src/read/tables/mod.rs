//! From [tables](crate::tables) to a shape.
//!
//! The blocks of each table are decoded in parallel. A payload needs its children when it is made, so those of shapes
//! are decoded to drafts, and the drafts are joined in order.

mod cursor;
mod drafts;

use fileio::{Error, ErrorKind, Limits, Result};
use geom::{Curve, Surface};
use gp::Transform;
use poly::{Polygon2, Polygon3, PolygonOnTriangulation, Triangulation};
use rayon::prelude::*;
use toploc::{Factor, Location};
use topods::{Handle, Shape};
use toptools::{HandleSet, ShapeSet};

use self::cursor::Cursor;
use self::drafts::{Draft, Use};
use super::input::{Numbers, corrupt, invalid, unknown};
use super::mesh::Derived;
use super::{geometry, mesh};
use crate::Format;
use crate::tables::{Block, Table, location_type};

/// With fewer numbers in a table, waking other threads takes longer than the work.
const PARALLEL_NUMBERS: usize = 1 << 14;

/// What the records so far stand for. Record 1 of each table is at index 0.
#[derive(Debug, Default)]
pub struct Objects {
    locations: Vec<Location>,
    curves2d: Vec<Handle<geom2d::Curve>>,
    curves: Vec<Handle<Curve>>,
    surfaces: Vec<Handle<Surface>>,
    polygons2d: Vec<Derived<Handle<Polygon2>>>,
    polygons3d: Vec<Derived<Handle<Polygon3>>>,
    polygons_on_triangulations: Vec<Derived<Handle<PolygonOnTriangulation>>>,
    triangulations: Vec<Derived<Handle<Triangulation>>>,
    /// A use of each payload, whose location and orientation are of no account.
    pub shapes: Vec<Shape>,
    /// The uses at the top.
    pub roots: Vec<Shape>,
    /// What was left out.
    pub warnings: Vec<String>,
}

impl Objects {
    /// The objects of the tables that were made of `set`, so that further blocks can refer to them. It has no roots.
    pub fn of(set: &ShapeSet) -> Self {
        fn exact<T>(set: &HandleSet<T>) -> Vec<Handle<T>> {
            set.handles().iter().map(|&handle| handle.clone()).collect()
        }
        fn derived<T>(set: &HandleSet<T>) -> Vec<Derived<Handle<T>>> {
            exact(set).into_iter().map(Derived::Sound).collect()
        }
        Self {
            locations: set.locations.iter().cloned().collect(),
            curves2d: exact(&set.curves2d),
            curves: exact(&set.curves),
            surfaces: exact(&set.surfaces),
            polygons2d: derived(&set.polygons2d),
            polygons3d: derived(&set.polygons3d),
            polygons_on_triangulations: derived(&set.polygons_on_triangulations),
            triangulations: derived(&set.triangulations),
            shapes: set.shapes().iter().map(|&shape| shape.clone()).collect(),
            roots: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// Adds the records of `blocks` to their tables.
    ///
    /// # Errors
    /// A record is malformed, holds what is no valid geometry, or is beyond `limits`. A damaged mesh is only dropped,
    /// with a warning, where there is exact geometry.
    pub fn add(&mut self, blocks: &[Block], limits: &Limits) -> Result<()> {
        fn append<T: Send>(
            objects: &mut Vec<T>,
            blocks: &[Block],
            table: Table,
            record: impl Fn(&mut Cursor) -> Result<T> + Sync,
        ) -> Result<()> {
            let decoded = decode(blocks, table, objects.len(), record)?;
            objects.reserve(decoded.iter().map(Vec::len).sum());
            objects.extend(decoded.into_iter().flatten());
            Ok(())
        }
        for block in blocks.iter().filter(|block| block.table == Table::Locations) {
            each_record(block, self.locations.len(), |cursor| {
                let location = self.read_location(cursor, limits)?;
                self.locations.push(location);
                Ok(())
            })?;
        }
        append(&mut self.curves2d, blocks, Table::Curves2d, |cursor| {
            geometry::curve(cursor, 0).map(Handle::new)
        })?;
        append(&mut self.curves, blocks, Table::Curves, |cursor| {
            geometry::curve(cursor, 0).map(Handle::new)
        })?;
        append(&mut self.surfaces, blocks, Table::Surfaces, |cursor| {
            geometry::surface(cursor, 0).map(Handle::new)
        })?;
        append(&mut self.polygons2d, blocks, Table::Polygons2d, |cursor| mesh::polygon(cursor))?;
        append(&mut self.polygons3d, blocks, Table::Polygons3d, |cursor| mesh::polygon(cursor))?;
        append(&mut self.polygons_on_triangulations, blocks, Table::PolygonsOnTriangulations, |cursor| {
            mesh::polygon_on_triangulation(cursor)
        })?;
        append(&mut self.triangulations, blocks, Table::Triangulations, |cursor| {
            mesh::triangulation(cursor, Format::BINARY)
        })?;
        self.add_shapes(blocks, limits)?;
        for used in decode(blocks, Table::Roots, self.roots.len(), |cursor| self.read_use(cursor))?
            .into_iter()
            .flatten()
        {
            let root = self.placed(used).map_err(at_record(Table::Roots, self.roots.len()))?;
            self.roots.push(root);
        }
        Ok(())
    }

    fn add_shapes(&mut self, blocks: &[Block], limits: &Limits) -> Result<()> {
        let drafts = decode(blocks, Table::Shapes, self.shapes.len(), |cursor| self.read_draft(cursor))?;
        self.shapes.reserve(drafts.iter().map(Vec::len).sum());
        let mut damages = Vec::new();
        for mut draft in drafts.into_iter().flatten() {
            damages.extend(draft.damage.take());
            let shape = self.join(draft, limits).map_err(at_record(Table::Shapes, self.shapes.len()))?;
            self.shapes.push(shape);
        }
        if let Some(first) = damages.first() {
            self.warnings.push(format!(
                "the damaged meshes of {} face(s) or edge(s) were dropped, and the exact geometry is kept; the first \
                 damage: {first}",
                damages.len()
            ));
        }
        Ok(())
    }

    fn join(&self, draft: Draft, limits: &Limits) -> Result<Shape> {
        let mut children = Vec::with_capacity(draft.children.len());
        for used in draft.children {
            children.push(self.placed(used)?);
        }
        let shape = Shape::from_parts(draft.data, children.into(), draft.flags).map_err(invalid)?;
        limits.check_shape(shape.depth(), shape.use_count())?;
        Ok(shape)
    }

    #[inline]
    fn placed(&self, used: Use) -> Result<Shape> {
        Ok(find(&self.shapes, "shape", used.shape)?.used_at(used.location, used.orientation))
    }

    fn read_location(&self, cursor: &mut Cursor, limits: &Limits) -> Result<Location> {
        match cursor.integer()? {
            location_type::DATUM => {
                let rows = [cursor.reals()?, cursor.reals()?, cursor.reals()?];
                Ok(Transform::from_rows(rows).map_err(invalid)?.into())
            }
            location_type::PRODUCT => {
                let count = cursor.index()?;
                limits.check_factors(count as u64)?;
                let factors = cursor.list(count, 2, "factors", |cursor| {
                    let datum = find(&self.locations, "location", cursor.index()?)?.as_datum();
                    let datum = datum.ok_or_else(|| corrupt("a factor is not a datum"))?.clone();
                    Ok(Factor { datum, power: cursor.integer()? })
                })?;
                let product = Location::from_iter(factors);
                product.factors().iter().try_for_each(|factor| limits.check_power(factor.power))?;
                Ok(product)
            }
            tag => Err(unknown("location", tag)),
        }
    }
}

/// Record `number` of a table.
#[inline]
fn find<'a, T>(table: &'a [T], what: &str, number: usize) -> Result<&'a T> {
    table.get(number.wrapping_sub(1)).ok_or_else(|| {
        let cause =
            format_args!("{what} {number} is used, but only 1 to {} are defined by then", table.len());
        Error::new(ErrorKind::InvalidReference, cause)
    })
}

fn at_record(table: Table, index: usize) -> impl FnOnce(Error) -> Error {
    move |error| error.at(format_args!("record {} of the table {table:?}", index.saturating_add(1)))
}

/// Has `record` read each record of `block`, before which its table has `start`.
fn each_record(block: &Block, start: usize, mut record: impl FnMut(&mut Cursor) -> Result<()>) -> Result<()> {
    let mut cursor = Cursor::new(block);
    // Every record has an integer, so a count that is too high soon ends in an error.
    for index in 0..block.count {
        record(&mut cursor).map_err(at_record(block.table, start.saturating_add(index)))?;
    }
    cursor.finish().map_err(at_record(block.table, start.saturating_add(block.count.saturating_sub(1))))
}

/// What each block of `table` holds. The table has `start` records already.
fn decode<T: Send>(
    blocks: &[Block],
    table: Table,
    mut start: usize,
    record: impl Fn(&mut Cursor) -> Result<T> + Sync,
) -> Result<Vec<Vec<T>>> {
    let (mut jobs, mut numbers) = (Vec::new(), 0);
    for block in blocks.iter().filter(|block| block.table == table) {
        jobs.push((block, start));
        start = start.saturating_add(block.count);
        numbers += block.integers.len() + block.reals.len();
    }
    let least_jobs = if numbers < PARALLEL_NUMBERS { usize::MAX } else { 1 };
    let decoded = jobs.into_par_iter().with_min_len(least_jobs).map(|(block, start)| {
        let mut records = Vec::with_capacity(block.count.min(block.integers.len()));
        each_record(block, start, |cursor| record(cursor).map(|object| records.push(object)))?;
        Ok(records)
    });
    // In order, so that the error is always the first.
    decoded.collect::<Vec<Result<_>>>().into_iter().collect()
}
