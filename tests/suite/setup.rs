//! Models from a few lines of text, and the command in a folder of its own.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use ifc_express_codegen::Schema;
use ifc_express_runtime::{GeneratedSchema, Model, Report, UntypedModel};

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

pub fn model<S: GeneratedSchema>(data: &str) -> Model<S> {
    Model::from_bytes(file(S::schema().name(), data)).unwrap()
}

pub fn text_of(model: &UntypedModel) -> String {
    let mut bytes = Vec::new();
    model.write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// The instances as they are written, one after another.
pub fn data_of(model: &UntypedModel) -> String {
    text_of(model).lines().filter(|line| line.starts_with('#')).collect()
}

/// Each finding as its kind, its instance and its rule.
pub fn brief(report: &Report) -> Vec<String> {
    let instance = |id: Option<u64>| id.map(|id| format!(" #{id}")).unwrap_or_default();
    let brief = |finding: &ifc_express_runtime::Finding| {
        format!("{}{} {}", finding.kind(), instance(finding.instance()), finding.rule().unwrap_or_default())
    };
    report.findings().iter().map(|finding| brief(finding).trim_end().to_owned()).collect()
}

pub fn zipped(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, content) in entries {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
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
    Ran { status: output.status.code().unwrap_or_else(|| panic!("it was killed: {err}")), out, err }
}

/// The tests share a cache, since its first build is slow.
pub fn command_in(folder: &Path) -> Command {
    let mut command = Command::new(PROGRAM);
    command
        .current_dir(folder)
        .env("IFC_EXPRESS_CACHE", Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"))
        .env_remove("CLICOLOR_FORCE");
    command
}

/// A folder with a space and an accent in its name.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::Builder::new().prefix("mon dossier é").tempdir().unwrap())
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
        command.args(arguments.split_whitespace());
        command
    }

    pub fn run(&self, arguments: &str) -> Ran {
        run(&mut self.command(arguments))
    }
}

#[track_caller]
pub fn assert_contains(text: impl ToString, part: &str) {
    let text = text.to_string();
    assert!(text.contains(part), "expected `{part}` in:\n{text}");
}
