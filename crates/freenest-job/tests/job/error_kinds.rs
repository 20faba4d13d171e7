//! Each failure has the kind that a program would expect of it.

use freenest_job::{Error, ErrorKind, Job, Output, RunOptions, machine, rack, verify};
use std::fs;
use std::path::Path;

const STOCK: &str = "[[stock]]\nsize = [400, 300]\nthickness = 6\n";
const PANEL: &str = "[[part]]\nsize = [100, 80]\n";

fn run(folder: &Path, job: &str) -> Result<Output, Error> {
    let mut options = RunOptions::default();
    options.out = Some(folder.join("out"));
    options.effort = Some(0.01);
    options.threads = Some(1);
    Job::from_toml(job, folder)?.run(&options, &|_| {})
}

#[test]
fn bad_inputs() {
    let folder = tempfile::tempdir().unwrap();
    let files = [
        ("junk.dxf", "junk"),
        ("no-size.csv", "name,w,h\na,600,"),
        ("negative.csv", "name,w,h,qty\na,60,40,-1"),
        ("unread.csv", "name,w,h,oversize\na,60,40,3"),
        ("typo.toml", "process = 'mill'\npost = 'grbl'\nsafe_zz = 5"),
        ("newer.toml", "format = 99"),
        (
            "short.toml",
            "process = 'mill'\npost = 'grbl'\ntool = [{ number = 1, diameter = 6, rpm = 18000, feed = 3000, step_down = 3, flute_length = 2 }]",
        ),
    ];
    for (name, text) in files {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let cases = [
        (ErrorKind::NotFound, "", "file = 'absent.dxf'"),
        (ErrorKind::NotFound, "machine = 'absent'", "size = [9, 9]"),
        (ErrorKind::InvalidJob, "", "size = [9, 9]\nqty = 2"),
        (ErrorKind::InvalidJob, "format = 'one'", "size = [9, 9]"),
        (ErrorKind::InvalidJob, "machine = 'grbl-router'\nnest.gap = 1", "size = [9, 9]"),
        (ErrorKind::InvalidDrawing, "", "file = 'junk.dxf'"),
        (ErrorKind::InvalidPartList, "", "file = 'no-size.csv'"),
        (ErrorKind::InvalidPartList, "", "file = 'negative.csv'"),
        (ErrorKind::InvalidMachine, "machine = 'typo.toml'", "size = [9, 9]"),
        (ErrorKind::NewerFormat, "format = 99", "size = [9, 9]"),
        (ErrorKind::NewerFormat, "machine = 'newer.toml'", "size = [9, 9]"),
        (ErrorKind::OverLimit, "", "size = [9, 9]\nquantity = 1_000_000_000"),
        (ErrorKind::Strict, "import.strict = true", "file = 'unread.csv'"),
        (ErrorKind::Machining, "machine = 'short.toml'", "size = [90, 90]"),
    ];
    for (kind, top, part) in cases {
        let error = run(folder.path(), &format!("{top}\n{STOCK}[[part]]\n{part}")).unwrap_err();
        assert_eq!(error.kind(), kind, "{error}");
    }
    assert_eq!(Job::load(folder.path()).unwrap_err().kind(), ErrorKind::Io);
    assert_eq!(machine::post_text("absent").unwrap_err().kind(), ErrorKind::NotFound);
}

#[test]
fn changed_output_folders() {
    let folder = tempfile::tempdir().unwrap();
    let out = run(folder.path(), &format!("machine = 'grbl-router'\n{STOCK}{PANEL}")).unwrap().folder;
    let changes = [
        (ErrorKind::Verification, "sheet-01.nc", "M3", "M5"),
        (ErrorKind::InvalidLayout, "nest.json", "\"mirror\": false", "\"mirror\": true"),
        (ErrorKind::Damaged, "geometry.json", "\"closed\":true", "\"closed\":false"),
        (ErrorKind::NewerFormat, "nest.json", "\"format\": 1", "\"format\": 99"),
    ];
    for (kind, name, from, to) in changes {
        let original = fs::read_to_string(out.join(name)).unwrap();
        fs::write(out.join(name), original.replace(from, to)).unwrap();
        let error = verify(&out).unwrap_err();
        assert_eq!(error.kind(), kind, "{error}");
        fs::write(out.join(name), original).unwrap();
    }
    fs::remove_file(out.join("nest.json")).unwrap();
    assert_eq!(verify(&out).unwrap_err().kind(), ErrorKind::NotFound);
    assert_eq!(run(folder.path(), &format!("{STOCK}{PANEL}")).unwrap_err().kind(), ErrorKind::Conflict);
}

#[test]
fn racks() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(rack::release(folder.path(), 7, false).unwrap_err().kind(), ErrorKind::NotFound);
    for (kind, text) in [(ErrorKind::Damaged, "next = 'x'"), (ErrorKind::NewerFormat, "format = 99")] {
        fs::write(folder.path().join("rack.toml"), text).unwrap();
        assert_eq!(rack::list(folder.path()).unwrap_err().kind(), kind);
    }
}
