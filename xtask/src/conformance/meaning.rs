//! Small models on which a valid result can still mean something else than its input.

use std::fs;

use anyhow::{Result, ensure};

use super::setup::Setup;
use crate::project::output;

/// A folder of `faults`, a command to run in it, its exit status, and what it must print or write.
type Case = (&'static str, &'static str, i32, &'static [&'static str]);

const CASES: &[Case] = &[
    (
        "rules",
        "validate walls.ifc --rules ill-typed-rules.exp --strict",
        1,
        &["warning"],
    ),
    (
        "verdicts",
        "validate search-ignores-assignment.stp --schema search-ignores-assignment.exp",
        1,
        &["2 errors"],
    ),
    (
        "verdicts",
        "validate in-past-16.stp --schema in-past-16.exp",
        0,
        &["0 errors"],
    ),
    (
        "verdicts",
        "validate remembered-identity.stp --schema remembered-identity.exp",
        0,
        &["0 errors"],
    ),
    (
        "verdicts",
        "validate typed_difference.stp --schema typed_difference.exp",
        1,
        &["#3", "1 error"],
    ),
    (
        "verdicts",
        "validate add1-read-as-add2.ifc",
        0,
        &["IFC4X3_ADD1"],
    ),
    (
        "merge",
        "merge map_origin_a.ifc map_origin_b.ifc -o OUT",
        0,
        &["((101.,2.,4.))"],
    ),
    (
        "merge",
        "merge plain_a.ifc map_scale_mm.ifc -o OUT",
        0,
        &["500000.,6000000.,10.,$,$,1.)"],
    ),
    (
        "merge",
        "merge empty-mm-4x3.ifc parabola-m.ifc -o OUT",
        0,
        &["(0.,1.),(0.,0.,-1.", "E-7)"],
    ),
    (
        "merge",
        "merge plain_a.ifc bent_bar_degrees.ifc -o OUT",
        0,
        &["0.,1.5707963267948966)"],
    ),
    (
        "merge",
        "merge plain_a.ifc parabola-m.ifc -o OUT",
        1,
        &["`migrate`"],
    ),
    (
        "remove",
        "remove owner-2x3.ifc --select IfcPerson -o OUT",
        1,
        &["its OwnerHistory needs"],
    ),
    (
        "remove",
        "remove space-contents.ifc --select IfcSpace -o OUT",
        0,
        &["1 IfcSanitaryTerminal"],
    ),
    (
        "remove",
        "remove space-contents.ifc --select IfcSpace --keep-contents -o OUT",
        0,
        &["(#22),#10)"],
    ),
    (
        "remove",
        "remove grid.ifc --select IfcGrid -o OUT",
        0,
        &["((6.,4.,0.))"],
    ),
    (
        "migrate",
        "migrate round-column.ifc --to IFC2X3 -o OUT",
        1,
        &["curved faces"],
    ),
    (
        "migrate",
        "migrate open-mesh.ifc --to IFC2X3 -o OUT",
        0,
        &["IFCFACEBASEDSURFACEMODEL"],
    ),
    (
        "migrate",
        "migrate rigid-support.ifc --to IFC4 -o OUT",
        0,
        &["'Pinned',IFCBOOLEAN(.T.)"],
    ),
    (
        "migrate",
        "migrate rigid-support-4.ifc --to IFC2X3 -o OUT",
        0,
        &["'Pinned',-1.,-1.,-1.,0.,0.,0."],
    ),
    (
        "migrate",
        "migrate lag-in-days.ifc --to IFC4 -o OUT",
        0,
        &["'P7D'"],
    ),
    (
        "migrate",
        "migrate same-name-sets.ifc --to IFC4 -o OUT",
        1,
        &["1 dropped"],
    ),
    (
        "migrate",
        "migrate same-name-sets.ifc --to IFC4 --accept-loss IfcWall -o OUT",
        0,
        &["1 dropped"],
    ),
    (
        "migrate",
        "migrate mixed-type.ifc --to IFC4 -o OUT",
        0,
        &["IFCBEAMTYPE", "IFCCOLUMNTYPE"],
    ),
    (
        "migrate",
        "migrate nested-part.ifc --to IFC2X3 -o OUT",
        1,
        &["IfcRelNests"],
    ),
    (
        "migrate",
        "migrate door-style.ifc --to IFC4X3 --mapping keep-quiet.map -o OUT",
        0,
        &["IFCDOORTYPE"],
    ),
    (
        "migrate",
        "migrate door-style.ifc --to IFC4 -o OUT",
        0,
        &["nothing was dropped"],
    ),
    (
        "migrate",
        "migrate member-without-placement.ifc --to IFC2X3 --allow-loss -o OUT",
        0,
        &["0 new errors"],
    ),
    (
        "migrate",
        "migrate emptied-load-case.ifc --to IFC2X3 --allow-loss -o OUT",
        0,
        &["0 new errors"],
    ),
    (
        "migrate",
        "migrate distribution-point.ifc --to IFC4 -o OUT",
        0,
        &["0 new errors"],
    ),
    (
        "migrate",
        "migrate air-terminal.ifc --to IFC4 -o OUT",
        0,
        &["IFCAIRTERMINAL("],
    ),
    (
        "merge",
        "migrate map_origin_a.ifc --to IFC2X3 -o OUT",
        0,
        &["'ePSet_MapConversion'", "IFCLABEL('EPSG:25832')"],
    ),
    ("tables", "properties same_name_sets.ifc", 0, &["warning"]),
];

pub(super) fn check(setup: &Setup) -> Result<String> {
    for (folder, line, status, expected) in CASES {
        let scratch = tempfile::tempdir()?;
        let out = scratch.path().join("out.ifc");
        let (subcommand, arguments) = line.split_once(' ').unwrap_or((line, ""));
        let arguments = arguments.split(' ').map(|argument| {
            if argument == "OUT" {
                out.as_os_str()
            } else {
                argument.as_ref()
            }
        });
        let ran = output(
            setup
                .command(subcommand)
                .current_dir(setup.corpus.path(&format!("../faults/{folder}")))
                .args(arguments),
        )?;

        let all = [ran.stdout, ran.stderr, fs::read(&out).unwrap_or_default()].concat();
        let all = String::from_utf8_lossy(&all);
        let is_right =
            ran.status.code() == Some(*status) && expected.iter().all(|part| all.contains(part));
        ensure!(
            is_right,
            "`{line}` must end with {status} and give {expected:?}, but ends with {}:\n{all:.3000}",
            ran.status
        );
    }
    Ok(format!(
        "{} commands give the result that keeps the meaning of their input",
        CASES.len()
    ))
}
