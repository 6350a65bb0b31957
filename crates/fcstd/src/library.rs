//! The top document, and those that links lead to. Each is read once, when it is first needed.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ahash::AHashMap;
use fileio::{Absence, Error, Result, quote};

use crate::ReadOptions;
use crate::container::Budget;
use crate::document::{Document, Object};
use crate::lists::{self, Item};
use crate::notes::{Notes, unless_fatal};
use crate::property::Link;
use crate::tree::Tree;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ObjectId {
    pub(crate) document: usize,
    pub(crate) index: usize,
}

impl ObjectId {
    /// The object with `index` in the same document.
    pub(crate) fn sibling(self, index: usize) -> Self {
        Self { index, ..self }
    }
}

struct Shelved {
    document: Document,
    tree: Tree,
    /// Where it is, unless it came from memory.
    path: Option<PathBuf>,
}

/// The index of a document, or why it was not read.
type Opened = Result<usize, String>;

pub(crate) struct Library<'a> {
    pub(crate) options: &'a ReadOptions,
    pub(crate) budget: Arc<Budget>,
    shelves: Vec<Shelved>,
    by_path: AHashMap<PathBuf, Opened>,
    /// By the document that links, and the name that it has for the other.
    by_name: AHashMap<(usize, String), Opened>,
}

pub(crate) const TOP: usize = 0;

impl<'a> Library<'a> {
    pub(crate) fn open(
        bytes: &[u8],
        path: Option<&Path>,
        options: &'a ReadOptions,
        notes: &mut Notes,
    ) -> Result<Self> {
        let mut library = Self {
            options,
            budget: Arc::new(Budget::new(options.limits)),
            shelves: Vec::new(),
            by_path: AHashMap::new(),
            by_name: AHashMap::new(),
        };
        let path = path.and_then(fileio::in_canonical_folder);
        library.by_path.extend(path.clone().map(|path| (path, Ok(TOP))));
        library.shelve(bytes, path, notes)?;
        Ok(library)
    }

    fn shelve(&mut self, bytes: &[u8], path: Option<PathBuf>, notes: &mut Notes) -> Result<usize> {
        self.options.monitor.check()?;
        let document = Document::read(bytes, &self.budget, &self.options.limits)?;
        let tree = Tree::of(&document);
        for &index in &tree.circular {
            notes.add("groups hold each other, so these are put at the top", &document.objects[index].label);
        }
        for object in document.objects.values() {
            if object
                .properties()
                .shape_file()
                .is_some_and(|file| !file.is_empty() && !document.container.has(file))
            {
                notes.add("the zip file lacks the shapes of these objects", &object.label);
            }
        }
        if !document.has_views && !document.objects.is_empty() {
            const RESULT: &str = "no colours, and objects that others are made of are left out";
            match path.as_deref().and_then(Path::file_name).filter(|_| !self.shelves.is_empty()) {
                None => notes.say(format!("it was saved with no GUI data, so it has {RESULT}")),
                Some(name) => notes.add(
                    format!("these linked documents were saved with no GUI data, so they have {RESULT}"),
                    &name.to_string_lossy(),
                ),
            }
        }
        self.shelves.push(Shelved { document, tree, path });
        Ok(self.shelves.len() - 1)
    }

    pub(crate) fn top(&self) -> &Document {
        self.document(TOP)
    }

    pub(crate) fn document(&self, index: usize) -> &Document {
        &self.shelves[index].document
    }

    pub(crate) fn tree(&self, document: usize) -> &Tree {
        &self.shelves[document].tree
    }

    pub(crate) fn object(&self, id: ObjectId) -> &Object {
        &self.document(id.document).objects[id.index]
    }

    /// The list that `document` has in `file`.
    pub(crate) fn list<T: Item>(&self, document: usize, file: Option<&str>) -> Result<Vec<T>> {
        lists::read(&self.document(document).container, file).map_err(|error| self.blame(document, error))
    }

    /// Names the file in an error that arose in a linked document.
    pub(crate) fn blame(&self, document: usize, error: Error) -> Error {
        match &self.shelves[document].path {
            Some(path) if document != TOP => error.in_file(path),
            _ => error,
        }
    }

    /// The object that a `link` in the document `from` leads to, or why there is none.
    pub(crate) fn follow(
        &mut self,
        from: usize,
        link: &Link,
        notes: &mut Notes,
    ) -> Result<Result<ObjectId, String>> {
        let opened = if link.file.is_empty() { Ok(from) } else { self.open_other(from, &link.file, notes)? };
        let found =
            opened.and_then(|document| match self.document(document).objects.get_index_of(&link.object) {
                Some(index) => Ok(ObjectId { document, index }),
                None if link.file.is_empty() => Err("their objects are not in the document".to_owned()),
                None => Err(format!("their objects are not in {}", quote(&link.file))),
            });
        Ok(found)
    }

    fn open_other(&mut self, from: usize, name: &str, notes: &mut Notes) -> Result<Opened> {
        let key = (from, name.to_owned());
        if let Some(known) = self.by_name.get(&key) {
            return Ok(known.clone());
        }
        let opened = match self.locate(from, name) {
            Ok(path) => {
                if !path.ends_with(name.replace('\\', "/").rsplit("./").next().unwrap_or_default()) {
                    notes.add("these are not where links say, so files of their names beside the document were read", name);
                }
                self.open_path(path, notes)?
            }
            Err(absence) => Err(absence.to_string()),
        };
        let opened = opened.map_err(|cause| format!("{} was not read: {cause}", quote(name)));
        self.by_name.insert(key, opened.clone());
        Ok(opened)
    }

    fn locate(&self, from: usize, name: &str) -> Result<PathBuf, Absence> {
        let folder_of = |document: usize| self.shelves[document].path.as_deref().and_then(Path::parent);
        let boundary = folder_of(TOP).filter(|_| !self.options.allow_outside);
        fileio::find_beside(name, folder_of(from), boundary)
    }

    fn open_path(&mut self, path: PathBuf, notes: &mut Notes) -> Result<Opened> {
        if let Some(known) = self.by_path.get(&path) {
            return Ok(known.clone());
        }
        let shelved = fileio::read_file(&path, &self.options.limits)
            .and_then(|bytes| self.shelve(&bytes, Some(path.clone()), notes));
        let opened = match shelved {
            Ok(index) => Ok(index),
            Err(error) => Err(unless_fatal(error.in_file(&path))?.without_file()),
        };
        self.by_path.insert(path, opened.clone());
        Ok(opened)
    }
}
