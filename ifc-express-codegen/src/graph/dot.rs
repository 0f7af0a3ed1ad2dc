//! A [`Graph`] in the language of Graphviz.

use super::{FOCUS_FILL, Graph, Shape, Style};

fn quoted(rows: &[String]) -> String {
    let escape = |row: &String| {
        row.replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('&', "&amp;")
            .replace(char::is_control, " ")
    };
    format!(
        "\"{}\"",
        rows.iter().map(escape).collect::<Vec<_>>().join("\\n")
    )
}

impl Graph {
    /// The picture for Graphviz.
    pub fn to_dot(&self) -> String {
        let mut text = format!("digraph \"{}\" {{\n  rankdir=LR;\n", self.title);
        text += "  node [shape=box, fontname=\"Helvetica\", fontsize=11, height=0.3];\n  edge [arrowhead=odot, fontname=\"Helvetica\", fontsize=10];\n";
        for (position, node) in self.boxes.iter().enumerate() {
            let look = match node.shape {
                Shape::Entity => "style=filled",
                Shape::Defined => "style=\"filled,dashed\"",
                Shape::Select => "style=\"filled,dashed,rounded\"",
                Shape::Enumeration => "style=\"filled,dashed\", peripheries=2",
                Shape::Simple => "style=filled, peripheries=2",
            };
            let label = quoted(std::slice::from_ref(&node.label));
            let fill = if node.is_focus {
                FOCUS_FILL
            } else {
                node.shape.fill()
            };
            text += &format!("  n{position} [label={label}, {look}, fillcolor=\"{fill}\"];\n");
        }

        for line in &self.lines {
            let look = match line.style {
                Style::Subtype => "style=bold, penwidth=3, weight=4",
                Style::Plain => "style=solid",
                Style::Optional => "style=dashed",
            };
            let label = if line.labels.is_empty() {
                String::new()
            } else {
                format!(", label={}", quoted(&line.labels))
            };
            text += &format!("  n{} -> n{} [{look}{label}];\n", line.from, line.to);
        }
        text + "}\n"
    }
}
