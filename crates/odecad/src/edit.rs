//! Putting names, colours and other values on elements.

use brepgraph::{Attribute, Color, Hidden, Item, Kind, Name, Reference, Value};
use fileio::Result;

use crate::key::ToKey;
use crate::model::Model;

impl Model {
    /// Names an element, in all its placements. An empty name removes the name.
    ///
    /// # Errors
    /// As for [`element`](Self::element).
    pub fn set_name(&mut self, key: impl ToKey, name: &str) -> Result<()> {
        let value = if name.is_empty() { None } else { Some(Name(name.into()).to_value()) };
        self.set_value(key, Name::LAYER, value)
    }

    /// Colours an element, in all its placements, or removes its colour.
    pub fn set_color(&mut self, key: impl ToKey, color: Option<Color>) -> Result<()> {
        self.set_value(key, Color::LAYER, color.map(|color| color.to_value()))
    }

    /// Gives an element a value of a typed layer, such as [`brepgraph::Material`].
    pub fn set<A: Attribute>(&mut self, key: impl ToKey, attribute: &A) -> Result<()> {
        self.set_value(key, A::LAYER, Some(attribute.to_value()))
    }

    /// Sets or removes the value of an element in the layer called `layer`. Start the name of a layer of your own with
    /// a name of your own and a dot, as in `acme.roughness`.
    pub fn set_value(&mut self, key: impl ToKey, layer: &str, value: Option<Value>) -> Result<()> {
        let item = self.item(key)?;
        if layer == Hidden::LAYER {
            self.derived.facets.take();
        }
        let outcome = self.adopt_graph().set_value(layer, item, value);
        outcome.map_err(|error| self.blame(error))
    }

    /// Makes everything visible that is [`Hidden`], so that pictures and meshes have it.
    pub fn show_all(&mut self) -> Result<()> {
        let Some(graph) = self.document.model.as_graph() else { return Ok(()) };
        let hidden = Vec::from_iter(graph.values(Hidden::LAYER).map(|(item, _)| item));
        for item in hidden {
            self.set_value(item, Hidden::LAYER, None)?;
        }
        Ok(())
    }

    /// Takes the parts and solids that are [`Hidden`] out of the model, so that they are no longer measured or saved. A
    /// hidden face of a solid stays. It tells whether there was any.
    pub fn drop_hidden(&mut self) -> Result<bool> {
        let Some(graph) = self.document.model.as_graph() else { return Ok(false) };
        let mut uses = Vec::new();
        for (item, _) in graph.values(Hidden::LAYER) {
            match item {
                Item::Use(uid) => uses.push(graph.reference(graph.ref_id(uid)?)?),
                Item::Node(uid) if uid.kind() == Kind::Occurrence => {
                    uses.push(graph.reference_of(graph.node(uid)?)?)
                }
                Item::Node(uid) => {
                    let node = graph.node(uid)?;
                    uses.extend(graph.parents(node)?.chain(graph.roots().filter(|root| root.child == node)));
                }
            }
        }
        let is_loose = |used: &&Reference| {
            used.parent.is_none_or(|parent| matches!(parent.kind(), Kind::Product | Kind::Compound))
        };
        let ids = Vec::from_iter(uses.iter().filter(is_loose).map(|used| used.id));
        if ids.is_empty() {
            return Ok(false);
        }
        self.graph_mut().batch(|graph| {
            // A use is gone already if all that held it was hidden too.
            ids.iter()
                .try_for_each(|&id| if graph.reference(id).is_ok() { graph.remove_use(id) } else { Ok(()) })
        })?;
        Ok(true)
    }

    /// The names of the layers that hold any value, in order.
    pub fn layers(&self) -> Vec<&str> {
        self.document.model.as_graph().into_iter().flat_map(brepgraph::Graph::layer_names).collect()
    }
}
