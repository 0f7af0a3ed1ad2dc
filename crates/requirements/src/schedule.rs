//! A table of elements, whose cells keep their types so that each format can write them rightly.

use std::collections::{BTreeMap, BTreeSet};

use ifc_express_runtime::building::{Element, PropertySets, Units, unit_symbol};
use ifc_express_runtime::{Error, ErrorKind, Instance, PropertyValue, Result, UntypedModel, Value};
use ifc_express_schema::did_you_mean;

use crate::facets::associations::classifications;
use crate::facets::entity::predefined_types;
use crate::facets::properties::SetReader;
use crate::facets::values::{label, with_declared_type};

const USUAL_COLUMNS: [&str; 8] = [
    "instance",
    "entity",
    "global_id",
    "name",
    "type",
    "container",
    "materials",
    "properties",
];
const OTHER_COLUMNS: [&str; 3] = ["storey", "predefined_type", "classification"];

/// One value of a [`Schedule`].
#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    /// The element has no such value.
    Empty,
    /// Text, however much it looks like a number.
    Text(String),
    /// A whole number.
    Integer(i64),
    /// Any other number.
    Real(f64),
    /// True or false.
    Truth(bool),
}

/// What a [`Schedule`] shows.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ScheduleOptions {
    /// Each is one of `instance`, `entity`, `global_id`, `name`, `type`, `container`, `materials`, `storey`,
    /// `predefined_type` and `classification`, an attribute, `Set.Property`, `Set.*`, or `properties` for all of those.
    /// With none, it has the first seven and all properties.
    pub columns: Vec<String>,
    /// Whether measures are converted to metres, kilograms, radians and so on.
    pub is_in_si: bool,
}

/// A row for each element, and a column for each thing asked about it.
pub struct Schedule<'m> {
    elements: Vec<Instance<'m>>,
    columns: Vec<Column>,
    units: Units,
    is_in_si: bool,
    sets: SetReader<'m>,
    warnings: Vec<String>,
}

