//! Installing and depending on us as a new user would: by git URL, from packages, and from a wheel.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use crate::project::{
    CRATES, cargo, exit_with, offline, output, outside_target, python_environment, root, succeed,
};

const PROGRAM: &str = "fn main() {
    let mut model = shapes::Model::new();
    model.insert(shapes::Circle::new(-1.0)).unwrap();
    print!(\"{}\", model.validate());
}\n";

fn schema(label: &str) -> String {
    format!(
        "SCHEMA shapes; ENTITY circle; radius : REAL; WHERE {label} : radius > 0; END_ENTITY; END_SCHEMA;"
    )
}

struct Sandbox(tempfile::TempDir);

impl Sandbox {
    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) -> Result<()> {
        let path = self.path(name);
        path.parent().map(fs::create_dir_all).transpose()?;
        Ok(fs::write(path, text)?)
    }

    fn cargo(&self, folder: &str) -> Command {
        let mut command = cargo(&self.path(folder));
        command
            .env("CARGO_TARGET_DIR", outside_target())
            .env("CARGO_INCREMENTAL", "0");
        command
    }

    fn project(&self, name: &str, dependencies: &str, main: &str) -> Result<()> {
        self.write(
            &format!("{name}/Cargo.toml"),
            &format!("[package]\nname = \"{name}\"\nedition = \"2024\"\n\n{dependencies}\n"),
        )?;
        self.write(&format!("{name}/src/main.rs"), main)
    }

    fn expect_violation(&self, project: &str, label: &str) -> Result<()> {
        let printed = succeed(self.cargo(project).args(["run", "--quiet"]))?;
        ensure!(
            printed.contains(&format!("circle.{label}")),
            "{project} prints: {printed}"
        );
        Ok(())
    }
}

pub fn run() -> Result<()> {
    let sandbox = Sandbox(tempfile::Builder::new().prefix("new user é").tempdir()?);
    let url = commit_copy(&sandbox.path("checkout"))?;
    succeed(sandbox.cargo("").args([
        "install",
        "--debug",
        "--git",
        &url,
        "ifc-express-codegen",
        "--root",
        "from-git",
    ]))?;

    depend_by_git(&sandbox, &url)?;
    install_from_packages(&sandbox)?;
    install_from_wheel(&sandbox)?;
    fs::remove_dir_all(sandbox.path("checkout"))?;

    for name in ["from-git", "from-packages", "from-wheel"] {
        use_installed(&sandbox, name)?;
        println!("installed {name}: it generates, builds and validates");
    }
    Ok(())
}

/// A repository of the working tree as it is now. Gives its URL.
fn commit_copy(checkout: &Path) -> Result<String> {
    let files = succeed(Command::new("git").current_dir(root()).args([
        "ls-files",
        "--cached",
        "--others",
        "--exclude-standard",
        "-z",
    ]))?;

    for file in files.split('\0').filter(|file| root().join(file).is_file()) {
        checkout
            .join(file)
            .parent()
            .map(fs::create_dir_all)
            .transpose()?;
        fs::copy(root().join(file), checkout.join(file))?;
    }

    for arguments in [
        "init",
        "add --all",
        "-c user.name=xtask -c user.email=xtask@example.invalid commit --message copy",
    ] {
        succeed(
            Command::new("git")
                .current_dir(checkout)
                .args(arguments.split(' ')),
        )?;
    }
    Ok(format!("file://{}", checkout.display()))
}

fn installed(sandbox: &Sandbox, name: &str) -> Command {
    let programs = sandbox.path(name).join("bin");
    let mut command = offline(&programs.join("ifc-express"), &sandbox.path("cache"));

    // No cargo is on this path.
    command.current_dir(sandbox.path("")).env("PATH", programs);
    command
}

