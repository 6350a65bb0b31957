//! What a link leads to.
//!
//! A link names an object, and perhaps a path below that, such as `Body.Pad.Face3`. Each step of the path ends with a
//! dot, and is an object's name, its label after `$`, or an index. The name of an element may follow the last. The
//! placements of all the objects on the way apply, apart from that of the first.

use fileio::{Result, quote};
use gp::{Transform, Vector, Vector3};

use crate::content::Use;
use crate::library::{Library, ObjectId};
use crate::notes::Notes;
use crate::property::{Link, Placement};
use crate::role::{self, Role};
use crate::scaling;

/// How many links in a row one step of a path may pass through. Real documents have one or two, and a circle has no end.
const MAX_LINKS_IN_A_STEP: usize = 32;

/// The use that the object `owner` makes of what its `link` leads to, or why there is none.
pub(crate) fn follow(
    library: &mut Library,
    owner: ObjectId,
    link: &Link,
    notes: &mut Notes,
) -> Result<Result<Use, String>> {
    let first = match library.follow(owner.document, link, notes)? {
        Ok(first) => first,
        Err(cause) => return Ok(Err(cause)),
    };
    let keeps_placement = library.object(owner).properties().flag("LinkTransform") == Some(true);
    let mut used = Use { keeps_placement, ..Use::in_place(first) };
    let Some(path) = link.paths.first() else { return Ok(Ok(used)) };
    let lost = || Ok(Err(format!("{} leads nowhere", quote(path))));

    let objects = &path[..path.rfind('.').map_or(0, |dot| dot + 1)];
    for step in objects.split_terminator('.') {
        match step_into(library, used, step, notes)? {
            Some(inner) => used = inner,
            None => return lost(),
        }
    }
    let names = link.paths.iter().filter_map(|path| path.strip_prefix(objects));
    for name in names.filter(|name| !name.is_empty()) {
        match name.parse() {
            Ok(element) => used.elements.push(element),
            Err(_) => return lost(),
        }
    }
    Ok(Ok(used))
}

/// Where each element of an array stands, as far as its lists say. One whose numbers make no transform has none.
pub(crate) fn rows(library: &Library, array: ObjectId) -> Result<Vec<Option<Transform>>> {
    let properties = library.object(array).properties();
    let mut placements: Vec<Placement> =
        library.list(array.document, properties.list_file("PlacementList"))?;
    let scales: Vec<Vector3> = library.list(array.document, properties.list_file("ScaleList"))?;
    placements.truncate(properties.element_count() as usize);
    let row = |(index, placement): (usize, Placement)| {
        let scale = scaling::along_axes(scales.get(index).copied().unwrap_or(Vector([1.0; 3])));
        Some(placement.transform()? * scale?)
    };
    Ok(placements.into_iter().enumerate().map(row).collect())
}

/// The use of what `step` names inside the target of `outer`. A link holds what its target does.
fn step_into(library: &mut Library, mut outer: Use, step: &str, notes: &mut Notes) -> Result<Option<Use>> {
    for _ in 0..MAX_LINKS_IN_A_STEP {
        let holder = library.object(outer.target);
        let properties = holder.properties();
        let is_placed = outer.keeps_placement && holder.role != Role::Folder;
        let placement = if is_placed { properties.placement() } else { Placement::IDENTITY };
        let (Some(placement), Some(scale)) = (placement.transform(), scaling::along_axes(properties.scale()))
        else {
            break;
        };
        let is_scaled = matches!(holder.role, Role::Link | Role::LinkGroup);
        let mut transform = outer.transform * if is_scaled { placement * scale } else { placement };
        if let Some(target) = held(library, outer.target, step)? {
            return Ok(Some(Use { transform, ..Use::in_place(target) }));
        }

        let link = role::target_property(&holder.record).and_then(|name| properties.links(name).first());
        let Some(link) = link.filter(|link| holder.role == Role::Link && link.paths.is_empty()).cloned()
        else {
            break;
        };
        let row = step.parse::<usize>().ok().filter(|_| properties.element_count() > 0.0);
        if let Some(index) = row {
            let Some(row) = rows(library, outer.target)?.get(index).copied().flatten() else { break };
            transform = transform * row;
        }
        let keeps_placement = properties.flag("LinkTransform") == Some(true);
        let Ok(target) = library.follow(outer.target.document, &link, notes)? else { break };
        outer = Use { transform, keeps_placement, ..Use::in_place(target) };
        if row.is_some() {
            return Ok(Some(outer));
        }
    }
    Ok(None)
}

/// The object that `step` names among those that `holder` lists.
fn held(library: &Library, holder: ObjectId, step: &str) -> Result<Option<ObjectId>> {
    let (document, object) = (library.document(holder.document), library.object(holder));
    let mut held = document.linked(object, "ElementList");
    held.extend(document.linked(object, "Group"));
    // Many links into one large group take quadratic time, so each look counts against the limits.
    library.budget.spend(held.len() as u64)?;
    let index = match (step.parse::<usize>(), step.strip_prefix('$')) {
        (Ok(position), _) => held.get(position).copied(),
        (_, Some(label)) => held.into_iter().find(|&index| document.objects[index].label == label),
        _ => {
            // A feature's inputs count as inside it too.
            let is_inside = |index: &usize| object.role == Role::Feature || held.contains(index);
            document.objects.get_index_of(step).filter(is_inside)
        }
    };
    Ok(index.map(|index| holder.sibling(index)))
}
