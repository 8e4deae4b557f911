//! The scan on x86-64: SSE2 inline for the first bytes, and AVX2, if it is there, for long runs.
#![allow(unsafe_code)]

use core::arch::x86_64::*;

use super::Scan;

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn skip(scan: &Scan, bytes: &[u8], at: usize) -> usize {
    if scan.count == 0 {
        let soon = bytes.len().min(at + 16);
        let end = scan.skip_portably(&bytes[..soon], at);
        return if end < at + 16 { end } else { skip_far(scan, bytes, end) };
    }
    let Some(chunk) = bytes.get(at..at + 16).and_then(<[u8]>::first_chunk) else {
        return skip_last(scan, bytes, at);
    };
    let found = stops(scan, chunk);
    if found != 0 {
        return at + found.trailing_zeros() as usize;
    }
    let Some(chunk) = bytes[at + 16..].first_chunk() else {
        return skip_far(scan, bytes, at + 16);
    };
    match stops(scan, chunk) {
        0 => skip_far(scan, bytes, at + 32),
        found => at + 16 + found.trailing_zeros() as usize,
    }
}

/// Skips among the last 15 bytes, by a chunk that ends with them. The scan has ranges.
#[cfg_attr(not(debug_assertions), inline(always))]
fn skip_last(scan: &Scan, bytes: &[u8], at: usize) -> usize {
    match bytes.last_chunk() {
        Some(chunk) => {
            at + ((stops(scan, chunk) | 1 << 16) >> (at + 16 - bytes.len())).trailing_zeros()
                as usize
        }
        None => scan.skip_portably(bytes, at),
    }
}

/// A bit for each byte of `chunk` that is no member. The scan is described by its ranges.
#[cfg_attr(not(debug_assertions), inline(always))]
fn stops(scan: &Scan, chunk: &[u8; 16]) -> u32 {
    // SAFETY: this module is compiled only where SSE2 is enabled. The load is unaligned and reads
    // the 16 bytes of `chunk`.
    unsafe {
        let chunk = _mm_loadu_si128(chunk.as_ptr().cast());
        let mut inside = _mm_setzero_si128();
        for &(start, extent) in scan.ranges.iter().take(scan.count.into()) {
            let above = _mm_sub_epi8(chunk, _mm_set1_epi8(start as i8));
            let within = _mm_cmpeq_epi8(_mm_min_epu8(above, _mm_set1_epi8(extent as i8)), above);
            inside = _mm_or_si128(inside, within);
        }
        _mm_movemask_epi8(inside) as u32 ^ if scan.negated { 0 } else { 0xffff }
    }
}

#[inline(never)]
pub(super) fn skip_far(scan: &Scan, bytes: &[u8], at: usize) -> usize {
    #[cfg(feature = "std")]
    let wide = std::is_x86_feature_detected!("avx2");
    #[cfg(not(feature = "std"))]
    let wide = cfg!(target_feature = "avx2");
    // SAFETY: the processor has AVX2.
    if wide { unsafe { skip_widely(scan, bytes, at) } } else { skip_narrowly(scan, bytes, at) }
}

#[inline(never)]
pub(super) fn skip_narrowly(scan: &Scan, bytes: &[u8], mut at: usize) -> usize {
    while let Some(chunk) = bytes[at..].first_chunk().filter(|_| scan.count > 0) {
        match stops(scan, chunk) {
            0 => at += 16,
            found => return at + found.trailing_zeros() as usize,
        }
    }
    if scan.count > 0 { skip_last(scan, bytes, at) } else { scan.skip_portably(bytes, at) }
}

/// Looks each byte up by its low half, and tests the bit that its high half names.
#[target_feature(enable = "avx2")]
fn skip_widely(scan: &Scan, bytes: &[u8], mut at: usize) -> usize {
    // SAFETY: the load is unaligned and reads the 32 bytes of the array.
    let load = |chunk: &[u8; 32]| unsafe { _mm256_loadu_si256(chunk.as_ptr().cast()) };
    let bits = load(&scan.bits);
    let ascii = _mm256_permute2x128_si256::<0x00>(bits, bits);
    let others = _mm256_permute2x128_si256::<0x11>(bits, bits);
    let powers = _mm256_set1_epi64x(0x8040_2010_0804_0201_u64 as i64);
    while let Some(chunk) = bytes[at..].first_chunk() {
        let chunk = load(chunk);
        // A shuffle gives 0 for a byte whose top bit is set, so just one table answers.
        let flipped = _mm256_xor_si256(chunk, _mm256_set1_epi8(i8::MIN));
        let entry = _mm256_or_si256(
            _mm256_shuffle_epi8(ascii, chunk),
            _mm256_shuffle_epi8(others, flipped),
        );
        let bit = _mm256_shuffle_epi8(
            powers,
            _mm256_and_si256(_mm256_srli_epi16::<4>(chunk), _mm256_set1_epi8(7)),
        );
        let outside = _mm256_cmpeq_epi8(_mm256_and_si256(entry, bit), _mm256_setzero_si256());
        match _mm256_movemask_epi8(outside) {
            0 => at += 32,
            found => return at + found.trailing_zeros() as usize,
        }
    }
    skip_narrowly(scan, bytes, at)
}
