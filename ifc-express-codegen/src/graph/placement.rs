//! Where the boxes, labels and lines of a [`Graph`] go. dagre sorts them into columns, with few crossings.

use std::collections::BTreeMap;

use dagre::graph::GraphOptions;
use dagre::{EdgeLabel, LayoutOptions, NodeLabel, RankDir};

use super::{Graph, Line};
use ifc_express_schema::Error;
use ifc_express_schema::limits;

/// The size of a character of the monospaced text, in pixels.
const CHARACTER_WIDTH: f64 = 7.25;
pub(super) const ROW_HEIGHT: f64 = 15.0;
const MARGIN: f64 = 16.0;

/// A rectangle, by its centre.
#[derive(Clone, Copy, Default)]
pub(super) struct Area {
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
}

impl Area {
    fn around(rows: &[String], padding: (f64, f64)) -> Self {
        let Some(columns) = rows.iter().map(|row| row.chars().count()).max() else {
            return Self::default();
        };
        let width = columns as f64 * CHARACTER_WIDTH;
        let height = rows.len() as f64 * ROW_HEIGHT;
        Self {
            width: width + padding.0,
            height: height + padding.1,
            ..Self::default()
        }
    }

    fn at(self, x: Option<f64>, y: Option<f64>) -> Self {
        Self {
            x: x.unwrap_or_default(),
            y: y.unwrap_or_default(),
            ..self
        }
    }
}

/// A level stretch of a line. Lines bend only between columns, so none runs through a box or a label.
pub(super) struct Stretch {
    pub from: f64,
    pub to: f64,
    pub y: f64,
}

pub(super) struct Placement {
    pub width: f64,
    pub height: f64,
    pub boxes: Vec<Area>,
    /// One for each line; it is empty if the line has no text.
    pub labels: Vec<Area>,
    pub routes: Vec<Vec<Stretch>>,
}

impl Placement {
    pub fn of(graph: &Graph) -> Result<Self, Error> {
        check_size(graph)?;
        let mut boxes: Vec<_> = graph
            .boxes
            .iter()
            .map(|node| Area::around(std::slice::from_ref(&node.label), (28.0, 12.0)))
            .collect();
        let mut labels: Vec<_> = graph
            .lines
            .iter()
            .map(|line| Area::around(&line.labels, (6.0, 2.0)))
            .collect();
        let bends = arrange(graph, &mut boxes, &mut labels);

        let mut columns = Columns::default();
        for area in boxes.iter().chain(&labels) {
            columns.widen(area);
        }
        let route = |(line, bends): (&Line, &Vec<Area>)| {
            columns.route(boxes[line.from], bends, boxes[line.to])
        };

        let routes = graph.lines.iter().zip(&bends).map(route).collect();
        let extent = |edge: fn(&Area) -> f64| {
            boxes
                .iter()
                .chain(&labels)
                .chain(bends.iter().flatten())
                .map(edge)
                .fold(0.0, f64::max)
                + MARGIN
        };

        let width = extent(|area| area.x + area.width / 2.0);
        let height = extent(|area| area.y + area.height / 2.0);
        Ok(Self {
            width,
            height,
            boxes,
            labels,
            routes,
        })
    }
}

fn check_size(graph: &Graph) -> Result<(), Error> {
    let lines = graph.lines.len();
    let boxes = graph.boxes.len();
    let excess = if lines.max(boxes) > limits::SVG_LINES {
        format!(
            "{boxes} boxes and {lines} lines are past the limit of {} of each",
            limits::SVG_LINES
        )
    } else if columns_passed(graph) > limits::SVG_COLUMNS_PASSED {
        format!(
            "the lines pass more columns than the limit of {}",
            limits::SVG_COLUMNS_PASSED
        )
    } else {
        return Ok(());
    };

    Err(Error::usage(format!(
        "{excess} for SVG; draw the part around one name, or use DOT"
    )))
}

