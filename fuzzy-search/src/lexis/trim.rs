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

/// Moves the `open` spans that start with `gap` behind it, and tells whether there are any.
///
/// Only a look-ahead leaves a gap there. What is empty before it moves along, unless it is an
/// edit of a symbol, which would join the next unit.
fn start_behind(gap: &Range<usize>, open: &[Open], kept: &mut [Span], marks: &[Mark]) -> bool {
    let mut moved = kept.len();
    for Open { index, text, .. } in open.iter().rev() {
        let Some(index) = *index else { break };
        let stays = |span: &Span| matches!(marks[span.mark].role, Role::Inner | Role::Edit);
        if text.start != gap.start || kept[index + 1..moved].iter().any(stays) {
            break;
        }
        if text.end > gap.end {
            for span in &mut kept[index..moved] {
                (span.start, span.end) = (gap.end, span.end.max(gap.end));
            }
            moved = index;
        }
    }
    moved < kept.len()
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
                if start_behind(&text, &open, &mut spans[..kept], marks) {
                    floor = text.end;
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
        // What is missing at the start goes behind a header, unless that would take it in.
        let is_header = gap.start == 0 && gap.end < input.len() && !ends_comment(input, &gap);
        if text.start == gap.end && moves && !is_header {
            span.start = gap.start;
        }
        floor = floor.max(span.start);
        (spans[kept], kept) = (Span { start: floor, ..span }, kept + 1);
        open.push(Open { index: Some(kept - 1), after, text });
    }
    spans.truncate(kept);
}
