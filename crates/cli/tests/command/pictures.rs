use crate::support::Desk;

const WHITE: [u8; 3] = [255; 3];

/// The rows of a picture, from the top.
fn rows(desk: &Desk, name: &str) -> Vec<Vec<[u8; 3]>> {
    let mut reader = png::Decoder::new(std::io::Cursor::new(desk.bytes(name))).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut bytes).unwrap().width as usize;
    bytes.as_chunks().0.chunks(width).map(<[_]>::to_vec).collect()
}

/// Two boxes that are 1,000 apart.
fn desk_with_boxes() -> Desk {
    let desk = Desk::with(&[]);
    let block = brepprim::cuboid(&gp::Frame3::WORLD, [3.0, 2.0, 1.0]).unwrap();
    let far = block.moved(&gp::Transform::translation(gp::Vector([1000.0, 0.0, 0.0])).into());
    for (name, shape) in [("near.ode", &block), ("far.ode", &far), ("other.ode", &far)] {
        ode::write(Some(shape), desk.path(name), &Default::default()).unwrap();
    }
    desk
}

#[test]
fn the_picture_of_a_diff_has_captions_and_a_legend() {
    let desk = desk_with_boxes();
    desk.exits(1, "diff near.ode far.ode --png far.png --size 800x300");
    desk.exits(1, "diff near.ode other.ode --png other.png --size 800x300");
    let (far, other) = (rows(&desk, "far.png"), rows(&desk, "other.png"));
    assert_eq!((far[0].len(), far.len()), (800, 300));

    // Only the name of the new file differs, at the top of the right panel.
    let differing = Vec::from_iter((0..300).filter(|&row| far[row] != other[row]));
    assert!(!differing.is_empty());
    assert!(differing.iter().all(|&row| row < 30 && far[row][..400] == other[row][..400]));

    let [yellow, red, green, violet] = [[255, 230, 77], [230, 41, 36], [41, 184, 66], [158, 92, 219]];
    for swatch in [yellow, red, green, violet] {
        assert!(far[270..].iter().any(|row| row.contains(&swatch)), "{swatch:?}");
    }
}

#[test]
fn the_frame_of_a_diff_is_tight_even_if_the_model_has_moved_far() {
    let desk = desk_with_boxes();
    desk.exits(1, "diff near.ode far.ode --png diff.png");
    let pixels = rows(&desk, "diff.png").concat();
    assert!(pixels.len() < 1200 * 900);
    assert!(pixels.iter().filter(|&&pixel| pixel != WHITE).count() > pixels.len() / 3);
}

#[test]
fn the_picture_of_a_diff_can_have_any_size() {
    let desk = desk_with_boxes();
    for [width, height] in [[16, 16], [16, 900], [900, 16], [17, 53], [101, 130], [333, 91]] {
        desk.exits(1, &format!("diff near.ode far.ode --png diff.png --force --size {width}x{height}"));
        let rows = rows(&desk, "diff.png");
        assert_eq!([rows[0].len(), rows.len()], [width, height]);
        assert!(rows.concat().iter().any(|&pixel| pixel != WHITE));
    }
}

#[test]
fn faces_are_highlighted_by_their_names() {
    let desk = desk_with_boxes();
    for (face, name) in [(1, "side"), (2, "side"), (3, "a,b"), (4, "Face1"), (5, "Face99"), (6, "Lid")] {
        desk.ok(&format!("set near.ode Face{face} --name {name}"));
    }
    let picture = |highlight: &str| {
        desk.ok(&format!("render near.ode a.png --force --size 64 --highlight {highlight}"));
        desk.bytes("a.png")
    };
    assert!(picture("Lid") == picture("Face6") && picture("Lid") != picture("Face5"));
    assert!(picture("side,Face6") == picture("Face1,Face2 --highlight Lid"));
    assert!(picture("a,b") == picture("Face3"));
    // A number that the model has wins over a name.
    assert!(picture("Face1") != picture("Face4") && picture("Face99") == picture("Face5"));

    desk.fails(2, "render near.ode b.png --highlight lid", "nothing is named \"lid\"");
    desk.fails(2, "render near.ode b.png --highlight Face1,lid", "names are \"Lid\", ");
    desk.fails(2, "render far.ode b.png --highlight lid", "the model has no names");
    desk.fails(1, "render near.ode b.png --highlight Face7", "there is no Face7");
    assert!(!desk.path("b.png").exists());
}

#[test]
fn parts_are_highlighted_by_their_names() {
    let desk = Desk::with(&[]);
    desk.put("top.step", std::fs::read(testkit::fixture("step/assembly.step")).unwrap());
    let picture = |options: &str| {
        desk.ok(&format!("render top.step a.png --force --size 128{options}"));
        desk.bytes("a.png")
    };
    let [plain, part, occurrence] = ["", " --highlight Gehäuse", " --highlight turned"].map(picture);
    assert!(plain != part && plain != occurrence && part != occurrence);
}
