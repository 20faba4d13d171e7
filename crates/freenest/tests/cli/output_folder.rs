//! Safe swapping, `post`, `verify` and stored formats.

use crate::support::*;
use std::time::Duration;

#[test]
fn no_old_program_is_left_and_no_other_file_touched() {
    let shop = Shop::new();
    shop.nest(0, &panels(3));
    for name in ["notes.txt", "sheet-03.nc.bak", "sheet-09.nc"] {
        shop.write(&format!("out/{name}"), "mine");
    }
    shop.write("job.toml", panels(2));
    let printed = shop.expect(0, &format!("run job.toml --out out {QUICK}")).stderr;
    let mut others = shop.files("out");
    for own in list(&shop.json("out/nest.json")["files"]) {
        others.remove(own.as_str().unwrap()).unwrap();
    }
    assert_eq!(others.keys().collect::<Vec<_>>(), ["notes.txt", "sheet-03.nc.bak", "sheet-09.nc"]);
    assert!(others.values().all(|bytes| bytes == b"mine") && printed.contains("sheet-09.nc is not part of this nest"));
}

#[test]
fn a_users_file_of_the_same_name_stops_the_run() {
    let shop = Shop::new();
    shop.write("job.toml", panels(1));
    for name in ["parts.csv", "sheet-01.nc"] {
        shop.write(&format!("{name}.out/{name}"), "mine");
        shop.refused(&format!("run job.toml --out {name}.out {QUICK}"), &[name, "in the way"]);
        assert_eq!(shop.files(&format!("{name}.out")).into_values().collect::<Vec<_>>(), [b"mine"]);
    }
    shop.nest(0, &panels(1));
    shop.write("out/nest.json", shop.read("out/nest.json").replace("\"files\": [", "\"files\": [\"../job.toml\","));
    shop.nest(0, &panels(1));
    assert!(shop.path("job.toml").exists());
}

#[test]
fn a_killed_run_leaves_the_old_output_or_the_new() {
    let shop = Shop::new();
    let run = |job: usize, out: &str| format!("run {job}.toml --out {out} --effort 0 --threads 1");
    let complete_outputs = [0, 1].map(|job| {
        shop.write(
            &format!("{job}.toml"),
            panels(6 + 3 * job).replace("thickness = 6", &format!("thickness = {}", 5 + job)),
        );
        shop.expect(0, &run(job, &format!("whole-{job}")));
        shop.files(&format!("whole-{job}"))
    });
    shop.expect(0, &run(0, "out"));
    let mut random = fastrand::Rng::with_seed(7);
    let mut current = 0;
    for round in 0..12 {
        // The swap takes a moment, so the kills are aimed at its two halves.
        let mut running = shop.start(&run(1 - current, "out"));
        let stage = [".freenest-draft", ".freenest-next"][round % 2];
        while !shop.path("out").join(stage).exists() && running.0.try_wait().unwrap().is_none() {
            std::thread::yield_now();
        }
        std::thread::sleep(Duration::from_micros(random.u64(0..3000)));
        drop(running);
        let left = shop.files("out");
        assert!(
            complete_outputs.iter().any(|whole| left.iter().all(|(name, bytes)| whole.get(name) == Some(bytes))),
            "two runs are mixed"
        );
        shop.expect(0, "verify out");
        current =
            complete_outputs.iter().position(|whole| *whole == shop.files("out")).expect("neither output is whole");
    }
}

#[test]
fn the_next_command_finishes_a_swap_from_any_step() {
    let shop = Shop::new();
    let [old, new] = [3, 2].map(|count| {
        shop.nest(0, &panels(count));
        shop.files("out")
    });
    for step in (0..=old.len() + new.len()).step_by(4) {
        let out = format!("out-{step}");
        let next = format!("out-{step}/.freenest-next");
        for (name, bytes) in old.iter().skip(step) {
            shop.write(&format!("{out}/{name}"), bytes);
        }
        if step < old.len() {
            shop.write(&format!("{next}/.retiring"), old.keys().cloned().collect::<Vec<_>>().join("\n"));
        }
        for (index, (name, bytes)) in new.iter().enumerate() {
            shop.write(&format!("{}/{name}", if old.len() + index < step { &out } else { &next }), bytes);
        }
        shop.expect(0, &format!("verify {out}"));
        assert!(shop.files(&out) == new && !shop.path(&next).exists(), "step {step}");
    }
}

