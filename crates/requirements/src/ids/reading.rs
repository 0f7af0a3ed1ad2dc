//! XML to a [`Document`]. The drafts that people still publish are read too, with a warning for each kind of departure.

use std::borrow::Cow;

use foldhash::HashMap;
use regex::Regex;
use roxmltree::{Node, ParsingOptions};

use super::constraint::{Constraint, Limit, as_integer};
use super::document::{
    Cardinality, Document, EntityQuestion, Facet, Problem, Question, Specification,
};
use super::pattern;
use crate::facets::wholes::RELATIONS;

pub(super) const MOST_BYTES: usize = 32 << 20;
const DEEPEST_NESTING: usize = 64;
const MOST_PATTERNS: usize = 5_000;

type Result<T> = std::result::Result<T, Problem>;

fn at_start(message: String) -> Problem {
    Problem { line: 1, message }
}

pub(super) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    if bytes.len() > MOST_BYTES {
        return Err(at_start(format!(
            "the file is past the limit of {} MiB for an IDS",
            MOST_BYTES >> 20
        )));
    }

    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let label = head
        .split_once("encoding=")
        .and_then(|(_, rest)| rest.split(['"', '\'']).nth(1));
    let encoding = match bytes {
        [b'<', 0, ..] => encoding_rs::UTF_16LE,
        [0, b'<', ..] => encoding_rs::UTF_16BE,
        // A file that says UTF-16 in single bytes was saved by a program that did not look.
        _ => label
            .and_then(|label| encoding_rs::Encoding::for_label(label.as_bytes()))
            .map_or(encoding_rs::UTF_8, |it| it.output_encoding()),
    };

    let (text, used, has_faults) = encoding.decode(bytes);
    if let Some(at) = text.find('\u{FFFD}').filter(|_| has_faults) {
        let line = text[..at].matches('\n').count() as u32 + 1;
        return Err(Problem {
            line,
            message: format!("the text is not {}; save the file as UTF-8", used.name()),
        });
    }
    Ok(text)
}

/// The XML reader recurses, so the depth is measured before it runs. `<` stands only in tags, remarks and CDATA.
fn check_nesting(text: &str) -> Result<()> {
    let mut depth = 0_usize;
    let mut rest = text;

    while let Some(start) = rest.find('<') {
        rest = &rest[start..];
        let skipped = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")]
            .into_iter()
            .find(|(open, _)| rest.starts_with(open));
        let mut quote = None;
        let is_tag_end = |character| {
            quote = if quote == Some(character) {
                None
            } else {
                quote.or(Some(character).filter(|it| "\"'".contains(*it)))
            };
            character == '>' && quote.is_none()
        };

        let Some(end) =
            skipped.map_or_else(|| rest.find(is_tag_end), |(_, close)| rest.find(close))
        else {
            break;
        };

        if rest.starts_with("</") {
            depth = depth.saturating_sub(1);
        } else if skipped.is_none() && !rest[..end].ends_with('/') {
            depth += 1;
        }
        if depth > DEEPEST_NESTING {
            let line = text[..text.len() - rest.len()].matches('\n').count() as u32 + 1;
            return Err(Problem {
                line,
                message: format!("elements nest past the limit of {DEEPEST_NESTING} levels"),
            });
        }
        rest = &rest[end..];
    }
    Ok(())
}

pub(super) fn read(text: &str) -> Result<Document> {
    let text = text
        .trim_start_matches('\u{FEFF}')
        .trim_end_matches(['\0', '\u{1A}']);
    check_nesting(text)?;

    // XML allows nothing before its declaration, but editors leave blank lines there.
    let trimmed = text.trim_start();
    let lines_before = text[..text.len() - trimmed.len()].matches('\n').count() as u32;
    let xml = roxmltree::Document::parse_with_options(trimmed, ParsingOptions::default()).map_err(
        |error| Problem {
            line: error.pos().row + lines_before,
            message: match error {
                roxmltree::Error::DtdDetected => {
                    "the file has a DOCTYPE, which an IDS does not need and which is not read"
                        .to_owned()
                }
                other => format!("the file is not well-formed XML: {other}"),
            },
        },
    )?;

    let root = xml.root_element();
    let line_starts = trimmed.match_indices('\n').map(|(at, _)| at).collect();
    let mut reader = Reader {
        line_starts,
        lines_before,
        departures: Vec::new(),
        is_draft: is_draft(root),
        patterns: HashMap::default(),
    };
    if name_of(root) != "ids" {
        return Err(reader.problem(
            root,
            format!("the file holds <{}>; expected <ids>", name_of(root)),
        ));
    }

    let info = child(root, "info");
    if let Some(author) = info
        .and_then(|info| child(info, "author"))
        .filter(|&author| !text_in(author).contains('@'))
    {
        reader.depart(author, "the author is no email address");
    }

    let mut specifications = Vec::new();
    for node in elements(root)
        .filter(|&node| name_of(node) == "specifications")
        .flat_map(elements)
    {
        specifications.push(reader.specification(node)?);
    }
    if specifications.is_empty() {
        return Err(reader.problem(root, "the IDS has no specification".to_owned()));
    }

    let title = info.and_then(|info| child(info, "title")).map(text_in);
    Ok(Document {
        title,
        specifications,
        departures: reader.departures,
    })
}

