//! The catalogue and the cache. A published schema may not be kept here, so a download that succeeds is left to
//! `cargo xtask conformance`.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::process::Command;

use crate::setup::{Folder, Ran, assert_contains, file, run};

const IFC4_BYTES: usize = 372_374;

/// Serves each reply to one request, and gives its address. With an empty one it keeps silent until the client leaves.
fn server(replies: Vec<Vec<u8>>) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("http://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for (stream, reply) in listener.incoming().zip(replies) {
            let mut stream = BufReader::new(stream.unwrap());
            stream
                .by_ref()
                .lines()
                .map_while(Result::ok)
                .take_while(|line| !line.is_empty())
                .last();
            if reply.is_empty() {
                drop(stream.read_to_end(&mut Vec::new()));
            }
            drop(stream.get_mut().write_all(&reply));
        }
    });
    address
}

fn reply(head: &str, announced: usize, sent: usize) -> Vec<u8> {
    format!(
        "HTTP/1.1 {head}\r\nConnection: close\r\nContent-Length: {announced}\r\n\r\n{}",
        "x".repeat(sent)
    )
    .into_bytes()
}

fn validate_with_mirror(folder: &Folder, address: &str) -> Command {
    let mut command = folder.command("validate house.ifc");
    command
        .env("IFC_EXPRESS_MIRROR", address)
        .env("IFC_EXPRESS_TIMEOUT", "2")
        .env_remove("IFC_EXPRESS_OFFLINE");
    for proxy in ["ALL_PROXY", "HTTP_PROXY", "HTTPS_PROXY", "NO_PROXY"] {
        command.env_remove(proxy).env_remove(proxy.to_lowercase());
    }
    command
}

fn house() -> Folder {
    Folder::new().with("house.ifc", file("IFC4", ""))
}

#[track_caller]
fn assert_explained(folder: &Folder, ran: &Ran, address: &str, cause: &str) {
    assert_eq!((ran.status, ran.out.as_str()), (2, ""));
    for part in [
        cause,
        &format!("{address}/IFC4_ADD2_TC1.exp"),
        "ifc-express schemas add FILE",
    ] {
        assert_contains(&ran.err, part);
    }
    assert_contains(folder.run("cache list").out, "0 schemas");
}

#[test]
fn each_failed_download_is_explained_and_keeps_nothing() {
    let whole = || reply("200 OK", IFC4_BYTES, IFC4_BYTES);
    for (replies, cause) in [
        (vec![reply("404 Not Found", 0, 0)], "the status 404"),
        (vec![reply("200 OK", IFC4_BYTES, 1000)], "cut short"),
        (
            vec![reply("200 OK", 1 << 20, 1 << 20)],
            "larger than the 372374 bytes",
        ),
        (vec![whole()], "SHA-256"),
        (
            vec![reply("302 Found\r\nLocation: /moved", 0, 0), whole()],
            "SHA-256",
        ),
        (
            vec![reply("302 Found\r\nLocation: /again", 0, 0); 30],
            "redirects",
        ),
        (vec![Vec::new()], "timed out"),
    ] {
        let folder = house();
        let address = server(replies);
        let ran = run(&mut validate_with_mirror(&folder, &address));
        assert_contains(&ran.err, "Downloading IFC4_ADD2_TC1");
        assert_explained(&folder, &ran, &address, cause);
    }
}

#[test]
fn a_server_that_has_gone_is_explained() {
    let address = format!(
        "http://{}",
        TcpListener::bind("127.0.0.1:0")
            .unwrap()
            .local_addr()
            .unwrap()
    );

    let folder = house();
    assert_explained(
        &folder,
        &run(&mut validate_with_mirror(&folder, &address)),
        &address,
        "the connection failed",
    );
}

#[test]
fn offline_opens_no_connection() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let folder = house();
    let address = format!("http://{}", listener.local_addr().unwrap());
    let by_flag = run(validate_with_mirror(&folder, &address).arg("--offline"));
    let by_variable = run(validate_with_mirror(&folder, &address).env("IFC_EXPRESS_OFFLINE", "1"));

    for ran in [by_flag, by_variable] {
        assert_explained(&folder, &ran, &address, "the command is offline");
    }

    listener.set_nonblocking(true).unwrap();
    assert_eq!(
        listener.accept().unwrap_err().kind(),
        std::io::ErrorKind::WouldBlock
    );
}

#[test]
fn an_added_schema_serves_its_models_with_no_cargo_and_from_two_runs_at_once() {
    let folder = Folder::new()
        .with_fixture("site")
        .with("m.stp", file("SITE", "#1=WALL('w',$,12.,.BARE.,());"));
    std::thread::scope(|scope| {
        let runs = [(); 2].map(|()| scope.spawn(|| folder.run("schemas add site.exp").status));
        assert_eq!(runs.map(|run| run.join().unwrap()), [0, 0]);
    });

    assert_contains(
        run(folder.command("validate m.stp").env("PATH", "")).out,
        "wall.not_too_high",
    );
    assert_contains(folder.run("diff SITE site.exp").out, "no changes");
    let list = folder.run("schemas list").out;

    for row in ["IFC4_ADD2_TC1   to download  IFC4", "SITE            added"] {
        assert_contains(&list, row);
    }
}

#[test]
fn clearing_removes_schemas_and_old_checkers_and_nothing_else() {
    let folder = Folder::new()
        .with_fixture("site")
        .with("cache/ifc-express-checkers/old", "x")
        .with("cache/mine.txt", "mine");
    folder.run("schemas add site.exp");
    assert_contains(
        folder.run("cache list").out,
        "1 schema, and 1 MB of checkers",
    );
    assert_eq!(folder.run("cache clear").status, 0);
    assert_eq!(std::fs::read_dir(folder.path("cache")).unwrap().count(), 1);
    assert_eq!(folder.read("cache/mine.txt"), "mine");
}

#[test]
fn a_compiled_schema_that_is_damaged_or_stale_changes_no_result() {
    let schema = |least: u32| {
        let filler = "-- Only a large schema is kept in its compiled form.\n".repeat(1000);
        format!(
            "{filler}SCHEMA s; ENTITY a; n : INTEGER; WHERE w : n > {least}; END_ENTITY; END_SCHEMA;"
        )
    };
    let folder = Folder::new()
        .with("s.exp", schema(5))
        .with("m.stp", crate::setup::file("S", "#1=A(3);"));
    let validate = |folder: &Folder| folder.run("validate --schema s.exp m.stp");
    let first = validate(&folder);
    assert_eq!(first.status, 1);

    let compiled = std::fs::read_dir(folder.path("cache/ifc-express-compiled"))
        .unwrap()
        .next()
        .unwrap()
        .unwrap()
        .path();
    let sound = std::fs::read(&compiled).unwrap();
    let mut flipped = sound.clone();
    flipped[sound.len() / 2] ^= 1;
    for content in [&sound[..], &flipped, &sound[..sound.len() / 2], b""] {
        std::fs::write(&compiled, content).unwrap();
        assert_eq!(validate(&folder).out, first.out);
    }

    assert_eq!(validate(&folder.with("s.exp", schema(1))).status, 0);
}
