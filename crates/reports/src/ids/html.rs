//! The results of an IDS as one page that needs nothing beside it, not even a script.

use ifc_express_requirements::ids::{Failure, IdsReport, SpecificationResult};
use ifc_express_schema::markup::{counted, escape};

use super::lines::tally;

/// More elements than this start folded away, so that the next specification is still in sight.
const UNFOLDED_ELEMENTS: usize = 15;

/// A summary, and then each specification with its failing elements. `warnings` are those about the IDS itself.
pub fn to_html(outcomes: &[(String, Option<IdsReport>)], warnings: &[String]) -> String {
    let title = outcomes
        .iter()
        .find_map(|(_, report)| report.as_ref()?.title.as_deref());
    let title = escape(title.unwrap_or("Information delivery specification"));

    let mut body = format!("<h1>{title}</h1>\n");
    for ((file, report), number) in outcomes.iter().zip(1..) {
        body += &format!("<h2>{}</h2>\n", escape(file));
        body += &report.as_ref().map_or(
            "<p class=\"verdict fail\">This model could not be checked.</p>\n".to_owned(),
            |report| model(report, number),
        );
    }
    if !warnings.is_empty() {
        body += &format!("<h2>Warnings about the IDS itself</h2>\n{}", list(warnings));
    }

    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <title>{title}</title>\n<style>\n{}</style>\n</head>\n<body>\n{body}</body>\n</html>\n",
        include_str!("page.css")
    )
}

fn list(items: &[String]) -> String {
    format!(
        "<ul>{}</ul>\n",
        items
            .iter()
            .map(|item| format!("<li>{}</li>", escape(item)))
            .collect::<String>()
    )
}

fn badge(has_passed: bool) -> &'static str {
    if has_passed {
        "<b class=\"pass\">Pass</b>"
    } else {
        "<b class=\"fail\">Fail</b>"
    }
}

fn model(report: &IdsReport, number: usize) -> String {
    let results = &report.specifications;
    let passed = results.iter().filter(|result| result.passed).count();
    let class = if report.passed() { "pass" } else { "fail" };

    let mut html = format!(
        "<p class=\"verdict {class}\">The model meets {passed} of {}.</p>\n",
        counted(results.len(), "specification")
    );
    html += "<table class=\"summary\">\n<thead><tr><th>Result</th><th>Specification</th><th>Elements</th><th>Failing</th></tr></thead>\n<tbody>\n";
    for (position, result) in results.iter().enumerate() {
        let link = format!(
            "<a href=\"#s{number}-{position}\">{}</a>",
            escape(&result.name)
        );
        html += &format!(
            "<tr><td>{}</td><td>{link}</td><td>{}</td><td>{}</td></tr>\n",
            badge(result.passed),
            result.applicable,
            result.failed.len()
        );
    }
    html += "</tbody>\n</table>\n";

    for (position, result) in results.iter().enumerate() {
        html += &format!(
            "<section id=\"s{number}-{position}\">\n{}</section>\n",
            specification(result)
        );
    }
    html
}

fn specification(result: &SpecificationResult) -> String {
    let mut html = format!(
        "<h3>{} {}</h3>\n",
        badge(result.passed),
        escape(&result.name)
    );
    for remark in result.description.iter().chain(&result.instructions) {
        html += &format!("<p>{}</p>\n", escape(remark));
    }

    html += &format!(
        "<dl><dt>Applies where</dt><dd>{}</dd>",
        list(&result.applies_to)
    );
    if !result.requirements.is_empty() {
        html += &format!(
            "<dt>Requires that</dt><dd>{}</dd>",
            list(&result.requirements)
        );
    }
    html += &format!("<dt>Result</dt><dd>{}</dd></dl>\n", escape(&tally(result)));

    if !result.failed.is_empty() {
        let open = if result.failed.len() <= UNFOLDED_ELEMENTS {
            " open"
        } else {
            ""
        };
        html += &format!(
            "<details{open}><summary>{}</summary>\n",
            counted(result.failed.len(), "failing element")
        );
        html += "<table class=\"failures\">\n<thead><tr><th>Element</th><th>GlobalId</th><th>What is wrong</th></tr></thead>\n<tbody>\n";
        html.extend(result.failed.iter().map(row));
        html += "</tbody>\n</table>\n</details>\n";
    }
    html
}

fn row(failure: &Failure) -> String {
    let [name, global_id] =
        [&failure.name, &failure.global_id].map(|text| escape(text.as_deref().unwrap_or_default()));
    let instance = format!(
        "<small>{} #{}</small>",
        escape(&failure.entity),
        failure.instance
    );
    format!(
        "<tr><td>{name}{instance}</td><td><code>{global_id}</code></td><td>{}</td></tr>\n",
        list(&failure.reasons)
    )
}
