//! Merging, removing and cutting keep what a model means. The published schemas are tried in `xtask conformance`.

use std::io::Write;

use ifc_express_runtime::building::{EditBuilding, extract};
use ifc_express_runtime::{ReadOptions, Schema, UntypedModel};

use crate::setup::{
    Folder, assert_contains, assert_refused, data_of, file, loaded, model_of, zipped,
};

/// The names that merging asks for, with no more attributes than these tests need.
const BUILDINGS: &str = "
    TYPE IfcLengthMeasure = REAL; END_TYPE; TYPE IfcPlaneAngleMeasure = REAL; END_TYPE; TYPE IfcParameterValue = REAL; END_TYPE;
    TYPE IfcValue = SELECT (IfcPlaneAngleMeasure); END_TYPE; TYPE IfcTrimmingSelect = SELECT (IfcParameterValue); END_TYPE;
    TYPE word = ENUMERATION OF (lengthunit, planeangleunit, milli, metre, radian); END_TYPE;
    ENTITY IfcNamedUnit; UnitType : word; END_ENTITY;
    ENTITY IfcSIUnit SUBTYPE OF (IfcNamedUnit); Prefix : OPTIONAL word; Name : word; END_ENTITY;
    ENTITY IfcMeasureWithUnit; ValueComponent : IfcValue; UnitComponent : IfcNamedUnit; END_ENTITY;
    ENTITY IfcConversionBasedUnit SUBTYPE OF (IfcNamedUnit); ConversionFactor : IfcMeasureWithUnit; END_ENTITY;
    ENTITY IfcUnitAssignment; Units : SET OF IfcNamedUnit; END_ENTITY;
    ENTITY IfcCartesianPoint; Coordinates : LIST OF IfcLengthMeasure; END_ENTITY;
    ENTITY IfcDirection; DirectionRatios : LIST OF REAL; END_ENTITY;
    ENTITY IfcAxis2Placement3D; Location : IfcCartesianPoint; Axis, RefDirection : OPTIONAL IfcDirection; END_ENTITY;
    ENTITY IfcLocalPlacement; PlacementRelTo : OPTIONAL IfcLocalPlacement; RelativePlacement : IfcAxis2Placement3D; END_ENTITY;
    ENTITY IfcProjectedCRS; Name : STRING; END_ENTITY;
    ENTITY IfcCoordinateOperation; TargetCRS : IfcProjectedCRS; END_ENTITY;
    ENTITY IfcMapConversion SUBTYPE OF (IfcCoordinateOperation);
      Eastings, Northings : IfcLengthMeasure; XAxisAbscissa, XAxisOrdinate : REAL;
    END_ENTITY;
    ENTITY IfcCurve; END_ENTITY; ENTITY IfcConic SUBTYPE OF (IfcCurve); END_ENTITY;
    ENTITY IfcPolyline SUBTYPE OF (IfcCurve); Points : LIST OF IfcCartesianPoint; END_ENTITY;
    ENTITY IfcTrimmedCurve SUBTYPE OF (IfcCurve); BasisCurve : IfcCurve; Trim1, Trim2 : SET OF IfcTrimmingSelect; END_ENTITY;
    ENTITY IfcCompositeCurveSegment; ParentCurve : IfcCurve; END_ENTITY;
    ENTITY IfcCompositeCurve SUBTYPE OF (IfcCurve); Segments : LIST OF IfcCompositeCurveSegment; END_ENTITY;
    ENTITY IfcSweptDiskSolid; Directrix : IfcCurve; EndParam : IfcParameterValue; END_ENTITY;
    ENTITY IfcNovelty; Amount : REAL; END_ENTITY;
    ENTITY IfcRoot; GlobalId : STRING; UNIQUE GlobalId; END_ENTITY;
    ENTITY IfcObjectDefinition SUBTYPE OF (IfcRoot); END_ENTITY;
    ENTITY IfcProject SUBTYPE OF (IfcObjectDefinition); UnitsInContext : OPTIONAL IfcUnitAssignment; END_ENTITY;
    ENTITY IfcProduct SUBTYPE OF (IfcObjectDefinition); ObjectPlacement : OPTIONAL IfcLocalPlacement; END_ENTITY;
    ENTITY IfcSpatialElement SUBTYPE OF (IfcProduct); END_ENTITY;
    ENTITY IfcRelationship SUBTYPE OF (IfcRoot); END_ENTITY;
    ENTITY IfcRelAggregates SUBTYPE OF (IfcRelationship);
      RelatingObject : IfcObjectDefinition; RelatedObjects : SET [1:?] OF IfcObjectDefinition;
    END_ENTITY;";

