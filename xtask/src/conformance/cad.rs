//! Real CAD files and the shapes that make rules slow are checked to the end, and the schemas' own faults are told apart.

use anyhow::{Result, ensure};

use super::setup::Setup;
use crate::corpus::CAD_SHAPES;

/// A file, and a rule that it breaks through a fault of its schema.
const KNOWN_FAULTS: [(&str, &str); 4] = [
    ("solidworks_ship_ap203.stp", "rational_b_spline_curve.wr2"),
    ("kicad_board_ap214.stp", "consistent_uncertainty.wr1"),
    ("colours.stp", "subtype_mandatory_founded_item.wr1"),
    (
        "colours.stp",
        "application_protocol_definition_required.wr1",
    ),
];

pub(super) fn check(setup: &Setup) -> Result<String> {
    let mut models = setup.corpus.files("../cad", "stp")?;
    for (shape, size) in CAD_SHAPES {
        let arguments = [shape.as_ref(), &*std::ffi::OsString::from(size.to_string())];
        models.push(setup.corpus.make(
            "cad_shapes.py",
            arguments,
            setup.scratch.join(format!("{shape}.stp")),
        )?);
    }

    let mut known = 0;
    for model in &models {
        let report = setup.validate(model, &[])?;
        let (faults, own): (Vec<_>, Vec<_>) = report
            .errors()
            .partition(|error| error.schema_fault.is_some());
        let undecided: Vec<_> = own
            .iter()
            .filter(|error| error.kind == "undecided")
            .map(|error| &error.message)
            .collect();
        ensure!(undecided.is_empty(), "{}: {undecided:.3?}", model.display());
        for (_, rule) in KNOWN_FAULTS
            .iter()
            .filter(|(file, _)| model.ends_with(file))
        {
            ensure!(
                faults
                    .iter()
                    .any(|fault| fault.rule.as_deref() == Some(rule)),
                "{}: {rule} is no known fault",
                model.display()
            );
        }
        ensure!(
            setup.validate(model, &["--waive-known"])?.errors().count() == own.len(),
            "--waive-known drops other errors"
        );
        known += faults.len();
    }

    Ok(format!(
        "{} models with no rule past a limit; {known} findings are known faults of their schemas",
        models.len()
    ))
}
