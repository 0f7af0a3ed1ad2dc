//! Compiles the part of the official IFC4 schema that this program uses, which builds sooner than all of it.

fn main() -> Result<(), ifc_express_codegen::Error> {
    println!("cargo::rerun-if-env-changed=IFC4_SCHEMA");
    let entities = [
        "IfcBuilding",
        "IfcExtrudedAreaSolid",
        "IfcGeometricRepresentationContext",
        "IfcLocalPlacement",
        "IfcProductDefinitionShape",
        "IfcProject",
        "IfcPropertySet",
        "IfcPropertySingleValue",
        "IfcRectangleProfileDef",
        "IfcRelAggregates",
        "IfcRelContainedInSpatialStructure",
        "IfcRelDefinesByProperties",
        "IfcShapeRepresentation",
        "IfcSIUnit",
        "IfcWall",
    ];

    ifc_express_codegen::Config::new()
        .only(entities)
        .compile(&[std::env::var_os("IFC4_SCHEMA").unwrap_or("IFC4.exp".into())])
}
