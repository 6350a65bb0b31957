//! Pictures.

use std::path::{Path, PathBuf};

use brepgraph::Color;
use brepmesh::MeshOptions;
use elementmap::{Diff, Status};
use fileio::{Monitor, Result};
use scene::{Figure, Panel, Picture, Scene};

use crate::key::Key;
use crate::model::Model;

const ORANGE: Color = Color([1.0, 0.42, 0.05, 1.0]);
const RED: Color = Color([0.9, 0.16, 0.14, 1.0]);
const GREEN: Color = Color([0.16, 0.72, 0.26, 1.0]);
const YELLOW: Color = Color([1.0, 0.9, 0.3, 1.0]);
const VIOLET: Color = Color([0.62, 0.36, 0.86, 1.0]);

/// How to draw a model.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RenderOptions {
    /// The size and the direction of view.
    pub picture: Picture,
    /// How finely to mesh. By default, a stored mesh is used if it is fine enough not to show its facets.
    pub meshing: MeshOptions,
    /// What to show in orange, even behind other faces. A picture of a difference ignores it.
    /// [`Model::keys_for`] gives the keys for a name.
    pub highlight: Vec<Key>,
    /// Whether a picture of a difference is cut down to what it shows, so that the size is only a limit. By default it
    /// is not.
    pub trim: bool,
    /// Progress and cancellation.
    pub monitor: Monitor,
}

/// A picture.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rendering {
    /// The bytes of a PNG file.
    pub png: Vec<u8>,
    /// How many triangles were drawn.
    pub triangles: u64,
    /// What is missing from the picture, and why.
    pub warnings: Vec<String>,
}

impl Model {
    /// Draws the model from the front, the right and above. It needs no GPU or display.
    pub fn render(&self) -> Result<Rendering> {
        self.render_with(&RenderOptions::default())
    }

    /// The same, with options.
    pub fn render_with(&self, options: &RenderOptions) -> Result<Rendering> {
        let (scene, mut warnings) = self.scene(&options.meshing, &options.monitor)?;
        if scene.triangle_count() == 0 && !scene.has_free_edges() {
            warnings.push("it has no faces or edges, so the picture is empty".into());
        }
        let mut panel = Panel::new(&scene);
        for key in &options.highlight {
            for element in self.placements(key)? {
                panel.highlight(element.shape(), ORANGE);
            }
        }
        Ok(Rendering { png: options.picture.png(&[panel])?, triangles: scene.triangle_count(), warnings })
    }

    /// Draws this model beside `new`, or above it if that shows them larger, at one scale. Red is removed, green added,
    /// yellow modified and violet ambiguous. The captions name the files, and a legend counts the elements.
    ///
    /// `diff` must be `self.diff(new)`. Each warning starts with the name of its model's file.
    pub fn render_diff(&self, new: &Self, diff: &Diff, options: &RenderOptions) -> Result<Rendering> {
        self.check_diff(new, diff)?;
        let mut warnings = Vec::new();
        let mut scene_of = |model: &Self| {
            let (scene, own_warnings) = model.scene(&options.meshing, &options.monitor)?;
            let prefix = model.source_name().map(|name| format!("{}: ", name.display())).unwrap_or_default();
            warnings.extend(own_warnings.iter().map(|warning| format!("{prefix}{warning}")));
            Ok::<_, fileio::Error>(scene)
        };
        let (old_scene, new_scene) = (scene_of(self)?, scene_of(new)?);
        let (mut before, mut after) = (Panel::plain(&old_scene), Panel::plain(&new_scene));
        for pair in diff.matches.iter().filter(|pair| pair.status == Status::Modified) {
            before.tint(self.element(pair.old)?.shape(), YELLOW);
            after.tint(new.element(pair.new)?.shape(), YELLOW);
        }
        for group in &diff.ambiguous {
            for number in &group.old {
                before.tint(self.element(number)?.shape(), VIOLET);
            }
            for number in &group.new {
                after.tint(new.element(number)?.shape(), VIOLET);
            }
        }
        for number in &diff.removed {
            before.highlight(self.element(number)?.shape(), RED);
        }
        for number in &diff.added {
            after.highlight(new.element(number)?.shape(), GREEN);
        }
        let triangles = old_scene.triangle_count() + new_scene.triangle_count();
        let mut figure = Figure::default();
        figure.set_trimmed(options.trim);
        figure.add_panel(before, caption("Old", self.source_name(), new.source_name()));
        figure.add_panel(after, caption("New", new.source_name(), self.source_name()));
        add_legend(&mut figure, diff);
        Ok(Rendering { png: options.picture.figure_png(&figure)?, triangles, warnings })
    }

    fn scene(&self, options: &MeshOptions, monitor: &Monitor) -> Result<(Scene, Vec<String>)> {
        self.exact_shape()?;
        self.document.model.to_scene(Some(options), monitor).map_err(|error| self.blame(error))
    }
}

/// The role of a model and the name of its file, with as many folders as it takes to tell that from `other`.
fn caption(role: &str, path: Option<&Path>, other: Option<&Path>) -> String {
    let Some(path) = path else { return role.into() };
    let names = Vec::from_iter(path.iter());
    let other_names = other.filter(|&other| other != path).into_iter().flat_map(|other| other.iter().rev());
    let shared = names.iter().rev().zip(other_names).take_while(|(own, other)| *own == other).count();
    let shown = PathBuf::from_iter(&names[names.len().saturating_sub(shared + 1)..]);
    format!("{role}: {}", shown.display())
}

/// The counts are those of the last line of `ode diff`.
fn add_legend(figure: &mut Figure, diff: &Diff) {
    let modified = diff.matches.iter().filter(|pair| pair.status == Status::Modified).count();
    let ambiguous: usize = diff.ambiguous.iter().map(|group| group.old.len()).sum();
    figure.explain(Panel::PLAIN_COLOR, format!("{} unchanged", diff.matches.len() - modified));
    figure.explain(YELLOW, format!("{modified} modified"));
    figure.explain(RED, format!("{} removed", diff.removed.len()));
    figure.explain(GREEN, format!("{} added", diff.added.len()));
    figure.explain(VIOLET, format!("{ambiguous} ambiguous"));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_caption_has_the_folders_that_tell_the_files_apart() {
        let of = |own, other| caption("Old", Some(Path::new(own)), Some(Path::new(other))).replace('\\', "/");
        assert_eq!(of("work/a.step", "work/b.step"), "Old: a.step");
        assert_eq!(of("work/v1/cad/a.step", "work/v2/cad/a.step"), "Old: v1/cad/a.step");
        assert_eq!(of("a.step", "v2/a.step"), "Old: a.step");
        assert_eq!(of("work/a.step", "work/a.step"), "Old: a.step");
        assert_eq!(caption("New", None, None), "New");
    }
}
