//! A [`Graph`] as SVG, in EXPRESS-G's shapes.

use super::placement::{Area, Placement, ROW_HEIGHT, Stretch};
use super::{FOCUS_FILL, Graph, Node, Shape, Style};
use ifc_express_schema::Error;
use ifc_express_schema::markup::escape;

const STYLE: &str =
    "text { font: 12px ui-monospace, 'DejaVu Sans Mono', Menlo, Consolas, monospace; fill: #111; text-anchor: middle }
rect, path, circle { stroke: #333 } path { fill: none } circle { fill: #fff } .label { fill: #fff; stroke: none }
.dashed { stroke-dasharray: 5 3 } .thick { stroke-width: 3.5 }";

fn text_in(area: Area, rows: &[String]) -> String {
    let top = area.y - (rows.len() as f64 - 1.0) * ROW_HEIGHT / 2.0 + 4.0;
    let row = |(row, at): (&String, i32)| {
        format!(
            "<text x=\"{:.0}\" y=\"{:.0}\">{}</text>",
            area.x,
            top + f64::from(at) * ROW_HEIGHT,
            escape(row)
        )
    };
    rows.iter().zip(0..).map(row).collect()
}

fn rectangle(
    Area {
        x,
        y,
        width,
        height,
    }: Area,
    attributes: &str,
) -> String {
    let left = x - width / 2.0;
    let top = y - height / 2.0;
    format!(
        "<rect x=\"{left:.0}\" y=\"{top:.0}\" width=\"{width:.0}\" height=\"{height:.0}\" {attributes}/>"
    )
}

fn draw_box(node: &Node, area: Area) -> String {
    let class = if matches!(node.shape, Shape::Entity | Shape::Simple) {
        ""
    } else {
        " class=\"dashed\""
    };
    let inset = area.width / 2.0 - 8.0;
    let top = area.y - area.height / 2.0;

    let bar = match node.shape {
        Shape::Select => Some(area.x - inset),
        Shape::Enumeration | Shape::Simple => Some(area.x + inset),
        Shape::Entity | Shape::Defined => None,
    };
    let bar = bar
        .map(|x| format!("<path d=\"M{x:.0} {top:.0}v{:.0}\"{class}/>", area.height))
        .unwrap_or_default();

    let fill = if node.is_focus {
        FOCUS_FILL
    } else {
        node.shape.fill()
    };
    let outline = rectangle(area, &format!("fill=\"{fill}\"{class}"));
    format!(
        "{outline}{bar}{}\n",
        text_in(area, std::slice::from_ref(&node.label))
    )
}

fn draw_line(route: &[Stretch], style: Style) -> String {
    let [first, .., last] = route else {
        return String::new();
    };

    let bend = |(before, after): (&Stretch, &Stretch)| {
        let middle = f64::midpoint(before.to, after.from);
        format!(
            "C{middle:.0} {:.0} {middle:.0} {y:.0} {:.0} {y:.0}H{:.0}",
            before.y,
            after.from,
            after.to,
            y = after.y
        )
    };

    let bends: String = route.iter().zip(&route[1..]).map(bend).collect();
    let class = ["class=\"thick\" ", "", "class=\"dashed\" "][style as usize];
    format!(
        "<path {class}d=\"M{:.0} {:.0}H{:.0}{bends}\"/><circle cx=\"{:.0}\" cy=\"{:.0}\" r=\"4\"/>\n",
        first.from, first.y, first.to, last.to, last.y
    )
}

impl Graph {
    /// The picture as SVG, which needs no other program. This needs the feature `svg`, which is on by default.
    ///
    /// # Errors
    /// If it has too many lines to lay out, or too long ones. Draw a part of it, or give [`Self::to_dot`] to Graphviz.
    pub fn to_svg(&self) -> Result<String, Error> {
        let Placement {
            width,
            height,
            boxes,
            labels,
            routes,
        } = ifc_express_schema::stack::on_large_stack(|| Placement::of(self))?;

        let mut body: String = self
            .boxes
            .iter()
            .zip(boxes)
            .map(|(node, area)| draw_box(node, area))
            .collect();
        body.extend(
            self.lines
                .iter()
                .zip(routes)
                .map(|(line, route)| draw_line(&route, line.style)),
        );

        for (line, area) in self
            .lines
            .iter()
            .zip(labels)
            .filter(|(line, _)| !line.labels.is_empty())
        {
            body += &format!(
                "{}{}\n",
                rectangle(area, "class=\"label\""),
                text_in(area, &line.labels)
            );
        }

        Ok(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" viewBox=\"0 0 {width:.0} {height:.0}\">\n\
             <title>{}</title>\n<style>{STYLE}</style>\n<rect width=\"100%\" height=\"100%\" class=\"label\"/>\n{body}</svg>\n",
            escape(&self.title),
        ))
    }
}
