//! The resources of IFC 1.5.1 and 2.0, with the worked examples of their specifications.

use ifc_express_runtime::{GeneratedSchema, Result};
use ifc_resources_generated::ifc20;
use ifc_resources_generated::ifc151::*;
use jiff::civil;

use crate::setup::{assert_contains, assert_refused, brief, model};

#[track_caller]
fn assert_declares(schema: &'static ifc_express_runtime::Schema, types: &str, entities: &str) {
    for name in types.split_whitespace() {
        assert!(
            schema.types().any(|ty| ty.name() == format!("Ifc{name}")),
            "{name}"
        );
    }
    for name in entities.split_whitespace() {
        assert!(schema.entity(&format!("Ifc{name}")).is_some(), "{name}");
    }
}

#[test]
fn every_specified_type_and_entity_is_there() {
    let shared = "ActorRole Address Organization Person PersonAndOrganization Classification ClassificationList ClassificationNotation NotationFacet";
    assert_declares(ifc20::Schema::schema(), "ActorSelect RoleEnum", shared);
    let types = "ActorSelect CostOperatorEnum CostTypeEnum CurrencyTypeEnum DateTimeSelect DayInMonthNumber DaylightSavingNumber HourInDay \
        MaterialSelect MinuteInHour ModifierBasisEnum MonthInYearNumber RoleTypeEnum SecondInMinute YearNumber";
    let entities = "CalendarDate CoordinatedUniversalTimeOffset Cost CostModifier DateAndTime LocalTime Material MaterialComposite MaterialLayer \
        MaterialLayerSet MaterialLayerSetUsage";
    assert_declares(Schema::schema(), types, &format!("{shared} {entities}"));
    let currencies = IfcCurrencyTypeEnum::ALL;

    assert_eq!(
        (
            currencies.len(),
            currencies[0].as_str(),
            currencies[80].as_str()
        ),
        (81, "AED", "ZWD")
    );
}

#[test]
fn a_new_value_starts_with_the_published_defaults() -> Result<()> {
    let cost = IfcCost::new(Id::new(1));
    let modifier = IfcCostModifier::new("tax".into());
    let length = IfcLengthMeasure::new(0.0);
    assert_eq!(
        (
            cost.cost_type,
            cost.currency,
            cost.modifier_basis,
            cost.cost_modifiers
        ),
        (
            IfcCostTypeEnum::LaborCost,
            IfcCurrencyTypeEnum::Usd,
            None,
            vec![]
        )
    );

    assert_eq!(
        (modifier.cost_value, modifier.cost_operator),
        (1.0, IfcCostOperatorEnum::AddValue)
    );
    assert_eq!(
        (
            IfcActorRole::new().name,
            IfcClassificationList::new(vec![]).priority
        ),
        (IfcRoleTypeEnum::Other, 1)
    );

    assert_eq!(
        IfcMaterialLayer::new(Id::new(1), length, IfcPositiveLengthMeasure::new(1.0)?)
            .default_priority,
        1
    );
    assert!(
        IfcCoordinatedUniversalTimeOffset::new(IfcHourInDay::new(1)?).ahead
            && IfcMaterialLayerSetUsage::new(Id::new(1), length).mls_sense_lto_r
    );
    assert!(IfcAddress::new().address_lines.is_empty() && IfcPerson::new().roles.is_empty());
    Ok(())
}

fn cost(
    id: u64,
    base: &str,
    currency: &str,
    basis: &str,
    modifiers: &str,
    components: &str,
) -> String {
    format!(
        "#{id}=IFCCOST(.LABORCOST.,{base},$,.{currency}.,{basis},({modifiers}),#90,$,({components}));"
    )
}

fn costs(costs: &[String], modifiers: &[(&str, f64)]) -> Model {
    let modifiers = modifiers.iter().zip(11..).map(|((operator, value), id)| {
        format!("#{id}=IFCCOSTMODIFIER('',{value:?},.{operator}.);")
    });
    let model: Model = model(
        &(costs.concat()
            + &modifiers.collect::<String>()
            + "#90=IFCMEASUREWITHUNIT(IFCREAL(1.),#91);#91=IFCSIUNIT();"),
    );

    assert_eq!(
        brief(&model.validate()),
        [""; 0],
        "no WHERE rule may be added"
    );
    model
}

