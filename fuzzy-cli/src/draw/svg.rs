//! A graph as an SVG picture that needs nothing else.

use std::fmt;

use super::layers::LOOP;
use super::layout::{LINE, Layout, Point, Route};
use super::{Edge, Graph, Kind, RED, Shape, Vertex};

const GREY: &str = "#555555";

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.1},{:.1}", self.x, self.y)
    }
}

impl Point {
    fn moved(self, x: f64, y: f64) -> Self {
        Self { x: self.x + x, y: self.y + y }
    }
}

impl Graph {
    pub fn svg(&self) -> String {
        let layout = self.layout();
        let (width, height) = (layout.size.x.ceil(), layout.size.y.ceil());
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" font-family=\"monospace\" font-size=\"14\" \
             text-anchor=\"middle\" xml:space=\"preserve\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#ffffff\"/>\n"
        );
        for (edge, route) in self.edges.iter().zip(&layout.routes) {
            if self.vertices[edge.from].shape != Shape::Caption {
                svg += &self.edge(edge, route, &layout);
            }
        }
        svg.extend(self.vertices.iter().zip(&layout.centres).map(|(v, &at)| vertex(v, at)));
        svg + "</svg>\n"
    }

    fn edge(&self, edge: &Edge, route: &Route, layout: &Layout) -> String {
        let (from, to) = (layout.centres[edge.from], layout.centres[edge.to]);
        let (path, before, end) = if edge.from == edge.to {
            self.circuit(edge.from, from)
        } else {
            let start = self.port(edge.from, from, *route.bends.first().unwrap_or(&to));
            let end = self.port(edge.to, to, *route.bends.last().unwrap_or(&from));
            let bends: String = route.bends.iter().map(|bend| format!("L{bend}")).collect();
            (format!("M{start}{bends}L{end}"), *route.bends.last().unwrap_or(&start), end)
        };
        let colour = if edge.mistaken { RED } else { GREY };
        let mut svg = format!("<path d=\"{path}\" fill=\"none\" stroke=\"{colour}\"/>\n");
        // In a forest, only an edge that closes a cycle runs upward.
        if self.kind == Kind::Automaton || to.y <= from.y {
            svg += &arrowhead(before, end, colour);
        }
        svg + &text(&edge.lines, route.label, edge.mistaken)
    }

    /// The path of a loop, its last control point and its end.
    fn circuit(&self, vertex: usize, centre: Point) -> (String, Point, Point) {
        let half = self.vertices[vertex].size();
        let at = |side: f64, out: f64| match self.kind {
            Kind::Automaton => centre.moved(side, -(half.y * half.y / 4.0 - 64.0).sqrt() - out),
            _ => centre.moved(-half.x / 2.0 - out, side),
        };
        let (start, end) = (at(-8.0, 0.0), at(8.0, 0.0));
        let (first, second) = (at(-20.0, 1.2 * LOOP), at(20.0, 1.2 * LOOP));
        (format!("M{start}C{first} {second} {end}"), second, end)
    }

    /// Where an edge that heads for `target` meets the outline of a vertex.
    fn port(&self, vertex: usize, centre: Point, target: Point) -> Point {
        let (size, x, y) = (self.vertices[vertex].size(), target.x - centre.x, target.y - centre.y);
        match self.vertices[vertex].shape {
            Shape::Point => centre,
            Shape::State | Shape::FinalState => {
                let scale = size.x / 2.0 / x.hypot(y);
                centre.moved(x * scale, y * scale)
            }
            _ => centre.moved(0.0, (size.y / 2.0).copysign(y)),
        }
    }
}

fn arrowhead(from: Point, tip: Point, colour: &str) -> String {
    let (sin, cos) = (tip.y - from.y).atan2(tip.x - from.x).sin_cos();
    let barb = |side: f64| tip.moved(-9.0 * cos + side * sin, -9.0 * sin - side * cos);
    format!("<path d=\"M{tip}L{}L{}Z\" fill=\"{colour}\"/>\n", barb(3.5), barb(-3.5))
}

fn vertex(vertex: &Vertex, centre: Point) -> String {
    let (Point { x: width, y: height }, Point { x, y }) = (vertex.size(), centre);
    let stroke = if vertex.mistaken { RED } else { GREY };
    let paint = format!("fill=\"{}\" stroke=\"{stroke}\"", vertex.fill());
    let circle = |r: f64| format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{r:.1}\" {paint}/>\n");
    let rectangle = |more: &str| {
        let (x, y) = (x - width / 2.0, y - height / 2.0);
        format!(
            "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width}\" height=\"{height}\" {paint}{more}/>\n"
        )
    };
    let outline = match vertex.shape {
        Shape::Rule => rectangle(" rx=\"8\""),
        Shape::Part => rectangle(" rx=\"8\" stroke-dasharray=\"4 3\""),
        Shape::Leaf => rectangle(""),
        Shape::Caption => String::new(),
        Shape::Point | Shape::State => circle(width / 2.0),
        Shape::FinalState => circle(width / 2.0) + &circle(width / 2.0 - 4.0),
    };
    outline + &text(&vertex.lines, centre, vertex.mistaken)
}

fn text(lines: &[String], centre: Point, mistaken: bool) -> String {
    /// From the middle of a line down to its baseline.
    const DESCENT: f64 = 4.5;
    let first = centre.y - (lines.len() as f64 - 1.0) * LINE / 2.0 + DESCENT;
    let colour = if mistaken { format!(" fill=\"{RED}\"") } else { String::new() };
    let element = |(index, line): (usize, &String)| {
        let line = line.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        let (x, y) = (centre.x, first + index as f64 * LINE);
        format!("<text x=\"{x:.1}\" y=\"{y:.1}\"{colour}>{line}</text>\n")
    };
    lines.iter().enumerate().map(element).collect()
}
