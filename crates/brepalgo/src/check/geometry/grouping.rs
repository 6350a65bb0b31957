//! Which things are near each other, and which hang together.

use gp::BoundingBox;

pub(super) fn overlap<const D: usize>(a: &BoundingBox<D>, b: &BoundingBox<D>) -> bool {
    (0..D).all(|axis| a.min[axis] <= b.max[axis] && b.min[axis] <= a.max[axis])
}

/// The indices of each two boxes that overlap, the lower first.
///
/// The boxes are swept along the axis on which they take up the least of the whole, so that a row of holes along
/// either axis costs about as many comparisons as there are holes.
pub(crate) fn overlapping_pairs<const D: usize>(boxes: &[BoundingBox<D>]) -> Vec<[usize; 2]> {
    let whole = boxes.iter().fold(BoundingBox::EMPTY, |all, next| all.union(next));
    let crowding = |axis: usize| {
        let width = |bounds: &BoundingBox<D>| bounds.max[axis] - bounds.min[axis];
        boxes.iter().map(width).sum::<f64>() / width(&whole).max(f64::MIN_POSITIVE)
    };
    let axis = (0..D).min_by(|&a, &b| crowding(a).total_cmp(&crowding(b))).unwrap_or(0);
    let mut order: Vec<usize> = (0..boxes.len()).collect();
    order.sort_by(|&a, &b| boxes[a].min[axis].total_cmp(&boxes[b].min[axis]));
    let mut pairs = Vec::new();
    for (rank, &first) in order.iter().enumerate() {
        let in_reach =
            order[rank + 1..].iter().take_while(|&&second| boxes[second].min[axis] <= boxes[first].max[axis]);
        for &second in in_reach.filter(|&&second| overlap(&boxes[first], &boxes[second])) {
            pairs.push([first.min(second), first.max(second)]);
        }
    }
    pairs
}

/// Into how many pieces `count` things fall, if those of each of the `joints` hang together. It is a union-find.
pub(crate) fn piece_count<'a>(count: usize, joints: impl Iterator<Item = &'a [usize]>) -> usize {
    fn representative(parents: &mut [usize], mut member: usize) -> usize {
        while parents[member] != member {
            parents[member] = parents[parents[member]];
            member = parents[member];
        }
        member
    }
    let mut parents: Vec<usize> = (0..count).collect();
    let mut pieces = count;
    for pair in joints.flat_map(|joint| joint.windows(2)) {
        let first = representative(&mut parents, pair[0]);
        let second = representative(&mut parents, pair[1]);
        if first != second {
            parents[first] = second;
            pieces -= 1;
        }
    }
    pieces
}
