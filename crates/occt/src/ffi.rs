//! What crosses to C++ and back. Shapes go as tables, and a payload is known by its index there.
#![allow(
    unsafe_code,
    unreachable_pub,
    reason = "cxx generates the FFI, and checks both sides against this file"
)]

pub(crate) use self::bridge::*;

#[cxx::bridge(namespace = "ode")]
mod bridge {
    enum Algorithm {
        Fuse,
        Cut,
        Common,
        Section,
        Split,
        Fillet,
        Chamfer,
        Offset,
        Hollow,
        Extrude,
        Revolve,
        Pipe,
        Loft,
        RuledLoft,
        Unify,
    }

    /// A `breptools::tables::Block`.
    struct Block {
        table: u32,
        count: usize,
        integers: Vec<i32>,
        reals: Vec<f64>,
    }

    struct Request {
        algorithm: Algorithm,
        /// A compound of the operands.
        shapes: Vec<Block>,
        /// How many operands are objects. The rest are tools.
        objects: usize,
        /// The payloads to work on, such as the edges of a fillet.
        picked: Vec<usize>,
        values: Vec<f64>,
    }

    struct Image {
        source: usize,
        result: usize,
        generated: bool,
    }

    /// Its tables go on from those of the request.
    struct Reply {
        /// The payloads that were changed in place.
        changed: Vec<usize>,
        /// For each of those, a payload with its new data and no children.
        changes: Vec<Block>,
        /// The new payloads, and the root.
        result: Vec<Block>,
        /// For each payload that was sent, whether it is in the result.
        survives: Vec<bool>,
        images: Vec<Image>,
        /// The time in OCCT's algorithm.
        seconds: f64,
    }

    /// What is attached to the product or the payload with this index. Any of it may be empty.
    #[derive(Default, PartialEq)]
    struct Label {
        index: usize,
        name: String,
        color: Vec<f64>,
        /// For the edges of a shape that has faces. It is only read.
        edge_color: Vec<f64>,
        layers: Vec<String>,
        material: String,
        /// In kilograms per cubic metre, or 0.
        density: f64,
        is_hidden: bool,
    }

    struct Product {
        label: Label,
        is_assembly: bool,
        /// For an assembly, the products that it places.
        components: Vec<Label>,
    }

    #[derive(Default)]
    struct Scene {
        /// A compound with a compound for each product: of a part's shapes, or of an empty shape at each component's
        /// place.
        shapes: Vec<Block>,
        /// Each comes after those that it places.
        products: Vec<Product>,
        labels: Vec<Label>,
        /// The length in metres of the unit of the coordinates, and of the unit in the file.
        unit: f64,
        file_unit: f64,
        /// What OCCT calls the unit in the file. Of a STEP file that is read, it tells this and not the length.
        file_unit_name: String,
        warnings: Vec<String>,
    }

    extern "Rust" {
        fn copied_block(table: u32, count: usize, integers: &[i32], reals: &[f64]) -> Block;
    }

    unsafe extern "C++" {
        include!("bridge.h");

        fn run(request: &Request) -> Result<Reply>;
        fn read_scene(path: &[u8], iges: bool) -> Result<Scene>;
        fn write_scene(scene: &Scene, path: &[u8], iges: bool) -> Result<()>;
        fn version() -> String;
    }
}

fn copied_block(table: u32, count: usize, integers: &[i32], reals: &[f64]) -> Block {
    Block { table, count, integers: integers.into(), reals: reals.into() }
}
