//! Skips a run of bytes that are all in one set, as `strspn` does, with vector instructions.

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod x86;

/// The most ranges that are tested one by one; larger sets are looked up.
const RANGES: usize = 4;

/// A set of bytes, laid out for vector instructions.
///
/// Generated code holds it in a constant, so that its tests are specialized where they are inlined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Scan {
    /// Byte `b` is bit `b >> 4 & 7` of entry `b & 15`, plus 16 if it is not ASCII.
    bits: [u8; 32],
    /// The members, or if `negated` the others: each range's start and its length less one.
    ranges: [(u8, u8); RANGES],
    /// How many ranges are used; 0 if the set needs more than there is room for.
    count: u8,
    negated: bool,
    /// A bit for each member if all are below 64, as white space is, and else 0.
    low: u64,
}

impl Scan {
    /// The union of these inclusive ranges.
    pub const fn new(ranges: &[(u8, u8)]) -> Self {
        let mut scan =
            Self { bits: [0; 32], ranges: [(0, 0); RANGES], count: 0, negated: false, low: 0 };
        let mut index = 0;
        while index < ranges.len() {
            let mut byte = ranges[index].0 as usize;
            while byte <= ranges[index].1 as usize {
                scan.bits[byte & 15 | (byte >> 7) << 4] |= 1 << (byte >> 4 & 7);
                byte += 1;
            }
            index += 1;
        }
        scan = scan.with_low();
        let (inside, outside) = (scan.with_runs(false), scan.with_runs(true));
        if inside.count == 0 || outside.count != 0 && outside.count < inside.count {
            outside
        } else {
            inside
        }
    }

    /// The bytes that generated code holds it as.
    pub fn to_bytes(&self) -> [u8; 42] {
        let mut bytes = [0; 42];
        bytes[..32].copy_from_slice(&self.bits);
        bytes[32..40].copy_from_slice(self.ranges.map(<[u8; 2]>::from).as_flattened());
        (bytes[40], bytes[41]) = (self.count, self.negated.into());
        bytes
    }

    /// The inverse of [`to_bytes`](Self::to_bytes).
    pub const fn from_bytes(bytes: &[u8; 42]) -> Self {
        let &[bits @ .., a, b, c, d, e, f, g, h, count, negated] = bytes;
        Self {
            bits,
            ranges: [(a, b), (c, d), (e, f), (g, h)],
            count,
            negated: negated != 0,
            low: 0,
        }
        .with_low()
    }

    const fn with_low(mut self) -> Self {
        let (mut low, mut entry) = (0, 0);
        while entry < 32 {
            let bits = self.bits[entry] as u64;
            if bits >= if entry < 16 { 16 } else { 1 } {
                return self;
            }
            low |=
                (bits & 1 | (bits & 2) << 15 | (bits & 4) << 30 | (bits & 8) << 45) << (entry & 15);
            entry += 1;
        }
        self.low = low;
        self
    }

