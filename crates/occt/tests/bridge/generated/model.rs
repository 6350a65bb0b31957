//! Building a feature tree with OCCT, naming each step, and tagging the faces.

use std::collections::BTreeMap;

use brepgraph::{Graph, Kind, NodeId};
use elementmap::ElementMap;
use gp::Transform;

use super::forms::{Bench, Sized};
use super::tags::{self, Maker, Tag, TaggedFaces};
use super::tree::{Action, Feature, Form, Pattern, Place, Solid, Tree};
use super::{Outcome, probe};

/// A block with one loft on it has fewer faces than this.
const MOST_FACES_FOR_A_SPLINE_SHELL: usize = 12;

/// The truth rests on geometry, so it needs vertices that are no wider and no closer than this.
const WIDEST_TOLERANCE: f64 = 1e-2;
const LEAST_GAP: f64 = 1e-3;

/// A blend or a shell that widens a vertex beyond this has run into other faces. OCCT then leaves faces that overlap,
/// and `tags` cannot tell what they came from.
const WIDEST_BLEND_TOLERANCE: f64 = 1e-3;

/// One instance of a feature.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Body {
    /// None for a blend or a shell, whose size is then the first number.
    pub(super) form: Option<Form>,
    pub(super) size: [f64; 3],
    pub(super) place: Place,
}

#[derive(Clone)]
pub(super) struct Model {
    pub(super) graph: Graph,
    pub(super) map: ElementMap,
    pub(super) world: Transform,
    pub(super) part: Option<NodeId>,
    pub(super) faces: TaggedFaces,
    pub(super) bodies: BTreeMap<String, Body>,
    /// The ids of the bodies, the oldest first.
    pub(super) order: Vec<String>,
}

impl Model {
    pub(super) fn empty(tree: &Tree) -> Self {
        Self {
            graph: Graph::new(),
            map: ElementMap::new(),
            world: tree.world(),
            part: None,
            faces: TaggedFaces::new(),
            bodies: BTreeMap::new(),
            order: Vec::new(),
        }
    }

    pub(super) fn of(tree: &Tree) -> Outcome<Self> {
        let mut model = Self::empty(tree);
        tree.features.iter().try_for_each(|feature| model.add(feature))?;
        model.check()?;
        Ok(model)
    }

    pub(super) fn part(&self) -> Outcome<NodeId> {
        Ok(self.part.ok_or("there is no base")?)
    }

    /// OCCT can report success for a shape that is not valid or that it has patched up, and nothing can be true of that.
    pub(super) fn check(&self) -> Outcome<()> {
        let part = tags::placed(&self.graph, self.part()?)?;
        if self.faces.is_empty() || !brepalgo::check(&part).is_empty() {
            return Err("the part is empty or not valid".into());
        }
        if probe::widest_tolerance(&part) > WIDEST_TOLERANCE || probe::least_gap(&part) < LEAST_GAP {
            return Err("the part has vertices that cannot be told apart by their places".into());
        }
        Ok(())
    }

    /// Whether a ruled loft with several segments bears on the faces with this tag.
    pub(super) fn comes_from_segments(&self, tag: &Tag) -> bool {
        let mut forms = tag.bodies.iter().map(|body| self.bodies[body].form);
        forms.any(|form| matches!(form, Some(Form::Loft { is_ruled: true, has_middle: true, .. })))
    }

    pub(super) fn is_blend_of_segments(&self, tag: &Tag) -> bool {
        tag.bodies.iter().any(|body| self.bodies[body].form.is_none()) && self.comes_from_segments(tag)
    }

    /// The tags of the two faces of each edge that has two.
    pub(super) fn edges(&self) -> Outcome<Vec<(NodeId, [&tags::Tags; 2])>> {
        let mut edges = Vec::new();
        for edge in self.graph.descendants(self.part()?, Kind::Edge)? {
            if let [left, right] = self.graph.ancestors(edge, Kind::Face)?[..] {
                edges.push((edge, [&self.faces[&left].tags, &self.faces[&right].tags]));
            }
        }
        Ok(edges)
    }

