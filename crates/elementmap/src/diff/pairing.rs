//! Pairing by descriptors and adjacency: what is identical first, and then outwards from what is most certain.

use std::collections::BTreeSet;

use ahash::AHashMap;
use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::progress::Progress;
use super::side::{Item, Side};
use super::{Evidence, Match, Status, cost};
use crate::Result;

/// For each phase, the highest cost of a pair, and by how much it must beat the next choice of both its elements.
const PHASES: [(f64, f64); 4] = [(0.25, 0.3), (0.6, 0.25), (1.0, 0.2), (1.0, 0.08)];
/// How many of the nearest elements are tried at each place to which one may have gone.
const NEAREST: usize = 4;
/// The neighbours of an element that has more are no candidates for each other's counterparts.
const HUB: usize = 32;

type Place = GeomWithData<[f64; 6], usize>;

/// Each array of two has the old revision first.
pub(super) struct Pairing<'a> {
    pub(super) sides: [&'a Side; 2],
    pairs: Vec<([usize; 2], Evidence)>,
    partners: [Vec<Option<usize>>; 2],
    /// Whether an element is still to be decided.
    open: [Vec<bool>; 2],
    undecided: [BTreeSet<usize>; 2],
    /// The elements that each resembles, whatever their neighbours.
    similar: [Vec<Vec<usize>>; 2],
    doubts: cost::Doubts,
    progress: &'a Progress<'a>,
}

fn oriented(side: usize, own: usize, other: usize) -> [usize; 2] {
    if side == 0 { [own, other] } else { [other, own] }
}

impl<'a> Pairing<'a> {
    pub(super) fn new(sides: [&'a Side; 2], progress: &'a Progress<'a>) -> Self {
        let counts = sides.map(|side| side.items.len());
        Self {
            sides,
            progress,
            pairs: Vec::new(),
            partners: counts.map(|count| vec![None; count]),
            open: counts.map(|count| vec![true; count]),
            undecided: Default::default(),
            doubts: Default::default(),
            similar: counts.map(|count| vec![Vec::new(); count]),
        }
    }

    pub(super) fn close(&mut self, side: usize, at: usize) {
        self.open[side][at] = false;
    }

    pub(super) fn join(&mut self, pair: [usize; 2], evidence: Evidence) {
        self.pairs.push((pair, evidence));
        for side in 0..2 {
            self.partners[side][pair[side]] = Some(pair[1 - side]);
            self.close(side, pair[side]);
        }
    }

    fn remaining(&self, side: usize) -> Vec<usize> {
        (0..self.open[side].len()).filter(|&at| self.open[side][at]).collect()
    }

    pub(super) fn unpaired(&self, side: usize) -> Vec<usize> {
        let is_alone = |at: &usize| self.partners[side][*at].is_none() && !self.undecided[side].contains(at);
        (0..self.open[side].len()).filter(is_alone).collect()
    }

    fn item(&self, side: usize, at: usize) -> &'a Item {
        &self.sides[side].items[at]
    }

    /// `unmoved` is the old side as it really stands.
    pub(super) fn matches(mut self, unmoved: &Side, tolerance: f64) -> Vec<Match> {
        self.pairs.sort_by_key(|it| it.0);
        let to_match = |&([old, new], evidence): &([usize; 2], Evidence)| {
            let (old, new) = (&unmoved.items[old], self.item(1, new));
            let status =
                if old.coincides_within(new, tolerance) { Status::Unchanged } else { Status::Modified };
            Match { old: old.element, new: new.element, status, evidence }
        };
        self.pairs.iter().map(to_match).collect()
    }

    /// Elements that lie on each other in one revision are paired in their order.
    pub(super) fn pair_identical(&mut self) -> Result<()> {
        for old in self.remaining(0) {
            self.progress.check()?;
            let item = self.item(0, old);
            let near = self.sides[1].near(&item.descriptor).take(4096).filter(|&at| self.open[1][at]);
            if let Some(new) = near.filter(|&at| item.coincides(self.item(1, at))).take(HUB).min() {
                self.join([old, new], Evidence::Geometry);
            }
        }
        Ok(())
    }