fn name_of<'i>(node: Node<'_, 'i>) -> &'i str {
    node.tag_name().name()
}

fn elements<'a, 'i>(node: Node<'a, 'i>) -> impl Iterator<Item = Node<'a, 'i>> {
    node.children().filter(Node::is_element)
}

fn child<'a, 'i>(node: Node<'a, 'i>, name: &str) -> Option<Node<'a, 'i>> {
    elements(node).find(|&child| name_of(child) == name)
}

fn text_in(node: Node) -> String {
    node.children()
        .filter(Node::is_text)
        .filter_map(|text| text.text())
        .collect()
}

fn has_occurrences(node: Node) -> bool {
    node.has_attribute("minOccurs") || node.has_attribute("maxOccurs")
}

/// Drafts use the namespace of 1.0, so only their forms tell them apart.
fn is_draft(root: Node) -> bool {
    root.descendants()
        .filter(Node::is_element)
        .any(|node| match name_of(node) {
            "applicability" => false,
            "property" if child(node, "name").is_some() || node.has_attribute("datatype") => true,
            _ => has_occurrences(node),
        })
}

struct Reader {
    line_starts: Vec<usize>,
    lines_before: u32,
    departures: Vec<Problem>,
    is_draft: bool,
    patterns: HashMap<String, Regex>,
}

impl Reader {
    fn line_of(&self, node: Node) -> u32 {
        self.line_starts
            .partition_point(|&at| at < node.range().start) as u32
            + 1
            + self.lines_before
    }

    fn problem(&self, node: Node, message: String) -> Problem {
        Problem {
            line: self.line_of(node),
            message,
        }
    }

    fn depart(&mut self, node: Node, what: &str) {
        let message = format!("this departs from IDS 1.0: {what}");
        if self.departures.iter().all(|known| known.message != message) {
            self.departures.push(self.problem(node, message));
        }
    }

    /// What is not understood must not be passed over, since it would have been a requirement.
    fn refuse_others(&self, node: Node, known: &[&str]) -> Result<()> {
        let mut seen = Vec::new();
        for inner in elements(node) {
            let (name, outer) = (name_of(inner), name_of(node));
            if !known.contains(&name) {
                return Err(self.problem(
                    inner,
                    format!(
                        "<{outer}> cannot hold <{name}>; expected {}",
                        known.join(", ")
                    ),
                ));
            }
            if seen.contains(&name) {
                return Err(self.problem(inner, format!("<{outer}> holds <{name}> twice")));
            }
            seen.push(name);
        }
        Ok(())
    }

    fn specification(&mut self, node: Node) -> Result<Specification> {
        if name_of(node) != "specification" {
            return Err(self.problem(
                node,
                format!("expected <specification>, found <{}>", name_of(node)),
            ));
        }
        self.refuse_others(node, &["applicability", "requirements"])?;
        let applicability = child(node, "applicability").ok_or_else(|| {
            self.problem(node, "the specification has no <applicability>".to_owned())
        })?;

        if node.attribute("ifcVersion").is_some_and(|versions| {
            versions
                .split_whitespace()
                .any(|version| version == "IFC4X3")
        }) {
            self.depart(node, "the version IFC4X3 is read as IFC4X3_ADD2");
        }
        let mut counted = applicability;
        if has_occurrences(node) && !has_occurrences(applicability) {
            self.depart(
                node,
                "minOccurs and maxOccurs on a specification are read as those of its applicability",
            );
            counted = node;
        }

        let mut requirements = Vec::new();
        for facet in child(node, "requirements").into_iter().flat_map(elements) {
            requirements.push(self.facet(facet)?);
        }
        Ok(Specification {
            name: node.attribute("name").unwrap_or("Unnamed").to_owned(),
            description: node
                .attribute("description")
                .filter(|text| !text.is_empty())
                .map(str::to_owned),
            instructions: node
                .attribute("instructions")
                .filter(|text| !text.is_empty())
                .map(str::to_owned),
            line: self.line_of(node),
            cardinality: self.occurrences(counted)?,
            applicability: elements(applicability)
                .map(|facet| self.facet(facet))
                .collect::<Result<_>>()?,
            requirements,
        })
    }

