//! `#[lock]` through the real macro and Cargo.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

topo::topology! {
    #[lock = "tests/lock/counts.lock"]
    const COUNTS: Description = {
        stream("input").group_by_key().count().to_stream().to("output");
    };

    /// A `rolling` edit of the above, which may therefore share its file.
    #[lock = "tests/lock/counts.lock"]
    const EDITED: Description = {
        stream("input", Consumed("source")).group_by_key().count().to_stream().filter(_).to("elsewhere");
    };
}

#[test]
fn consts_with_the_locked_layout_build() {
    assert_eq!(COUNTS.stores(), EDITED.stores());
    assert_ne!(COUNTS.describe(), EDITED.describe());
}

/// The compiler's tokens must be spelt as the command line spells them, even when a macro forwards the type.
#[cfg(feature = "runtime")]
#[test]
fn declared_types_match_the_lock_file() {
    use topo::Json;

    macro_rules! copy {
        ($value:ty) => {
            topo::topology! {
                #[lock = "tests/lock/typed.lock"]
                const COPY: Topology = { stream::<std::string::String, Json<$value>>("input").to("output"); };
            }
        };
    }
    copy!(Vec<(u8, [i32; 2])>);
    assert_eq!(COPY.description().source_topics(), ["input"]);
}

/// Where trybuild builds.
fn trybuild_folder() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("tests").join("trybuild")
}

#[test]
fn differences_and_bad_files_fail_the_build() {
    // The cases are compiled in a package of trybuild's, and a lock file's path starts at that package's root.
    let package = trybuild_folder().join(env!("CARGO_PKG_NAME"));
    fs::create_dir_all(&package).unwrap();
    for file in fs::read_dir(Path::new(ROOT).join("tests/lock")).unwrap().map(Result::unwrap) {
        if file.path().extension().is_some_and(|extension| extension == "lock") {
            fs::copy(file.path(), package.join(file.file_name())).unwrap();
        }
    }
    // Kept out of the repository, where tools would take it for a conflict of its own.
    let counts = fs::read_to_string(package.join("counts.lock")).unwrap();
    fs::write(package.join("conflicted.lock"), counts.replace("  store", "<<<<<<< HEAD\n  store")).unwrap();
    fs::write(package.join("damaged.lock"), counts.replace("end", "")).unwrap();
    fs::write(package.join("newer.lock"), counts.replace("topo-lock 3", "topo-lock 4")).unwrap();
    trybuild::TestCases::new().compile_fail("tests/lock/*.rs");
}

#[test]
fn editing_the_file_triggers_a_rebuild() {
    let package = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| fs::write(package.path().join(name), text).unwrap();
    let manifest = format!(
        "[package]\nname = 'locked'\nedition = '2024'\n[lib]\npath = 'lib.rs'\n\
         [dependencies]\ntopo-streams = {{ path = {ROOT:?} }}\n[workspace]\n"
    );
    write("Cargo.toml", &manifest);
    write("Cargo.lock", &fs::read_to_string(Path::new(ROOT).join("Cargo.lock")).unwrap());
    write(
        "lib.rs",
        r#"topo::topology! {
            #[lock = "counts.lock"]
            pub const COUNTS: Description = { stream("input").group_by_key().count(); };
        }"#,
    );
    let check = || {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["check", "--offline", "--color=never"]).current_dir(&package);
        let output =
            cargo.env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("lock")).output().unwrap();
        (output.status.success(), String::from_utf8_lossy(&output.stderr).into_owned())
    };
    let expect = |success: bool, words: &str| {
        let (succeeded, log) = check();
        assert!(succeeded == success && log.contains(words), "{log}");
    };
    let counts = include_str!("lock/counts.lock");

    expect(false, "the lock file `counts.lock` does not exist");
    write("counts.lock", counts);
    expect(true, "Checking locked");
    assert!(!check().1.contains("Checking"), "nothing changed, so nothing is built");
    write("counts.lock", &counts.replace("0000000001", "0000000007"));
    expect(false, "--accept KSTREAM-AGGREGATE-STATE-STORE-0000000007");
    write("counts.lock", &format!("\u{feff}{}", counts.replace('\n', "\r\n")));
    expect(true, "Checking locked");
    fs::remove_file(package.path().join("counts.lock")).unwrap();
    expect(false, "does not exist");
}
