//! The main ratios, and all that we lose, drawn as bars on a logarithmic scale.

use std::fmt::Write;

use crate::report::Row;

const LEFT: f64 = 560.0;
const DECADE: f64 = 110.0;
const LINE: usize = 22;

fn x(ratio: f64) -> f64 {
    LEFT + DECADE * (ratio.log10() + 2.0).clamp(0.0, 4.0)
}

pub fn svg(rows: &[Row]) -> String {
    let rows: Vec<_> = rows.iter().filter(|row| row.target.is_some() || row.ratio < 1.0).collect();
    let bottom = 50 + LINE * rows.len();
    let mut svg = format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1060 {}" font-family="sans-serif" font-size="12">
<rect width="100%" height="100%" fill="#fff"/>
<text x="{LEFT}" y="18">Times as fast as the peer.</text>
"##,
        bottom + 10
    );
    for tick in [0.01, 0.1, 1.0, 10.0, 100.0] {
        let x = x(tick);
        let _ = writeln!(
            svg,
            r##"<path d="M{x} 44V{bottom}" stroke="#ccc"/><text x="{x}" y="40" text-anchor="middle">{tick}</text>"##
        );
    }
    for (index, Row { work, peer, ratio, .. }) in rows.into_iter().enumerate() {
        let (y, end, level) = (50 + LINE * index, x(*ratio), x(1.0));
        let colour = if *ratio < 1.0 { "#d95f02" } else { "#1b9e77" };
        let (label, baseline) = (format!("{work} / {peer}").replace('`', ""), y + 13);
        let _ = writeln!(
            svg,
            r##"<text x="{}" y="{baseline}" text-anchor="end">{label}</text><rect x="{:.1}" y="{y}" width="{:.1}" height="16" fill="{colour}"/><text x="{:.1}" y="{baseline}">{ratio:.2}</text>"##,
            LEFT - 8.0,
            end.min(level),
            (end - level).abs(),
            end.max(level) + 6.0
        );
    }
    svg + "</svg>\n"
}
