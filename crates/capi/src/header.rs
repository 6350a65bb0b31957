//! The text of `include/ode.h`.

use crate::ffi::{CType, Remark};
use crate::*;

const OPENING: &str = r#"/* ODE: CAD boundary representations, for C. This file is generated; do not edit it.
 *
 * Status      Every function returns one. After a failure, ode_last_error says why, and the graph is as it was.
 * Ownership   The caller owns a handle that comes back through a pointer to a pointer, and frees it with the _free
 *             function of its type. Nothing else changes hands: arguments are borrowed for the call, and results are
 *             copied into the caller's memory, apart from views.
 * Pointers    Each is valid for the call, and outputs do not overlap. One that must not be null is reported if it is.
 * Ids         They are 64-bit values. All zero is never a valid one.
 * Text        It is UTF-8 and ends in a zero byte, which a size counts.
 * Lists       Call once with a null buffer to get the count or size, and again with room for that. With too little
 *             room, the count is set, that buffer is not written, and the status is ODE_BUFFER_TOO_SMALL.
 * Options     Start from the _INIT macro or the _init function, or pass null. These structs never grow: later options
 *             come in other structs, through p_next.
 * Threads     Any number may read a graph at once. A call that would overlap with a change returns ODE_BUSY.
 * Fork        A child can use the library, and every graph that no other thread was using at the fork. It starts worker
 *             threads of its own, and ode_mesh runs the callbacks of layers on one of those.
 * Arithmetic  Floating-point traps are off during a call, in callbacks too, and are as they were afterwards.
 */

#ifndef ODE_H
#define ODE_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Nodes, the references between them, their geometry, layers, history and element ids. */
typedef struct OdeGraph OdeGraph;
/* The new ids after a compaction. */
typedef struct OdeRemap OdeRemap;
/* The content of a file. */
typedef struct OdeBytes OdeBytes;
/* A shape as tables of numbers. */
typedef struct OdeTables OdeTables;
/* A curve in space or in a plane, and a surface. They are copies, and outlive their graph. */
typedef struct OdeCurve OdeCurve;
typedef struct OdeSurface OdeSurface;
/* The faces of a graph, ready to be picked. */
typedef struct OdePicker OdePicker;
/* What became of the elements of one revision in another. */
typedef struct OdeDiff OdeDiff;
/* What a layer's callback wants changed. It lasts for that call. */
typedef struct OdeLayerEdits OdeLayerEdits;
"#;

const CLOSING: &str = "#ifdef __cplusplus\n}\n#endif\n\n#endif\n";

type Field<'a> = (&'a [&'a str], String);

/// Breaks `words` into lines that each start with `lead`, after a first that starts with `start`.
fn wrapped<'a>(start: &str, lead: &str, words: impl Iterator<Item = &'a str>) -> String {
    words.fold(start.into(), |text: String, word| {
        match text.rsplit('\n').next().unwrap_or_default().len() + word.len() < 116 {
            true => format!("{text}{}{word}", if text.ends_with('(') { "" } else { " " }),
            false => format!("{text}\n{lead} {word}"),
        }
    })
}

fn comment(indent: &str, lines: &[&str]) -> String {
    let paragraphs =
        lines.split(|line| line.is_empty()).filter(|paragraph| !paragraph.is_empty()).enumerate().map(
            |(at, lines)| {
                let lead = format!("{indent} *");
                wrapped(
                    &if at == 0 { format!("{indent}/*") } else { lead.clone() },
                    &lead,
                    lines.iter().flat_map(|line| line.split_whitespace()),
                )
            },
        );
    if lines.is_empty() { String::new() } else { Vec::from_iter(paragraphs).join("\n") + " */\n" }
}

pub(crate) fn parameter<T: CType>(name: &'static str) -> (&'static str, String, Remark) {
    (name, T::declare(name), T::REMARK)
}

pub(crate) fn function(doc: &[&str], name: &str, parameters: &[(&str, String, Remark)]) -> String {
    let optional = Vec::from_iter(
        parameters
            .iter()
            .filter(|parameter| matches!(parameter.2, Remark::MayBeNull | Remark::Takes))
            .map(|parameter| parameter.0),
    );
    let optional = (!optional.is_empty()).then(|| format!("May be null: {}.", optional.join(", ")));
    let transfer = parameters.iter().find_map(|(name, _, remark)| match remark {
        Remark::Gives(free) => Some(format!("Ownership: the caller gets *{name}, and frees it with {free}.")),
        Remark::Takes => Some(format!("Ownership: the caller gives up {name}.")),
        _ => None,
    });
    let usual = (!doc.iter().any(|line| line.contains("Ownership:")))
        .then(|| "Ownership: nothing changes hands.".into());
    let remarks = Vec::from_iter(transfer.or(usual).into_iter().chain(optional)).join(" ");
    let pieces = Vec::from_iter(
        parameters
            .iter()
            .enumerate()
            .map(|(at, parameter)| parameter.1.clone() + if at + 1 < parameters.len() { "," } else { ");" }),
    );
    comment("", &[doc, &["", &remarks]].concat())
        + &wrapped(&format!("OdeStatus {name}("), "   ", pieces.iter().map(String::as_str))
        + "\n"
}

