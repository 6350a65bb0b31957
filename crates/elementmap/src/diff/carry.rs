//! Giving a new revision the identity of the old one.

use std::collections::{BTreeMap, HashMap};

use brepgraph::{Counterpart, Graph, Uid};
use topods::{Shape, ShapeKind};
use toptools::{Element, ShapeDataMap, ShapeMap};

use super::side::{Item, Model};
use super::{Diff, Status};
use crate::Result;

/// Two shapes, each placed as in its model, and whether they differ.
type Pair = ([Shape; 2], bool);

/// The borders of `holders`, paired where the same holders meet in them. Of several such, those that coincide go
/// first, and then each goes with the nearest if that is mutual and clear.
fn borders(models: &[Model; 2], holders: &[Pair], kind: ShapeKind) -> Vec<Pair> {
    let mut groups = BTreeMap::<Vec<usize>, [Vec<Item>; 2]>::new();
    for (side, model) in models.iter().enumerate() {
        let mut users = ShapeDataMap::<Vec<usize>>::new();
        for (at, (shapes, _)) in holders.iter().enumerate() {
            ShapeMap::from_iter(shapes[side].explore(kind))
                .iter()
                .for_each(|border| users.or_default(border.clone()).push(at));
        }
        for (border, key) in users.iter() {
            groups.entry(key.clone()).or_default()[side].extend(Item::new(
                model.graph,
                Element { kind, index: 0 },
                border,
            ));
        }
    }
    let nearest = |item: &Item, others: &[Item]| {
        let distance = |other: &Item| {
            let (a, b) = (&item.descriptor, &other.descriptor);
            if a.geometry == b.geometry {
                a.centre.distance(b.centre) + (a.size - b.size).abs()
            } else {
                f64::INFINITY
            }
        };
        let mut all = Vec::from_iter(others.iter().map(distance).enumerate());
        all.sort_by(|a, b| a.1.total_cmp(&b.1));
        all.first()
            .filter(|best| best.1.is_finite() && all.get(1).is_none_or(|next| next.1 > 2.0 * best.1))
            .map(|it| it.0)
    };
    let mut pairs = Vec::new();
    for [old, new] in groups.into_values().filter(|[old, new]| old.len() * new.len() <= 1 << 22) {
        for (at, item) in old.iter().enumerate() {
            let other =
                nearest(item, &new).map(|it| &new[it]).filter(|other| nearest(other, &old) == Some(at));
            // Where their number has changed, being the nearest proves nothing.
            let other = other.filter(|other| old.len() == new.len() || item.coincides(other));
            pairs.extend(
                other.map(|other| ([item.shape.clone(), other.shape.clone()], !item.coincides(other))),
            );
        }
    }
    pairs
}

impl Diff {
    /// Makes `new` the next revision of `old`, with the UIDs, names, colours and other layers of what was matched.
    ///
    /// They must be the graphs that were compared. Edges and vertices follow from their faces, and the rest as
    /// [`Graph::revise`] says, whose result this returns. Of the pieces of a split, the first gets the UID.
    ///
    /// An element map of `new` still has its former UIDs afterwards, and would find wrong elements. Pass the result to
    /// [`ElementMap::renumber`](crate::ElementMap::renumber).
    pub fn carry_over(&self, old: &Graph, new: &mut Graph) -> Result<HashMap<Uid, Uid>> {
        let models = [Model::new(old), Model::new(new)];
        let matched = |kind| {
            let all = self.matches.iter().filter(move |it| it.old.kind == kind);
            all.filter_map(|it| {
                let shapes =
                    [models[0].elements.get(it.old)?.clone(), models[1].elements.get(it.new)?.clone()];
                Some((shapes, it.status == Status::Modified))
            })
        };
        let faces = Vec::from_iter(matched(ShapeKind::Face));
        let edges = Vec::from_iter(matched(ShapeKind::Edge).chain(borders(&models, &faces, ShapeKind::Edge)));
        let vertices = matched(ShapeKind::Vertex).chain(borders(&models, &edges, ShapeKind::Vertex));
        let counterparts =
            faces.iter().chain(&edges).cloned().chain(vertices).filter_map(|([a, b], modified)| {
                Some(Counterpart { old: old.node_of(&a)?, new: new.node_of(&b)?, modified })
            });
        let counterparts = Vec::from_iter(counterparts);
        Ok(new.revise(old, &counterparts)?)
    }
}
