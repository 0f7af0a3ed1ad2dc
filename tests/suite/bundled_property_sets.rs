//! The property sets of IFC 1.5.1.

use ifc_express_runtime::{ErrorKind, Property, PropertySet, PropertyValue, Result, Value};
use ifc_resources_generated::ifc151::*;

use crate::setup::{assert_contains, brief, data_of};

fn show(value: &PropertyValue) -> String {
    match value {
        PropertyValue::Simple(value) => value.untyped().to_string(),
        PropertyValue::List(values) => format!(
            "[{}]",
            values.iter().map(show).collect::<Vec<_>>().join(" ")
        ),
        PropertyValue::Set(_) => "{}".to_owned(),
        other => format!("{other:?}"),
    }
}

/// The name of a set and its default properties, which must also give the set back.
fn defaults<P: PropertySet + PartialEq + std::fmt::Debug>() -> String {
    let properties = P::default().properties();
    assert_eq!(P::from_properties(&properties).unwrap(), P::default());
    properties
        .iter()
        .fold(format!("{}:", P::set_name()), |text, property| {
            format!("{text} {}={}", property.name, show(&property.value))
        })
}

macro_rules! published {
    ($($set:ty => $expected:literal,)*) => {
        #[test]
        fn all_29_sets_list_their_published_names_and_defaults() {
            $(assert_eq!(defaults::<$set>(), $expected);)*
            assert_eq!([$($expected),*].len(), 29);
        }
    };
}

published! {
    PsetAsset => "Pset_Asset: OwnedAsset=.T. Type='' Description=''",
    PsetBuildingCommon => "Pset_BuildingCommon: Description=''",
    PsetBuildingStoreyCommon => "Pset_BuildingStoreyCommon: Description=''",
    PsetChase => "Pset_Chase: CommonOpeningProperties={}",
    PsetElectricalCharacteristics => "Pset_ElectricalCharacteristics: InputVoltage=0. InputPhase=1 InputFrequency=60. FullLoadCurrent=0. \
        ElectricalCurrentTypeEnum=[.ALTERNATING. .DIRECT. .OTHER. .NOTKNOWN. .UNSET.] ElectricalCurrentTypeIndex=1 LockedRotorCurrent=0. \
        InrushCurrent=0. MinimumCircuitCurrent=0. RatedPowerInput=0. MaximumPowerInput=0. CircuitSizePowerInput=0. Grounded=.F. FuseSize=''",
    PsetElementMaintenance => "Pset_ElementMaintenance: ElementMaintenanceConditionEnum=[.GOODCONDITION. .REQUIRESMONITORING. \
        .REQUIRESROUTINEMAINTENANCE. .REQUIRESREPAIR. .REQUIRESREPLACEMENT. .OTHER. .NOTKNOWN. .UNSET.] ElementMaintenanceConditionIndex=1",
    PsetElementQuantities => "Pset_ElementQuantities: QuantityCalcStandard='' LengthQuantity=0. AreaQuantity=0. VolumeQuantity=0.",
    PsetManufactureInformation => "Pset_ManufactureInformation: Description='' ModelLabel='' WarrantyDuration=0. ShippingWeight=0. \
        OperatingWeight=0. OccurrenceInformation={}",
    PsetManufactureOccurrence => "Pset_ManufactureOccurrence: SerialNumber='' AcquisitionDate=0.",
    PsetOpening => "Pset_Opening: CommonOpeningProperties={}",
    PsetOpeningCommon => "Pset_OpeningCommon: Description=''",
    PsetPassage => "Pset_Passage: CommonOpeningProperties={}",
    PsetRecess => "Pset_Recess: CommonOpeningProperties={}",
    PsetSiteBuilding => "Pset_SiteBuilding: CommonSiteProperties={} BuildableArea=0. BuildingHeightLimit=0.",
    PsetSiteCommon => "Pset_SiteCommon: Description=''",
    PsetSpaceCirculation => "Pset_SpaceCirculation: CommonSpaceProperties={} Capacity=0 ClientSpacesList=[]",
    PsetSpaceCommon => "Pset_SpaceCommon: Description='' SpaceName='' SpaceNumber=''",
    PsetSpaceOccupied => "Pset_SpaceOccupied: CommonSpaceProperties={} CodeUseType='' Occupants=0",
    PsetSpaceTechnical => "Pset_SpaceTechnical: CommonSpaceProperties={} EnclosedSystemsList=[]",
    PsetSystemCommon => "Pset_SystemCommon: Description=''",
    PsetSystemElectrical => "Pset_SystemElectrical: CommonSystemProperties={}",
    PsetSystemHVAC => "Pset_SystemHVAC: CommonSystemProperties={}",
    PsetSystemLighting => "Pset_SystemLighting: CommonSystemProperties={}",
    PsetSystemPlumbing => "Pset_SystemPlumbing: CommonSystemProperties={}",
    PsetSystemStructural => "Pset_SystemStructural: CommonSystemProperties={}",
    PsetZoneCommon => "Pset_ZoneCommon: Description=''",
    PsetZoneDaylighting => "Pset_ZoneDaylighting: CommonZoneProperties={}",
    PsetZoneEquipment => "Pset_ZoneEquipment: CommonZoneProperties={}",
    PsetZoneThermal => "Pset_ZoneThermal: CommonZoneProperties={}",
}

