//! The figures as Markdown tables.

use super::Column;

struct Table<'a>(&'a [Column]);

impl Table<'_> {
    fn start(&self, title: &str) {
        println!();
        self.row(title, |column| column.name.clone());
        println!("|---|{}", "--:|".repeat(self.0.len()));
    }

    fn row(&self, label: &str, cell: impl Fn(&Column) -> String) {
        println!("| {label} | {} |", self.0.iter().map(cell).collect::<Vec<_>>().join(" | "));
    }

    /// OCCT's time, and under it ours on one and two threads with how many times as fast that is.
    fn race(&self, theirs: &str, ours: &[(&str, &str)]) {
        self.row(&format!("OCCT, {theirs}"), |column| milliseconds(column.occt[theirs]));
        for (label, key) in ours {
            for (side, threads) in ["1 thread", "2 threads"].into_iter().enumerate() {
                self.against(theirs, &format!("{label}, {threads}"), side, key);
            }
        }
    }

    /// One of our times, and how many times as fast as `theirs` that is.
    fn against(&self, theirs: &str, label: &str, side: usize, key: &str) {
        self.row(label, |column| {
            let ours = column.ode[side][key];
            format!("{} ({:.1}×)", milliseconds(ours), column.occt[theirs] / ours)
        });
    }
}

fn milliseconds(seconds: f64) -> String {
    format!("{:.*}", usize::from(seconds < 0.1), seconds * 1e3)
}

fn megabytes(bytes: f64) -> String {
    format!("{:.*}", if bytes < 1e6 { 3 } else { 1 }, bytes / 1e6)
}

pub(super) fn callers(columns: &[Column]) {
    let table = Table(columns);
    table.start("Callers, ms");
    table.row("`BinTools::Read`", |column| milliseconds(column.occt["binary read"]));
    table.against("binary read", "C, reading a shape into a graph", 1, "graph read");
    table.against("binary read", "C, reading a saved graph", 1, "saved graph read");
    table.against("binary read", "an OCCT application, reading a `TopoDS_Shape`", 1, "shape read");
    table.row("`BinTools::Write`", |column| milliseconds(column.occt["binary write"]));
    table.against("binary write", "an OCCT application, writing one", 1, "shape write");
}

pub(super) fn measuring(columns: &[Column]) {
    let table = Table(columns);
    table.start("Measuring, ms");
    table.race("mass", &[("ours", "mass")]);
    table.race("box", &[("ours", "box")]);
}

pub(super) fn meshing(columns: &[Column]) {
    let table = Table(columns);
    table.start("Meshing, ms");
    table.race("mesh", &[("ours", "mesh"), ("ours at half the angle", "fine mesh")]);
    table.row("OCCT, triangles", |column| column.occt["mesh triangles"].to_string());
    for (label, key) in [("ours", "mesh triangles"), ("ours at half the angle", "fine mesh triangles")] {
        table.row(&format!("{label}, triangles"), |column| {
            format!("{} ({:.2})", column.ode[1][key], column.ode[1][key] / column.occt["mesh triangles"])
        });
    }
}

pub(super) fn step(columns: &[Column]) {
    let table = Table(columns);
    table.start("STEP, ms");
    table.race("read", &[("ours", "read")]);
    table.race("glTF by cascadio", &[("ours", "gltf")]);
    table.row("glTF by cascadio, MB", |column| megabytes(column.occt["gltf bytes"]));
    table.row("our glTF, MB", |column| megabytes(column.ode[1]["gltf bytes"]));
    table.row("OCCT, peak of reading, MB", |column| megabytes(column.occt["peak"]));
    table.row("ours (of OCCT's), 2 threads", |column| {
        format!("{} ({:.2})", megabytes(column.ode[1]["peak"]), column.ode[1]["peak"] / column.occt["peak"])
    });
}

pub(super) fn step_writing(columns: &[Column]) {
    let table = Table(columns);
    table.start("Writing STEP, ms");
    table.race("write", &[("ours", "write")]);
    table.row("OCCT, MB", |column| megabytes(column.occt["bytes"]));
    table.row("ours (of OCCT's), MB", |column| {
        format!(
            "{} ({:.2})",
            megabytes(column.ode[1]["bytes"]),
            column.ode[1]["bytes"] / column.occt["bytes"]
        )
    });
}

pub(super) fn files(columns: &[Column]) {
    let table = Table(columns);
    table.start("Reading, ms");
    table.race("binary read", &[("ODE", "ode read"), ("ODE compressed", "compressed read")]);
    table.row("one part, median and largest, of the full read", |column| match &column.ode[1] {
        ours if ours.contains_key("median part") => {
            let share = |key: &str| 100.0 * ours[key] / ours["ode read"];
            format!("{:.1}%, {:.1}%", share("median part"), share("slowest part"))
        }
        _ => String::new(),
    });

    table.start("Writing, ms");
    table.race("binary write", &[("ODE", "ode write"), ("ODE as .odez", "zip.odez write")]);
    table.against("binary write", "ODE compressed, 2 threads", 1, "compressed write");
    table.row("ODE with sync to disk, 2 threads", |column| milliseconds(column.ode[1]["synced write"]));

    table.start("BRep files, ms");
    for key in ["text read", "text write", "binary read", "binary write"] {
        table.race(key, &[("ours", key)]);
    }

    table.start("Size, MB");
    table.row("text BRep", |column| megabytes(column.occt["text bytes"]));
    let sizes = [
        ("binary BRep", None),
        ("ODE without deduplication", Some("plain bytes")),
        ("ODE", Some("ode bytes")),
        ("ODE compressed", Some("compressed bytes")),
    ];
    for (label, key) in sizes {
        table.row(label, |column| {
            let bytes = key.map_or(column.occt["binary bytes"], |key| column.ode[1][key]);
            format!("{} ({:.3})", megabytes(bytes), bytes / column.occt["text bytes"])
        });
    }
    table.row("handles, and objects stored", |column| {
        format!("{}, {}", column.ode[1]["handles"], column.ode[1]["objects"])
    });

    table.start("Memory, MB");
    table.row("OCCT, loaded", |column| megabytes(column.occt["loaded"]));
    for (at, threads) in ["1 thread", "2 threads"].into_iter().enumerate() {
        let share = |bytes: f64, of: f64| format!("{} ({:.2})", megabytes(bytes), bytes / of);
        table.row(&format!("ODE, loaded (of OCCT's), {threads}"), |column| {
            share(column.ode[at]["loaded"], column.occt["loaded"])
        });
        table.row(&format!("ODE, peak (of loaded), {threads}"), |column| {
            share(column.ode[at]["peak"], column.ode[at]["loaded"])
        });
    }
}
