//! A [`Graph`] as a Mermaid flowchart.

use super::{FOCUS_FILL, Graph, Shape, Style};

const CLASSES: [(Shape, &str, &str); 5] = [
    (Shape::Entity, "entity", ""),
    (Shape::Defined, "defined", ",stroke-dasharray:5 3"),
    (Shape::Select, "select", ",stroke-dasharray:5 3"),
    (Shape::Enumeration, "enumeration", ",stroke-dasharray:5 3"),
    (Shape::Simple, "simple", ""),
];

fn quoted(rows: &[String]) -> String {
    let escape = |character: char| {
        if character.is_alphanumeric() || " _[]():?.,+-/".contains(character) {
            character.to_string()
        } else {
            format!("#{};", u32::from(character))
        }
    };

    format!(
        "\"{}\"",
        rows.iter()
            .map(|row| row.chars().map(escape).collect::<String>())
            .collect::<Vec<_>>()
            .join("<br>")
    )
}

impl Graph {
    /// The picture for Mermaid.
    pub fn to_mermaid(&self) -> String {
        let mut text = "flowchart LR\n".to_owned();
        for (position, node) in self.boxes.iter().enumerate() {
            let (open, close) = match node.shape {
                Shape::Entity | Shape::Defined => ("[", "]"),
                Shape::Select => ("([", "])"),
                Shape::Enumeration | Shape::Simple => ("[[", "]]"),
            };
            text += &format!(
                "  n{position}{open}{}{close}:::{}\n",
                quoted(std::slice::from_ref(&node.label)),
                CLASSES[node.shape as usize].1
            );
            text.extend(
                node.is_focus
                    .then(|| format!("  style n{position} fill:{FOCUS_FILL}\n")),
            );
        }

        for line in &self.lines {
            let stroke = match line.style {
                Style::Subtype => "==o",
                Style::Plain => "--o",
                Style::Optional => "-.-o",
            };
            let label = if line.labels.is_empty() {
                String::new()
            } else {
                format!("|{}|", quoted(&line.labels))
            };
            text += &format!("  n{} {stroke}{label} n{}\n", line.from, line.to);
        }

        text.extend(CLASSES.map(|(shape, name, dashes)| {
            format!(
                "  classDef {name} fill:{},stroke:#333,color:#111{dashes}\n",
                shape.fill()
            )
        }));
        text
    }
}
