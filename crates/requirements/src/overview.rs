//! What a person wants to know of an IFC model first. Values are read by position, so this needs no schema.

use ifc_express_runtime::building::unit_symbol;
use ifc_express_runtime::ifc::CompoundAngle;
use ifc_express_runtime::tooling::instances_named;
use ifc_express_runtime::{Instance, UntypedModel, Value};

/// The units, storeys and place of an IFC model. All are empty for a model of any other schema.
///
/// ```
/// use ifc_express_requirements::Overview;
/// use ifc_express_runtime::{ReadOptions, UntypedModel};
///
/// let model = UntypedModel::open("../../tests/fixtures/house.ifc", &ReadOptions::new())?;
/// assert_eq!(Overview::of(&model).storeys.len(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Overview {
    /// Each kind of measure, such as `length`, and the symbol of the project's unit for it.
    pub units: Vec<(String, String)>,
    /// From the lowest up.
    pub storeys: Vec<Storey>,
    /// From its first map conversion.
    pub georeference: Option<Georeference>,
    /// The latitude and the longitude of its first site that gives them, in degrees.
    pub site: Option<[f64; 2]>,
}

/// One `IfcBuildingStorey`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Storey {
    /// The id of the instance.
    pub instance: u64,
    /// Its name.
    pub name: Option<String>,
    /// In the project's unit of length.
    pub elevation: Option<f64>,
}

/// Where the origin of a model is on the map.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Georeference {
    /// The name of the reference system, such as `EPSG:25832`.
    pub system: Option<String>,
    /// Its eastings, northings and height, in the unit of the map.
    pub origin: [f64; 3],
    /// The angle from east to the model's x axis, anticlockwise and in degrees.
    pub rotation: f64,
    /// From the model's unit of length to that of the map.
    pub scale: f64,
}

fn at(instance: Instance, position: usize) -> Value {
    instance
        .values()
        .into_iter()
        .nth(position)
        .unwrap_or(Value::Unset)
}

impl Overview {
    /// Reads it in one pass over the model.
    pub fn of(model: &UntypedModel) -> Self {
        let mut overview = Self::default();

        let entities = [
            "IfcBuildingStorey",
            "IfcProject",
            "IfcMapConversion",
            "IfcMapConversionScaled",
            "IfcSite",
        ];

        for instance in instances_named(model, &entities) {
            let name = instance.entity_name();
            let is = |entity: &str| name.eq_ignore_ascii_case(entity);
            if is("IfcBuildingStorey") {
                let name = at(instance, 2).as_str().map(str::to_owned);
                overview.storeys.push(Storey {
                    instance: instance.id(),
                    name,
                    elevation: at(instance, 9).as_f64(),
                });
            } else if is("IfcProject") && overview.units.is_empty() {
                overview.units = units_of(instance);
            } else if is("IfcMapConversion") || is("IfcMapConversionScaled") {
                overview
                    .georeference
                    .get_or_insert_with(|| georeference_of(instance));
            } else if is("IfcSite") {
                overview.site = overview
                    .site
                    .or_else(|| Some([degrees(&at(instance, 9))?, degrees(&at(instance, 10))?]));
            }
        }

        overview.storeys.sort_by(|one, other| {
            one.elevation
                .unwrap_or(0.0)
                .total_cmp(&other.elevation.unwrap_or(0.0))
        });
        overview
    }
}

fn targets(instance: Instance<'_>, position: usize) -> impl Iterator<Item = Instance<'_>> {
    at(instance, position)
        .references()
        .into_iter()
        .filter_map(move |id| instance.model().instance(id))
}

fn units_of(project: Instance) -> Vec<(String, String)> {
    let described = |unit: Instance| {
        let kind = at(unit, 1)
            .as_item()
            .unwrap_or("MONETARYUNIT")
            .trim_end_matches("UNIT")
            .to_ascii_lowercase();
        Some((kind, unit_symbol(unit)?))
    };
    targets(project, 8)
        .flat_map(|assignment| targets(assignment, 0))
        .filter_map(described)
        .collect()
}

fn georeference_of(conversion: Instance) -> Georeference {
    let number = |position, default| at(conversion, position).as_f64().unwrap_or(default);

    Georeference {
        system: targets(conversion, 1).find_map(|system| at(system, 0).as_str().map(str::to_owned)),
        origin: [2, 3, 4].map(|position| number(position, 0.0)),
        rotation: number(6, 0.0).atan2(number(5, 1.0)).to_degrees(),
        scale: number(7, 1.0),
    }
}

fn degrees(angle: &Value) -> Option<f64> {
    let components = angle
        .as_list()?
        .iter()
        .map(Value::as_i64)
        .collect::<Option<Vec<_>>>()?;
    CompoundAngle::from_components(&components)
        .ok()
        .map(|angle| angle.to_degrees())
}
