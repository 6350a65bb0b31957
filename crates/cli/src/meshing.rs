//! The flags that say how fine a mesh is.

use odecad::brepmesh::{MeshOptions, Reuse};

#[derive(clap::Args)]
#[command(next_help_heading = "Meshing")]
pub(crate) struct Meshing {
    /// How far a mesh may be from the exact shape, in the model's units [default: a 2,000th of its size]
    ///
    /// With this or --angle, stored meshes are made anew.
    #[arg(long, value_name = "LENGTH", allow_negative_numbers = true, value_parser = length)]
    deflection: Option<f64>,
    /// How far an edge may turn along one segment of a mesh [default: 10]
    #[arg(long, value_name = "DEGREES", allow_negative_numbers = true, value_parser = degrees)]
    angle: Option<f64>,
}

fn length(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|length: &f64| length.is_finite() && *length >= 1e-7)
        .ok_or("expected a length of at least 1e-7, such as 0.05")
}

fn degrees(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|angle| (0.1..=180.0).contains(angle)).ok_or("expected degrees from 0.1 to 180")
}

impl Meshing {
    /// `None` if no flag is given.
    pub(crate) fn options(&self) -> Option<MeshOptions> {
        let mut options = MeshOptions::default();
        (options.deflection, options.reuse) = (self.deflection, Reuse::Nothing);
        options.angle = self.angle.map_or(options.angle, f64::to_radians);
        self.deflection.or(self.angle).map(|_| options)
    }
}