    fn occurrences(&mut self, node: Node) -> Result<Cardinality> {
        let count = |name| match node.attribute(name).map(str::trim) {
            None | Some("unbounded") => Ok(None),
            Some(text) => text
                .parse::<u64>()
                .map(Some)
                .map_err(|_| self.problem(node, format!("{name} is \"{text}\"; expected a count"))),
        };
        let (least, most) = (count("minOccurs")?, count("maxOccurs")?);

        let counts_elements = matches!(name_of(node), "specification" | "applicability");
        if counts_elements && (most > Some(0) || least > Some(1)) {
            self.depart(node, "a count such as maxOccurs=\"1\" is not enforced; only required, optional and prohibited are");
        }
        Ok(match (least, most) {
            (_, Some(0)) => Cardinality::Prohibited,
            (Some(0), _) => Cardinality::Optional,
            _ => Cardinality::Required,
        })
    }

    fn facet(&mut self, node: Node) -> Result<Facet> {
        let cardinality = match node.attribute("cardinality") {
            Some("required") => Cardinality::Required,
            Some("optional") => Cardinality::Optional,
            Some("prohibited") => Cardinality::Prohibited,
            Some(other) => {
                return Err(self.problem(
                    node,
                    format!(
                        "the cardinality is \"{other}\"; expected required, optional or prohibited"
                    ),
                ));
            }
            None => {
                if has_occurrences(node) {
                    self.depart(
                        node,
                        "minOccurs and maxOccurs on a facet are read as its cardinality",
                    );
                }
                self.occurrences(node)?
            }
        };

        let instructions = node
            .attribute("instructions")
            .filter(|text| !text.is_empty())
            .map(str::to_owned);
        Ok(Facet {
            line: self.line_of(node),
            cardinality,
            instructions,
            question: self.question(node)?,
        })
    }

    fn question(&mut self, node: Node) -> Result<Question> {
        Ok(match name_of(node) {
            "entity" => Question::Entity(self.entity(node)?),
            "attribute" => {
                self.refuse_others(node, &["name", "value"])?;
                Question::Attribute {
                    name: self.required(node, "name")?,
                    value: self.optional(node, "value")?,
                }
            }
            "property" => self.property(node)?,
            "classification" => {
                self.refuse_others(node, &["system", "value"])?;
                if child(node, "system").is_none() {
                    self.depart(
                        node,
                        "a classification without a system is read as one of any system",
                    );
                }
                Question::Classification {
                    system: self.optional(node, "system")?,
                    value: self.optional(node, "value")?,
                }
            }
            "material" => {
                self.refuse_others(node, &["value"])?;
                Question::Material(self.optional(node, "value")?)
            }
            "partOf" => self.part_of(node)?,
            other => {
                let expected = "entity, attribute, property, classification, material or partOf";
                return Err(
                    self.problem(node, format!("<{other}> is no facet; expected {expected}"))
                );
            }
        })
    }

    fn entity(&mut self, node: Node) -> Result<EntityQuestion> {
        self.refuse_others(node, &["name", "predefinedType"])?;
        let mut name = self.required(node, "name")?;

        if self.is_draft
            && name
                .choices
                .iter()
                .any(|choice| choice.contains(char::is_lowercase))
        {
            self.depart(node, "the name of an entity is read in upper case");
            name.choices = name
                .choices
                .iter()
                .map(|choice| choice.to_ascii_uppercase())
                .collect();
        }
        Ok(EntityQuestion {
            name,
            predefined_type: self.optional(node, "predefinedType")?,
        })
    }

    fn property(&mut self, node: Node) -> Result<Question> {
        self.refuse_others(node, &["propertySet", "baseName", "name", "value"])?;
        let is_called_name = child(node, "name").is_some();
        if is_called_name {
            self.depart(node, "<name> in a property is read as <baseName>");
        }

        let data_type = ["dataType", "datatype", "measure"]
            .into_iter()
            .find_map(|name| node.attribute(name))
            .filter(|name| !name.is_empty());
        if data_type.is_some_and(|name| {
            !node.has_attribute("dataType") || name.contains(char::is_lowercase)
        }) {
            self.depart(
                node,
                "a data type such as datatype=\"IfcLabel\" is read as dataType=\"IFCLABEL\"",
            );
        }

        Ok(Question::Property {
            set: self.required(node, "propertySet")?,
            name: self.required(node, if is_called_name { "name" } else { "baseName" })?,
            data_type: data_type.map(str::to_ascii_uppercase),
            value: self.optional(node, "value")?,
        })
    }

