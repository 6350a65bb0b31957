//! Writes a shape from each builder as an ODE archive into a folder, and prints its area and volume.

mod shapes;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = std::path::PathBuf::from(std::env::args_os().nth(1).ok_or("usage: catalogue FOLDER")?);
    for entry in shapes::all()? {
        ode::write(Some(&entry.shape), folder.join(format!("{}.ode", entry.name)), &Default::default())?;
        println!("{} {} {}", entry.name, entry.area, entry.volume);
    }
    Ok(())
}
