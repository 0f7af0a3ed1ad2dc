//! What an element is: its entity and its predefined type.

use ifc_express_runtime::building::Element;
use ifc_express_runtime::building::names::{text, value};
use ifc_express_runtime::{Instance, Schema};

/// IFC2X3 tells these apart only by their type objects: an air terminal is a flow terminal of an `IfcAirTerminalType`.
const TOLD_BY_TYPE: [(&str, &str); 11] = [
    ("IFCFURNISHINGELEMENT", "FURNITURE SYSTEMFURNITUREELEMENT"),
    (
        "IFCDISTRIBUTIONCONTROLELEMENT",
        "ACTUATOR ALARM CONTROLLER FLOWINSTRUMENT SENSOR",
    ),
    (
        "IFCENERGYCONVERSIONDEVICE",
        "AIRTOAIRHEATRECOVERY BOILER CHILLER COIL CONDENSER COOLEDBEAM COOLINGTOWER ELECTRICGENERATOR ELECTRICMOTOR \
         EVAPORATIVECOOLER EVAPORATOR HEATEXCHANGER HUMIDIFIER MOTORCONNECTION SPACEHEATER TRANSFORMER TUBEBUNDLE \
         UNITARYEQUIPMENT",
    ),
    (
        "IFCFLOWCONTROLLER",
        "AIRTERMINALBOX DAMPER ELECTRICTIMECONTROL FLOWMETER PROTECTIVEDEVICE SWITCHINGDEVICE VALVE",
    ),
    (
        "IFCFLOWFITTING",
        "CABLECARRIERFITTING DUCTFITTING JUNCTIONBOX PIPEFITTING",
    ),
    ("IFCFLOWMOVINGDEVICE", "COMPRESSOR FAN PUMP"),
    (
        "IFCFLOWSEGMENT",
        "CABLECARRIERSEGMENT CABLESEGMENT DUCTSEGMENT PIPESEGMENT",
    ),
    ("IFCFLOWSTORAGEDEVICE", "ELECTRICFLOWSTORAGEDEVICE TANK"),
    (
        "IFCFLOWTERMINAL",
        "AIRTERMINAL ELECTRICAPPLIANCE FIRESUPPRESSIONTERMINAL LAMP LIGHTFIXTURE OUTLET SANITARYTERMINAL STACKTERMINAL \
         WASTETERMINAL",
    ),
    ("IFCFLOWTREATMENTDEVICE", "DUCTSILENCER FILTER"),
    ("IFCEQUIPMENTELEMENT", "VIBRATIONISOLATOR"),
];

/// Each name that this release has no entity for, with the entity that stands in for it. All are in upper case.
pub(crate) fn stand_ins(schema: &'static Schema) -> Vec<(String, &'static str)> {
    let pairs = TOLD_BY_TYPE.iter().flat_map(|&(entity, names)| {
        names
            .split(' ')
            .map(move |name| (format!("IFC{name}"), entity))
    });
    pairs
        .filter(|(name, entity)| schema.entity(name).is_none() && schema.entity(entity).is_some())
        .collect()
}

/// The name that the type object gives an element whose release has no entity for it.
pub(crate) fn name_by_type(instance: Instance) -> Option<String> {
    let own = instance.entity_name();
    let (_, names) = TOLD_BY_TYPE
        .iter()
        .find(|(entity, _)| own.eq_ignore_ascii_case(entity))?;
    let type_name = Element::from(instance)
        .type_object()?
        .entity_name()
        .to_ascii_uppercase();

    let name = type_name.strip_suffix("TYPE")?;
    let is_listed = names
        .split(' ')
        .any(|listed| Some(listed) == name.strip_prefix("IFC"));
    (is_listed && instance.model().schema().entity(name).is_none()).then(|| name.to_owned())
}

/// The predefined type of the type object, or else the element's own. `USERDEFINED` is followed by the user's text.
pub(crate) fn predefined_types(instance: Instance) -> Vec<String> {
    let stated_by = |object: Instance| {
        let item = value(object, "PredefinedType").as_item().map(str::to_owned);
        let is_user_defined = item.as_deref() == Some("USERDEFINED");
        let texts = ["ObjectType", "ElementType", "ProcessType", "ResourceType"]
            .into_iter()
            .filter(|_| is_user_defined);
        item.into_iter()
            .chain(texts.filter_map(|attribute| text(object, attribute)))
            .collect::<Vec<_>>()
    };

    let of_type = Element::from(instance)
        .type_object()
        .map(|object| stated_by(*object))
        .unwrap_or_default();
    let own = stated_by(instance);
    match &of_type[..] {
        [] => own,
        [item] if item == "NOTDEFINED" && !own.is_empty() => own,
        // The type leaves it to the occurrence to say in words what it is.
        [item] if item == "USERDEFINED" && own.len() > 1 => own,
        _ => of_type,
    }
}