    /// The parts that have moved as a whole, unless everything is decided or lineage has had its say.
    pub(super) fn moved_parts(&self) -> Result<Vec<(Vec<usize>, gp::Transform)>> {
        let is_open = self.open.iter().all(|side| side.contains(&true))
            && self.pairs.iter().all(|it| it.1 == Evidence::Geometry);
        if is_open {
            super::align::moved_parts(self.sides, &self.partners[1], self.progress)
        } else {
            Ok(Vec::new())
        }
    }

    fn find_similar(&mut self) -> Result<()> {
        let (remaining, bounds) =
            ([0, 1].map(|side| self.remaining(side)), self.sides.map(|side| &side.bounds));
        self.doubts = cost::doubts(self.sides, &remaining);
        if self.pairs.is_empty() {
            // If nothing stayed, a place that was kept is kept by chance, or with a side or the middle of the model.
            self.doubts.iter_mut().for_each(|axis| axis[0] = f64::INFINITY);
        }
        let scale = bounds[1].diagonal();
        let place = |centre: [f64; 3], item: &Item| {
            let own = &item.descriptor;
            let is_signed = own.kind == brepgraph::Kind::Face && !own.geometry.has_axis();
            let facing = own.direction.map_or([0.0; 3], |it| {
                it.to_vector().0.map(|part| scale * if is_signed { part } else { part.abs() })
            });
            std::array::from_fn::<f64, 6, _>(|axis| [centre, facing][axis / 3][axis % 3])
                .map(|it| if it.is_finite() { it.clamp(-1e40, 1e40) } else { 0.0 })
        };
        let mut places = AHashMap::<_, Vec<Place>>::new();
        for (at, item) in remaining[1].iter().map(|&at| (at, self.item(1, at))) {
            places
                .entry(item.descriptor.geometry)
                .or_default()
                .push(Place::new(place(item.descriptor.centre.0, item), at));
        }
        let trees = AHashMap::<_, _>::from_iter(
            places.into_iter().map(|(geometry, all)| (geometry, RTree::bulk_load(all))),
        );
        let similar = |&old: &usize| {
            let (item, own) = (self.item(0, old), &self.item(0, old).descriptor);
            let guesses = [0, 1, 2].map(|axis| cost::guesses(own.centre[axis], axis, bounds));
            let mut targets = Vec::from_iter((0..4).map(|guess| place(guesses.map(|it| it[guess]), item)));
            targets.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
            targets.dedup();
            let near = trees.get(&own.geometry).into_iter().flat_map(|tree| {
                targets
                    .iter()
                    .flat_map(|target| tree.nearest_neighbor_iter(target).take(NEAREST).map(|it| it.data))
            });
            // A part that was moved or turned is far from any guess, but its faces have kept their proportions.
            let congruent = self.sides[1].congruent(own, HUB);
            let congruent = congruent
                .filter(|&new| self.sides[0].adjacency_hash(old) == self.sides[1].adjacency_hash(new));
            let mut all = Vec::from_iter(near.chain(congruent));
            all.sort_unstable();
            all.dedup();
            all
        };
        let found: Vec<Vec<usize>> = remaining[0]
            .par_iter()
            .map(|old| self.progress.check().map(|()| similar(old)))
            .collect::<Result<_>>()?;
        for (&old, all) in remaining[0].iter().zip(found) {
            all.iter().for_each(|&new| self.similar[1][new].push(old));
            self.similar[0][old] = all;
        }
        Ok(())
    }

    /// Up to 1 for paired neighbours that the two do not share, and less for those that they do.
    fn topological(&self, pair: [usize; 2]) -> f64 {
        let (mut shared, mut holding, mut unshared) = (0_u32, 0_u32, 0_u32);
        for side in 0..2 {
            let others = &self.sides[1 - side].neighbours[pair[1 - side]];
            for &(neighbour, holds) in self.sides[side].neighbours[pair[side]].iter().take(8 * HUB) {
                match self.partners[side][neighbour]
                    .map(|partner| others.binary_search_by_key(&partner, |it| it.0))
                {
                    Some(Ok(at)) => {
                        (shared, holding) = (shared + 1, holding + u32::from(holds && others[at].1))
                    }
                    Some(Err(_)) => unshared += 1,
                    None => {}
                }
            }
        }
        f64::from(unshared) / f64::from((shared + unshared).max(1)) - 0.1 * f64::from(holding.min(8))
    }

