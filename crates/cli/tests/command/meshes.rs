use crate::support::Desk;

#[test]
fn a_stored_mesh_is_what_gets_exported() {
    let desk = Desk::with(&["flange.brep"]);
    desk.ok("convert flange.brep coarse.ode --mesh --deflection 2 --angle 45");
    desk.ok("convert coarse.ode stored.stl");
    desk.ok("convert flange.brep direct.stl --deflection 2 --angle 45");
    desk.ok("convert coarse.ode fine.stl --deflection 0.05");
    assert!(
        desk.bytes("stored.stl") == desk.bytes("direct.stl")
            && desk.bytes("fine.stl").len() > 3 * desk.bytes("stored.stl").len()
    );
    desk.ok("diff flange.brep coarse.ode");
    assert!(desk.ok("convert flange.brep - --to obj").starts_with("# ODE\no "));
    desk.fails(1, "convert stored.stl back.ode", "can only be written");
}

#[test]
fn what_cannot_be_meshed_is_refused_and_leaves_no_file() {
    let desk = Desk::with(&["flange.brep"]);
    let plane = geom::Plane::new(gp::Frame3::WORLD);
    let face = topods::Shape::new(topods::Face::new(topods::Handle::new(plane)), []).unwrap();
    ode::write(Some(&face), desk.path("plane.ode"), &Default::default()).unwrap();
    desk.fails(1, "convert plane.ode a.glb", "plane.ode: Face1 is unbounded");
    desk.fails(1, "render plane.ode a.png", "plane.ode: Face1 is unbounded");
    desk.fails(1, "convert flange.brep a.glb --deflection 1e-7", "takes more than 30000000 triangles");
    desk.fails(2, "convert flange.brep a.glb --deflection -1", "at least 1e-7");
    desk.fails(2, "convert flange.brep a.ode --deflection 1", "add --mesh");
    desk.fails(2, "render flange.brep a.jpg", "must end in .png");
    desk.fails(2, "render flange.brep a.png --size 99999", "from 16 to 8192");
    desk.fails(1, "render flange.brep a.png --highlight Face999", "there is no Face999");
    assert!(!desk.path("a.glb").exists() && !desk.path("a.png").exists());
}

#[test]
fn pictures_have_the_size_and_the_colours_that_were_asked_for() {
    let desk = Desk::with(&["flange.brep", "box.brep"]);
    let count = |name: &str, wanted: fn(&[u8; 3]) -> bool| {
        let mut reader = png::Decoder::new(std::io::Cursor::new(desk.bytes(name))).read_info().unwrap();
        let mut pixels = vec![0; 3 * 160 * 120];
        assert_eq!(reader.next_frame(&mut pixels).map(|it| (it.width, it.height)).unwrap(), (160, 120));
        pixels.as_chunks().0.iter().filter(|it| wanted(it)).count()
    };
    desk.ok("render flange.brep plain.png --size 160x120 --view top");
    desk.ok("render flange.brep marked.png --size 160x120 --highlight Face1,Face2");
    desk.fails(1, "render flange.brep plain.png", "--force");
    let is_warm = |&[r, _, b]: &[u8; 3]| r.saturating_sub(b) > 40;
    assert!(count("plain.png", is_warm) == 0 && count("marked.png", is_warm) > 50);
    desk.exits(1, "diff box.brep flange.brep --png diff.png --size 160x120");
    assert!(count("diff.png", |&[r, g, _]| g.saturating_sub(r) > 40) > 50);
}
