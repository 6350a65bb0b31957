//! Documents that FreeCAD saved, documents that the tests write, and damaged ones.

mod damage;
mod saved;
mod support;
mod written;
