//! A [`Graph`] as SVG. layout-rs places the boxes and routes the lines; the drawing is ours, in EXPRESS-G's shapes.

use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;

use super::{FOCUS_FILL, Graph, Node, Shape, Style};
use crate::markup::escape;
use crate::{Error, limits};

/// The size of a character of the monospaced text, in pixels.
const CHARACTER_WIDTH: f64 = 7.25;
const ROW_HEIGHT: f64 = 15.0;
const MARGIN: f64 = 16.0;

const STYLE: &str = "text { font: 12px ui-monospace, 'DejaVu Sans Mono', Menlo, Consolas, monospace; fill: #111; text-anchor: middle }
rect, path { stroke: #333 } path { fill: none } .label { fill: #fff; stroke: none } .dashed { stroke-dasharray: 5 3 } .thick { stroke-width: 3.5 }";

/// The routes of the lines, in the order in which they were added. Each point has its control point.
#[derive(Default)]
struct Routes(Vec<(Vec<(Point, Point)>, bool)>);

impl RenderBackend for Routes {
    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        (is_reversed, _): (bool, bool),
        _: &StyleAttr,
        _: Option<String>,
        _: &str,
    ) {
        self.0.push((path.to_vec(), is_reversed));
    }

    fn draw_rect(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>, _: Option<ClipHandle>) {}

    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_text(&mut self, _: Point, _: &str, _: &StyleAttr) {}

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}

fn size_of(rows: &[String], padding: Point) -> Point {
    let columns = rows.iter().map(|row| row.chars().count()).max().unwrap_or(0);
    Point::new(columns as f64 * CHARACTER_WIDTH + padding.x, rows.len() as f64 * ROW_HEIGHT + padding.y)
}

fn text_at(center: Point, rows: &[String]) -> String {
    let top = center.y - (rows.len() as f64 - 1.0) * ROW_HEIGHT / 2.0 + 4.0;
    rows.iter()
        .zip(0..)
        .map(|(row, at)| {
            format!("<text x=\"{:.0}\" y=\"{:.0}\">{}</text>", center.x, top + f64::from(at) * ROW_HEIGHT, escape(row))
        })
        .collect()
}

fn rectangle((first, last): (Point, Point), attributes: &str) -> String {
    format!(
        "<rect x=\"{:.0}\" y=\"{:.0}\" width=\"{:.0}\" height=\"{:.0}\" {attributes}/>",
        first.x,
        first.y,
        last.x - first.x,
        last.y - first.y
    )
}

fn draw_box(node: &Node, (first, last): (Point, Point)) -> String {
    let class = if matches!(node.shape, Shape::Entity | Shape::Simple) { "" } else { " class=\"dashed\"" };
    let bar = match node.shape {
        Shape::Select => Some(first.x + 6.0),
        Shape::Enumeration | Shape::Simple => Some(last.x - 6.0),
        Shape::Entity | Shape::Defined => None,
    };
    let bar = bar.map(|x| format!("<path d=\"M{x:.0} {:.0}V{:.0}\"{class}/>", first.y, last.y)).unwrap_or_default();
    let outline = rectangle(
        (first, last),
        &format!("fill=\"{}\"{class}", if node.is_focus { FOCUS_FILL } else { node.shape.fill() }),
    );
    format!("{outline}{bar}{}\n", text_at(first.add(last).scale(0.5), std::slice::from_ref(&node.label)))
}

fn draw_route(route: &[(Point, Point)], is_reversed: bool, style: Style, has_end: bool) -> String {
    let at = |point: Point| format!("{:.0} {:.0}", point.x, point.y);
    let [(start, exit), (entry, next), rest @ ..] = route else { return String::new() };
    let rest_of_path: String = rest.iter().map(|&(entry, next)| format!("S{} {}", at(entry), at(next))).collect();
    let class = ["class=\"thick\" ", "", "class=\"dashed\" "][style as usize];
    let end = if is_reversed { *start } else { rest.last().map_or(*next, |last| last.1) };
    let circle = has_end
        .then(|| format!("<circle cx=\"{:.0}\" cy=\"{:.0}\" r=\"4\" fill=\"#fff\" stroke=\"#333\"/>", end.x, end.y));
    format!(
        "<path {class}d=\"M{}C{} {} {}{rest_of_path}\"/>{}\n",
        at(*start),
        at(*exit),
        at(*entry),
        at(*next),
        circle.unwrap_or_default()
    )
}