    fn part_of(&mut self, node: Node) -> Result<Question> {
        self.refuse_others(node, &["entity"])?;
        let whole = child(node, "entity")
            .ok_or_else(|| self.problem(node, "<partOf> has no <entity>".to_owned()))?;

        let mut relations = Vec::new();
        for name in node
            .attribute("relation")
            .unwrap_or_default()
            .split_whitespace()
        {
            let relation = RELATIONS
                .into_iter()
                .find(|relation| relation.0.eq_ignore_ascii_case(name));
            relations.push(
                relation
                    .ok_or_else(|| self.problem(node, format!("IDS has no relation {name}")))?,
            );
        }

        if relations.is_empty() {
            relations = RELATIONS.to_vec();
        }
        Ok(Question::PartOf(self.entity(whole)?, relations))
    }

    fn required(&mut self, facet: Node, name: &str) -> Result<Constraint> {
        self.optional(facet, name)?
            .ok_or_else(|| self.problem(facet, format!("<{}> has no <{name}>", name_of(facet))))
    }

    fn optional(&mut self, facet: Node, name: &str) -> Result<Option<Constraint>> {
        let Some(node) = child(facet, name) else {
            return Ok(None);
        };
        self.refuse_others(node, &["simpleValue", "restriction"])?;

        match elements(node).collect::<Vec<_>>()[..] {
            [simple] if name_of(simple) == "simpleValue" => Ok(Some(Constraint {
                choices: vec![text_in(simple)],
                ..Constraint::default()
            })),
            [restriction] => self.restriction(restriction).map(Some),
            _ => Err(self.problem(
                node,
                format!("<{name}> holds one <simpleValue> or one <xs:restriction>"),
            )),
        }
    }

    fn restriction(&mut self, node: Node) -> Result<Constraint> {
        if !node.has_attribute("base") {
            self.depart(
                node,
                "a restriction without a base takes the type of the value",
            );
        }

        let mut constraint = Constraint::default();
        for part in elements(node).filter(|&part| name_of(part) != "annotation") {
            let kind = name_of(part);
            let value = part
                .attribute("value")
                .ok_or_else(|| self.problem(part, format!("<xs:{kind}> has no value")))?;
            let length = || {
                let length = as_integer(value).and_then(|length| usize::try_from(length).ok());
                length.ok_or_else(|| {
                    self.problem(part, format!("the length is \"{value}\"; expected a count"))
                })
            };

            match kind {
                "enumeration" => constraint.choices.push(value.to_owned()),
                "pattern" => constraint
                    .patterns
                    .push((value.to_owned(), self.pattern(part, value)?)),
                "minInclusive" => constraint.bounds.push((Limit::AtLeast, value.to_owned())),
                "minExclusive" => constraint.bounds.push((Limit::Above, value.to_owned())),
                "maxInclusive" => constraint.bounds.push((Limit::AtMost, value.to_owned())),
                "maxExclusive" => constraint.bounds.push((Limit::Below, value.to_owned())),
                "length" => constraint.lengths.push((Limit::Exactly, length()?)),
                "minLength" => constraint.lengths.push((Limit::AtLeast, length()?)),
                "maxLength" => constraint.lengths.push((Limit::AtMost, length()?)),
                _ => {
                    return Err(self.problem(
                        part,
                        format!("the restriction <xs:{kind}> is not supported"),
                    ));
                }
            }
        }
        Ok(constraint)
    }

    fn pattern(&mut self, node: Node, text: &str) -> Result<Regex> {
        if let Some(known) = self.patterns.get(text) {
            return Ok(known.clone());
        }
        if self.patterns.len() == MOST_PATTERNS {
            return Err(self.problem(
                node,
                format!("the IDS is past the limit of {MOST_PATTERNS} different patterns"),
            ));
        }

        let regex = pattern::compile(text).map_err(|cause| {
            self.problem(
                node,
                format!("the pattern `{text:.80}` cannot be used: {cause}"),
            )
        })?;
        self.patterns.insert(text.to_owned(), regex.clone());
        Ok(regex)
    }
}