fn final_cost(base: f64, basis: &str, modifiers: &[(&str, f64)]) -> Result<f64> {
    let references: Vec<_> = (11..)
        .take(modifiers.len())
        .map(|id| format!("#{id}"))
        .collect();
    functions::ifc_final_cost(
        &costs(
            &[cost(
                1,
                &format!("{base:?}"),
                "USD",
                basis,
                &references.join(","),
                "",
            )],
            modifiers,
        ),
        Id::<IfcCost>::new(1),
    )
}

#[test]
fn modifiers_change_a_cost() -> Result<()> {
    for (operator, expected) in [
        ("ADDVALUE", 140.0),
        ("SUBSTRACTVALUE", 100.0),
        ("MULTIPLYVALUE", 2400.0),
        ("ADDPERCENT", 144.0),
        ("SUBSTRACTPERCENT", 96.0),
        ("MULTIPLYPERCENT", 24.0),
    ] {
        assert_eq!(
            [
                final_cost(120.0, ".RUNNING.", &[(operator, 20.0)])?,
                final_cost(120.0, ".STATIC.", &[(operator, 20.0)])?
            ],
            [expected; 2]
        );
    }

    let three = [
        ("ADDPERCENT", 10.0),
        ("ADDVALUE", 20.0),
        ("SUBSTRACTPERCENT", 25.0),
    ];
    assert_eq!(
        [
            final_cost(100.0, ".RUNNING.", &three)?,
            final_cost(100.0, ".STATIC.", &three)?
        ],
        [97.5, 105.0]
    );

    assert_eq!(
        final_cost(
            100.0,
            ".STATIC.",
            &[("ADDVALUE", 20.0), ("MULTIPLYVALUE", 3.0)]
        )?,
        320.0
    );

    assert_contains(
        final_cost(100.0, "$", &three).unwrap_err(),
        "modifiers but no modifier basis",
    );
    Ok(())
}

#[test]
fn components_roll_up() -> Result<()> {
    let with_last = |currency, components| {
        let parts = [
            cost(1, "$", "USD", ".RUNNING.", "#11", "#2,#3"),
            cost(2, "100.", "USD", ".STATIC.", "#11", ""),
            cost(3, "$", "USD", "$", "", "#4,#4"),
        ];
        costs(
            &[&parts[..], &[cost(4, "45.", currency, "$", "", components)]].concat(),
            &[("ADDPERCENT", 10.0)],
        )
    };

    let whole = Id::<IfcCost>::new(1);
    let sound = with_last("USD", "");
    assert_eq!(
        [
            functions::ifc_rolled_up_cost(&sound, whole)?,
            functions::ifc_final_cost(&sound, whole)?
        ],
        [200.0, 220.0]
    );

    assert_contains(
        functions::ifc_final_cost(&with_last("DEM", ""), whole).unwrap_err(),
        "different currencies",
    );
    for back in ["#1", "#3"].iter() {
        assert_contains(
            functions::ifc_final_cost(&with_last("USD", back), whole).unwrap_err(),
            "cycle",
        );
    }
    Ok(())
}

#[test]
fn dates_and_times_are_checked() {
    for (instance, violated) in [
        ("IFCCALENDARDATE(29,2,2000)", ""),
        ("IFCCALENDARDATE(29,2,1996)", ""),
        ("IFCCALENDARDATE(29,2,1900)", "IfcCalendarDate"),
        ("IFCCALENDARDATE(31,4,1998)", "IfcCalendarDate"),
        ("IFCCALENDARDATE(0,1,1998)", "IfcCalendarDate"),
        (
            "IFCCALENDARDATE(1,13,1998)",
            "IfcMonthInYearNumber IfcCalendarDate",
        ),
        ("IFCLOCALTIME(23,59,59.9,#1,2)", ""),
        (
            "IFCLOCALTIME(24,60,60.,#1,3)",
            "IfcHourInDay IfcMinuteInHour IfcSecondInMinute IfcDaylightSavingNumber",
        ),
        ("IFCLOCALTIME(1,$,5.,#1,$)", "IfcLocalTime"),
    ] {
        let report = model::<Schema>(&format!(
            "#1=IFCCOORDINATEDUNIVERSALTIMEOFFSET(1,$,.T.);#2={instance};"
        ))
        .validate();
        assert_eq!(
            brief(&report),
            violated
                .split_whitespace()
                .map(|scope| format!("where #2 {scope}.WR1"))
                .collect::<Vec<_>>()
        );
    }
}