#[test]
fn runs_at_the_same_time_leave_one_whole_output() {
    let shop = Shop::new();
    let start = |count: usize| {
        shop.write(&format!("{count}.toml"), panels(count));
        shop.start(&format!("run {count}.toml --out out --effort 0 --threads 1"))
    };
    assert!([4, 5, 6, 7].map(start).iter_mut().all(|running| running.0.wait().unwrap().success()));
    shop.expect(0, "verify out");
    assert_eq!(shop.files("out").len(), list(&shop.json("out/nest.json")["files"]).len());
}

/// A cap on the size of files fails a write part way, as a full disk does, and needs no privilege.
#[cfg(unix)]
#[test]
fn a_full_disk_leaves_the_old_output() {
    let shop = Shop::new();
    shop.nest(0, &panels(1));
    let old = shop.files("out");
    shop.write("job.toml", panels(2));
    for out in ["out", "fresh/out"] {
        let script = format!("trap '' XFSZ; ulimit -f 4; exec \"$0\" run job.toml --out {out} {QUICK}");
        let mut shell = std::process::Command::new("sh");
        let failed =
            shell.args(["-c", &script, env!("CARGO_BIN_EXE_freenest")]).current_dir(shop.path("")).output().unwrap();
        assert!(
            failed.status.code() == Some(1) && String::from_utf8_lossy(&failed.stderr).contains("nothing was changed")
        );
    }
    assert!(shop.files("out") == old && !shop.path("out/.freenest-draft").exists() && !shop.path("fresh").exists());
}

#[test]
fn a_moved_folder_is_posted_for_another_machine() {
    let shop = Shop::new();
    shop.write("lid.dxf", square(100.0, None));
    shop.expect(0, &format!("run lid.dxf:3 --sheet 400x300 --gap 20 --margin 20 --out out {QUICK}"));
    std::fs::rename(shop.path("out"), shop.path("moved")).unwrap();
    std::fs::remove_file(shop.path("lid.dxf")).unwrap();
    let before = shop.json("moved/nest.json");
    shop.refused("post moved --machine grbl-router", &["--thickness"]);
    shop.expect(0, "post moved --machine grbl-router --thickness 9");
    shop.write(
        "other.toml",
        shop.expect(0, "machines grbl-router").stdout.replace("post = \"grbl\"", "post = \"linuxcnc\""),
    );
    shop.expect(0, "post moved --machine other.toml --out copy");
    for folder in ["moved", "copy"] {
        shop.expect(0, &format!("verify {folder}"));
    }
    assert_eq!(shop.json("copy/nest.json")["sheets"][0]["placements"], before["sheets"][0]["placements"]);
    assert!(shop.read("moved/sheet-01.nc").contains("Z-9") && !shop.path("copy/sheet-01.nc").exists());
    shop.expect(0, "post moved --machine other.toml");
    assert!(shop.files("moved") == shop.files("copy"));

    shop.nest(0, "[[stock]]\nsize = [400, 300]\nthickness = 6\n[[part]]\nsize = [100, 100]\nquantity = 2");
    shop.refused("post out --machine grbl-router", &["narrower than the cutter"]);
}

