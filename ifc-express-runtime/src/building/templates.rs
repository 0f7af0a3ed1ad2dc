//! What a property set or a quantity set should hold, from the `IfcPropertySetTemplate`s of any IFC file.

use std::any::Any;
use std::collections::BTreeMap;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use super::element::Element;
use super::names::value;
use crate::model::Attachment;
use crate::{Error, ErrorKind, Instance, ReadOptions, Result, UntypedModel, Value};

/// Real complex properties nest once. Only a circle goes deeper than this, or has more members in all.
const DEEPEST_NESTING: usize = 8;
const MOST_MEMBERS: usize = 10_000;

/// Templates of property sets and quantity sets, by their names. A clone is cheap.
///
/// ```
/// use ifc_express_runtime::building::Templates;
///
/// let text = "ISO-10303-21; HEADER; FILE_SCHEMA(('IFC4')); ENDSEC; DATA;
///     #1=IFCSIMPLEPROPERTYTEMPLATE('1',$,'Gap',$,.P_SINGLEVALUE.,'IfcLengthMeasure',$,$,$,$,$,$);
///     #2=IFCPROPERTYSETTEMPLATE('2',$,'Acme_Door',$,$,'IfcDoor',(#1));
///     ENDSEC; END-ISO-10303-21;";
/// let templates = Templates::from_reader(text.as_bytes())?;
/// let gap = templates.get("Acme_Door").and_then(|set| set.member("Gap")).unwrap();
/// assert_eq!(gap.data_type.as_deref(), Some("IfcLengthMeasure"));
/// # Ok::<(), ifc_express_runtime::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Templates(Arc<BTreeMap<String, SetTemplate>>);

impl Attachment for Templates {}

/// Of two with one name, the later wins.
impl FromIterator<SetTemplate> for Templates {
    fn from_iter<I: IntoIterator<Item = SetTemplate>>(sets: I) -> Self {
        let by_name = sets.into_iter().map(|set| (set.name.clone(), set));
        Self(Arc::new(by_name.collect()))
    }
}

/// The template of one set.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct SetTemplate {
    /// Such as `Pset_WallCommon`.
    pub name: String,
    /// What it is for.
    pub description: String,
    /// Such as `PSET_TYPEDRIVENOVERRIDE`; empty if the template does not say.
    pub template_type: String,
    /// Each is an entity, perhaps with a predefined type, as in `IfcActuator/ELECTRICACTUATOR`. Empty stands for any.
    pub applies_to: Vec<String>,
    /// Its properties or quantities.
    pub members: Vec<PropertyTemplate>,
}

/// The template of one property or quantity.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct PropertyTemplate {
    /// Such as `FireRating`.
    pub name: String,
    /// What it means.
    pub description: String,
    /// Which entity holds it.
    pub kind: PropertyKind,
    /// The type of its values, or the entity that it refers to. For a table it is that of the defining values.
    pub data_type: Option<String>,
    /// For a table, the type of the defined values.
    pub defined_type: Option<String>,
    /// For an enumerated value, the name of its enumeration.
    pub enumeration: String,
    /// For an enumerated value, what it may be.
    pub items: Vec<Value>,
    /// For a complex property, its parts.
    pub members: Vec<PropertyTemplate>,
}

/// The kinds of property.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum PropertyKind {
    /// `IfcPropertySingleValue`.
    #[default]
    Single,
    /// `IfcPropertyEnumeratedValue`.
    Enumerated,
    /// `IfcPropertyBoundedValue`.
    Bounded,
    /// `IfcPropertyListValue`.
    List,
    /// `IfcPropertyTableValue`.
    Table,
    /// `IfcPropertyReferenceValue`.
    Reference,
    /// `IfcComplexProperty`.
    Complex,
    /// A quantity, whose data type says which.
    Quantity,
}

/// For each simple quantity: its template type, the type of its value, and the attribute that holds that.
pub(super) const QUANTITIES: [(&str, &str, &str); 7] = [
    ("Q_LENGTH", "IfcLengthMeasure", "LengthValue"),
    ("Q_AREA", "IfcAreaMeasure", "AreaValue"),
    ("Q_VOLUME", "IfcVolumeMeasure", "VolumeValue"),
    ("Q_COUNT", "IfcCountMeasure", "CountValue"),
    ("Q_WEIGHT", "IfcMassMeasure", "WeightValue"),
    ("Q_TIME", "IfcTimeMeasure", "TimeValue"),
    ("Q_NUMBER", "IfcNumericMeasure", "NumberValue"),
];

