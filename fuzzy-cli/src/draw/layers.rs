//! The layout of forests and automata in layers, after Sugiyama, Tagawa and Toda, *Methods for
//! visual understanding of hierarchical system structures*.
//!
//! It works with layers that run across, along `x`; an automaton is turned on its side at the end.

use super::layout::{GAP, Layout, Point, Route, extent};
use super::{Graph, Kind};

/// How far a loop rises above its state.
pub const LOOP: f64 = 26.0;
const SWEEPS: usize = 8;

/// A vertex, or the room that an edge or its label takes in a layer.
#[derive(Clone, Default)]
struct Slot {
    layer: usize,
    size: Point,
    /// More room on the side of lower `x`, for a loop or a label.
    extra: f64,
    x: f64,
    above: Vec<usize>,
    below: Vec<usize>,
}

impl Graph {
    pub(super) fn layered_layout(&self) -> Layout {
        let sideways = self.kind == Kind::Automaton;
        let turn = |Point { x, y }| if sideways { Point { x: y, y: x } } else { Point { x, y } };
        // Labels get the layers between those of the states.
        let layers =
            self.layers().into_iter().map(|layer| if sideways { 2 * layer } else { layer });
        let mut slots: Vec<_> = (self.vertices.iter().zip(layers))
            .map(|(vertex, layer)| Slot {
                layer,
                size: turn(vertex.size()),
                x: vertex.rank,
                ..Slot::default()
            })
            .collect();
        let chains = self.chains(&mut slots, turn);

        let mut rows = vec![Vec::new(); slots.iter().map(|slot| slot.layer + 1).max().unwrap_or(0)];
        slots.iter().enumerate().for_each(|(index, slot)| rows[slot.layer].push(index));
        for row in &mut rows {
            row.sort_by(|&a, &b| slots[a].x.total_cmp(&slots[b].x));
            let wishes = vec![0.0; row.len()];
            place(&mut slots, row, &wishes);
        }
        for sweep in 0..SWEEPS {
            settle(&mut slots, &mut rows, sweep, sideways);
        }

        let edge = |slot: &Slot, side: f64| slot.x + side * slot.size.x / 2.0;
        let left = slots.iter().map(|slot| edge(slot, -1.0) - slot.extra).fold(f64::MAX, f64::min);
        let right = slots.iter().map(|slot| edge(slot, 1.0)).fold(f64::MIN, f64::max);
        let layer_gap = if sideways { 24.0 } else { 36.0 };
        let (mut middles, mut y) = (Vec::new(), GAP);
        for row in &rows {
            let height = row.iter().map(|&slot| slots[slot].size.y).fold(0.0, f64::max);
            middles.push((y + height / 2.0, height / 2.0));
            y += height + layer_gap;
        }
        let at = |slot: usize, across: f64, down: f64| {
            let (middle, half) = middles[slots[slot].layer];
            turn(Point { x: slots[slot].x - left + GAP + across, y: middle + down * half })
        };
        let route = |(edge, chain): (&super::Edge, Vec<usize>)| {
            let down = if slots[edge.from].layer < slots[edge.to].layer { 1.0 } else { -1.0 };
            let bends = chain.iter().flat_map(|&slot| [at(slot, 0.0, -down), at(slot, 0.0, down)]);
            let half = extent(&edge.lines).y / 2.0;
            let label = match chain.iter().find(|&&slot| slots[slot].extra > 0.0) {
                Some(&slot) => at(slot, -half - 2.0, 0.0),
                None => at(edge.from, -slots[edge.from].size.x / 2.0 - LOOP - half, 0.0),
            };
            Route { bends: bends.collect(), label }
        };
        Layout {
            size: turn(Point { x: right - left + 2.0 * GAP, y: y - layer_gap + GAP }),
            centres: (0..self.vertices.len()).map(|vertex| at(vertex, 0.0, 0.0)).collect(),
            routes: self.edges.iter().zip(chains).map(route).collect(),
        }
    }

    /// The length of the longest path to each vertex, over the edges that close no cycle.
    fn layers(&self) -> Vec<usize> {
        let count = self.vertices.len();
        let mut targets = vec![Vec::new(); count];
        self.edges.iter().for_each(|edge| targets[edge.from].push(edge.to));
        let (mut seen, mut finished) = (vec![false; count], Vec::new());
        for root in 0..count {
            let mut path = Vec::from_iter((!seen[root]).then_some((root, 0)));
            while let Some((vertex, next)) = path.pop() {
                seen[vertex] = true;
                let Some(&target) = targets[vertex].get(next) else {
                    finished.push(vertex);
                    continue;
                };
                path.push((vertex, next + 1));
                path.extend((!seen[target]).then_some((target, 0)));
            }
        }
        let (mut layers, mut done) = (vec![0; count], vec![false; count]);
        for &vertex in finished.iter().rev() {
            done[vertex] = true;
            for &target in targets[vertex].iter().filter(|&&target| !done[target]) {
                layers[target] = layers[target].max(layers[vertex] + 1);
            }
        }
        layers
    }