fn depend_by_git(sandbox: &Sandbox, url: &str) -> Result<()> {
    let dependencies = format!(
        "[dependencies]\nifc-express-runtime.git = {url:?}\n\n[build-dependencies]\nifc-express-codegen = {{ git = {url:?}, default-features = false }}"
    );
    sandbox.project(
        "scripted",
        &dependencies,
        &format!("#![deny(warnings)]\nmod shapes {{ ifc_express_runtime::include_schema!(\"shapes\"); }}\n{PROGRAM}"),
    )?;
    sandbox.write(
        "scripted/build.rs",
        "fn main() -> Result<(), ifc_express_codegen::Error> { ifc_express_codegen::compile(&[\"shapes.exp\"]) }",
    )?;
    sandbox.write("scripted/shapes.exp", &schema("first"))?;
    sandbox.expect_violation("scripted", "first")?;
    sandbox.write("scripted/notes.txt", "no part of the schema")?;
    let log = output(sandbox.cargo("scripted").arg("build"))?.stderr;
    ensure!(
        !String::from_utf8_lossy(&log).contains("Compiling"),
        "the build script runs again with no change to its schema"
    );
    sandbox.write("scripted/shapes.exp", &schema("second"))?;
    sandbox.expect_violation("scripted", "second")?;

    succeed(installed(sandbox, "from-git").args([
        "generate",
        "scripted/shapes.exp",
        "--out",
        "linked/shapes",
        "--runtime",
        url,
    ]))?;
    let bundled =
        "\nfn _person() -> ifc_resources_generated::ifc20::IfcPerson { Default::default() }";
    sandbox.project(
        "linked",
        &format!("[dependencies]\nshapes.path = \"shapes\"\nifc-resources-generated.git = {url:?}"),
        &(PROGRAM.to_owned() + bundled),
    )?;
    sandbox.expect_violation("linked", "second")?;
    println!(
        "by git URL: a build script and a generated crate work, and only a changed schema is compiled again"
    );
    Ok(())
}

fn install_from_packages(sandbox: &Sandbox) -> Result<()> {
    // Installing builds each of them, which is all that verifying would do.
    succeed(
        sandbox
            .cargo("checkout")
            .args(["package", "--no-verify"])
            .args(CRATES.iter().flat_map(|name| ["--package", name])),
    )?;

    let mut install = sandbox.cargo("");
    install.args(["install", "--debug", "--root", "from-packages"]);
    let folders = CRATES.map(|name| format!("{name}-{}", env!("CARGO_PKG_VERSION")));

    for (name, folder) in CRATES.iter().zip(&folders) {
        succeed(
            Command::new("tar")
                .current_dir(sandbox.path(""))
                .arg("-xmzf")
                .arg(outside_target().join(format!("package/{folder}.crate"))),
        )?;
        ensure!(
            ["LICENSE-APACHE", "LICENSE-MIT", "README.md"]
                .iter()
                .all(|file| sandbox.path(folder).join(file).is_file()),
            "{name} lacks a licence or its README"
        );

        // The patches stand in for crates.io.
        install.arg("--config").arg(format!(
            "patch.crates-io.{name}.path={:?}",
            sandbox.path(folder)
        ));
    }

    succeed(install.args(["--path", &folders[CRATES.len() - 1]]))?;
    Ok(folders
        .iter()
        .try_for_each(|folder| fs::remove_dir_all(sandbox.path(folder)))?)
}

fn install_from_wheel(sandbox: &Sandbox) -> Result<()> {
    let python = python_environment(&sandbox.path("from-wheel"), &["pip".as_ref()])?.join("python");
    let mut install = Command::new(&python);
    install
        .env("CARGO_TARGET_DIR", outside_target())
        .env("CARGO_INCREMENTAL", "0")
        .env("IFC_EXPRESS_PROFILE", "dev");
    succeed(
        install
            .args(["-m", "pip", "install", "--quiet"])
            .arg(sandbox.path("checkout")),
    )?;

    let script = "import ifc_express; print(ifc_express.file('IFC20_LONGFORM').schema_identifier)";
    let printed = succeed(offline(&python, &sandbox.path("cache")).args(["-c", script]))?;
    ensure!(
        printed.trim() == "IFC20_LONGFORM",
        "the module prints: {printed}"
    );
    Ok(())
}

fn use_installed(sandbox: &Sandbox, name: &str) -> Result<()> {
    let label = name.replace('-', "_");
    let project = format!("user-{name}");
    sandbox.write("shapes.exp", &schema(&label))?;
    succeed(installed(sandbox, name).args([
        "generate",
        "shapes.exp",
        "--out",
        &format!("{project}/shapes"),
    ]))?;

    sandbox.project(
        &project,
        "[dependencies]\nshapes.path = \"shapes\"",
        PROGRAM,
    )?;
    sandbox.expect_violation(&project, &label)?;
    sandbox.write(
        "wheel.stp",
        "ISO-10303-21; HEADER; FILE_SCHEMA(('SHAPES')); ENDSEC; DATA; #1=CIRCLE(0.); ENDSEC; END-ISO-10303-21;",
    )?;

    let printed = exit_with(
        &[1],
        installed(sandbox, name).args(["validate", "--schema", "shapes.exp", "wheel.stp"]),
    )?;
    ensure!(
        printed.contains(&format!("circle.{label}")),
        "validate prints: {printed}"
    );
    Ok(())
}
