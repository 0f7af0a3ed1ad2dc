//! The cache of checkers.

use std::process::{Command, Stdio};
use std::time::Duration;

use crate::setup::{Folder, assert_contains, file, run};

fn schema(limit: u32) -> String {
    format!("SCHEMA s; ENTITY e; n : INTEGER; WHERE w : n < {limit}; END_ENTITY; END_SCHEMA;")
}

/// One story, since each first build takes long.
#[test]
fn a_checker_is_built_once_whatever_happens_to_a_run() {
    let folder =
        Folder::new().with("s.exp", schema(5)).with("m.stp", file("S", "#1=E(7);")).with("cache/mine.txt", "mine");
    let command = |arguments| -> Command {
        let mut command = folder.command(arguments);
        command.env("IFC_EXPRESS_CACHE", folder.path("cache"));
        command
    };
    let validate = || command("validate --schema s.exp m.stp");

    let without_cargo = run(validate().env("PATH", ""));
    assert_eq!(without_cargo.status, 2);
    assert_contains(without_cargo.err, "`cargo` is not on the PATH");

    let mut killed = validate().stdout(Stdio::null()).spawn().unwrap();
    std::thread::sleep(Duration::from_secs(1));
    killed.kill().and_then(|()| killed.wait()).unwrap();

    let together = std::thread::scope(|scope| {
        [(); 2].map(|()| scope.spawn(|| run(&mut validate()))).map(|thread| thread.join().unwrap())
    });
    for ran in together.into_iter().chain([run(validate().env("PATH", ""))]) {
        assert_eq!((ran.status, ran.err.as_str()), (1, ""));
        assert_contains(ran.out, "e.w: n < 5");
    }

    std::fs::write(folder.path("s.exp"), schema(9)).unwrap();
    assert_eq!(run(&mut validate()).status, 0);
    assert_contains(run(&mut command("cache list")).out, "2 checkers");

    #[cfg(unix)]
    {
        use std::os::unix::fs::PermissionsExt;
        let checkers = folder.path("cache/ifc-express-checkers");
        assert_eq!(checkers.metadata().unwrap().permissions().mode() & 0o777, 0o700);
        std::fs::set_permissions(checkers, std::fs::Permissions::from_mode(0o777)).unwrap();
        assert_contains(run(&mut validate()).err, "other users can write");
    }

    assert_eq!(run(&mut command("cache clear")).status, 0);
    assert_contains(run(&mut command("cache list")).out, "0 checkers");
    assert_eq!(folder.read("cache/mine.txt"), "mine");
}
