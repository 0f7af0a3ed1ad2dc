//! A new user's first run: no cargo, an empty cache, and the schema from a mirror on this machine.

use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use super::setup::Setup;
use crate::corpus::HOUSE;
use crate::project::{exit_with, output, succeed};

/// It redirects first, as hosts of files do.
fn answer(mut stream: TcpStream, schemas: &[PathBuf]) -> Result<()> {
    let request: Vec<_> = BufReader::new(&stream)
        .lines()
        .map_while(Result::ok)
        .take_while(|line| !line.is_empty())
        .collect();
    let path = request
        .first()
        .and_then(|line| line.split(' ').nth(1))
        .context("no request")?;

    let (head, body) = match path.strip_prefix("/moved/") {
        Some(name) => (
            "200 OK".to_owned(),
            std::fs::read(
                schemas
                    .iter()
                    .find(|it| it.ends_with(name))
                    .context("no such schema")?,
            )?,
        ),
        None => (format!("302 Found\r\nLocation: /moved{path}"), Vec::new()),
    };

    write!(
        stream,
        "HTTP/1.1 {head}\r\nConnection: close\r\nContent-Length: {}\r\n\r\n",
        body.len()
    )?;
    Ok(stream.write_all(&body)?)
}

pub(super) fn check(setup: &Setup) -> Result<String> {
    let listener = TcpListener::bind("127.0.0.1:0")?;
    let mirror = format!("http://{}", listener.local_addr()?);
    let schemas = setup.corpus.published_schemas()?;
    std::thread::spawn(move || {
        for stream in listener.incoming().flatten() {
            drop(answer(stream, &schemas));
        }
    });

    let cache = tempfile::tempdir()?;
    let online = |subcommand| {
        let mut command = setup.command(subcommand);
        command
            .env_clear()
            .env("IFC_EXPRESS_CACHE", cache.path())
            .env("IFC_EXPRESS_MIRROR", &mirror);
        command
    };

    let house = setup.corpus.path(HOUSE);
    let validate = || exit_with(&[1], online("validate").arg(&house));
    let [first, second] = std::thread::scope(|scope| {
        [scope.spawn(validate), scope.spawn(validate)]
            .map(|run| run.join().expect("running a command does not panic"))
    });
    for report in [
        first?,
        second?,
        exit_with(&[1], online("validate").arg("--offline").arg(&house))?,
    ] {
        ensure!(
            report.contains("IFC4 (IFC4_ADD2_TC1)") && report.contains("170 errors"),
            "the house gives:\n{report:.2000}"
        );
    }

    ensure!(
        succeed(online("diff").args(["IFC2X3", "IFC4"]))?.starts_with("IFC2X3 to IFC4:"),
        "names do not work in `diff`"
    );
    succeed(online("schemas").args(["fetch", "AP214E3"]))?;
    let kept = succeed(online("cache").arg("list"))?;
    ensure!(kept.contains("3 schemas"), "the cache holds:\n{kept}");

    let first_edition = setup.corpus.path("../cad/kicad_board_ap214.stp");
    let warnings = output(
        online("validate")
            .args(["--schema", "AP214E3"])
            .arg(first_edition),
    )?
    .stderr;
    ensure!(
        String::from_utf8_lossy(&warnings).contains("its edition is AP214E1"),
        "another edition gets no warning"
    );
    Ok(
        "two runs at once fetch IFC4 through a redirect, and report the house's 170 errors"
            .to_owned(),
    )
}
