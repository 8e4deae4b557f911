//! The inner loop of the table of sums: a min-plus product of a sparse vector and a dense matrix.
//!
//! It is written in AVX-512, in AVX2 and in portable code. All three make the same additions, so
//! they give the same bits.
#![allow(unsafe_code)]

/// The number of cells in a [`Tile`]. So many fit into the vector registers.
pub(super) const WIDTH: usize = 32;

/// The costs of spans with one start and neighbouring ends. A span that is not derived has an
/// infinite cost.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C, align(64))]
pub(super) struct Tile(pub [f64; WIDTH]);

impl Tile {
    pub const EMPTY: Self = Self([f64::INFINITY; WIDTH]);
}

/// An entry of a sparse vector of costs. Its index selects a tile.
#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    pub index: usize,
    pub cost: f64,
}

/// A function of `(rights, lefts, row, heads)`. For each cell it finds the least value of
/// `left.cost + rights[left.index]`, and then lowers each `row[head.index]` to at most that value
/// plus `head.cost`.
pub(super) type Kernel = fn(&[Tile], &[Term], &mut [Tile], &[Term]);

/// The kernels that this processor can run, the fastest first.
pub(super) fn available() -> impl Iterator<Item = Kernel> {
    #[cfg(target_arch = "x86_64")]
    let vector = [x86::avx512(), x86::avx2()];
    #[cfg(not(target_arch = "x86_64"))]
    let vector: [Option<Kernel>; 0] = [];
    vector.into_iter().flatten().chain([portable as Kernel])
}

/// The kernel for any processor.
pub(super) fn portable(rights: &[Tile], lefts: &[Term], row: &mut [Tile], heads: &[Term]) {
    #[inline]
    fn lower(tile: &mut Tile, other: &Tile, cost: f64) {
        for (cell, other) in tile.0.iter_mut().zip(&other.0) {
            // No cost is NaN, and unlike `f64::min` this is one instruction.
            *cell = if *cell < other + cost { *cell } else { other + cost };
        }
    }
    let mut least = Tile::EMPTY;
    lefts.iter().for_each(|left| lower(&mut least, &rights[left.index], left.cost));
    heads.iter().for_each(|head| lower(&mut row[head.index], &least, head.cost));
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use core::arch::x86_64::*;

    use super::{Kernel, Term, Tile, WIDTH};

    macro_rules! kernel {
        ($name:ident, $feature:tt, $vector:ty, $splat:ident, $add:ident, $min:ident) => {
            pub fn $name() -> Option<Kernel> {
                type Vectors = [$vector; size_of::<[f64; WIDTH]>() / size_of::<$vector>()];
                const _: () = assert!(size_of::<Vectors>() == size_of::<Tile>());
                const _: () = assert!(align_of::<Vectors>() <= align_of::<Tile>());

                #[target_feature(enable = $feature)]
                fn run(rights: &[Tile], lefts: &[Term], row: &mut [Tile], heads: &[Term]) {
                    let mut least: Vectors = [$splat(f64::INFINITY); _];
                    for left in lefts {
                        let right: *const Tile = &rights[left.index];
                        // SAFETY: a tile has the size and the alignment of `Vectors`, as asserted
                        // above, and any bits are valid for both.
                        let right = unsafe { &*right.cast::<Vectors>() };
                        let cost = $splat(left.cost);
                        for (least, &right) in least.iter_mut().zip(right) {
                            *least = $min(*least, $add(right, cost));
                        }
                    }
                    for head in heads {
                        let cells: *mut Tile = &mut row[head.index];
                        // SAFETY: as above, and the pointer comes from a unique borrow.
                        let cells = unsafe { &mut *cells.cast::<Vectors>() };
                        let cost = $splat(head.cost);
                        for (cell, &least) in cells.iter_mut().zip(&least) {
                            *cell = $min(*cell, $add(least, cost));
                        }
                    }
                }

                #[cfg(feature = "std")]
                let present = std::is_x86_feature_detected!($feature);
                #[cfg(not(feature = "std"))]
                let present = cfg!(target_feature = $feature);
                // SAFETY: the closure is given out only if the processor has the feature.
                present.then_some(|rights, lefts, row, heads| unsafe {
                    run(rights, lefts, row, heads)
                })
            }
        };
    }

    kernel!(avx2, "avx2", __m256d, _mm256_set1_pd, _mm256_add_pd, _mm256_min_pd);
    kernel!(avx512, "avx512f", __m512d, _mm512_set1_pd, _mm512_add_pd, _mm512_min_pd);
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::vec::Vec;
    use fastrand::Rng;

    fn tiles(rng: &mut Rng, count: usize) -> Vec<Tile> {
        let mut cell = |_| if rng.u8(..4) == 0 { f64::INFINITY } else { rng.f64() * 9.0 };
        (0..count).map(|_| Tile(core::array::from_fn(&mut cell))).collect()
    }

    fn terms(rng: &mut Rng, count: usize, tiles: usize) -> Vec<Term> {
        (0..count).map(|_| Term { index: rng.usize(..tiles), cost: rng.f64() }).collect()
    }

    /// Tiles are aligned by their type, so only the terms can be off a vector's boundary.
    #[test]
    fn every_kernel_gives_the_defined_bits_at_every_length_and_alignment() {
        let rng = &mut Rng::with_seed(1);
        for (length, skipped) in (0..70).flat_map(|length| (0..4).map(move |s| (length, s))) {
            let (rights, row) = (tiles(rng, 20), tiles(rng, 3));
            let (lefts, heads) = (terms(rng, skipped + length, 20), terms(rng, length % 5, 3));
            let lefts = &lefts[skipped..];
            let mut expected = row.clone();
            for (head, left) in heads.iter().flat_map(|h| lefts.iter().map(move |l| (h, l))) {
                for (cell, right) in expected[head.index].0.iter_mut().zip(rights[left.index].0) {
                    *cell = cell.min(left.cost + right + head.cost);
                }
            }
            for kernel in available() {
                let mut found = row.clone();
                kernel(&rights, lefts, &mut found, &heads);
                assert_eq!(found, expected);
            }
        }
    }
}
