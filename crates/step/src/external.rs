//! Parts that are in other files: which file a product names.

use ahash::AHashMap;
use part21::Result;

use crate::container::has_step_extension;
use crate::file::{File, Instance};
use crate::schema::Kind;

/// Whether the file whose content is `bytes` might refer to others. It goes by keywords alone, so it also answers for
/// a file that cannot be parsed.
#[doc(hidden)]
pub fn may_refer_to_files(bytes: &[u8], limits: &fileio::Limits) -> bool {
    // The last three are the short names of the first three.
    const KEYWORDS: [&str; 6] =
        ["DOCUMENT_FILE", "ASSOCIATED_DOCUMENTS", "DOCUMENT_REFERENCE", "DCMFL", "PDWAD", "APDCRF"];
    let Ok(text) = crate::container::unpack(bytes, limits, &mut Vec::new()) else { return true };
    let letters = text.iter().filter(|byte| byte.is_ascii_graphic());
    let letters = String::from_iter(letters.map(|byte| char::from(byte.to_ascii_uppercase())));
    KEYWORDS.iter().any(|keyword| letters.contains(keyword))
}

/// For each product definition that refers to a file, the name of that.
pub(crate) fn file_names<'a>(file: &File<'a>) -> AHashMap<Instance<'a>, String> {
    let mut assigned: AHashMap<Instance, String> = AHashMap::new();
    for (name, documents) in
        file.all(Kind::ExternalName).iter().filter_map(|&instance| external_name(instance).ok())
    {
        assigned.extend(documents.into_iter().map(|document| (document, name.clone())));
    }
    let name_of = |document: Instance<'a>| {
        let mut attributes = document.attributes();
        let own = [attributes.text().ok()?, attributes.text().ok()?].map(String::from);
        let mut names =
            assigned.get(&document).cloned().into_iter().chain(own).filter(|name| !name.trim().is_empty());
        // A plain document may be a standard or a drawing, so only its name tells whether it is a part.
        names
            .clone()
            .find(|name| has_step_extension(name))
            .or_else(|| names.next().filter(|_| document.kind() == Kind::DocumentFile))
    };

    let mut names = AHashMap::new();
    // A document may stand for a version of a product, whose definition has the file.
    let mut by_formation: AHashMap<Instance, String> = AHashMap::new();
    for &definition in file.all(Kind::DefinitionWithDocuments) {
        let documents = definition.attributes().after(4).and_then(|mut list| list.instances());
        if let Some(name) = documents.into_iter().flatten().find_map(name_of) {
            by_formation.extend(
                definition
                    .attributes()
                    .after(2)
                    .and_then(|mut all| all.instance())
                    .map(|formation| (formation, name.clone())),
            );
            names.insert(definition, name);
        }
    }
    let mut by_document: AHashMap<Instance, String> = AHashMap::new();
    for equivalence in file.all(Kind::DocumentEquivalence) {
        let pair =
            equivalence.attributes().after(2).and_then(|mut all| Ok((all.instance()?, all.instance()?)));
        if let Ok((document, formation)) = pair
            && let Some(name) = by_formation.get(&formation)
        {
            by_document.insert(document, name.clone());
        }
    }
    for reference in file.all(Kind::DocumentReference) {
        let mut attributes = reference.attributes();
        let Ok(document) = attributes.instance() else { continue };
        if let Some(name) = by_document.get(&document).cloned().or_else(|| name_of(document)) {
            let owners = attributes.after(1).and_then(|mut list| list.instances());
            names.extend(owners.into_iter().flatten().map(|owner| (owner, name.clone())));
        }
    }
    names
}

fn external_name(assignment: Instance<'_>) -> Result<(String, Vec<Instance<'_>>)> {
    let mut attributes = assignment.attributes();
    let name = attributes.text()?;
    attributes.skip()?;
    let source = attributes.instance()?.attributes().text()?;
    // The source is the folder, or the file again, or a word about either.
    let is_folder = source.contains(['/', '\\']) && !has_step_extension(&source);
    let name = match (name.trim().is_empty(), is_folder) {
        (true, _) => source.into_owned(),
        (false, true) => format!("{}/{name}", source.trim_end_matches(['/', '\\'])),
        (false, false) => name.into_owned(),
    };
    Ok((name, attributes.instances()?))
}