enum Column {
    Known(&'static str),
    Attribute(&'static str),
    Property(String, String),
}

impl<'m> Schedule<'m> {
    /// Works out the columns. The cells of a row are read only when it is asked for.
    ///
    /// # Errors
    /// If a column is unknown, or values are to be in SI and the definition of a unit is faulty.
    pub fn new(
        model: &'m UntypedModel,
        elements: Vec<Instance<'m>>,
        options: &ScheduleOptions,
    ) -> Result<Self> {
        let units = Units::of(model).or_else(|error| {
            if options.is_in_si {
                Err(error)
            } else {
                Ok(Units::default())
            }
        })?;
        let mut schedule = Self {
            elements,
            columns: Vec::new(),
            units,
            is_in_si: options.is_in_si,
            sets: SetReader::default(),
            warnings: Vec::new(),
        };

        let properties = schedule.survey();
        let given = options.columns.iter().map(|name| name.trim());
        for name in if options.columns.is_empty() {
            USUAL_COLUMNS.to_vec()
        } else {
            given.collect()
        } {
            schedule.add_column(model, name, &properties)?;
        }
        Ok(schedule)
    }

    /// The name of every property that an element has. Warns of those that one element has twice, with two values.
    fn survey(&mut self) -> BTreeSet<(String, String)> {
        let mut names = BTreeSet::new();
        let mut clashes = BTreeMap::<String, Vec<u64>>::new();

        for &element in &self.elements {
            for (set, values) in own_and_inherited(element) {
                names.extend(values.into_keys().map(|name| (set.clone(), name)));
            }
            for set in self.sets.sets(element, |_| true) {
                let mut seen = foldhash::HashMap::default();
                for property in &set.properties {
                    let values: Vec<_> =
                        property.values.iter().map(|stated| &stated.value).collect();
                    if *seen.entry(&property.name).or_insert_with(|| values.clone()) != values {
                        clashes
                            .entry(format!("{}.{}", set.name, property.name))
                            .or_default()
                            .push(element.id());
                    }
                }
            }
        }

        for (name, elements) in clashes {
            let others = if elements.len() > 1 {
                format!(" and {} more", elements.len() - 1)
            } else {
                String::new()
            };
            self.warnings.push(format!(
                "#{}{others}: there are two values for {name}, and only the last is shown",
                elements[0]
            ));
        }
        names
    }

    fn add_column(
        &mut self,
        model: &UntypedModel,
        name: &str,
        properties: &BTreeSet<(String, String)>,
    ) -> Result<()> {
        let full_name = |(set, property): &(String, String)| format!("{set}.{property}");
        let is_asked_for = |both: &&(String, String)| {
            name == "properties"
                || name.strip_suffix(".*") == Some(&both.0)
                || full_name(both) == name
        };

        let attributes = || {
            model
                .schema()
                .entities()
                .flat_map(|entity| entity.attributes())
                .map(|attribute| attribute.name())
        };
        let known = || USUAL_COLUMNS.into_iter().chain(OTHER_COLUMNS);

        let before = self.columns.len();
        self.columns.extend(
            properties
                .iter()
                .filter(is_asked_for)
                .map(|(set, name)| Column::Property(set.clone(), name.clone())),
        );
        if self.columns.len() > before || name == "properties" {
            return Ok(());
        }

        if let Some(known) = known().find(|&known| known == name) {
            self.columns.push(Column::Known(known));
        } else if let Some(attribute) = attributes().find(|&attribute| attribute == name) {
            self.columns.push(Column::Attribute(attribute));
        } else {
            let names: Vec<_> = properties.iter().map(full_name).collect();
            let candidates = known()
                .chain(attributes())
                .map(|it| it as &str)
                .chain(names.iter().map(String::as_str));
            let help = did_you_mean(name, candidates)
                .map(|help| format!("; {help}"))
                .unwrap_or_default();
            let Some((set, property)) = name.split_once('.') else {
                return Err(Error::new(
                    ErrorKind::NotFound,
                    format!("there is no column `{name}`{help}"),
                ));
            };

            // A schedule may well be asked for to show that a property is missing.
            self.warnings
                .push(format!("none of the elements has `{name}`{help}"));
            self.columns.extend(
                (property != "*").then(|| Column::Property(set.to_owned(), property.to_owned())),
            );
        }
        Ok(())
    }

    /// What the user should know of the table, such as a value that is hidden by another.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The element of each row.
    pub fn elements(&self) -> &[Instance<'m>] {
        &self.elements
    }

    /// The name of each column.
    pub fn headings(&self) -> Vec<String> {
        let heading = |column: &Column| match column {
            Column::Known(name) | Column::Attribute(name) => (*name).to_owned(),
            Column::Property(set, name) => format!("{set}.{name}"),
        };
        self.columns.iter().map(heading).collect()
    }

    /// The properties and quantities of an element by their sets, converted if the schedule is in SI.
    ///
    /// # Errors
    /// If a property has a unit of its own whose definition is faulty.
    pub fn sets_of(&self, instance: Instance) -> Result<PropertySets> {
        if !self.is_in_si {
            return Ok(own_and_inherited(instance));
        }

        let element = Element::from(instance);
        Ok(joined(
            element.properties_in_si(&self.units)?,
            element.quantities_in_si(&self.units)?,
        ))
    }

    /// The cells of an element, one for each column.
    ///
    /// # Errors
    /// As for [`Self::sets_of`].
    pub fn row(&self, instance: Instance<'m>) -> Result<Vec<Cell>> {
        let sets = self.sets_of(instance)?;
        let cell = |column: &Column| match column {
            Column::Known(name) => known_cell(Element::from(instance), name),
            Column::Attribute(name) => {
                let value = attribute_of(instance, name);
                cell_of(
                    instance.model(),
                    &if self.is_in_si {
                        self.units.value_to_si(&value)
                    } else {
                        value
                    }
                    .into(),
                )
            }
            Column::Property(set, name) => sets
                .get(set)
                .and_then(|set| set.get(name))
                .map_or(Cell::Empty, |value| cell_of(instance.model(), value)),
        };
        Ok(self.columns.iter().map(cell).collect())
    }

    /// The symbol of the unit of each cell in [`Self::row`]. A property can have a unit of its own.
    pub fn units_in_row(&self, instance: Instance<'m>) -> Vec<Option<String>> {
        let si = Units::default();
        let symbol = |value: &Value, own: Option<Instance>| {
            let measure = value.type_name()?;
            match own {
                _ if self.is_in_si && measure != "IFCMONETARYMEASURE" => si
                    .symbol(measure)
                    .or(self.units.symbol(measure).map(|_| "SI"))
                    .map(str::to_owned),
                Some(unit) => unit_symbol(unit),
                None => self.units.symbol(measure).map(str::to_owned),
            }
        };

        let mut by_name = foldhash::HashMap::default();
        let sets = self.sets.sets(instance, |_| true);
        for set in &sets {
            for property in &set.properties {
                by_name.insert(
                    (&*set.name, property.name.as_str()),
                    property.values.first(),
                );
            }
        }

        let unit = |column: &Column| match column {
            Column::Known(_) => None,
            Column::Attribute(name) => symbol(&attribute_of(instance, name), None),
            Column::Property(set, name) => by_name
                .get(&(set.as_str(), name.as_str()))?
                .and_then(|stated| symbol(&stated.value, stated.unit)),
        };
        self.columns.iter().map(unit).collect()
    }
}

fn own_and_inherited(instance: Instance) -> PropertySets {
    let element = Element::from(instance);
    joined(element.properties(), element.quantities())
}

fn joined(mut properties: PropertySets, quantities: PropertySets) -> PropertySets {
    for (name, values) in quantities {
        properties.entry(name).or_default().extend(values);
    }
    properties
}

fn attribute_of(instance: Instance, name: &str) -> Value {
    let Some(attribute) = instance
        .attributes()
        .find(|attribute| attribute.name() == name)
    else {
        return Value::Unset;
    };
    match with_declared_type(instance, attribute) {
        Value::Unset | Value::Derived => instance.attribute(name).unwrap_or(Value::Unset),
        stored => stored,
    }
}

fn known_cell(element: Element, column: &str) -> Cell {
    let text = match column {
        "instance" => {
            return i64::try_from(element.id())
                .map_or(Cell::Text(element.id().to_string()), Cell::Integer);
        }
        "entity" => Some(element.entity_name().into_owned()),
        "global_id" => element.global_id(),
        "name" => element.name(),
        "type" => element.type_object().and_then(Element::name),
        "container" => element.container().and_then(Element::name),
        "materials" => Some(element.material_names().join(", ")),
        "storey" => element.storey().and_then(Element::name),
        "predefined_type" => predefined_types(*element).pop(),
        _ => Some(
            classifications(*element)
                .into_iter()
                .filter_map(|own| own.codes.into_iter().next())
                .collect::<Vec<_>>()
                .join(", "),
        ),
    };

    text.filter(|text| !text.is_empty())
        .map_or(Cell::Empty, Cell::Text)
}

fn cell_of(model: &UntypedModel, value: &PropertyValue) -> Cell {
    match value {
        PropertyValue::List(elements) if elements.len() == 1 => cell_of(model, &elements[0]),
        PropertyValue::Simple(simple) => match (simple.untyped(), simple.as_bool()) {
            (Value::Unset, _) => Cell::Empty,
            (&Value::Integer(integer), _) => Cell::Integer(integer),
            (&Value::Real(real), _) => Cell::Real(real),
            (_, Some(truth)) => Cell::Truth(truth),
            _ => Cell::Text(text_of(model, value)),
        },
        _ => Cell::Text(text_of(model, value)),
    }
}

/// As the value displays, but with the name of what a reference leads to.
fn text_of(model: &UntypedModel, value: &PropertyValue) -> String {
    let parts: Vec<_> = match value {
        PropertyValue::Reference(_, id) | PropertyValue::Simple(Value::Reference(id)) => {
            return model.instance(*id).map_or(format!("#{id}"), label);
        }
        PropertyValue::Simple(Value::List(elements)) => elements
            .iter()
            .map(|element| text_of(model, &element.clone().into()))
            .collect(),
        PropertyValue::List(elements) => elements
            .iter()
            .map(|element| text_of(model, element))
            .collect(),
        PropertyValue::Set(parts) => parts
            .iter()
            .map(|part| format!("{}: {}", part.name, text_of(model, &part.value)))
            .collect(),
        other => return other.to_string(),
    };
    parts.join(", ")
}