impl Templates {
    /// Reads the templates of an IFC file. It needs no schema, and passes over the file's other faults.
    ///
    /// # Errors
    /// If the file cannot be read, or has no template.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::of(&UntypedModel::open(&path, &ReadOptions::new())?)
            .map_err(|error| error.in_file(path.as_ref()))
    }

    /// As [`Self::open`], from a stream or from bytes.
    pub fn from_reader(reader: impl Read) -> Result<Self> {
        Self::of(&UntypedModel::from_reader(reader, &ReadOptions::new())?)
    }

    fn of(model: &UntypedModel) -> Result<Self> {
        let mut sets = Vec::new();

        for instance in model.instances_of("IfcPropertySetTemplate")? {
            let values = instance.values();
            let applicable = text_at(&values, 5).unwrap_or_default();
            let mut room = MOST_MEMBERS;
            sets.push(SetTemplate {
                name: text_at(&values, 2).unwrap_or_default(),
                description: text_at(&values, 3).unwrap_or_default(),
                template_type: text_at(&values, 4).unwrap_or_default(),
                applies_to: applicable.split(',').filter_map(applicable_entry).collect(),
                members: members_of(instance, 0, &mut room)?,
            });
        }

        if sets.is_empty() {
            return Err(Error::new(
                ErrorKind::NotFound,
                "the file has no IfcPropertySetTemplate",
            ));
        }
        Ok(Self::from_iter(sets))
    }

    /// These with those of `other`, which win where both have a name.
    #[must_use]
    pub fn and(mut self, other: &Self) -> Self {
        Arc::make_mut(&mut self.0).extend(other.iter().map(|set| (set.name.clone(), set.clone())));
        self
    }

    /// The template of this name, in this very case.
    pub fn get(&self, name: &str) -> Option<&SetTemplate> {
        self.0.get(name)
    }

    /// All templates, by name.
    pub fn iter(&self) -> impl Iterator<Item = &SetTemplate> {
        self.0.values()
    }

    /// Those that the model has been given.
    pub(super) fn at_hand(model: &UntypedModel) -> Option<&Self> {
        (model.attachment.as_deref()? as &dyn Any).downcast_ref()
    }
}

fn text_at(values: &[Value], position: usize) -> Option<String> {
    let value = values.get(position)?;
    Some(value.as_str().or(value.as_item())?.trim().to_owned()).filter(|text| !text.is_empty())
}

/// Some published entries start with the name of a part of the schema, as `IFCKERNEL/IfcActor` does.
fn applicable_entry(entry: &str) -> Option<String> {
    let entry = match entry.trim().split_once('/') {
        Some((_, entity)) if entity.starts_with("Ifc") => entity,
        _ => entry.trim(),
    };
    let entry = entry.trim_end_matches("[PerformanceHistory]");
    (!entry.is_empty()).then(|| entry.to_owned())
}

/// A set and a complex property both list their members as their seventh value.
fn members_of(holder: Instance, depth: usize, room: &mut usize) -> Result<Vec<PropertyTemplate>> {
    let ids = holder
        .values()
        .get(6)
        .map(Value::references)
        .unwrap_or_default();
    *room = room.saturating_sub(ids.len());
    if depth > DEEPEST_NESTING || *room == 0 {
        let message = format!("#{} has too many members, or holds itself", holder.id());
        return Err(Error::new(ErrorKind::Limit, message).at_line(holder.line()));
    }

    let mut members = Vec::new();
    for instance in ids.into_iter().filter_map(|id| holder.model.instance(id)) {
        let mut member = simple_member(instance);
        if instance.is_a("IfcComplexPropertyTemplate") {
            member = PropertyTemplate {
                kind: PropertyKind::Complex,
                data_type: None,
                members: members_of(instance, depth + 1, room)?,
                ..member
            };
        }
        members.push(member);
    }
    Ok(members)
}

