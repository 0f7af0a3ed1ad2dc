//! Writes an IFC4 model from nothing: a building with one wall.
//!
//! `IFC4_SCHEMA=/path/to/IFC4.exp cargo run --package author-model -- wall.ifc`

mod ifc4 {
    ifc_express_runtime::include_schema!("ifc4");
}

use std::error::Error;

use ifc4::runtime::Result;
use ifc4::*;

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os()
        .nth(1)
        .ok_or("expected the file to write")?;
    let mut model = Model::new();
    let guid = IfcGloballyUniqueId::random;

    let origin = model.insert(IfcCartesianPoint::new(vec![IfcLengthMeasure::new(0.0); 3]))?;
    let axes = model.insert(IfcAxis2Placement3D::new(origin))?;
    let context = model.insert(IfcGeometricRepresentationContext {
        context_type: Some("Model".parse()?),
        ..IfcGeometricRepresentationContext::new(IfcDimensionCount::new(3)?, axes.into())
    })?;
    let metre = model.insert(IfcSIUnit::new(
        IfcUnitEnum::Lengthunit,
        IfcSIUnitName::Metre,
    ))?;
    let units = model.insert(IfcUnitAssignment::new(vec![IfcUnit::IfcNamedUnit(
        metre.upcast(),
    )]))?;
    let project = model.insert(IfcProject {
        name: Some("Garden shed".parse()?),
        representation_contexts: Some(vec![context.upcast()]),
        units_in_context: Some(units),
        ..IfcProject::new(guid())
    })?;
    let building = model.insert(IfcBuilding::new(guid()))?;
    model.insert(IfcRelAggregates::new(
        guid(),
        project.upcast(),
        vec![building.upcast()],
    ))?;

    let placement = model.insert(IfcLocalPlacement::new(axes.into()))?;
    let shape = insert_box(&mut model, context.upcast(), [4.0, 0.2, 2.5])?;
    let wall = model.insert(IfcWall {
        name: Some("Südwand".parse()?),
        object_placement: Some(placement.upcast()),
        representation: Some(shape.upcast()),
        ..IfcWall::new(guid())
    })?;
    model.insert(IfcRelContainedInSpatialStructure::new(
        guid(),
        vec![wall.upcast()],
        building.upcast(),
    ))?;

    let is_external = model.insert(IfcPropertySingleValue {
        nominal_value: Some(IfcBoolean::new(true).into()),
        ..IfcPropertySingleValue::new("IsExternal".parse()?)
    })?;
    let set = model.insert(IfcPropertySet {
        name: Some("Pset_WallCommon".parse()?),
        ..IfcPropertySet::new(guid(), vec![is_external.upcast()])
    })?;
    let definition = IfcPropertySetDefinitionSelect::IfcPropertySetDefinition(set.upcast());
    model.insert(IfcRelDefinesByProperties::new(
        guid(),
        vec![wall.upcast()],
        definition,
    ))?;

    let report = model.validate();
    if !report.is_valid() {
        return Err(report.to_string().into());
    }
    Ok(model.save(path)?)
}

fn insert_box(
    model: &mut Model,
    context: Id<IfcRepresentationContext>,
    size: [f64; 3],
) -> Result<Id<IfcProductDefinitionShape>> {
    let [length, thickness, height] = size.map(IfcPositiveLengthMeasure::new);
    let outline = model.insert(IfcRectangleProfileDef::new(
        IfcProfileTypeEnum::Area,
        length?,
        thickness?,
    ))?;
    let up = model.insert(IfcDirection::new([0.0, 0.0, 1.0].map(IfcReal::new).into()))?;
    let solid = model.insert(IfcExtrudedAreaSolid::new(outline.upcast(), up, height?))?;

    let body = model.insert(IfcShapeRepresentation {
        representation_identifier: Some("Body".parse()?),
        representation_type: Some("SweptSolid".parse()?),
        ..IfcShapeRepresentation::new(context, vec![solid.upcast()])
    })?;
    model.insert(IfcProductDefinitionShape::new(vec![body.upcast()]))
}