    /// The same set, described by its own runs or by those of its complement.
    #[expect(
        clippy::cast_possible_truncation,
        reason = "bytes are below 256, and counts below `RANGES`"
    )]
    const fn with_runs(mut self, negated: bool) -> Self {
        let (mut count, mut byte, mut running) = (0, 0, false);
        while byte < 256 {
            let wanted = self.looks_up(byte as u8) != negated;
            if wanted && running {
                self.ranges[count - 1].1 += 1;
            } else if wanted && count == RANGES {
                return self;
            } else if wanted {
                self.ranges[count] = (byte as u8, 0);
                count += 1;
            }
            (running, byte) = (wanted, byte + 1);
        }
        Self { count: count as u8, negated, ..self }
    }

    #[inline]
    const fn looks_up(&self, byte: u8) -> bool {
        self.bits[(byte & 15 | (byte >> 7) << 4) as usize] >> (byte >> 4 & 7) & 1 == 1
    }

    /// Whether `byte` is a member.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn holds(&self, byte: u8) -> bool {
        match self.count {
            1 => (byte.wrapping_sub(self.ranges[0].0) <= self.ranges[0].1) != self.negated,
            _ if self.low != 0 => byte < 64 && self.low >> byte & 1 == 1,
            _ => self.looks_up(byte),
        }
    }

    /// The offset of the first byte from `at` on that is no member, or the length of `bytes`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn skip(&self, bytes: &[u8], at: usize) -> usize {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        return x86::skip(self, bytes, at);
        #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
        self.skip_portably(bytes, at)
    }

    /// As [`skip`](Self::skip), and quicker where the run is often empty or one byte long.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn skip_few(&self, bytes: &[u8], at: usize) -> usize {
        self.skip_few_or(
            bytes,
            at,
            #[cfg_attr(not(debug_assertions), inline(always))]
            |bytes, at| self.skip(bytes, at),
        )
    }

    /// As [`skip_few`](Self::skip_few), where `rest` skips what follows the second byte of a run.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn skip_few_or(
        &self,
        bytes: &[u8],
        at: usize,
        rest: impl FnOnce(&[u8], usize) -> usize,
    ) -> usize {
        match bytes.get(at) {
            Some(&byte) if self.holds(byte) => match bytes.get(at + 1) {
                Some(&byte) if self.holds(byte) => rest(bytes, at + 2),
                _ => at + 1,
            },
            _ => at,
        }
    }

    /// As [`skip_few`](Self::skip_few), for a scan that is no constant.
    #[inline]
    pub fn skip_by_table(&self, bytes: &[u8], at: usize) -> usize {
        if !bytes.get(at).is_some_and(|&byte| self.looks_up(byte)) {
            return at;
        }
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        return x86::skip_far(self, bytes, at + 1);
        #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
        self.skip_portably(bytes, at + 1)
    }

    #[inline]
    fn skip_portably(&self, bytes: &[u8], mut at: usize) -> usize {
        while bytes.get(at).is_some_and(|&byte| self.holds(byte)) {
            at += 1;
        }
        at
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::vec::Vec;

    #[test]
    fn vector_scans_agree_with_the_definition_at_every_length_and_alignment() {
        let sets: [&[(u8, u8)]; 8] = [
            &[(0, 0), (15, 16), (33, 33), (47, 48), (63, 63)],
            &[(b'0', b'9')],
            &[(9, 10), (13, 13), (32, 32)],
            &[(32, 33), (35, 91), (93, 255)],
            &[(1, 1), (3, 3), (70, 80), (127, 129), (200, 200), (255, 255)],
            &[(0, 9), (11, 255)],
            &[(128, 255)],
            &[(0, 255)],
        ];
        let mut random = fastrand::Rng::with_seed(0);
        for ranges in sets {
            let scan = Scan::new(ranges);
            let member = |byte: &u8| ranges.iter().any(|range| (range.0..=range.1).contains(byte));
            assert!((0..=255).all(|byte| scan.holds(byte) == member(&byte)));
            let (inside, outside): (Vec<u8>, Vec<u8>) = (0..=255).partition(member);
            for (start, run) in (0..33).flat_map(|start| (0..140).map(move |run| (start, run))) {
                for after in
                    [0, 1, 7, 40].into_iter().filter(|&after| after == 0 || !outside.is_empty())
                {
                    let mut bytes: Vec<u8> =
                        (0..start + run + after).map(|_| random.u8(..)).collect();
                    bytes[start..start + run].fill_with(|| inside[random.usize(..inside.len())]);
                    if after > 0 {
                        bytes[start + run] = outside[random.usize(..outside.len())];
                    }
                    assert_eq!(scan.skip(&bytes, start), start + run);
                    assert_eq!(scan.skip_few(&bytes, start), start + run);
                    assert_eq!(scan.skip_by_table(&bytes, start), start + run);
                    assert_eq!(scan.skip_portably(&bytes, start), start + run);
                    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
                    assert_eq!(x86::skip_narrowly(&scan, &bytes, start), start + run);
                }
            }
        }
    }
}