#[test]
fn dates_and_times_convert_to_and_from_jiff() -> Result<()> {
    let mut model: Model = model(
        "#1=IFCCOORDINATEDUNIVERSALTIMEOFFSET(3,30,.F.);#2=IFCLOCALTIME(13,20,1.5,#1,1);#3=IFCCALENDARDATE(4,7,1998);#4=IFCDATEANDTIME(#3,#2);#5=IFCCALENDARDATE(30,2,1998);",
    );
    let zoned = jiff::ZonedDateTime::try_from(model.get(Id::<IfcDateAndTime>::new(4))?)?;
    assert_eq!(
        (zoned.timestamp().to_string().as_str(), zoned.date()),
        ("1998-07-04T15:50:01.5Z", civil::date(1998, 7, 4))
    );

    assert_eq!(
        functions::ifc_minutes_ahead_of_utc(&model, Id::<IfcLocalTime>::new(2))?,
        -150
    );
    assert_refused(
        civil::Date::try_from(model.get(Id::<IfcCalendarDate>::new(5))?),
        "day",
    );
    let inserted = IfcDateAndTime::insert_zoned(&mut model, &zoned)?;

    assert_eq!(
        jiff::ZonedDateTime::try_from(model.get(inserted)?)?.to_string(),
        zoned.to_string()
    );
    Ok(())
}

#[test]
fn total_thickness_spans_from_the_least_offset_to_the_farthest_face() -> Result<()> {
    let layers = "#2=IFCMATERIALLAYER(#1,50.,200.,1);#3=IFCMATERIALLAYER(#1,-20.,10.,1);#4=IFCMATERIALLAYER(#1,100.,30.,1);";
    let model: Model = model(&format!(
        "#1=IFCMATERIAL('brick',$);{layers}#5=IFCMATERIALLAYERSET('wall',(#2,#3,#4));#6=IFCMATERIALLAYERSETUSAGE(#5,9.,.T.);"
    ));
    assert_eq!(
        *model
            .get(Id::<IfcMaterialLayerSetUsage>::new(6))?
            .total_thickness()?,
        270.0
    );
    Ok(())
}

#[test]
fn a_notation_prints_and_a_priority_picks() -> Result<()> {
    let data = "#1=IFCNOTATIONFACET('A',$);#2=IFCNOTATIONFACET('210',$);#3=IFCCLASSIFICATIONNOTATION((#1,#2));#4=IFCCLASSIFICATION('first',$,#3,'',$);\
        #5=IFCCLASSIFICATION('second',$,#3,'',$);#6=IFCCLASSIFICATIONLIST((#4,#5),2);#7=IFCCLASSIFICATIONLIST((#4),5);";
    let (old, new): (Model, ifc20::Model) = (model(data), model(data));
    assert_eq!(
        functions::ifc_notation_text(&old, Id::<IfcClassificationNotation>::new(3), String::new())?,
        "A210"
    );

    assert_eq!(
        ifc20::functions::ifc_notation_text(
            &new,
            Id::<ifc20::IfcClassificationNotation>::new(3),
            ":".into()
        )?,
        "A:210"
    );

    assert_eq!(
        functions::ifc_priority_classification(&old, Id::<IfcClassificationList>::new(6))?
            .source()?,
        "second"
    );
    assert_contains(
        ifc20::functions::ifc_priority_classification(
            &new,
            Id::<ifc20::IfcClassificationList>::new(7),
        )
        .unwrap_err(),
        "no position in the list",
    );
    Ok(())
}

#[test]
fn what_the_bundled_part_lacks_is_counted_and_is_no_fault() {
    let report = model::<Schema>("#1=IFCMATERIAL('a',$);#2=IFCWALL(#1);#3=IFCSPACE(1,2,3);#4=IFCPERSONANDORGANIZATION(#2,#2,());#5=IFCMATERIAL('b',$);").validate();
    assert_eq!(
        (brief(&report), report.unchecked()),
        (vec!["structure #5 IfcMaterial.RegisteredBy".to_owned()], 2)
    );
}

#[test]
fn an_address_must_say_something() {
    let address = |town| {
        format!(
            "#1=IFCADDRESS($,(),{town},$,$,$,(),(),(),$,$,'a description',$);#2=IFCORGANIZATION('o',(#1),(),$);"
        )
    };
    assert_eq!(
        ["$", "'Oslo'"]
            .map(|town| brief(&model::<ifc20::Schema>(&address(town)).validate()).concat()),
        ["where #1 IfcAddress.WR1", ""]
    );
}
