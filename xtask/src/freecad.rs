//! The documents in fixtures/freecad, which FreeCAD itself writes.

use std::path::Path;
use std::process::Command;

use anyhow::Result;

use crate::process::output;
use crate::root;

/// FreeCAD's start page needs a web browser, so another workbench is loaded in its place.
const SETTINGS: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<FCParameters><FCParamGroup Name="Root"><FCParamGroup Name="BaseApp"><FCParamGroup Name="Preferences">
<FCParamGroup Name="General"><FCText Name="AutoloadModule">PartWorkbench</FCText></FCParamGroup>
</FCParamGroup></FCParamGroup></FCParamGroup></FCParameters>
"#;

/// `program` is FreeCAD with its GUI. It runs off screen, with a home of its own.
pub(crate) fn write_fixtures(program: &Path) -> Result<()> {
    let (home, folder) = (tempfile::tempdir()?, root().join("fixtures/freecad"));
    std::fs::write(home.path().join("user.cfg"), SETTINGS)?;
    std::fs::create_dir_all(&folder)?;
    let mut freecad = Command::new(program);
    freecad.arg(root().join("xtask/python/freecad_fixtures.py"));
    freecad.env("HOME", home.path()).env("FREECAD_USER_HOME", home.path()).env("ODE_FOLDER", folder);
    freecad.env("QT_QPA_PLATFORM", "offscreen").env("PYTHONDONTWRITEBYTECODE", "1");
    output(&mut freecad).map(drop)
}