const IN_SI: &str = "#1=IFCPROJECT('a',$);";
const IN_DEGREES: &str = "#1=IFCPROJECT('b',#5);#2=IFCSIUNIT(.PLANEANGLEUNIT.,$,.RADIAN.);
    #3=IFCMEASUREWITHUNIT(IFCPLANEANGLEMEASURE(0.017453292519943295),#2);#4=IFCCONVERSIONBASEDUNIT(.PLANEANGLEUNIT.,#3);
    #5=IFCUNITASSIGNMENT((#4));";

fn pair(first: &str, second: &str) -> (UntypedModel, UntypedModel) {
    static SCHEMA: std::sync::LazyLock<&Schema> = std::sync::LazyLock::new(|| loaded(BUILDINGS));
    (model_of(*SCHEMA, first), model_of(*SCHEMA, second))
}

fn merged(first: &str, second: &str) -> UntypedModel {
    let (mut model, other) = pair(first, second);
    model.merge(&other).unwrap();
    model
}

fn on_map(system: &str, conversion: &str) -> String {
    format!(
        "#1=IFCPROJECT('{conversion}',$);#2=IFCPROJECTEDCRS('{system}');#3=IFCMAPCONVERSION(#2,{conversion});"
    )
}

#[test]
fn a_product_keeps_its_place_on_a_shifted_and_turned_map() {
    // The second model's x axis points north, so its (3, 0) is 3 north of its origin.
    let placed = "#4=IFCCARTESIANPOINT((3.,0.,0.));#5=IFCAXIS2PLACEMENT3D(#4,$,$);#6=IFCLOCALPLACEMENT($,#5);#7=IFCPRODUCT('p',#6);";
    let model = merged(
        &on_map("EPSG:1", "100.,200.,1.,0."),
        &(on_map("EPSG:1", "110.,220.,0.,1.") + placed),
    );

    assert_contains(data_of(&model), "IFCCARTESIANPOINT((10.,23.,0.))");
    assert_eq!(model.instances_of("IfcMapConversion").unwrap().len(), 1);
}

#[test]
fn another_reference_system_is_refused_and_nothing_changes() {
    let (mut model, other) = pair(
        &on_map("EPSG:1", "0.,0.,1.,0."),
        &on_map("EPSG:2", "1.,0.,1.,0."),
    );
    assert_refused(model.merge(&other), "EPSG:2");
    assert_eq!(model.len(), 3);
}

#[test]
fn the_parameter_of_a_composite_curve_is_converted_piece_by_piece() {
    // One step of a polyline, and then 90 degrees of an arc.
    let bar = "#10=IFCCARTESIANPOINT((0.,0.));#11=IFCPOLYLINE((#10,#10));#12=IFCCONIC();
        #13=IFCTRIMMEDCURVE(#12,(IFCPARAMETERVALUE(0.)),(IFCPARAMETERVALUE(90.)));#14=IFCCOMPOSITECURVESEGMENT(#11);
        #15=IFCCOMPOSITECURVESEGMENT(#13);#16=IFCCOMPOSITECURVE((#14,#15));#17=IFCSWEPTDISKSOLID(#16,91.);";
    let model = merged(IN_SI, &format!("{IN_DEGREES}{bar}"));

    let solid = model
        .instances_of("IfcSweptDiskSolid")
        .unwrap()
        .next()
        .unwrap();
    let end = solid.attribute("EndParam").unwrap().as_f64().unwrap();
    assert!(
        (end - (1.0 + std::f64::consts::FRAC_PI_2)).abs() < 1e-12,
        "{end}"
    );
}

#[test]
fn a_number_of_unknown_meaning_is_refused_across_units() {
    let (mut model, other) = pair(IN_SI, &format!("{IN_DEGREES}#9=IFCNOVELTY(2.);"));
    assert_refused(model.merge(&other), "#9 IfcNovelty: its Amount");
}

