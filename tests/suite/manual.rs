//! The commands, the EXPRESS and the links in the manual. Its Rust runs as doctests of this package.

use std::fs;
use std::path::PathBuf;

use ifc_express_codegen::{Config, Schema};

use crate::setup::{assert_contains, command_in, root, run};

fn pages() -> Vec<(PathBuf, String)> {
    let docs = fs::read_dir(root().join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let paths = docs
        .chain([root().join("README.md")])
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    paths
        .map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
        .collect()
}

fn blocks(language: &str) -> Vec<String> {
    let fence = format!("```{language}\n");
    let of_page = |text: &str| {
        text.split(&fence)
            .skip(1)
            .map(|rest| rest.split("```").next().unwrap().to_owned())
            .collect::<Vec<_>>()
    };
    let blocks: Vec<_> = pages().iter().flat_map(|(_, text)| of_page(text)).collect();
    assert!(!blocks.is_empty(), "the manual has no {language}");
    blocks
}

/// A line `...` stands for any number of lines.
#[test]
fn each_transcript_is_what_the_command_prints() {
    // Some write there, wherever cargo builds.
    fs::create_dir_all(root().join("target")).unwrap();
    for block in blocks("console") {
        let (line, shown) = block.split_once('\n').unwrap();
        let arguments = line
            .strip_prefix("$ ifc-express ")
            .or(line.strip_prefix("$ cargo run -q --bin ifc-express -- "))
            .unwrap();
        let printed = run(command_in(root()).args(
            arguments
                .split(' ')
                .map(|argument| argument.trim_matches('\'')),
        ))
        .out;
        // CSV ends its lines as Windows does.
        let printed = printed.replace("\r\n", "\n");
        let mut rest = printed.as_str();
        for piece in shown
            .split("\n...\n")
            .map(|piece| piece.trim_start_matches("...\n"))
        {
            rest = rest
                .split_once(piece)
                .unwrap_or_else(|| panic!("`{line}` does not print:\n{piece}\nbut:\n{printed}"))
                .1;
        }
    }
}

#[test]
fn each_schema_is_sound() {
    for block in blocks("express") {
        assert!(
            Schema::parse("manual.exp", &block)
                .unwrap()
                .warnings()
                .is_empty(),
            "{block}"
        );
    }
}

#[test]
fn the_rules_and_the_mapping_are_those_that_the_transcripts_run() {
    for (language, file) in [
        ("rules", "fire-rating.exp"),
        ("map", "migration/old-to-new.map"),
    ] {
        assert_eq!(
            blocks(language),
            [fs::read_to_string(root().join("examples").join(file)).unwrap()]
        );
    }
}

/// The README leaves out docs and attributes, adds a comment, and lays the rest out in fewer lines.
#[test]
fn the_first_rust_is_what_the_first_schema_gives() {
    let text = fs::read_to_string(root().join("examples/doors.exp")).unwrap();
    assert!(blocks("express").contains(&text));
    let squeeze = |code: &str| {
        let lines = code
            .lines()
            .filter(|line| !line.trim_start().starts_with("//"));
        lines
            .flat_map(str::split_whitespace)
            .collect::<String>()
            .replace(",}", "}")
    };

    let files = Config::new()
        .module(&Schema::parse("doors.exp", &text).unwrap())
        .unwrap();
    let generated: String = files.iter().map(|(_, code)| squeeze(code)).collect();

    for item in blocks("rs")[0].split("\n\n") {
        assert_contains(&generated, &squeeze(item));
    }
}

#[test]
fn each_link_leads_to_a_file() {
    for (page, text) in pages() {
        for target in text
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next())
            .filter(|target| !target.starts_with("https:"))
        {
            assert!(
                page.with_file_name(target).exists(),
                "{} links to {target}",
                page.display()
            );
        }
    }
}