/// How many columns the lines would pass, were each box as far right as it can be.
fn columns_passed(graph: &Graph) -> usize {
    fn column(graph: &Graph, at: usize, known: &mut [Option<usize>]) -> usize {
        if let Some(column) = known[at] {
            return column;
        }

        // A line back to a box in progress closes a cycle, and must not be followed.
        known[at] = Some(0);
        let lines = graph.lines.iter().filter(|line| line.from == at);
        let found = lines
            .map(|line| column(graph, line.to, known) + 1)
            .max()
            .unwrap_or(0);
        *known[at].insert(found)
    }

    let mut known = vec![None; graph.boxes.len()];
    let span = |line: &Line| {
        column(graph, line.from, &mut known).abs_diff(column(graph, line.to, &mut known))
    };
    graph.lines.iter().map(span).sum()
}

/// Moves the areas to their places, and gives the points at which each line passes a column.
fn arrange(
    Graph {
        lines,
        boxes: nodes,
        ..
    }: &Graph,
    boxes: &mut [Area],
    labels: &mut [Area],
) -> Vec<Vec<Area>> {
    if boxes.is_empty() {
        return Vec::new();
    }

    let mut graph = dagre::graph::Graph::with_options(GraphOptions {
        directed: true,
        multigraph: true,
        compound: true,
    });
    let key = |index: usize| format!("n{index:04}");

    // dagre keeps a leaf beside its parent, but not a root beside its child. So a repeated supertype is made a leaf.
    let is_turned = |line: &Line| nodes[line.from].is_repeat;
    let ends = |line: &Line| {
        if is_turned(line) {
            [line.to, line.from]
        } else {
            [line.from, line.to]
        }
        .map(key)
    };

    for (index, &Area { width, height, .. }) in boxes.iter().enumerate() {
        graph.set_node(
            key(index),
            Some(NodeLabel {
                width,
                height,
                ..NodeLabel::default()
            }),
        );
    }

    for (index, (line, &Area { width, height, .. })) in lines.iter().zip(&*labels).enumerate() {
        let labelpos = dagre::layout::types::LabelPos::Center;
        let label = EdgeLabel {
            width,
            height,
            labelpos,
            ..EdgeLabel::default()
        };
        let [from, to] = ends(line);
        graph.set_edge(from, to, Some(label), Some(&key(index)));
    }

    let options = LayoutOptions {
        rankdir: RankDir::LR,
        nodesep: 12.0,
        edgesep: 10.0,
        ranksep: 80.0,
        marginx: MARGIN,
        marginy: MARGIN,
        ..LayoutOptions::default()
    };
    dagre::layout(&mut graph, Some(options));

    for (index, area) in boxes.iter_mut().enumerate() {
        *area = graph
            .node(&key(index))
            .map_or(*area, |node| area.at(node.x, node.y));
    }
    let bends_of = |(index, (line, label)): (usize, (&Line, &mut Area))| {
        let [from, to] = ends(line);
        let Some(edge) = graph.edge(&from, &to, Some(&key(index))) else {
            return Vec::new();
        };
        *label = label.at(edge.x, edge.y);

        // The first and the last point lie on the boxes.
        let [_, inner @ .., _] = &edge.points[..] else {
            return Vec::new();
        };
        let mut bends: Vec<_> = inner
            .iter()
            .map(|point| Area {
                x: point.x,
                y: point.y,
                ..Area::default()
            })
            .collect();
        if is_turned(line) {
            bends.reverse();
        }
        bends
    };
    lines.iter().zip(labels).enumerate().map(bends_of).collect()
}

/// Half the width of each column, by its centre.
#[derive(Default)]
struct Columns(BTreeMap<i64, f64>);

impl Columns {
    fn widen(&mut self, area: &Area) {
        let reach = self.0.entry(area.x.round() as i64).or_default();
        *reach = reach.max(area.width / 2.0);
    }

    fn route(&self, first: Area, bends: &[Area], last: Area) -> Vec<Stretch> {
        let sign = if last.x < first.x { -1.0 } else { 1.0 };
        let across = |area: &Area| {
            let reach = sign
                * self
                    .0
                    .get(&(area.x.round() as i64))
                    .copied()
                    .unwrap_or_default();
            Stretch {
                from: area.x - reach,
                to: area.x + reach,
                y: area.y,
            }
        };

        let start = Stretch {
            from: first.x + sign * first.width / 2.0,
            ..across(&first)
        };
        let end = Stretch {
            to: last.x - sign * last.width / 2.0,
            ..across(&last)
        };

        std::iter::once(start)
            .chain(bends.iter().map(across))
            .chain([end])
            .collect()
    }
}