impl Graph {
    /// The picture as SVG, which needs no other program.
    ///
    /// # Errors
    /// If it has too many lines to lay out, or to read. Draw a part of it, or give [`Self::to_dot`] to Graphviz.
    pub fn to_svg(&self) -> Result<String, Error> {
        if self.lines.len().max(self.boxes.len()) > limits::SVG_LINES {
            let (lines, boxes, limit) = (self.lines.len(), self.boxes.len(), limits::SVG_LINES);
            return Err(Error::usage(format!(
                "{boxes} boxes and {lines} lines are past the limit of {limit} of each for SVG; draw the part around one name, or use DOT"
            )));
        }
        Ok(limits::on_large_stack(|| self.draw()))
    }

    fn draw(&self) -> String {
        let mut layout = VisualGraph::new(Orientation::LeftToRight);
        let add = |layout: &mut VisualGraph, size| {
            let mut element =
                Element::create(ShapeKind::new_box(""), StyleAttr::simple(), Orientation::TopToBottom, size);
            element.pos =
                layout::core::geometry::Position::new(Point::zero(), size, Point::zero(), Point::new(48.0, 14.0));
            layout.add_node(element)
        };
        let boxes: Vec<_> = self
            .boxes
            .iter()
            .map(|node| add(&mut layout, size_of(std::slice::from_ref(&node.label), Point::new(28.0, 12.0))))
            .collect();
        // A label is a box of its own in the middle of its line, so that nothing is drawn over it.
        let (mut labels, mut pieces) = (Vec::new(), Vec::new());
        for line in &self.lines {
            let mut from = boxes[line.from];
            if !line.labels.is_empty() {
                let label = add(&mut layout, size_of(&line.labels, Point::new(6.0, 2.0)));
                layout.add_edge(Arrow::simple(""), std::mem::replace(&mut from, label), label);
                labels.push((label, &line.labels));
                pieces.push((line.style, false));
            }
            layout.add_edge(Arrow::simple(""), from, boxes[line.to]);
            pieces.push((line.style, true));
        }
        let mut routes = Routes::default();
        if !boxes.is_empty() {
            layout.do_it(false, false, false, &mut routes);
        }
        let mut body: String = boxes
            .iter()
            .zip(&self.boxes)
            .map(|(&handle, node)| draw_box(node, layout.pos(handle).bbox(false)))
            .collect();
        body.extend(
            routes
                .0
                .iter()
                .zip(pieces)
                .map(|((route, is_reversed), (style, has_end))| draw_route(route, *is_reversed, style, has_end)),
        );
        for (handle, rows) in labels {
            body += &format!(
                "{}{}\n",
                rectangle(layout.pos(handle).bbox(false), "class=\"label\""),
                text_at(layout.pos(handle).center(), rows)
            );
        }
        let corners = || layout.iter_nodes().flat_map(|handle| <[Point; 2]>::from(layout.pos(handle).bbox(false)));
        let extent = |axis: fn(Point) -> f64| {
            let (least, most) = (
                corners().map(axis).reduce(f64::min).unwrap_or(0.0),
                corners().map(axis).reduce(f64::max).unwrap_or(0.0),
            );
            ((least - MARGIN).round(), (most - least + 2.0 * MARGIN).round())
        };
        let ((x, width), (y, height)) = (extent(|point| point.x), extent(|point| point.y));
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"{x} {y} {width} {height}\">\n<title>{}</title>\n\
             <style>{STYLE}</style>\n{}\n{body}</svg>\n",
            escape(&self.title),
            rectangle((Point::new(x, y), Point::new(x + width, y + height)), "class=\"label\""),
        )
    }
}
