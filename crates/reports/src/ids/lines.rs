//! The results of an IDS as text, JSON and JUnit XML.

use std::fmt::Write;

use anstyle::Style;
use ifc_express_requirements::ids::{Failure, IdsReport, SpecificationResult};
use ifc_express_schema::markup::{counted, escape, harmless};
use serde_json::{Value, json};

use crate::styles::{ERROR, GOOD, STRONG};

const SHOWN_ELEMENTS: usize = 5;

fn describe(failure: &Failure) -> String {
    let name = failure.name.as_ref().map(|name| format!(" \"{name}\""));
    let global_id = failure.global_id.as_ref().map(|id| format!(" ({id})"));
    format!(
        "#{} {}{}{}",
        failure.instance,
        failure.entity,
        name.unwrap_or_default(),
        global_id.unwrap_or_default()
    )
}

/// Such as `3 of 13 elements fail`.
pub(super) fn tally(result: &SpecificationResult) -> String {
    match (&result.reason, result.failed.len()) {
        (Some(reason), _) => reason.clone(),
        (None, 0) if result.applicable == 0 => "nothing applies".to_owned(),
        (None, 0) => counted(result.applicable, "element"),
        (None, failed) => format!(
            "{failed} of {} {}",
            counted(result.applicable, "element"),
            if failed == 1 { "fails" } else { "fail" }
        ),
    }
}

/// For a person. Unless `shows_all`, only the first few elements of a specification are listed.
pub fn to_text(file: &str, report: &IdsReport, shows_all: bool, is_styled: bool) -> String {
    let [good, error, strong] =
        [GOOD, ERROR, STRONG].map(|style| if is_styled { style } else { Style::new() });
    let shown = if shows_all {
        usize::MAX
    } else {
        SHOWN_ELEMENTS
    };
    let mut lines = vec![format!("{strong}{}{strong:#}\n", harmless(file))];

    for result in &report.specifications {
        let (style, word) = if result.passed {
            (good, "pass")
        } else {
            (error, "FAIL")
        };
        lines.push(format!(
            "{style}{word}{style:#} {}: {}",
            harmless(&result.name),
            tally(result)
        ));

        for failure in result.failed.iter().take(shown) {
            lines.push(format!("  {}", harmless(&describe(failure))));
            lines.extend(
                failure
                    .reasons
                    .iter()
                    .map(|reason| format!("    {}", harmless(reason))),
            );
        }
        if result.failed.len() > shown {
            lines.push(format!(
                "  and {} more; --all shows them",
                result.failed.len() - shown
            ));
        }
    }

    let passed = report
        .specifications
        .iter()
        .filter(|result| result.passed)
        .count();
    lines.push(format!(
        "\n{passed} of {} passed\n",
        counted(report.specifications.len(), "specification")
    ));
    lines.join("\n")
}

/// One line. The names of the fields are a promise to users.
pub fn to_json(file: &str, report: &IdsReport) -> String {
    let failure = |failure: &Failure| {
        let Failure {
            instance,
            entity,
            global_id,
            name,
            reasons,
            ..
        } = failure;
        json!({"instance": instance, "entity": entity, "global_id": global_id, "name": name, "reasons": reasons})
    };

    let result = |result: &SpecificationResult| {
        let mut object =
            json!({"name": result.name, "passed": result.passed, "applicable": result.applicable});
        object["failed"] = result.failed.iter().map(failure).collect();
        if let Some(reason) = &result.reason {
            object["reason"] = json!(reason);
        }
        object
    };

    let specifications: Value = report.specifications.iter().map(result).collect();
    format!(
        "{}\n",
        json!({"file": file, "passed": report.passed(), "specifications": specifications})
    )
}

/// A suite for each model, and a case for each specification. A model without a report could not be checked.
pub fn to_junit(outcomes: &[(String, Option<IdsReport>)]) -> String {
    let mut xml =
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"ifc-express ids\">\n"
            .to_owned();
    let mut line = |text: String| _ = writeln!(xml, "{text}");

    for (file, report) in outcomes {
        let file = escape(file);
        let Some(IdsReport { specifications, .. }) = report else {
            line(format!(
                r#"  <testsuite name="{file}" tests="1" failures="0" errors="1">"#
            ));
            line(format!(
                r#"    <testcase classname="{file}" name="every specification"><error message="the model could not be checked"/></testcase>"#
            ));
            line("  </testsuite>".to_owned());
            continue;
        };

        let failures = specifications
            .iter()
            .filter(|result| !result.passed)
            .count();
        line(format!(
            r#"  <testsuite name="{file}" tests="{}" failures="{failures}" errors="0">"#,
            specifications.len()
        ));

        // The number keeps two specifications of one name apart.
        for (result, number) in specifications.iter().zip(1..) {
            line(format!(
                r#"    <testcase classname="{file}" name="{number}. {}">"#,
                escape(&result.name)
            ));
            if !result.passed {
                let cases: Vec<_> = result
                    .failed
                    .iter()
                    .map(|it| format!("{}: {}", describe(it), it.reasons.join("; ")))
                    .collect();
                line(format!(
                    r#"      <failure message="{}">{}</failure>"#,
                    escape(&tally(result)),
                    escape(&cases.join("\n"))
                ));
            }
            line("    </testcase>".to_owned());
        }
        line("  </testsuite>".to_owned());
    }
    xml + "</testsuites>\n"
}
