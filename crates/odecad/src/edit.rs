//! Putting names, colours and other values on elements.

use brepgraph::{Attribute, Color, Hidden, Name, Value};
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

    /// The names of the layers that hold any value, in order.
    pub fn layers(&self) -> Vec<&str> {
        self.document.model.as_graph().into_iter().flat_map(brepgraph::Graph::layer_names).collect()
    }
}
