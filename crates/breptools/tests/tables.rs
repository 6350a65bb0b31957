//! Shapes as tables. OCCT's side of them is tested with the C library.

use breptools::tables::{Block, Objects, Table, blocks};
use fileio::Limits;
use testkit::{Random, assert_same, occt_shape};
use topods::Shape;

fn tables_of(shape: &Shape) -> Vec<Block<'static>> {
    blocks(Some(shape), &Limits::default()).unwrap().0
}

fn objects_of(blocks: &[Block]) -> fileio::Result<Objects> {
    let mut objects = Objects::default();
    objects.add(blocks, &Limits::default()).map(|()| objects)
}

#[test]
fn every_kind_of_record_comes_back() {
    for name in ["zoo.bbrep", "patches.brep", "flange.brep"] {
        let shape = occt_shape(name);
        let objects = objects_of(&tables_of(&shape)).unwrap();
        assert_eq!((objects.roots.len(), objects.warnings.len()), (1, 0));
        assert_same(&objects.roots[0], &shape);
    }
}

#[test]
fn a_wrong_number_gives_an_error_with_its_record_or_another_shape() {
    let sound = tables_of(&occt_shape("zoo.bbrep"));
    let mut random = Random::new(20);
    let mut refused = 0;
    for _ in 0..500 {
        let mut damaged = sound.clone();
        let block = &mut damaged[random.below(sound.len())];
        let index = random.below(block.integers.len());
        block.integers.to_mut()[index] = [-1, 0, 1, 7, 1000, i32::MAX, i32::MIN][random.below(7)];
        if let Err(error) = objects_of(&damaged) {
            assert!(error.to_string().contains("of the table"), "{error}");
            refused += 1;
        }
    }
    assert!(refused > 250, "{refused}");
}

#[test]
fn a_count_that_is_too_high_reserves_nothing() {
    for table in Table::ALL {
        let block = Block { table, count: usize::MAX, integers: vec![].into(), reals: vec![].into() };
        assert!(objects_of(&[block]).unwrap_err().to_string().contains("too few"), "{table:?}");
    }
}