    /// The open elements of the other side that `at` may be, with their costs, the best first.
    fn choices(&self, side: usize, at: usize) -> Vec<(f64, usize)> {
        let partners =
            self.sides[side].neighbours[at].iter().take(HUB).filter_map(|it| self.partners[side][it.0]);
        let around =
            partners.map(|partner| &self.sides[1 - side].neighbours[partner]).filter(|all| all.len() <= HUB);
        let all = around.flatten().map(|it| it.0).chain(self.similar[side][at].iter().copied());
        let mut others = Vec::from_iter(all.filter(|&other| self.open[1 - side][other]));
        others.sort_unstable();
        others.dedup();
        let rate = |other| {
            let pair = oriented(side, at, other);
            Some(cost::geometric(self.sides, pair, &self.doubts))
                .filter(|&cost| cost < 2.2)
                .map(|cost| (cost + self.topological(pair), other))
        };
        let mut choices = Vec::from_iter(others.into_iter().filter_map(rate));
        choices.sort_by(|a, b| a.0.total_cmp(&b.0));
        choices
    }

    fn clear_choice(&self, side: usize, at: usize, (limit, margin): (f64, f64)) -> Option<usize> {
        let choices = self.choices(side, at);
        let &(cost, other) = choices.first()?;
        (cost <= limit && choices.get(1).is_none_or(|next| next.0 - cost >= margin)).then_some(other)
    }

    /// Pairs what can be told, and returns the groups that cannot.
    pub(super) fn pair_similar(&mut self) -> Result<Vec<[Vec<usize>; 2]>> {
        if self.open.iter().any(|side| !side.contains(&true)) {
            return Ok(Vec::new());
        }
        self.find_similar()?;
        for phase in PHASES {
            let mut pending = self.remaining(0);
            while !pending.is_empty() {
                let mutual = |&old: &usize| {
                    self.progress.check().ok()?;
                    let new = self.clear_choice(0, old, phase)?;
                    (self.clear_choice(1, new, phase)? == old).then_some([old, new])
                };
                let pairs: Vec<[usize; 2]> = pending.par_iter().filter_map(mutual).collect();
                self.progress.check()?;
                pairs.iter().for_each(|&pair| self.join(pair, Evidence::Geometry));
                let affected = pairs.iter().flat_map(|&[old, new]| {
                    let rivals = self.similar[0][old]
                        .iter()
                        .copied()
                        .chain([new])
                        .flat_map(|it| self.similar[1][it].iter().take(HUB));
                    self.sides[0].neighbours[old].iter().map(|it| it.0).chain(rivals.copied())
                });
                pending = Vec::from_iter(BTreeSet::from_iter(affected.filter(|&at| self.open[0][at])));
            }
        }
        Ok(self.ambiguities())
    }

    fn ambiguities(&mut self) -> Vec<[Vec<usize>; 2]> {
        let mut rivals = self.open.each_ref().map(|open| vec![Vec::new(); open.len()]);
        for old in self.remaining(0) {
            for (_, new) in self.choices(0, old).into_iter().filter(|it| it.0 <= PHASES[3].0) {
                rivals[0][old].push(new);
                rivals[1][new].push(old);
            }
        }
        let mut groups = Vec::new();
        for first in self.remaining(0).into_iter().filter(|&old| !rivals[0][old].is_empty()) {
            let (mut group, mut pending) = ([Vec::new(), Vec::new()], vec![(0, first)]);
            while let Some((side, at)) = pending.pop() {
                if self.undecided[side].insert(at) {
                    group[side].push(at);
                    pending.extend(rivals[side][at].iter().map(|&other| (1 - side, other)));
                }
            }
            group.iter_mut().for_each(|members| members.sort_unstable());
            groups.extend((!group[0].is_empty()).then_some(group));
        }
        groups
    }
}
