//! An element as the user names it.

use std::str::FromStr;

use brepgraph::{Graph, Item};
use de::{Error, ErrorKind};
use topods::Shape;
use toptools::{Element, ShapeMap, sub_shapes};

#[derive(Clone, Copy)]
pub(crate) enum Pick {
    Element(Element),
    Uid(Item),
}

impl FromStr for Pick {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, &'static str> {
        let parsed = text.parse().map(Self::Element).ok().or_else(|| text.parse().map(Self::Uid).ok());
        parsed.ok_or("expected an element such as Face7, numbered from 1, or a UID such as face:17")
    }
}

pub(crate) fn invalid(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::InvalidReference, cause)
}

/// The shape called `element`, and all of its kind.
pub(crate) fn among_its_kind(graph: &Graph, element: Element) -> Result<(Shape, ShapeMap), Error> {
    let all = graph.to_shape().map(|root| sub_shapes(&root, element.kind)).unwrap_or_default();
    let missing = || invalid(format_args!("there is no {element}: the model has {} of that kind", all.len()));
    Ok((all.get(element.index).ok_or_else(missing)?.clone(), all))
}

impl Pick {
    /// Each place where it stands.
    pub(crate) fn shapes(self, graph: &Graph) -> Result<Vec<Shape>, Error> {
        let (node, reference) = match self {
            Self::Element(element) => return Ok(vec![among_its_kind(graph, element)?.0]),
            Self::Uid(Item::Node(uid)) => (graph.node(uid).map_err(invalid)?, None),
            Self::Uid(Item::Use(uid)) => {
                let used = graph.ref_id(uid).and_then(|id| graph.reference(id)).map_err(invalid)?;
                (used.child, Some(used.id))
            }
        };
        let usages = graph.usages(node, None).map_err(invalid)?;
        usages
            .filter(|it| reference.is_none_or(|id| it.path.last() == Some(&id)))
            .map(|it| graph.placed(&it).map_err(invalid))
            .collect()
    }
}
