//! The directions, knots and weights that the records of a chunk share.

use std::collections::hash_map::Entry;
use std::hash::Hash;

use ahash::AHashMap;
use bspl::{Basis, Knots, Weights};
use gp::{Direction, Vector};

use super::message::{fits, numbers};
use super::{Fault, Message, Result};
use crate::generated::ode_capnp::pools;

/// Distinct values, in the order of their first use.
pub(super) struct Pool<K, V> {
    indices: AHashMap<K, u32>,
    pub(super) values: Vec<V>,
}

impl<K: Hash + Eq, V> Pool<K, V> {
    #[inline]
    pub(super) fn index(&mut self, key: K, value: V) -> u32 {
        match self.indices.entry(key) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => {
                self.values.push(value);
                *new.insert(self.values.len() as u32 - 1)
            }
        }
    }
}

impl<K, V> Default for Pool<K, V> {
    fn default() -> Self {
        Self { indices: AHashMap::new(), values: Vec::new() }
    }
}

#[inline]
pub(super) fn pooled<'a, T>(pool: &'a [T], index: u32, what: &str) -> Result<&'a T> {
    pool.get(index as usize).ok_or_else(|| {
        let cause =
            format_args!("entry {index} of the chunk's {what} is used, but there are only {}", pool.len());
        fileio::Error::new(fileio::ErrorKind::InvalidReference, cause).into()
    })
}

type KnotsKey<'a> = (usize, bool, &'a [u64], &'a [u8]);

#[derive(Default)]
pub(super) struct PoolWriter<'a> {
    directions: Pool<[u64; 3], [f64; 3]>,
    knots: Pool<KnotsKey<'a>, &'a Knots>,
    weights: Pool<&'a [u64], &'a [f64]>,
}

/// The coordinates with a z of 0 if they have none.
#[inline]
pub(super) fn widen<const D: usize>(coordinates: [f64; D]) -> [f64; 3] {
    std::array::from_fn(|axis| coordinates.get(axis).copied().unwrap_or(0.0))
}

#[inline]
pub(super) fn narrow<const D: usize>(coordinates: [f64; 3]) -> [f64; D] {
    std::array::from_fn(|axis| coordinates[axis])
}

impl<'a> PoolWriter<'a> {
    #[inline]
    pub(super) fn direction<const D: usize>(&mut self, direction: Direction<D>) -> u32 {
        let coordinates = widen(direction.0);
        self.directions.index(coordinates.map(f64::to_bits), coordinates)
    }

    pub(super) fn knots(&mut self, knots: &'a Knots) -> u32 {
        let key = (
            knots.degree(),
            knots.is_periodic(),
            bytemuck::cast_slice(knots.values()),
            knots.multiplicities(),
        );
        self.knots.index(key, knots)
    }

    pub(super) fn weights(&mut self, weights: Option<&'a Weights>) -> u32 {
        weights.map_or(0, |weights| 1 + self.weights.index(bytemuck::cast_slice(weights), weights))
    }

    pub(super) fn write(self, mut out: pools::Builder) {
        let mut list = out.reborrow().init_directions(self.directions.values.len() as u32);
        for (at, [x, y, z]) in (0..).zip(self.directions.values) {
            let mut direction = list.reborrow().get(at);
            direction.set_x(x);
            direction.set_y(y);
            direction.set_z(z);
        }
        let mut list = out.reborrow().init_knots(self.knots.values.len() as u32);
        for (at, knots) in (0..).zip(self.knots.values) {
            let mut vector = list.reborrow().get(at);
            vector.set_degree(knots.degree() as u8);
            vector.set_periodic(knots.is_periodic());
            fits(vector.set_values(knots.values()));
            fits(vector.set_multiplicities(knots.multiplicities()));
        }
        let mut list = out.init_weights(self.weights.values.len() as u32);
        for (at, weights) in (0..).zip(self.weights.values) {
            fits(list.reborrow().get(at).set_values(weights));
        }
    }
}

pub(super) struct Pools {
    directions: Vec<[f64; 3]>,
    knots: Vec<Knots>,
    weights: Vec<Weights>,
}

impl Pools {
    pub(super) fn read(message: &Message, pools: capnp::Result<pools::Reader>) -> Result<Self> {
        let read = || {
            let pools = pools?;
            let directions =
                message.records(pools.get_directions())?.map(|it| [it.get_x(), it.get_y(), it.get_z()]);
            let knots = message.records(pools.get_knots())?.map(|it| {
                let (values, multiplicities) =
                    (numbers::<_, f64>(it.get_values())?, numbers::<_, u8>(it.get_multiplicities())?);
                Ok(Knots::new(it.get_degree().into(), it.get_periodic(), values, multiplicities)?)
            });
            let weights = message
                .records(pools.get_weights())?
                .map(|it| Ok(Weights::new(numbers::<_, f64>(it.get_values())?)?));
            Ok(Self {
                directions: directions.collect(),
                knots: knots.collect::<Result<_>>()?,
                weights: weights.collect::<Result<_>>()?,
            })
        };
        read().map_err(|fault: Fault| fault.0.at("pools").into())
    }

    #[inline]
    pub(super) fn direction<const D: usize>(&self, index: u32) -> Result<Direction<D>> {
        Ok(Direction::new(Vector(narrow(*pooled(&self.directions, index, "directions")?)))?)
    }

    pub(super) fn knots(&self, index: u32) -> Result<Knots> {
        pooled(&self.knots, index, "knots").cloned()
    }

    pub(super) fn weights(&self, number: u32) -> Result<Option<Weights>> {
        number.checked_sub(1).map(|index| pooled(&self.weights, index, "weights").cloned()).transpose()
    }
}