fn simple_member(instance: Instance) -> PropertyTemplate {
    let values = instance.values();
    let template_type = text_at(&values, 4).unwrap_or_default();
    let quantity = QUANTITIES.iter().find(|(name, ..)| *name == template_type);
    let enumeration = values
        .get(7)
        .and_then(Value::as_reference)
        .and_then(|id| instance.model.instance(id));
    let enumeration = enumeration.map(Instance::values).unwrap_or_default();

    PropertyTemplate {
        name: text_at(&values, 2).unwrap_or_default(),
        description: text_at(&values, 3).unwrap_or_default(),
        kind: match template_type.as_str() {
            "P_ENUMERATEDVALUE" => PropertyKind::Enumerated,
            "P_BOUNDEDVALUE" => PropertyKind::Bounded,
            "P_LISTVALUE" => PropertyKind::List,
            "P_TABLEVALUE" => PropertyKind::Table,
            "P_REFERENCEVALUE" => PropertyKind::Reference,
            _ if quantity.is_some() => PropertyKind::Quantity,
            _ => PropertyKind::Single,
        },
        data_type: quantity
            .map(|&(_, measure, _)| measure.to_owned())
            .or_else(|| text_at(&values, 5)),
        defined_type: text_at(&values, 6),
        enumeration: text_at(&enumeration, 0).unwrap_or_default(),
        items: enumeration
            .get(1)
            .and_then(Value::as_list)
            .unwrap_or_default()
            .to_vec(),
        members: Vec::new(),
    }
}

impl SetTemplate {
    /// The property or quantity of this name.
    pub fn member(&self, name: &str) -> Option<&PropertyTemplate> {
        self.members.iter().find(|member| member.name == name)
    }

    /// Whether it is a set of quantities.
    pub fn holds_quantities(&self) -> bool {
        self.template_type.starts_with("QTO_")
            || self
                .members
                .iter()
                .any(|member| member.kind == PropertyKind::Quantity)
    }

    /// Why `owner` may not have this set, if it may not.
    pub(super) fn misfit(&self, owner: Instance) -> Option<String> {
        let is_type = owner.is_a("IfcTypeObject");
        // IFC2X3 has no templates of its own, so nothing binds it to their types.
        let knows_templates = owner
            .model
            .schema()
            .entity("IfcPropertySetTemplate")
            .is_some();
        let is_for_occurrences = self.template_type.ends_with("OCCURRENCEDRIVEN")
            || self.template_type.ends_with("PERFORMANCEDRIVEN");
        if knows_templates && is_type && is_for_occurrences {
            return Some(format!("{} is not for types", self.name));
        }
        if knows_templates && !is_type && self.template_type.ends_with("TYPEDRIVENONLY") {
            return Some(format!("{} is only for types", self.name));
        }

        let matches = |entry: &String| {
            let (entity, predefined) = entry
                .split_once('/')
                .map_or((entry.as_str(), None), |(entity, ty)| (entity, Some(ty)));
            let is_its_type = || {
                ["Type", "Style"]
                    .iter()
                    .any(|suffix| owner.is_a(&format!("{entity}{suffix}")))
            };
            let has_type = |wanted: &str| {
                stated_type(owner).is_some_and(|stated| stated.eq_ignore_ascii_case(wanted))
            };
            (owner.is_a(entity) || is_type && is_its_type()) && predefined.is_none_or(has_type)
        };

        let applies = self.applies_to.is_empty() || self.applies_to.iter().any(matches);
        (!applies).then(|| {
            format!(
                "{} applies only to {}",
                self.name,
                self.applies_to.join(", ")
            )
        })
    }
}

/// The predefined type as templates see it: the object's own before its type's, and for USERDEFINED, the text.
fn stated_type(owner: Instance) -> Option<String> {
    let stated_by = |object: Instance| match value(object, "PredefinedType").as_item()? {
        "USERDEFINED" => {
            let text = value(
                object,
                if object.is_a("IfcTypeObject") {
                    "ElementType"
                } else {
                    "ObjectType"
                },
            );
            Some(text.as_str().unwrap_or("USERDEFINED").to_owned())
        }
        item => Some(item.to_owned()),
    };
    stated_by(owner).or_else(|| stated_by(Element(owner).type_object()?.0))
}

impl PropertyTemplate {
    /// The entity of an instance that follows it.
    pub(super) fn entity(&self) -> String {
        let quantity = QUANTITIES
            .iter()
            .find(|(_, measure, _)| Some(*measure) == self.data_type.as_deref());
        match self.kind {
            PropertyKind::Complex => "IfcComplexProperty".to_owned(),
            PropertyKind::Quantity => format!(
                "IfcQuantity{}",
                quantity.map_or("", |(.., amount)| amount.trim_end_matches("Value"))
            ),
            kind => format!("IfcProperty{kind:?}Value"),
        }
    }
}
