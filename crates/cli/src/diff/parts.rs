//! What became of parts, as text and as JSON.

use odecad::elementmap::PartState;
use odecad::{Change, PartChange};
use serde::Serialize;

use super::elements::Elements;
use crate::console::plain;
use crate::figures::{amount, triple};

/// Volumes are measured to a tenth of this share, so a smaller difference is none.
const LEAST_VOLUME_CHANGE: f64 = 1e-6;

#[derive(Serialize)]
struct State {
    path: String,
    name: Option<String>,
    color: Option<String>,
    volume: Option<f64>,
}

impl From<&PartState> for State {
    fn from(state: &PartState) -> Self {
        let color = state.color.map(|color| color.to_string());
        Self { path: state.path.clone(), name: state.name.clone(), color, volume: state.volume }
    }
}

#[derive(Serialize)]
struct Motion {
    shift: [f64; 3],
    degrees: f64,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Part {
    #[serde(skip)]
    kinds: Vec<Change>,
    changes: Vec<&'static str>,
    old: Option<State>,
    new: Option<State>,
    volume_change: Option<f64>,
    motion: Option<Motion>,
    recoloured: usize,
    layers: Vec<String>,
    /// If it was changed. They are numbered within the part.
    elements: Option<Elements>,
}

impl From<&PartChange> for Part {
    fn from(part: &PartChange) -> Self {
        let volume = |state: &Option<PartState>| state.as_ref().map_or(Some(0.0), |state| state.volume);
        Self {
            kinds: part.changes.clone(),
            changes: part.changes.iter().map(|change| change.name()).collect(),
            old: part.old.as_ref().map(State::from),
            new: part.new.as_ref().map(State::from),
            volume_change: volume(&part.new).zip(volume(&part.old)).map(|(new, old)| new - old),
            motion: part
                .motion
                .map(|motion| Motion { shift: motion.shift.0, degrees: motion.angle.to_degrees() }),
            recoloured: part.recoloured,
            layers: part.layers.clone(),
            elements: part.changes.contains(&Change::Changed).then(|| Elements::from(&part.elements)),
        }
    }
}

fn signed(value: f64) -> String {
    format!("{}{}", if value > 0.0 { "+" } else { "" }, amount(value))
}

impl Part {
    pub(super) fn kinds(&self) -> &[Change] {
        &self.kinds
    }

    /// Its new path, or its old one if it was removed.
    fn path(&self) -> String {
        self.new.as_ref().or(self.old.as_ref()).map(|state| plain(&state.path)).unwrap_or_default()
    }

    /// The line for one of its changes.
    pub(super) fn line(&self, change: Change) -> String {
        let mut subject = self.path();
        let detail = match (change, &self.old, &self.new) {
            (Change::Added | Change::Removed, ..) => self
                .volume_change
                .filter(|&volume| volume != 0.0)
                .map(|volume| format!("volume {}", signed(volume))),
            (Change::Changed, Some(old), Some(new)) => old.volume.zip(new.volume).and_then(volumes),
            (Change::Moved, ..) => self.motion.as_ref().map(motion),
            (Change::Renamed, Some(old), Some(new)) if old.path != new.path => {
                subject = format!("{} -> {subject}", plain(&old.path));
                None
            }
            (Change::Renamed, Some(old), Some(new)) => {
                Some(format!("its part {} -> {}", or_none(&old.name), or_none(&new.name)))
            }
            (Change::Recoloured, Some(old), Some(new)) if old.color != new.color => {
                Some(format!("{} -> {}", or_none(&old.color), or_none(&new.color)))
            }
            (Change::Recoloured, ..) if self.recoloured == 1 => Some("1 face".to_owned()),
            (Change::Recoloured, ..) => Some(format!("{} faces", self.recoloured)),
            (Change::Relabelled, ..) => Some(plain(self.layers.join(", "))),
            _ => None,
        };
        let detail = detail.map(|detail| format!(": {detail}")).unwrap_or_default();
        format!("{:<10} {subject}{detail}\n", change.name())
    }

    /// The lines for its faces, if it was changed, and a text that is the same for all placements that changed alike.
    pub(super) fn element_lines(&self) -> Option<ElementLines> {
        let (elements, old, new) = (self.elements.as_ref()?, self.old.as_ref()?, self.new.as_ref()?);
        let prefix = |state: &State| format!("{}/", plain(&state.path));
        let likeness = old
            .name
            .as_ref()
            .map(|name| format!("{name}{:?}{}", self.volume_change.map(amount), elements.lines("", "")));
        Some(ElementLines { text: elements.lines(&prefix(old), &prefix(new)), likeness })
    }
}

pub(super) struct ElementLines {
    pub(super) text: String,
    /// A part with no name has none.
    pub(super) likeness: Option<String>,
}

fn or_none(text: &Option<String>) -> String {
    text.as_ref().map_or("none".into(), plain)
}

fn volumes((old, new): (f64, f64)) -> Option<String> {
    if old == 0.0 && new == 0.0 {
        None
    } else if (new - old).abs() <= LEAST_VOLUME_CHANGE * old.abs() {
        Some(format!("volume {}, as before", amount(new)))
    } else {
        Some(format!("volume {} -> {} ({})", amount(old), amount(new), signed(new - old)))
    }
}

fn motion(motion: &Motion) -> String {
    let shift = triple(motion.shift);
    if motion.degrees == 0.0 {
        format!("by {shift}")
    } else if shift == triple([0.0; 3]) {
        format!("turned by {}°", amount(motion.degrees))
    } else {
        format!("by {shift}, and turned by {}°", amount(motion.degrees))
    }
}
