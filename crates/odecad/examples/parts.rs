//! Prints each visible part of an assembly as a line of JSON: its path, its size, and the area and colour of each face.
//!
//! ```sh
//! cargo run -p ode-cad --example parts -- fixtures/freecad/stand-1.1.FCStd
//! ```

use odecad::{Element, Kind, Model, ReadOptions};
use serde_json::{Value, json};

fn describe(part: &Element) -> odecad::Result<Value> {
    let mut faces = Vec::new();
    for face in part.elements(Kind::Face) {
        faces.push(json!({ "area": face.area()?, "color": face.color().map(|color| color.to_string()) }));
    }
    let bounds = part.bounding_box()?;
    let corners = [bounds.min.0, bounds.max.0];
    Ok(
        json!({ "name": part.name(), "path": part.path(), "volume": part.volume()?, "box": corners, "faces": faces }),
    )
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args_os().skip(1);
    let path = arguments.next().ok_or("give the path of a model, and perhaps --allow-outside")?;
    let mut options = ReadOptions::default();
    options.allow_outside = arguments.next().is_some_and(|flag| flag == "--allow-outside");
    let model = Model::open_with(path, &options)?;
    for warning in model.warnings() {
        eprintln!("warning: {warning}");
    }
    for part in model.assembly().iter().flat_map(|top| top.elements(Kind::Occurrence)) {
        if part.components().is_empty() && !part.is_hidden() && !part.elements(Kind::Vertex).is_empty() {
            let failure = |error: odecad::Error| json!({ "name": part.name(), "error": error.to_string() });
            println!("{}", describe(&part).unwrap_or_else(failure));
        }
    }
    Ok(())
}