#[test]
fn spatial_elements_of_one_global_id_are_one() {
    let trade = |room: &str| {
        format!(
            "{IN_SI}#2=IFCSPATIALELEMENT('floor',$);#3=IFCRELAGGREGATES('up',#1,(#2));
             #4=IFCSPATIALELEMENT('{room}',$);#5=IFCRELAGGREGATES('down',#2,(#4));"
        )
    };
    let model = merged(&trade("hall"), &trade("attic"));
    assert_contains(
        data_of(&model),
        "#5=IFCRELAGGREGATES('down',#2,(#4,#9));#9=IFCSPATIALELEMENT('attic',$);",
    );
    assert_eq!(model.len(), 6);
}

#[test]
fn a_replaced_global_id_is_the_same_in_every_run() {
    let wall = format!("{IN_SI}#2=IFCPRODUCT('wall',$);");
    assert_eq!(
        data_of(&merged(&wall, &wall)),
        data_of(&merged(&wall, &wall))
    );
    assert!(merged(&wall, &wall).validate().is_valid());
}

#[test]
fn the_parts_of_what_is_removed_can_move_up() {
    let tower = format!(
        "{IN_SI}#2=IFCSPATIALELEMENT('site',$);#3=IFCSPATIALELEMENT('house',$);#4=IFCSPATIALELEMENT('floor',$);
         #5=IFCRELAGGREGATES('r',#2,(#3));#6=IFCRELAGGREGATES('s',#3,(#4));"
    );
    let (mut model, _) = pair(&tower, "");
    model.remove_keeping_contents([3_u64]).unwrap();
    assert_contains(
        data_of(&model),
        "#4=IFCSPATIALELEMENT('floor',$);#5=IFCRELAGGREGATES('r',#2,(#4));",
    );
}

#[test]
fn a_product_of_step_brings_its_shape_and_its_parts_but_not_its_assembly() {
    let schema = loaded(
        "ENTITY product; name : STRING; END_ENTITY;
         ENTITY product_definition_formation; of_product : product; END_ENTITY;
         ENTITY product_definition; formation : product_definition_formation; END_ENTITY;
         ENTITY product_definition_usage; relating_product_definition, related_product_definition : product_definition; END_ENTITY;
         ENTITY property_definition; definition : product_definition; END_ENTITY;
         ENTITY product_related_product_category; products : SET [1:?] OF product; END_ENTITY;",
    );
    let model = model_of(
        schema,
        "#1=PRODUCT('cart');#2=PRODUCT_DEFINITION_FORMATION(#1);#3=PRODUCT_DEFINITION(#2);#4=PRODUCT_DEFINITION_USAGE(#3,#7);
         #5=PRODUCT('wheel');#6=PRODUCT_DEFINITION_FORMATION(#5);#7=PRODUCT_DEFINITION(#6);#8=PROPERTY_DEFINITION(#7);
         #9=PRODUCT_RELATED_PRODUCT_CATEGORY((#1,#5));",
    );

    assert_eq!(extract(&model, [1_u64]).unwrap().len(), 9);
    let wheel = extract(&model, [5_u64]).unwrap();
    assert_eq!(
        wheel.instances().map(|it| it.id()).collect::<Vec<_>>(),
        [5, 6, 7, 8, 9]
    );
    assert_contains(data_of(&wheel), "CATEGORY((#5))");
}

#[test]
fn padding_after_gzip_and_the_files_of_macos_are_passed_over() {
    let text = file("S", "#1=A(1);");
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(text.as_bytes()).unwrap();
    let padded = [encoder.finish().unwrap(), vec![0; 512]].concat();

    for packed in [
        padded,
        zipped(&[("._a.stp", b"attributes"), ("a.stp", text.as_bytes())]),
    ] {
        assert_eq!(
            UntypedModel::from_reader(&packed[..], &ReadOptions::new())
                .unwrap()
                .len(),
            1
        );
    }
}

#[test]
fn a_texture_is_carried_over_or_named() {
    let archive = zipped(&[
        ("a.ifc", file("S", "#1=A(1);").as_bytes()),
        ("images/brick.png", b"red"),
    ]);
    let folder = Folder::new().with("in.ifczip", archive);
    assert_contains(
        folder.run("rewrite in.ifczip -o out.ifc").err,
        "images/brick.png",
    );

    assert_eq!(folder.run("rewrite in.ifczip -o out.ifczip").err, "");
    let mut written =
        zip::ZipArchive::new(std::fs::File::open(folder.path("out.ifczip")).unwrap()).unwrap();
    assert_eq!(
        std::io::read_to_string(written.by_name("images/brick.png").unwrap()).unwrap(),
        "red"
    );
}