pub(crate) fn structure(doc: &[&str], name: &str, fields: &[Field]) -> String {
    let body =
        String::from_iter(fields.iter().map(|(note, field)| format!("{}  {field};\n", comment("  ", note))));
    format!("{}typedef struct {name} {{\n{body}}} {name};\n", comment("", doc))
}

pub(crate) fn options(doc: &[&str], name: &str, init: &str, fields: &[Field]) -> String {
    let head: [Field; 2] = [(&[], "uint32_t version".into()), (&[], "const void *p_next".into())];
    let zeros =
        String::from_iter(fields.iter().map(|field| if field.1.contains('*') { ", NULL" } else { ", 0" }));
    let declaration =
        function(&["Sets the defaults."], init, &[("options", format!("{name} *options"), Remark::None)]);
    format!(
        "{}#define {} {{1, NULL{zeros}}}\n{declaration}",
        structure(doc, name, &[&head, fields].concat()),
        init.to_uppercase()
    )
}

pub(crate) fn choice(doc: &[&str], name: &str, constants: &[(&[&str], &str, u32)]) -> String {
    let lines = Vec::from_iter(
        constants
            .iter()
            .map(|(note, constant, number)| format!("{}  {constant} = {number}", comment("  ", note))),
    );
    format!("{}typedef uint32_t {name};\nenum {{\n{}\n}};\n", comment("", doc), lines.join(",\n"))
}

fn text() -> String {
    let sections = [
        ("Status", vec![status::choices(), values::choices(), status::functions()]),
        ("Values and ids", vec![values::structs(), ids::choices(), ids::structs(), lookup::functions()]),
        ("Progress and cancellation", vec![progress::options(), progress::functions()]),
        ("Graphs", vec![graph::structs(), graph::functions(), units::functions()]),
        ("Files", vec![files::choices(), files::options(), files::functions()]),
        ("Shapes as tables", vec![tables::choices(), tables::structs(), tables::functions()]),
        ("Topology", vec![adjacency::structs(), adjacency::functions()]),
        (
            "Evaluating and measuring, in a node's own coordinates",
            vec![evaluate::choices(), evaluate::structs(), evaluate::functions()],
        ),
        ("Curves", vec![curve::choices(), curve::structs(), curve::functions()]),
        ("Surfaces", vec![surface::choices(), surface::functions()]),
        ("New curves and surfaces", vec![constructors::functions()]),
        ("Building and editing", vec![build::functions()]),
        ("Meshes", vec![meshes::structs(), meshes::options(), meshes::functions()]),
        ("Picking", vec![picking::structs(), picking::functions()]),
        (
            "Layers",
            vec![
                layers::choices(),
                layers::structs(),
                layers::functions(),
                observers::options(),
                observers::functions(),
            ],
        ),
        ("History", vec![history::choices(), history::structs(), history::functions()]),
        ("Element ids", vec![elements::choices(), elements::functions()]),
        ("Comparing", vec![diff::choices(), diff::structs(), diff::options(), diff::functions()]),
        ("Modelling", vec![modelling::functions()]),
    ];
    let body =
        sections.map(|(title, parts)| format!("/* ---- {title} ---- */\n\n{}", parts.concat().join("\n")));
    [OPENING, &body.join("\n"), CLOSING].join("\n")
}

#[test]
fn the_header_is_fresh_and_names_nothing_of_rust_or_occt() {
    let (text, path) = (text(), concat!(env!("CARGO_MANIFEST_DIR"), "/include/ode.h"));
    if std::env::var_os("ODE_WRITE_HEADER").is_some() {
        std::fs::write(path, &text).unwrap();
    }
    assert!(std::fs::read_to_string(path).unwrap() == text, "ode.h is out of date; run `cargo xtask header`");
    let foreign = [
        "TopoDS",
        "Standard_",
        "Geom_",
        "gp_",
        "Rust",
        "Box<",
        "Option<",
        "Vec<",
        "::",
        "usize",
        "f64",
        "u32",
        "u64",
        "brepgraph",
    ];
    assert_eq!(foreign.iter().find(|word| text.contains(*word)), None);
    assert_eq!(text.matches("\nOdeStatus ode_").count(), text.matches("Ownership:").count());
}
