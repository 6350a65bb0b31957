//! One element as a model of its own.

use std::collections::HashSet;

use brepgraph::{Graph, Item, Kind, NodeId, Reference};
use fileio::Result;

use crate::element::Element;
use crate::model::Model;

impl Element<'_> {
    /// A model that holds only this element, where it stands, with the names, colours and other values in it.
    ///
    /// It keeps the colour that it is shown in, and an occurrence gives its part. The new model shares the geometry in
    /// memory, and has numbers and UIDs of its own.
    ///
    /// # Errors
    /// The model was read without its geometry.
    pub fn to_model(&self) -> Result<Model> {
        self.model.exact_shape()?;
        let Some(top) = self.part().unwrap_or_else(|| self.clone()).node() else {
            return Ok(self.model.clone());
        };
        let mut model = match self.model.document.model.as_graph() {
            None => Model::from(self.shape.clone()),
            Some(graph) => {
                let is_product =
                    |shape: &_| graph.node_of(shape).is_some_and(|node| node.kind() == Kind::Product);
                let mut copy = Graph::from_products(std::slice::from_ref(&self.shape), is_product);
                let root = copy.roots().map(|root| root.child).next().expect("it was made with one root");
                copy_values(graph, top, &mut copy, root)?;
                if let Some(color) = self.color() {
                    copy.set(copy.uid(root)?, &color)?;
                }
                Model::from(copy)
            }
        };
        model.metadata_mut().clone_from(self.model.metadata());
        Ok(model)
    }
}

/// Gives `root` and all below it the values of `top` and all below that. The two have the same structure.
fn copy_values(graph: &Graph, top: NodeId, copy: &mut Graph, root: NodeId) -> Result<()> {
    let mut counterparts = vec![(Item::from(graph.uid(top)?), Item::from(copy.uid(root)?))];
    let mut pending = vec![(top, root)];
    let mut seen = HashSet::new();
    while let Some((node, copied_node)) = pending.pop() {
        for (used, copied_use) in graph.children(node)?.zip(copy.children(copied_node)?) {
            counterparts.extend(items_of(graph, &used)?.into_iter().zip(items_of(copy, &copied_use)?));
            if seen.insert(used.child) {
                pending.push((used.child, copied_use.child));
            }
        }
    }
    for layer in graph.layer_names() {
        for &(item, copied_item) in &counterparts {
            if let Some(value) = graph.value(layer, item) {
                copy.set_value(layer, copied_item, Some(value.clone()))?;
            }
        }
    }
    Ok(())
}

/// All that can hold a value at one use: the reference, the child, and the coedge or the occurrence if it is one.
fn items_of(graph: &Graph, used: &Reference) -> Result<Vec<Item>> {
    let mut items = vec![Item::from(graph.ref_uid(used.id)?), Item::from(graph.uid(used.child)?)];
    if let Some(node) = used.node {
        items.push(graph.uid(node)?.into());
    }
    Ok(items)
}