#[test]
fn nested_sets_and_references_go_to_a_list_and_back() -> Result<()> {
    let common = PsetSpaceCommon {
        space_name: "Hall".into(),
        occupant: Some(Id::new(7)),
        ..Default::default()
    };
    let set = PsetSpaceCirculation {
        common_space_properties: common,
        capacity: 12.into(),
        client_spaces_list: vec![Id::new(3), Id::new(4)],
    };
    let listed = set.properties();

    assert_eq!(
        listed[2].value,
        PropertyValue::List(
            [3, 4]
                .map(|id| PropertyValue::Reference("IfcSpace".into(), id))
                .into()
        )
    );

    assert_eq!(PsetSpaceCirculation::from_properties(&listed)?, set);
    set.check()
}

#[test]
fn a_wrong_name_or_type_is_a_clear_error() -> Result<()> {
    let take =
        |name, value: PropertyValue| PsetAsset::from_properties(&[Property::new(name, value)]);
    assert_eq!(take("type", "crane".into())?.r#type.as_str(), "crane");
    assert_contains(
        take("Colour", "red".into()).unwrap_err(),
        "Pset_Asset has no property \"Colour\"",
    );

    for (name, value) in [
        ("OwnedAsset", 1.5.into()),
        ("Type", Value::typed("IfcReal", 1.0).into()),
        ("Owner", PropertyValue::Reference("IfcCost".into(), 1)),
    ] {
        let error = take(name, value).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::WrongType);
        assert_contains(error, name);
    }
    Ok(())
}

#[test]
fn bounds_are_rules() {
    let broken = |result: Result<()>| {
        result
            .unwrap_err()
            .findings()
            .iter()
            .map(|finding| finding.rule().unwrap().to_owned())
            .collect::<Vec<_>>()
    };

    assert_eq!(
        broken(
            PsetSpaceOccupied {
                occupants: (-1).into(),
                ..Default::default()
            }
            .check()
        ),
        ["Pset_SpaceOccupied.OccupantsNotNegative"]
    );

    assert_eq!(
        broken(PsetSiteBuilding::default().check()),
        ["IfcPositiveLengthMeasure.WR1"]
    );
    let out_of_range = PsetElementMaintenance {
        element_maintenance_condition_index: 9.into(),
        ..Default::default()
    };

    assert_eq!(
        (
            out_of_range.element_maintenance_condition(),
            broken(out_of_range.check())
        ),
        (
            None,
            vec!["Pset_ElementMaintenance.IndexInRange".to_owned()]
        )
    );
}

#[test]
fn an_index_picks_from_its_enumeration() {
    let mut set = PsetElectricalCharacteristics::default();
    assert_eq!(
        set.electrical_current_type(),
        Some(PsetElectricalCurrentTypeEnum::Alternating)
    );
    set.set_electrical_current_type(PsetElectricalCurrentTypeEnum::NotKnown);
    assert_eq!(*set.electrical_current_type_index, 4);
}

#[test]
fn a_set_in_a_model_holds_its_nested_set_as_an_instance() -> Result<()> {
    let mut model = Model::new();
    model.insert(PsetChase::default())?;
    assert_eq!(
        (data_of(&model).as_str(), brief(&model.validate())),
        ("#1=PSET_OPENINGCOMMON('');#2=PSET_CHASE(#1);", vec![])
    );
    Ok(())
}
