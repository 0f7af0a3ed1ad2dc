//! Schemas that trip generators: each compiles, and its values come back as they went in.

use ifc_express_runtime::{GeneratedSchema, Model, Result};

use crate::setup::{brief, data_of, model};

/// Checks what an authored model writes, and gives it as it reads back.
#[track_caller]
fn round_trip<S: GeneratedSchema>(authored: &Model<S>, expected: &str) -> Model<S> {
    assert_eq!(data_of(authored), expected);
    let read = model::<S>(expected);
    assert_eq!(
        (data_of(&read).as_str(), brief(&read.validate())),
        (expected, vec![])
    );
    read
}

#[test]
fn reserved_and_clashing_names() -> Result<()> {
    use ifc_express_tests::names::{self, Box, Option_, Result_, Self_, Some_, Word};
    let mut model = names::Model::new();
    let id = model.insert(Self_ {
        self_: Some(Result_::Self_),
        r#fn: Some(1),
        clone_: Some(2),
        foo_bar: Some(3),
        as_instance_: Some(Some_::from(Result_::Ok)),
        ..Self_::new(Option_::new(5))
    })?;

    model.set(id, Box::ID, 4)?;
    model.insert(names::Model_::new())?;
    model.insert(names::TwoWords::new())?;
    let read = round_trip(
        &model,
        "#1=SELF(5,.SELF.,$,1,$,$,$,2,$,$,$,$,$,$,$,3,$,$,$,$,4,$,$,$,RESULT(.OK.));#2=MODEL($);#3=TWO_WORDS();",
    );

    assert_eq!(
        (*read.get(id)?.r#type()?, read.get(id)?.clone_()?),
        (5, Some(2))
    );
    assert_eq!(
        Result_::ALL
            .iter()
            .map(|item| item.as_str())
            .collect::<Vec<_>>()
            .join(" "),
        "OK ERR SELF A_L_L ALL A_B AB A__B _1ST ERROR OUTPUT"
    );

    assert_eq!(
        (Word::new_().as_str(), names::functions::cx(1, 2)?),
        ("new", 7)
    );
    Ok(())
}

#[test]
fn a_diamond_with_two_attributes_of_one_name() -> Result<()> {
    use ifc_express_tests::inheritance::*;
    let mut model = Model::new();
    let id = model.insert(Bottom::new(2, "xl".into(), Amount::new(1.5).into(), true))?;
    model.insert(Nothing::new())?;
    let read = round_trip(&model, "#1=BOTTOM($,2,'xl',AMOUNT(1.5),.T.);#2=NOTHING();");
    let bottom = read.get(id)?;
    assert_eq!(
        (
            bottom.size()?,
            bottom.right_size()?,
            bottom.upcast::<Right>().size()?
        ),
        (2, "xl".to_owned(), "xl".to_owned())
    );

    assert_eq!(
        bottom.as_instance().attribute("right.size")?.as_str(),
        Some("xl")
    );
    Ok(())
}

#[test]
fn redeclared_attributes() -> Result<()> {
    use ifc_express_tests::inheritance::*;
    let mut model = Model::new();
    let left = model.insert(Left::new(1))?;
    let narrowed = model.insert(Narrowed::new(left))?;
    let anonymous = model.insert(Anonymous::new())?;
    let measured = model.insert(Measured::new("n".into(), "s".into(), Amount::new(2.0)))?;
    let read = round_trip(
        &model,
        "#1=LEFT($,1);#2=NARROWED(#1);#3=ANONYMOUS(*);#4=MEASURED('n','s',AMOUNT(2.));",
    );

    assert_eq!(
        (
            read.get(narrowed)?.kept()?.size()?,
            read.get(narrowed)?.held()?.instance_id().number()
        ),
        (1, 1)
    );

    assert_eq!(
        read.get(anonymous)?.upcast::<Top>().name()?.as_deref(),
        Some("none")
    );
    assert_eq!(
        (
            *read.get(measured)?.content()?,
            read.get(measured)?.upcast::<Right>().content()?
        ),
        (2.0, Amount::new(2.0).into())
    );
    Ok(())
}

#[test]
fn selects_that_nest_and_recur() -> Result<()> {
    use ifc_express_tests::selects::*;
    let mut model = Model::new();
    let special = model.insert(SpecialThing::new())?;
    let branches = Branches::new(vec![
        Natural::new(1)?.into(),
        Things::new(vec![special.upcast()])?.into(),
        Pitch::new(Tone::T).into(),
        Branches::new(vec![])?.into(),
    ])?;

    let holes = Some(vec![
        None,
        Some(special.into()),
        Some(Inner::from(Tone::F).into()),
    ]);
    let id = model.insert(Pot {
        holes,
        ball: Some(Pong::from(Count::new(3)).into()),
        ..Pot::new(branches.clone().into())
    })?;

    let read = round_trip(
        &model,
        "#1=SPECIAL_THING();#2=POT(BRANCHES((NATURAL(1),THINGS((#1)),PITCH(.T.),BRANCHES(()))),$,COUNT(3),($,#1,TONE(.F.)));",
    );
    assert_eq!(read.get(id)?.plant()?, view::Tree::Branches(branches));
    assert!(matches!(
        read.get(id)?.holes()?.unwrap()[..],
        [
            None,
            Some(view::Tree::SpecialThing(_)),
            Some(view::Tree::Tone(Tone::F))
        ]
    ));
    Ok(())
}

#[test]
fn the_rules_of_a_type_apply_at_any_depth() {
    let model = model::<ifc_express_tests::selects::Schema>(
        "#1=THING();#2=POT(BRANCHES((BRANCHES((NATURAL(-1))))),#1,$,$);",
    );
    assert_eq!(
        brief(&model.validate()),
        ["where #2 natural.not_negative", "where #2 no_thing.plain"]
    );
}

#[test]
fn a_type_that_is_only_defined_on_a_member_is_no_member() {
    let model = model::<ifc_express_tests::selects::Schema>("#1=POT(NATURAL(1),$,NATURAL(1),$);");
    assert_eq!(brief(&model.validate()), ["structure #1 pot.ball"]);
}

#[test]
fn extensible_types_across_schemas() -> Result<()> {
    use ifc_express_tests::extensible::*;
    assert_eq!(
        (Colour::ALL, Cold::ALL, Undecided::ALL),
        (
            &[Colour::Red, Colour::Blue, Colour::Orange][..],
            &[Cold::Red, Cold::Blue][..],
            &[][..]
        )
    );

    let mut authored = Model::new();
    let fence = authored.insert(Fence::new(Cold::Blue))?;
    authored.insert(Paint::new(Colour::Blue, fence.into(), 2))?;
    assert_eq!(
        round_trip(&authored, "#1=FENCE(.BLUE.);#2=PAINT(.BLUE.,#1,2);")
            .get(fence)?
            .layers()
            .len(),
        1
    );

    let faulty = model::<Schema>("#1=FENCE(.BLUE.);#2=PAINT(.ORANGE.,#1,5);#3=FENCE(.ORANGE.);");
    assert_eq!(
        brief(&faulty.validate()),
        [
            "where #1 fence.primed_alike",
            "where #2 paint.thin",
            "structure #3 fence.primer"
        ]
    );
    Ok(())
}

#[test]
fn text_with_quotes_and_markup_stays_text() -> Result<()> {
    use ifc_express_tests::remarks::*;
    let mut model = Model::new();
    model.insert(Tagged::new())?;
    assert_eq!(
        round_trip(&model, "#1=TAGGED('a \"quoted\" ``` */ <b>''s',$);")
            .get(Id::<Tagged>::new(1))?
            .first()?,
        "a \"quoted\" ``` */ <b>'s"
    );
    assert_eq!(functions::fenced()?, "\u{202E}");
    Ok(())
}

#[test]
fn an_empty_schema() {
    assert!(round_trip(&ifc_express_tests::empty::Model::new(), "").is_empty());
}