#[test]
fn verify_finds_what_was_changed() {
    let shop = Shop::new();
    shop.nest(0, &panels(1));
    let whole = shop.files("out");
    let circle = "ENTITIES\n0\nCIRCLE\n8\n0\n10\n50\n20\n50\n40\n5";
    let changes = [
        ("sheet-01.nc", "M3", "M5", "sheet-01.nc:"),
        ("sheet-01.dxf", "ENTITIES", circle, "on no part"),
        ("nest.json", "\"mirror\": false", "\"mirror\": true", "`panel-0` is turned or mirrored"),
        ("nest.json", "\"repeat\": 1", "\"repeat\": 2", "2 times, not 1"),
        ("nest.json", "\"required\": 1", "\"required\": 2", "not listed as unplaced"),
        ("nest.json", "\"stock\": 0", "\"stock\": 7", "does not fit"),
        ("nest.json", "\"format\": 1", "\"format\": 2", "newer than this freenest"),
        ("geometry.json", "\"format\":2", "\"format\":3", "newer than this freenest"),
        ("geometry.json", "\"closed\":true", "\"closed\":false", "damaged"),
    ];
    for (name, from, to, words) in changes {
        let path = format!("out/{name}");
        shop.write(&path, shop.read(&path).replace(from, to));
        shop.refused("verify out", &[name, words]);
        shop.write(&path, &whole[name]);
    }
    shop.expect(0, "verify out");
}

#[test]
fn verify_refuses_a_remnant_that_is_junk_missing_or_another() {
    let shop = Shop::new();
    let nest = shop.nest(0, "[[stock]]\nsize = [900, 500]\n[[part]]\nsize = [200, 400]");
    let whole = shop.read("out/remnant-01.dxf");
    for (text, words) in [("junk".into(), "not a DXF"), (square(300.0, Some(4)), "not the size")] {
        shop.write("out/remnant-01.dxf", text);
        shop.refused("verify out", &["remnant-01.dxf", words]);
    }
    let mut forged = nest.clone();
    forged["sheets"][0]["remnant"]["bbox"] = serde_json::json!([0, 0, 300, 300]);
    forged["sheets"][0]["remnant"]["area"] = 90_000.into();
    shop.write("out/nest.json", forged.to_string());
    shop.refused("verify out", &["covers a part"]);
    shop.write("out/nest.json", nest.to_string());
    std::fs::remove_file(shop.path("out/remnant-01.dxf")).unwrap();
    shop.refused("verify out", &["remnant-01.dxf does not exist"]);
    shop.write("out/remnant-01.dxf", whole);
    shop.expect(0, "verify out");
}

#[test]
fn post_counts_again_after_an_edit() {
    let shop = Shop::new();
    let mut nest = shop.nest(0, &panels(3).replace("thickness = 6", "thickness = 6\nquantity = 4"));
    nest["sheets"][0]["placements"] = serde_json::json!([]);
    nest["sheets"][1]["repeat"] = 2.into();
    shop.write("out/nest.json", nest.to_string());
    let printed = shop.expect(3, "post out --machine grbl-router").stderr;
    assert!(printed.contains("not placed: 1 of 1") && printed.contains("where 1 were ordered"), "{printed}");
    shop.expect(0, "verify out");
    let mut nest = shop.json("out/nest.json");
    let mut placed: Vec<f64> = list(&nest["parts"]).iter().map(|part| as_number(&part["placed"])).collect();
    placed.sort_by(f64::total_cmp);
    assert_eq!((placed, list(&nest["sheets"]).len()), (vec![0.0, 1.0, 2.0], 2));
    nest["sheets"][0]["repeat"] = 4.into();
    shop.write("out/nest.json", nest.to_string());
    shop.refused("post out --machine grbl-router", &["5 pieces", "which has 4"]);
}

/// A week of search would not end within the test.
#[cfg(unix)]
#[test]
fn a_folder_that_cannot_be_written_is_refused_before_the_search() {
    let shop = Shop::new();
    shop.copy("fixtures/stool");
    let run = "run fixtures/stool/seat.dxf:9 --sheet 2440x1220 --time 600000 --out out";
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", &format!("trap '' XFSZ; ulimit -f 0; exec \"$0\" {run}"), env!("CARGO_BIN_EXE_freenest")]);
    let mut running = Running(shell.current_dir(shop.path("")).stderr(std::process::Stdio::piped()).spawn().unwrap());
    wait_for(|| running.0.try_wait().unwrap().is_some());
    assert!(std::io::read_to_string(running.0.stderr.take().unwrap()).unwrap().contains("cannot write to out"));
}
