//! The header section (ISO 10303-21, clause 8).

use crate::Value;

/// The header of a model. A field that the file lacks is empty.
///
/// Header entities that are not edited, and any beyond the three standard ones, are written back
/// as they were read.
///
/// ```
/// use ifc_express_runtime::{Header, ReadOptions};
///
/// let header = Header::open("../examples/sample.ifc", &ReadOptions::new())?;
/// assert_eq!(header.schema_name(), Some("IFC20_LONGFORM"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Header {
    /// What the file holds; in IFC, the model view definition.
    pub description: Vec<String>,
    /// The edition and conformance class of Part 21, such as `2;1`.
    pub implementation_level: String,
    /// The name that the file was given.
    pub name: String,
    /// When it was written, in ISO 8601.
    pub time_stamp: String,
    /// Who wrote it.
    pub author: Vec<String>,
    /// Their organization.
    pub organization: Vec<String>,
    /// The library that wrote it.
    pub preprocessor_version: String,
    /// The application that it comes from.
    pub originating_system: String,
    /// Who approved it.
    pub authorization: String,
    /// The schemas that the data follows, each perhaps with an object identifier after it.
    pub schema_identifiers: Vec<String>,
    pub(super) entities: Vec<HeaderEntity>,
    unreadable: Vec<String>,
    was_read: bool,
}

#[derive(Clone, Debug)]
pub(super) struct HeaderEntity {
    pub name: String,
    pub values: Vec<Value>,
    pub line: u32,
}

impl PartialEq for HeaderEntity {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.values == other.values
    }
}

pub(super) const STANDARD: [&str; 3] = ["FILE_DESCRIPTION", "FILE_NAME", "FILE_SCHEMA"];

pub(super) enum Entry<'a> {
    Text(&'a mut String),
    Texts(&'a mut Vec<String>),
}

impl Entry<'_> {
    fn to_value(&self) -> Value {
        match self {
            Entry::Text(text) => text.as_str().into(),
            // The standard wants at least one element.
            Entry::Texts(texts) if texts.is_empty() => Value::from_iter([""]),
            Entry::Texts(texts) => texts.iter().map(String::as_str).collect(),
        }
    }

    /// What is wrong with `value` in this field, as the end of "it is not ...".
    pub(super) fn expectation(&self, value: &Value) -> Option<&'static str> {
        let is_text = |value: &Value| matches!(value, Value::String(_));
        match (self, value) {
            (Entry::Text(_), value) => (!is_text(value)).then_some("a string"),
            (Entry::Texts(_), Value::List(texts))
                if !texts.is_empty() && texts.iter().all(is_text) =>
            {
                None
            }
            (Entry::Texts(_), _) => Some("a list of one or more strings"),
        }
    }
}

impl Header {
    /// The name of the first schema, without its object identifier.
    pub fn schema_name(&self) -> Option<&str> {
        self.schema_names().next()
    }

    /// The header entities beyond the three standard ones, each with its values.
    pub fn other_entities(&self) -> impl Iterator<Item = (&str, &[Value])> {
        let is_first_standard = |position: usize, name: &str| {
            STANDARD.contains(&name)
                && self.entities.iter().position(|entity| entity.name == name) == Some(position)
        };
        let others = self
            .entities
            .iter()
            .enumerate()
            .filter(move |(position, entity)| !is_first_standard(*position, &entity.name));
        others.map(|(_, entity)| (entity.name.as_str(), entity.values.as_slice()))
    }

    pub(crate) fn schema_names(&self) -> impl Iterator<Item = &str> {
        self.schema_identifiers
            .iter()
            .filter_map(|identifier| identifier.trim_start().split([' ', '{']).next())
            .filter(|name| !name.is_empty())
    }

    pub(crate) fn schema_line(&self) -> Option<u32> {
        self.entity("FILE_SCHEMA").map(|entity| entity.line)
    }

    /// The header of a new model.
    pub(crate) fn for_schema(name: &str) -> Self {
        Self {
            implementation_level: "2;1".into(),
            time_stamp: crate::ifc::TimeStamp::now()
                .to_date_time()
                .map(|now| now.to_string())
                .unwrap_or_default(),
            preprocessor_version: concat!("ifc-express ", env!("CARGO_PKG_VERSION")).into(),
            schema_identifiers: vec![name.to_ascii_uppercase()],
            ..Self::default()
        }
    }

    pub(super) fn empty() -> Self {
        Self {
            was_read: true,
            ..Self::default()
        }
    }

    fn entity(&self, name: &str) -> Option<&HeaderEntity> {
        self.entities.iter().find(|entity| entity.name == name)
    }

    pub(super) fn fields(&mut self, entity: &str) -> Vec<(&'static str, Entry<'_>)> {
        match entity {
            "FILE_DESCRIPTION" => vec![
                ("description", Entry::Texts(&mut self.description)),
                (
                    "implementation_level",
                    Entry::Text(&mut self.implementation_level),
                ),
            ],
            "FILE_NAME" => vec![
                ("name", Entry::Text(&mut self.name)),
                ("time_stamp", Entry::Text(&mut self.time_stamp)),
                ("author", Entry::Texts(&mut self.author)),
                ("organization", Entry::Texts(&mut self.organization)),
                (
                    "preprocessor_version",
                    Entry::Text(&mut self.preprocessor_version),
                ),
                (
                    "originating_system",
                    Entry::Text(&mut self.originating_system),
                ),
                ("authorization", Entry::Text(&mut self.authorization)),
            ],
            "FILE_SCHEMA" => vec![(
                "schema_identifiers",
                Entry::Texts(&mut self.schema_identifiers),
            )],
            _ => Vec::new(),
        }
    }

    pub(super) fn add(&mut self, entity: HeaderEntity) {
        if STANDARD.contains(&entity.name.as_str()) && self.entity(&entity.name).is_none() {
            for ((_, field), value) in self.fields(&entity.name).into_iter().zip(&entity.values) {
                let elements = value.as_list().unwrap_or(std::slice::from_ref(value));
                let mut texts = elements.iter().filter_map(Value::as_str).map(str::to_owned);
                match field {
                    Entry::Text(text) => *text = texts.next().unwrap_or_default(),
                    Entry::Texts(all) => *all = texts.collect(),
                }
            }
        }
        self.entities.push(entity);
    }

    pub(super) fn add_unreadable(&mut self, text: &str) {
        self.unreadable.push(text.to_owned());
    }

    pub(super) fn unreadable(&self) -> &[String] {
        &self.unreadable
    }

    /// The standard entity `name` as it stands now: as it was read, unless its fields have changed.
    pub(super) fn standard_entity(&self, name: &str) -> Option<HeaderEntity> {
        let values_of = |mut header: Header| {
            header
                .fields(name)
                .iter()
                .map(|(_, field)| field.to_value())
                .collect::<Vec<_>>()
        };

        let original = self.entity(name);
        let mut as_read = Self::empty();
        if let Some(entity) = original {
            as_read.add(entity.clone());
        }

        let values = values_of(self.clone());
        if self.was_read && values == values_of(as_read) {
            return original.cloned();
        }

        Some(HeaderEntity {
            name: name.to_owned(),
            values,
            line: original.map_or(0, |entity| entity.line),
        })
    }

    /// The text of a standard entity that does not parse.
    pub(super) fn unreadable_entity(&self, name: &str) -> Option<&String> {
        self.unreadable.iter().find(|text| {
            text.get(..name.len())
                .is_some_and(|start| start.eq_ignore_ascii_case(name))
        })
    }
}