    pub(super) fn add(&mut self, Feature { id, action }: &Feature) -> Outcome<()> {
        match action {
            Action::Solid(solid) => self.add_solid(id, solid),
            Action::Blend { is_round, between: between @ [one, other], size } => {
                let mut edges = self.edges()?;
                edges.retain(|(_, [left, right])| {
                    (left.contains(one) && right.contains(other))
                        || (left.contains(other) && right.contains(one))
                });
                let edges = Vec::from_iter(edges.into_iter().map(|(edge, _)| edge));
                if edges.is_empty() {
                    return Ok(());
                }
                let (blend, part) = (if *is_round { occt::fillet } else { occt::chamfer }, self.part()?);
                let result = blend(&mut self.graph, part, &edges, *size)?;
                self.note(id, Body { form: None, size: [*size; 3], place: Place::default() });
                self.finish(id, result, &Maker::Blend { id, between })
            }
            Action::Shell { opening, thickness } => {
                let faces = self.faces.iter().filter(|(_, face)| face.tags.contains(opening));
                let (openings, part) = (Vec::from_iter(faces.map(|(&node, _)| node)), self.part()?);
                if openings.is_empty() {
                    return Ok(());
                }
                if self.faces.len() > MOST_FACES_FOR_A_SPLINE_SHELL
                    && self.faces.values().any(|face| probe::has_splines(&face.shape))
                {
                    return Err("OCCT can take minutes over this shell".into());
                }
                let result = occt::hollow(&mut self.graph, part, &openings, *thickness)?;
                self.note(id, Body { form: None, size: [*thickness; 3], place: Place::default() });
                self.finish(id, result, &Maker::Shell { id, openings: &openings })
            }
            Action::Refine => {
                let part = self.part()?;
                let result = occt::unify(&mut self.graph, part)?;
                self.finish(id, result, &Maker::Boolean)
            }
        }
    }

    fn add_solid(&mut self, id: &str, solid: &Solid) -> Outcome<()> {
        let sized = Sized { form: solid.form, size: solid.size };
        let transform = self.world * solid.place.transform();
        let seed = sized.make(&mut Bench { graph: &mut self.graph, map: &mut self.map, id, transform })?;
        let mut tools = Vec::new();
        for (number, place) in solid.places().into_iter().enumerate() {
            let own_transform = self.world * place.transform();
            let (body, tool) = if solid.pattern == Pattern::Single {
                (id.to_owned(), seed)
            } else {
                let (body, copy) = (
                    format!("{id}#{number}"),
                    self.graph.make_copy(seed, &(own_transform * transform.inverse()))?,
                );
                self.map.update(&self.graph, &*body, copy)?;
                (body, copy)
            };
            self.tag_tool(&body, tool, sized, &own_transform.inverse())?;
            self.note(&body, Body { form: Some(solid.form), size: solid.size, place });
            tools.push(tool);
        }
        if solid.pattern != Pattern::Single {
            self.graph.remove(seed)?;
        }
        let Some(part) = self.part else {
            self.part = Some(seed);
            return Ok(());
        };
        let result = if solid.is_cut { occt::cut } else { occt::fuse }(&mut self.graph, &[part], &tools)?;
        self.finish(id, result, &Maker::Boolean)
    }

    fn tag_tool(&mut self, body: &str, tool: NodeId, sized: Sized, to_local: &Transform) -> Outcome<()> {
        for node in self.graph.descendants(tool, Kind::Face)? {
            let mut face = tags::untagged(&self.graph, node)?;
            let point = face.points[face.points.len() / 2];
            let normal = probe::normal(&face.shape, point).ok_or("a face has no normal")?;
            face.tags.insert(Tag::new(
                body,
                &sized.face_at(to_local.apply(point), to_local.apply_to_vector(normal)),
            ));
            self.faces.insert(node, face);
        }
        Ok(())
    }

    fn note(&mut self, id: &str, body: Body) {
        self.bodies.insert(id.into(), body);
        self.order.push(id.into());
    }

    fn finish(&mut self, id: &str, result: NodeId, maker: &Maker) -> Outcome<()> {
        let tolerance = probe::widest_tolerance(&tags::placed(&self.graph, result)?);
        if !matches!(maker, Maker::Boolean) && tolerance > WIDEST_BLEND_TOLERANCE {
            return Err("OCCT has patched up a blend or a shell".into());
        }
        self.map.update(&self.graph, id, result)?;
        self.part = Some(result);
        self.faces = tags::after(&self.graph, result, &self.faces, maker)?;
        Ok(())
    }
}
