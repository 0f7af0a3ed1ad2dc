//! How a number follows a change of unit when its type does not say: a plain real, or a parameter.

use crate::Schema;
use crate::dictionary::Dictionary;
use crate::dictionary::tables::{Body, Type};

/// What a bare number measures.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Meaning {
    /// A ratio, a weight, a direction or the like, which no unit changes.
    Pure,
    /// A length to this power.
    Length(i32),
    /// A parameter of the curve in this attribute.
    AlongCurve(&'static str),
    /// The first parameter of the basis surface.
    SurfaceU,
    /// Its second parameter.
    SurfaceV,
    /// The coefficients of a polynomial that leads from a length to a length.
    Coefficients,
    /// It leads to the map, and `georeference.rs` sets it.
    OnMap,
}

use Meaning::{AlongCurve, Coefficients, Length, OnMap, Pure, SurfaceU, SurfaceV};

/// By the entity that declares the attributes. It covers IFC2X3, IFC4 and IFC4X3.
const MEANINGS: &[(&str, &[&str], Meaning)] = &[
    ("IfcBSplineCurveWithKnots", &["Knots"], Pure),
    ("IfcBSplineSurfaceWithKnots", &["UKnots", "VKnots"], Pure),
    (
        "IfcCartesianTransformationOperator",
        &["Scale", "Scale2", "Scale3"],
        Pure,
    ),
    (
        "IfcConversionBasedUnitWithOffset",
        &["ConversionOffset"],
        Pure,
    ),
    (
        "IfcCurveSegment",
        &["SegmentStart", "SegmentLength"],
        AlongCurve("ParentCurve"),
    ),
    ("IfcDirection", &["DirectionRatios"], Pure),
    (
        "IfcGeometricRepresentationContext",
        &["Precision"],
        Length(1),
    ),
    (
        "IfcLightSourcePositional",
        &["ConstantAttenuation", "ConcentrationExponent"],
        Pure,
    ),
    (
        "IfcLightSourcePositional",
        &["DistanceAttenuation"],
        Length(-1),
    ),
    (
        "IfcLightSourcePositional",
        &["QuadricAttenuation"],
        Length(-2),
    ),
    ("IfcLocalTime", &["SecondComponent"], Pure),
    (
        "IfcMapConversion",
        &[
            "XAxisAbscissa",
            "XAxisOrdinate",
            "FactorX",
            "FactorY",
            "FactorZ",
        ],
        Pure,
    ),
    (
        "IfcMapConversion",
        &["Scale", "Eastings", "Northings", "OrthogonalHeight"],
        OnMap,
    ),
    (
        "IfcPointByDistanceExpression",
        &["DistanceAlong"],
        AlongCurve("BasisCurve"),
    ),
    (
        "IfcPointOnCurve",
        &["PointParameter"],
        AlongCurve("BasisCurve"),
    ),
    ("IfcPointOnSurface", &["PointParameterU"], SurfaceU),
    ("IfcPointOnSurface", &["PointParameterV"], SurfaceV),
    (
        "IfcPolynomialCurve",
        &["CoefficientsX", "CoefficientsY", "CoefficientsZ"],
        Coefficients,
    ),
    ("IfcRationalBSplineCurveWithKnots", &["WeightsData"], Pure),
    ("IfcRationalBSplineSurfaceWithKnots", &["WeightsData"], Pure),
    ("IfcRationalBezierCurve", &["WeightsData"], Pure),
    ("IfcRectangularTrimmedSurface", &["U1", "U2"], SurfaceU),
    ("IfcRectangularTrimmedSurface", &["V1", "V2"], SurfaceV),
    (
        "IfcReparametrisedCompositeCurveSegment",
        &["ParamLength"],
        Pure,
    ),
    (
        "IfcRigidOperation",
        &["FirstCoordinate", "SecondCoordinate"],
        Pure,
    ),
    (
        "IfcServiceLifeFactor",
        &["LowerValue", "MostUsedValue", "UpperValue"],
        Pure,
    ),
    (
        "IfcSurfaceStyleRefraction",
        &["RefractionIndex", "DispersionFactor"],
        Pure,
    ),
    (
        "IfcSweptAreaSolid",
        &["StartParam", "EndParam"],
        AlongCurve("Directrix"),
    ),
    (
        "IfcSweptDiskSolid",
        &["StartParam", "EndParam"],
        AlongCurve("Directrix"),
    ),
    ("IfcTextureCoordinateGenerator", &["Parameter"], Pure),
    ("IfcTextureVertex", &["Coordinates"], Pure),
    ("IfcTextureVertexList", &["TexCoordsList"], Pure),
    ("IfcTriangulatedFaceSet", &["Normals"], Pure),
    (
        "IfcTrimmedCurve",
        &["Trim1", "Trim2"],
        AlongCurve("BasisCurve"),
    ),
];

/// `is_a` tells whether the attribute's owner is of an entity.
pub(super) fn meaning_of(attribute: &str, is_a: impl Fn(&str) -> bool) -> Option<Meaning> {
    MEANINGS
        .iter()
        .find(|(entity, attributes, _)| attributes.contains(&attribute) && is_a(entity))
        .map(|row| row.2)
}

/// Whether the type holds reals without naming their measure.
pub(super) fn is_bare(schema: &Dictionary, ty: Type) -> bool {
    match ty {
        Type::Real | Type::Number => true,
        Type::Many(aggregate) => is_bare(schema, aggregate.element),
        Type::Named(id) => {
            let declaration = schema.declaration(id);
            match &declaration.body {
                Body::Defined(underlying) => {
                    !declaration.name.ends_with("Measure") && is_bare(schema, *underlying)
                }
                _ => matches!(
                    declaration.name,
                    "IfcTrimmingSelect" | "IfcCurveMeasureSelect"
                ),
            }
        }
        _ => false,
    }
}

/// The attributes of a schema that hold a bare number of which nothing here says what it measures. A merge across
/// units refuses a model that has a value in one.
pub fn undecided_numbers(schema: &'static Schema) -> Vec<String> {
    let model = crate::UntypedModel::new(schema);
    let dictionary = model.data.schema;

    let mut undecided = Vec::new();
    for entity in dictionary.entities() {
        let shape = dictionary.shape(entity.id);
        let is_a = |name: &str| dictionary.find(name).is_some_and(|id| shape.is(id));
        for attribute in shape.fields[..shape.slots]
            .iter()
            .map(|column| column.attribute)
        {
            if is_bare(dictionary, attribute.ty) && meaning_of(attribute.name, is_a).is_none() {
                undecided.push(format!("{}.{}", entity.name(), attribute.name));
            }
        }
    }
    undecided
}
