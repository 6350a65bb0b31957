//! Names, colours, drawing layers and hidden marks.
//!
//! An item that has a colour or is hidden gets a styled item. The style of a face or an edge overrides that of its
//! solid or shell, which is written later, so it waits until then.

use std::collections::BTreeMap;

use ahash::AHashMap;
use brepgraph::Color;
use part21::write::{Id, Typed, Word, Writer};
use topods::Shape;

use super::Exporter;
use super::losses::Loss;
use crate::file::meaningful;
use crate::labels::Label;

/// The width of a curve and the size of a point, which STEP demands and a graph does not have. It is OCCT's.
const STROKE: Typed<f64> = Typed("POSITIVE_LENGTH_MEASURE", 0.1);

/// What a colour is for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Look {
    Surface,
    Curve,
    Point,
}

/// A style that is yet to be given to its item.
struct Waiting {
    item: Id,
    assignment: Id,
    is_hidden: bool,
}

#[derive(Default)]
pub(super) struct Styles {
    /// The style for each colour, by its bits.
    styles: AHashMap<(Look, [u64; 4]), Id>,
    /// The assignment of each style, or of none.
    assignments: AHashMap<Option<Id>, Id>,
    /// The styles of the faces, edges and vertices of the item that is being written.
    waiting: Vec<Waiting>,
    /// The styled items of the part that is being written.
    of_part: Vec<Id>,
    hidden: Vec<Id>,
    layers: BTreeMap<String, Vec<Id>>,
}

impl Styles {
    fn style(&mut self, out: &mut Writer, color: Color, look: Look) -> Id {
        let parts = color.0.map(|part| part.clamp(0.0, 1.0));
        *self.styles.entry((look, parts.map(f64::to_bits))).or_insert_with(|| new_style(out, parts, look))
    }

    fn assignment(&mut self, out: &mut Writer, color: Option<Color>, look: Look) -> Id {
        let style = color.map(|color| self.style(out, color, look));
        *self.assignments.entry(style).or_insert_with(|| match style {
            Some(style) => out.add("PRESENTATION_STYLE_ASSIGNMENT", ([style],)),
            None => out.add("PRESENTATION_STYLE_ASSIGNMENT", ([NO_STYLE],)),
        })
    }

    fn add_styled(&mut self, styled: Id, is_hidden: bool) {
        self.of_part.push(styled);
        if is_hidden {
            self.hidden.push(styled);
        }
    }

    fn add_to_layers(&mut self, item: Id, label: &Label) {
        for layer in &label.layers {
            self.layers.entry(layer.clone()).or_default().push(item);
        }
    }

    /// Writes the styles that wait, over the `underlying` styled item if there is one.
    fn flush(&mut self, out: &mut Writer, underlying: Option<Id>) {
        for Waiting { item, assignment, is_hidden } in std::mem::take(&mut self.waiting) {
            let styled = match underlying {
                Some(underlying) => out.add("OVER_RIDING_STYLED_ITEM", ("", [assignment], item, underlying)),
                None => out.add("STYLED_ITEM", ("", [assignment], item)),
            };
            self.add_styled(styled, is_hidden);
        }
    }

    /// Styles something that a layer cannot hold itself: the representation of a part, or the placement of an
    /// occurrence, whose own representation is the `context`. The layers get the styled item.
    pub(super) fn style_whole(&mut self, out: &mut Writer, item: Id, label: &Label, context: Option<Id>) {
        let assignment = match (context, label.surface_color) {
            (None, color) => self.assignment(out, color, Look::Surface),
            (Some(context), None) => out.add("PRESENTATION_STYLE_BY_CONTEXT", ([NO_STYLE], context)),
            (Some(context), Some(color)) => {
                let style = self.style(out, color, Look::Surface);
                out.add("PRESENTATION_STYLE_BY_CONTEXT", ([style], context))
            }
        };
        let styled = out.add("STYLED_ITEM", ("", [assignment], item));
        self.add_styled(styled, label.is_hidden);
        self.add_to_layers(styled, label);
    }

    /// Lists the styled items of a part, whose representations have `context`.
    pub(super) fn end_part(&mut self, out: &mut Writer, context: Id) {
        if !self.of_part.is_empty() {
            let attributes = ("", std::mem::take(&mut self.of_part), context);
            out.add("MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION", attributes);
        }
    }

    pub(super) fn finish(&self, out: &mut Writer) {
        if !self.hidden.is_empty() {
            out.add("INVISIBILITY", (&self.hidden,));
        }
        for (name, items) in &self.layers {
            out.add("PRESENTATION_LAYER_ASSIGNMENT", (name, "", items));
        }
    }
}

const NO_STYLE: Typed<Word> = Typed("NULL_STYLE", Word("NULL"));

fn new_style(out: &mut Writer, [red, green, blue, opacity]: [f64; 4], look: Look) -> Id {
    let colour = out.add("COLOUR_RGB", ("", red, green, blue));
    match look {
        Look::Point => out.add("POINT_STYLE", ("", Typed("MARKER_TYPE", Word("DOT")), STROKE, colour)),
        Look::Curve => {
            let font = out.add("DRAUGHTING_PRE_DEFINED_CURVE_FONT", ("continuous",));
            out.add("CURVE_STYLE", ("", font, STROKE, colour))
        }
        Look::Surface => {
            let filling = out.add("FILL_AREA_STYLE_COLOUR", ("", colour));
            let area = out.add("FILL_AREA_STYLE", ("", [filling]));
            let mut elements = vec![out.add("SURFACE_STYLE_FILL_AREA", (area,))];
            if opacity < 1.0 {
                let transparency = out.add("SURFACE_STYLE_TRANSPARENT", (1.0 - opacity,));
                let attributes = (Word("NORMAL_SHADING"), colour, [transparency]);
                elements.push(out.add("SURFACE_STYLE_RENDERING_WITH_PROPERTIES", attributes));
            }
            let side = out.add("SURFACE_SIDE_STYLE", ("", elements));
            out.add("SURFACE_STYLE_USAGE", (Word("BOTH"), side))
        }
    }
}

impl Exporter<'_> {
    /// The name that `label` gives to `shape`.
    pub(super) fn name_of<'l>(&mut self, label: &'l Label, shape: &Shape) -> &'l str {
        let Some(name) = &label.name else { return "" };
        if meaningful(name).is_none() {
            self.losses.note(Loss::BlankName, self.model.uid_of(shape));
        }
        name
    }

    /// Styles an item of a representation or of a set, and then the details that wait for it.
    pub(super) fn style_item(&mut self, item: Id, label: &Label, look: Look) {
        let Self { styles, out, .. } = self;
        let mut styled = None;
        if label.surface_color.is_some() || label.is_hidden {
            let assignment = styles.assignment(out, label.surface_color, look);
            let own = out.add("STYLED_ITEM", ("", [assignment], item));
            styles.add_styled(own, label.is_hidden);
            styled = Some(own);
        }
        styles.add_to_layers(item, label);
        styles.flush(out, styled);
    }

    /// Styles the shell, face, edge or vertex `shape`, inside the item that is being written.
    pub(super) fn style_detail(&mut self, item: Id, label: &Label, look: Look, shape: &Shape) {
        if label.surface_color.is_some() || label.is_hidden {
            let assignment = self.styles.assignment(&mut self.out, label.surface_color, look);
            self.styles.waiting.push(Waiting { item, assignment, is_hidden: label.is_hidden });
        }
        self.styles.add_to_layers(item, label);
        if label.material.is_some() {
            self.losses.note(Loss::Material, self.model.uid_of(shape));
        }
    }
}