    /// Gives each edge slots in the layers that it crosses, from its start to its end.
    fn chains(&self, slots: &mut Vec<Slot>, turn: impl Fn(Point) -> Point) -> Vec<Vec<usize>> {
        // Past this, an edge gets only the slot of its label, so that the picture stays linear.
        let mut budget = 20_000 + 4 * self.edges.len();
        let mut chains = Vec::new();
        for edge in &self.edges {
            let (label, from, to) =
                (turn(extent(&edge.lines)), slots[edge.from].layer, slots[edge.to].layer);
            if edge.from == edge.to {
                let slot = &mut slots[edge.from];
                (slot.extra, slot.size.y) = (LOOP + label.x, slot.size.y.max(label.y));
                chains.push(Vec::new());
                continue;
            }
            let (top, bottom) = if from < to { (edge.from, edge.to) } else { (edge.to, edge.from) };
            let (first, last) = (slots[top].layer + 1, slots[bottom].layer);
            let labelled = (!edge.lines.is_empty()).then_some(((first + last) / 2 - 1) | 1);
            let crossed: Vec<_> = match budget.checked_sub(last.saturating_sub(first)) {
                Some(rest) => {
                    budget = rest;
                    (first..last).collect()
                }
                None => Vec::from_iter(labelled),
            };
            let (mut chain, x) = (Vec::new(), f64::midpoint(slots[top].x, slots[bottom].x));
            for layer in crossed {
                let label = if Some(layer) == labelled { label } else { Point::default() };
                chain.push(slots.len());
                let size = Point { x: 0.0, y: label.y };
                slots.push(Slot { layer, size, extra: label.x, x, ..Slot::default() });
            }
            let linked = [&[top], &chain[..], &[bottom]].concat();
            for pair in linked.windows(2) {
                slots[pair[0]].below.push(pair[1]);
                slots[pair[1]].above.push(pair[0]);
            }
            if from > to {
                chain.reverse();
            }
            chains.push(chain);
        }
        chains
    }
}

/// Moves each slot toward its neighbours, going down the layers and up by turns.
fn settle(slots: &mut [Slot], rows: &mut [Vec<usize>], sweep: usize, reorders: bool) {
    for step in 0..rows.len() {
        let downward = sweep.is_multiple_of(2);
        let row = &mut rows[if downward { step } else { rows.len() - 1 - step }];
        let wish = |slot: usize| {
            let Slot { above, below, x, .. } = &slots[slot];
            let sides = match (sweep + 2 >= SWEEPS, downward) {
                (true, _) => [&above[..], below],
                (false, true) => [above, &[][..]],
                (false, false) => [below, &[][..]],
            };
            let count = sides[0].len() + sides[1].len();
            let sum: f64 = sides.into_iter().flatten().map(|&other| slots[other].x).sum();
            if count == 0 { *x } else { sum / count as f64 }
        };
        let mut wishes: Vec<_> = row.iter().map(|&slot| (slot, wish(slot))).collect();
        if reorders {
            wishes.sort_by(|a, b| a.1.total_cmp(&b.1));
        }
        let (order, wishes): (Vec<_>, Vec<_>) = wishes.into_iter().unzip();
        *row = order;
        place(slots, row, &wishes);
    }
}

/// Puts a row as near to `wishes` as order and room allow, by pooling neighbours that collide.
fn place(slots: &mut [Slot], row: &[usize], wishes: &[f64]) {
    // The offsets in a tight row, and for each pool its size and the sum of its wished shifts.
    let (mut offsets, mut pools, mut end) = (Vec::new(), Vec::<(usize, f64)>::new(), 0.0);
    for (&slot, wish) in row.iter().zip(wishes) {
        let offset = end + slots[slot].extra + slots[slot].size.x / 2.0;
        end = offset + slots[slot].size.x / 2.0 + GAP;
        offsets.push(offset);
        let mut pool = (1, wish - offset);
        while let Some(last) = pools.pop_if(|last| last.1 / last.0 as f64 > pool.1 / pool.0 as f64)
        {
            pool = (pool.0 + last.0, pool.1 + last.1);
        }
        pools.push(pool);
    }
    let shifts = pools.iter().flat_map(|&(size, sum)| std::iter::repeat_n(sum / size as f64, size));
    for ((&slot, offset), shift) in row.iter().zip(offsets).zip(shifts) {
        slots[slot].x = offset + shift;
    }
}
