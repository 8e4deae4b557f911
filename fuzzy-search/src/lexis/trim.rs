//! Takes skipped text off the ends of the spans of a derivation.
//!
//! In the flat grammar each unit takes the skipped text behind it along, so that a parser decides
//! between units by their first symbols. In `f(x )`, the span of the argument thus ends at the
//! bracket, and is cut back to `x` here. In `f(x ;`, the missing bracket is found at the semicolon,
//! and is moved to right behind `x`. An empty span moves no further than the start of its parent.

use alloc::vec::Vec;
use core::ops::Range;

use fuzzy_ir::{Derivation, Mark, Role, Span};
use fuzzy_runtime::narrow;

/// A span whose descendants are being visited.
struct Open {
    /// Its new index, unless it is skipped text.
    index: Option<usize>,
    /// The old index that follows its descendants.
    after: usize,
    text: Range<usize>,
}

/// Whether a line break follows `gap`, and ends what may be a comment in it.
///
/// An edit that removes this line break must remove the comment too, which would otherwise take in
/// the next line.
fn ends_comment(input: &[u8], gap: &Range<usize>) -> bool {
    let mut last_line = input[gap.clone()].iter().rev().take_while(|&&byte| byte != b'\n');
    matches!(input.get(gap.end), Some(b'\n' | b'\r'))
        && last_line.any(|byte| !byte.is_ascii_whitespace())
}

/// Trims the spans, and drops those of skipped text.
pub(super) fn trim(derivation: &mut Derivation, marks: &[Mark], input: &[u8]) {
    let spans = &mut derivation.0;
    let (mut open, mut kept) = (Vec::<Open>::new(), 0);
    // The latest skipped text, and the offset before which no further span may lie.
    let (mut gap, mut floor) = (0..0, 0);
    for next in 0..=spans.len() {
        while let Some(Open { index, text, .. }) = open.pop_if(|span| span.after <= next) {
            let Some(index) = index else {
                // A span that starts with a look-ahead also starts with the text behind that.
                for (outer, index) in open.iter().rev().zip((0..kept).rev()) {
                    if outer.index != Some(index)
                        || outer.text.start != text.start
                        || outer.text.end == text.end
                    {
                        break;
                    }
                    (spans[index].start, floor) = (text.end, text.end);
                }
                gap = if gap.end == text.start { gap.start } else { text.start }..text.end;
                continue;
            };
            let end = if text.end == gap.end { gap.start } else { text.end };
            floor = floor.max(end).max(spans[index].start);
            (spans[index].end, spans[index].descendants) = (floor, narrow(kept - index - 1));
        }
        let Some(&(mut span)) = spans.get(next) else { break };
        let (role, text) = (marks[span.mark].role, span.start..span.end);
        let after = next + 1 + span.descendants as usize;
        if role == Role::Skipped {
            open.push(Open { index: None, after, text });
            continue;
        }
        let moves = match role {
            Role::Inner | Role::Edit => false,
            Role::UnitEdit if !text.is_empty() => ends_comment(input, &gap),
            _ => text.is_empty(),
        };
        if text.start == gap.end && moves {
            span.start = gap.start;
        }
        floor = floor.max(span.start);
        (spans[kept], kept) = (Span { start: floor, ..span }, kept + 1);
        open.push(Open { index: Some(kept - 1), after, text });
    }
    spans.truncate(kept);
}
