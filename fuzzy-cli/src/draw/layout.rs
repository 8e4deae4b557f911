//! Where the vertices and edges of a picture go, and the layout of trees.

use unicode_width::UnicodeWidthStr;

use super::{Graph, Kind, Shape, Vertex};

/// The width of a column of text, and the height of a line.
const COLUMN: f64 = 8.5;
pub const LINE: f64 = 17.0;
/// The least room between neighbours, and around the picture.
pub const GAP: f64 = 14.0;

#[derive(Clone, Copy, Debug, Default)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

#[derive(Default)]
pub struct Layout {
    pub size: Point,
    /// The centre of each vertex.
    pub centres: Vec<Point>,
    pub routes: Vec<Route>,
}

/// The course of one edge.
#[derive(Clone, Default)]
pub struct Route {
    /// What it passes between its ends.
    pub bends: Vec<Point>,
    /// The centre of its label.
    pub label: Point,
}

/// The width and height of lines of text.
pub fn extent(lines: &[String]) -> Point {
    let columns = lines.iter().map(|line| line.width()).max().unwrap_or(0);
    Point { x: columns as f64 * COLUMN, y: lines.len() as f64 * LINE }
}

impl Vertex {
    pub fn size(&self) -> Point {
        let text = extent(&self.lines);
        let round = |diameter| Point { x: diameter, y: diameter };
        match self.shape {
            Shape::Point => round(8.0),
            Shape::State | Shape::FinalState => round((text.x.hypot(text.y) + 12.0).max(38.0)),
            _ => Point { x: text.x + 16.0, y: text.y + 8.0 },
        }
    }
}

impl Graph {
    pub(super) fn layout(&self) -> Layout {
        if self.kind == Kind::Trees { self.tree_layout() } else { self.layered_layout() }
    }

    /// Gives each subtree a strip as wide as it needs, and stacks the trees.
    fn tree_layout(&self) -> Layout {
        const LEVEL_GAP: f64 = 26.0;
        let count = self.vertices.len();
        let sizes: Vec<_> = self.vertices.iter().map(Vertex::size).collect();
        let mut parents = vec![None; count];
        self.edges.iter().for_each(|edge| parents[edge.to] = Some(edge.from));

        let mut below = vec![0.0; count];
        let width = |vertex: usize, below: &[f64]| (sizes[vertex].x + GAP).max(below[vertex]);
        for edge in self.edges.iter().rev() {
            below[edge.from] += width(edge.to, &below);
        }
        // The level of each vertex, the height of each level, and where the next child goes.
        let (mut levels, mut heights) = (vec![0; count], Vec::<f64>::new());
        let (mut next, mut strips) = (vec![0.0; count], vec![(0.0, 0.0); count]);
        for vertex in 0..count {
            let (left, own) =
                (parents[vertex].map_or(GAP, |parent| next[parent]), width(vertex, &below));
            parents[vertex].iter().for_each(|&parent| next[parent] += own);
            (next[vertex], strips[vertex]) =
                (left + (own - below[vertex]) / 2.0, (left, left + own));
            levels[vertex] = parents[vertex].map_or(heights.len(), |parent| levels[parent] + 1);
            heights.resize(heights.len().max(levels[vertex] + 1), 0.0);
            heights[levels[vertex]] = heights[levels[vertex]].max(sizes[vertex].y);
        }
        let mut layout = Layout { centres: vec![Point::default(); count], ..Layout::default() };
        let mut tops = vec![GAP];
        heights.iter().for_each(|height| tops.push(tops[tops.len() - 1] + height + LEVEL_GAP));

        // A parent stands midway between its outer children, as far as its strip allows.
        let mut outer: Vec<Option<(f64, f64)>> = vec![None; count];
        for vertex in (0..count).rev() {
            let ((left, right), half) = (strips[vertex], (sizes[vertex].x + GAP) / 2.0);
            let (first, last) = outer[vertex].unwrap_or((left, right));
            let x = f64::midpoint(first, last).max(left + half).min(right - half);
            layout.centres[vertex] = Point { x, y: tops[levels[vertex]] + sizes[vertex].y / 2.0 };
            layout.size.x = layout.size.x.max(right + GAP);
            if let Some(parent) = parents[vertex] {
                outer[parent] = Some((x, outer[parent].map_or(x, |(_, last)| last)));
            } else {
                layout.centres[vertex].y += LEVEL_GAP / 2.0;
            }
        }
        layout.size.y = tops[heights.len()] - LEVEL_GAP + GAP;
        layout.routes = vec![Route::default(); self.edges.len()];
        layout
    }
}
