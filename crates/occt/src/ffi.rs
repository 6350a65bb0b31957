//! What crosses to C++ and back. Shapes go as binary BRep, and a payload is known by its index in `ShapeSet` order.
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

    struct Request {
        algorithm: Algorithm,
        /// A compound of the operands, the anchors of the geometry and the anchors of the datums.
        shapes: Vec<u8>,
        /// How many operands are objects. The rest are tools.
        objects: usize,
        /// The payloads to work on, such as the edges of a fillet.
        picked: Vec<usize>,
        values: Vec<f64>,
    }

    /// A payload of the request, and one of the reply.
    struct Pair {
        sent: usize,
        returned: usize,
    }

    struct Image {
        source: usize,
        /// An index in the request if `was_sent`, and otherwise in the reply.
        result: usize,
        was_sent: bool,
        generated: bool,
    }

    struct Reply {
        /// A compound of the result, the payloads that were changed in place, and the two sets of anchors.
        shapes: Vec<u8>,
        /// The payloads of the reply that only stand for one that was sent.
        kept: Vec<Pair>,
        /// Those that hold new data for one that was sent.
        changed: Vec<Pair>,
        /// For each payload that was sent, whether it is in the result.
        survives: Vec<bool>,
        images: Vec<Image>,
        /// The time in OCCT's algorithm.
        seconds: f64,
    }

    /// A name and a colour, either of which may be empty, for the product or the payload with this index.
    #[derive(Default)]
    struct Label {
        index: usize,
        name: String,
        color: Vec<f64>,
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
        shapes: Vec<u8>,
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
        fn append(bytes: &mut Vec<u8>, more: &[u8]);
    }

    unsafe extern "C++" {
        include!("bridge.h");

        fn run(request: &Request) -> Result<Reply>;
        fn read_scene(path: &[u8], iges: bool) -> Result<Scene>;
        fn write_scene(scene: &Scene, path: &[u8], iges: bool) -> Result<()>;
        fn version() -> String;
    }
}

fn append(bytes: &mut Vec<u8>, more: &[u8]) {
    bytes.extend_from_slice(more);
}
