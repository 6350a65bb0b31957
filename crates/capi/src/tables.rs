//! Whole shapes as tables of numbers, for programs that have shapes of their own.

use std::borrow::Cow;
use std::path::Path;

use breptools::tables::{self, Block, Objects, Table};
use de::{Document, Limits};
use topods::Shape;

use crate::failure::{Result, invalid};
use crate::ffi::{self, Argument, CType, New, Options, Out, Owned, Ref, Text, Value, free};
use crate::files::{OdeReadOptions, OdeWriteOptions, read};
use crate::graph::{OdeGraph, Read};
use crate::progress::watched;
use crate::status::warn;

pub(crate) struct OdeTables {
    /// They point into `_blocks`.
    views: Vec<OdeBlock>,
    _blocks: Vec<Block<'static>>,
}

handles!(OdeTables freed by ode_tables_free);

choices! {
    /// What the records of a block are.
    OdeTable of Table {
        ODE_TABLE_LOCATIONS = 0 => Table::Locations,
        ODE_TABLE_CURVES_2D = 1 => Table::Curves2d,
        ODE_TABLE_CURVES = 2 => Table::Curves,
        ODE_TABLE_SURFACES = 3 => Table::Surfaces,
        ODE_TABLE_POLYGONS_2D = 4 => Table::Polygons2d,
        ODE_TABLE_POLYGONS_3D = 5 => Table::Polygons3d,
        ODE_TABLE_POLYGONS_ON_TRIANGULATIONS = 6 => Table::PolygonsOnTriangulations,
        ODE_TABLE_TRIANGULATIONS = 7 => Table::Triangulations,
        ODE_TABLE_SHAPES = 8 => Table::Shapes,
        ODE_TABLE_ROOTS = 9 => Table::Roots,
    }
}

structs! {
    /// The next records of one table. docs/tables.md gives their layout.
    struct OdeBlock {
        table: OdeTable,
        /// How many whole records the two lists hold.
        count: usize,
        integers: *const i32,
        integer_count: usize,
        reals: *const f64,
        real_count: usize,
    }
}

/// Blocks, whose numbers are used in place.
#[repr(transparent)]
pub(crate) struct Blocks(*const OdeBlock);

impl CType for Blocks {
    #[cfg(test)]
    fn declare(name: &str) -> String {
        <*const OdeBlock>::declare(name)
    }
}

impl Argument for Blocks {
    type Checked<'a> = Vec<Block<'a>>;

    unsafe fn check<'a>(self, name: &'static str, count: usize) -> Result<Self::Checked<'a>> {
        /// # Safety
        ///
        /// `items` must be null, or valid for `count` items during `'a`.
        unsafe fn slice<'a, T>(items: *const T, name: &str, count: usize) -> Result<&'a [T]> {
            // SAFETY: that is this function's own contract.
            Ok(unsafe { std::slice::from_raw_parts(ffi::usable_array(items, name, count)?, count) })
        }
        let mut blocks = Vec::new();
        // SAFETY: the pointers are valid by the contract, and so are those in each block.
        unsafe {
            for block in slice(self.0, name, count)? {
                blocks.push(Block {
                    table: block.table.to_rust().map_err(|error| error.about(name))?,
                    count: block.count,
                    integers: Cow::Borrowed(slice(block.integers, "integers", block.integer_count)?),
                    reals: Cow::Borrowed(slice(block.reals, "reals", block.real_count)?),
                });
            }
        }
        Ok(blocks)
    }
}

impl OdeTables {
    fn of(shape: Option<&Shape>, limits: &Limits, mut warnings: Vec<String>) -> Result<Self> {
        let (blocks, own_warnings) = watched(|_| tables::blocks(shape, limits))?;
        for warning in own_warnings {
            if !warnings.contains(&warning) {
                warnings.push(warning);
            }
        }
        warn(warnings);
        let view = |block: &Block| OdeBlock {
            table: block.table.into(),
            count: block.count,
            integers: block.integers.as_ptr(),
            integer_count: block.integers.len(),
            reals: block.reals.as_ptr(),
            real_count: block.reals.len(),
        };
        Ok(Self { views: blocks.iter().map(view).collect(), _blocks: blocks })
    }
}

/// Freeing a shape takes a fifth as long as writing it, so the caller does not wait for a large one.
fn discard(document: Document) {
    /// Freeing this many sub-shapes takes about a hundred times as long as waking a thread.
    const LARGE: u32 = 10_000;
    if document.model.to_shape().is_some_and(|shape| shape.use_count() >= LARGE) {
        odecad::threads::run(|| rayon::spawn(move || drop(document)));
    }
}

/// The document, and the warnings.
fn document_of(blocks: &[Block]) -> Result<(Document, Vec<String>)> {
    let mut objects = Objects::default();
    watched(|_| objects.add(blocks, &Limits::default()))?;
    if objects.roots.len() > 1 {
        return Err(invalid("the tables have more than one root"));
    }
    Ok((objects.roots.pop().into(), objects.warnings))
}

functions! {
    /// Reads the shape of a model as tables, with no graph between. Assemblies become compounds.
    fn ode_tables_read(path: Text, options: Options<OdeReadOptions>, tables: New<OdeTables>) {
        let (document, warnings) = read(&Path::new(path).into(), options)?;
        let made = OdeTables::of(document.model.to_shape().as_ref(), &options.limits(), warnings);
        discard(document);
        tables.give(made?)
    }
    /// The shape of a graph as tables: its root, or a compound of its roots.
    fn ode_graph_tables(graph: Read, tables: New<OdeTables>) {
        tables.give(OdeTables::of(graph.to_shape().as_ref(), &Limits::default(), Vec::new())?)
    }
    /// The blocks of tables.
    ///
    /// Ownership: `blocks` points into `tables`, and is valid until that is freed.
    fn ode_tables_view(tables: Ref<OdeTables>, blocks: Out<*const OdeBlock>, count: Out<usize>) {
        blocks.set(tables.views.as_ptr()).and(count.set(tables.views.len()))
    }
    /// Frees tables.
    fn ode_tables_free(tables: Owned<OdeTables>) {
        free(tables)
    }
    /// Writes the shape that some blocks hold, as ode_graph_write would. Every record is checked.
    fn ode_tables_write(blocks[count]: Blocks, path: Text, options: Options<OdeWriteOptions>) {
        let (document, warnings) = document_of(&blocks)?;
        let outcome = options.to_file(&document, &warnings, path);
        discard(document);
        outcome
    }
    /// The graph of the shape that some blocks hold.
    fn ode_graph_from_tables(blocks[count]: Blocks, graph: New<OdeGraph>) {
        let (document, warnings) = document_of(&blocks)?;
        warn(warnings);
        graph.give(document.into())
    }
}
