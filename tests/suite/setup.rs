//! Models from a few lines of text, and the command in a folder of its own.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;

use ifc_express_codegen::{Config, Format, Schema};
use ifc_express_runtime::{
    self as runtime, GeneratedSchema, Model, ReadOptions, Report, UntypedModel,
};
use proptest::test_runner::{Config as ProptestConfig, RngSeed};

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

pub fn fixture(name: &str) -> PathBuf {
    root().join(format!("tests/fixtures/{name}.exp"))
}

pub fn bundled(release: &str) -> Schema {
    Schema::open(&[root().join("schemas").join(release)]).unwrap()
}

/// A file whose data starts on line 2.
pub fn file(schema: &str, data: &str) -> String {
    format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('{schema}'));ENDSEC;DATA;\n\
         {data}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

/// The source of a generated schema, and the options that `build.rs` generates it with.
pub fn source_of<S: GeneratedSchema>() -> (Schema, Config) {
    static SOURCES: Mutex<BTreeMap<&str, Schema>> = Mutex::new(BTreeMap::new());
    let name = S::schema().name();
    let open = || match name {
        "IFC151" | "IFC4" => bundled(&name.to_ascii_lowercase()),
        "IFC20_LONGFORM" => bundled("ifc20"),
        _ => Schema::open(&[fixture(&name.to_ascii_lowercase())]).unwrap(),
    };

    let config = match name {
        "SITE" => Config::new()
            .format("guid", Format::Guid)
            .format("day", Format::Date),
        "SUBSET" => Config::new().only(["wanted"]),
        _ => Config::new(),
    };

    (
        SOURCES
            .lock()
            .unwrap()
            .entry(name)
            .or_insert_with(open)
            .clone(),
        config,
    )
}

/// Every model of the tests comes from here, so each also shows that both back ends give one report.
#[track_caller]
pub fn model<S: GeneratedSchema>(data: &str) -> Model<S> {
    let compiled = Model::from_bytes(file(S::schema().name(), data)).unwrap();
    let (source, config) = source_of::<S>();
    assert_eq!(
        compiled.validate(),
        model_of(config.load(&source).unwrap(), data).validate(),
        "the back ends differ"
    );
    compiled
}

pub fn model_of(schema: &'static runtime::Schema, data: &str) -> UntypedModel {
    UntypedModel::from_reader_as(
        schema,
        file(schema.name(), data).as_bytes(),
        &ReadOptions::new(),
    )
    .unwrap()
}

/// The schema `s` with these declarations.
pub fn schema_of(declarations: &str) -> Schema {
    Schema::parse("s.exp", &format!("SCHEMA s;\n{declarations}\nEND_SCHEMA;")).unwrap()
}

pub fn loaded(declarations: &str) -> &'static runtime::Schema {
    Config::new().load(&schema_of(declarations)).unwrap()
}

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(10303),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

pub fn text_of(model: &UntypedModel) -> String {
    let mut bytes = Vec::new();
    model.write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// The instances as they are written, one after another.
pub fn data_of(model: &UntypedModel) -> String {
    text_of(model)
        .lines()
        .filter(|line| line.starts_with('#'))
        .collect()
}

/// Each finding as its kind, its instance and its rule.
pub fn brief(report: &Report) -> Vec<String> {
    let instance = |id: Option<u64>| id.map(|id| format!(" #{id}")).unwrap_or_default();
    let brief = |finding: &ifc_express_runtime::Finding| {
        format!(
            "{}{} {}",
            finding.kind(),
            instance(finding.instance()),
            finding.rule().unwrap_or_default()
        )
    };

    report
        .findings()
        .iter()
        .map(|finding| brief(finding).trim_end().to_owned())
        .collect()
}

pub fn zipped(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, content) in entries {
        archive
            .start_file(*name, zip::write::SimpleFileOptions::default())
            .unwrap();
        std::io::Write::write_all(&mut archive, content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_ifc-express-under-test");

pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

pub fn run(command: &mut Command) -> Ran {
    let output = command.output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Ran {
        status: output
            .status
            .code()
            .unwrap_or_else(|| panic!("it was killed: {err}")),
        out,
        err,
    }
}

/// It is offline, and its cache is empty.
pub fn command_in(folder: &Path) -> Command {
    let mut command = Command::new(PROGRAM);
    command
        .current_dir(folder)
        .env(
            "IFC_EXPRESS_CACHE",
            Path::new(env!("CARGO_TARGET_TMPDIR")).join("empty-cache"),
        )
        .env("IFC_EXPRESS_OFFLINE", "1")
        .env_remove("IFC_EXPRESS_MIRROR")
        .env_remove("CLICOLOR_FORCE");
    command
}

/// A folder with a space and an accent in its name.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(
            tempfile::Builder::new()
                .prefix("mon dossier é")
                .tempdir()
                .unwrap(),
        )
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn with_fixture(self, name: &str) -> Self {
        self.with(&format!("{name}.exp"), fs::read(fixture(name)).unwrap())
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = command_in(self.0.path());
        command
            .args(arguments.split_whitespace())
            .env("IFC_EXPRESS_CACHE", self.path("cache"));
        command
    }

    pub fn run(&self, arguments: &str) -> Ran {
        run(&mut self.command(arguments))
    }
}

#[track_caller]
pub fn assert_refused<T: std::fmt::Debug>(result: Result<T, impl ToString>, cause: &str) {
    assert_contains(result.unwrap_err(), cause);
}

#[track_caller]
pub fn assert_contains(text: impl ToString, part: &str) {
    let text = text.to_string();
    assert!(text.contains(part), "expected `{part}` in:\n{text}");
}
