//! Bad input is refused by name, and changes nothing.

use crate::support::*;

#[test]
fn each_bad_fixture_is_refused_with_no_output() {
    let shop = Shop::new();
    shop.copy("fixtures/bad");
    let jobs: Vec<String> = shop.files("fixtures/bad").into_keys().filter(|name| name.ends_with(".toml")).collect();
    assert!(jobs.len() >= 10);
    for name in jobs {
        let text = shop.read(&format!("fixtures/bad/{name}"));
        let words = text.lines().next().unwrap().strip_prefix("# Refused with: ").unwrap();
        shop.refused(&format!("run fixtures/bad/{name}"), &[words, name.trim_end_matches("toml")]);
        assert!(!shop.path("out").exists(), "{name}");
    }
}

#[test]
fn an_error_shows_its_line_and_what_was_meant() {
    let shop = Shop::new();
    shop.write("leg.dxf", square(10.0, None));
    shop.write("mill.toml", "process = \"mill\"\npost = \"grbl\"\nsafe_zz = 5\n");
    let cases: [(&str, &str, &[&str]); 13] = [
        ("", "qty = 2", &["job.toml:6:", "line 6 | qty = 2", "^^^", "did you mean `quantity`"]),
        ("", "gap = 2", &["`gap` belongs under [nest]"]),
        ("", "quantity = 2.5", &["job.toml:6:", "whole number"]),
        ("", "rotation = \"any\"", &["job.toml:6:", "a step in degrees"]),
        ("", "units = \"cubit\"", &["job.toml:6:", "cubit"]),
        ("", "size = [1, 1]", &["job.toml:4:", "exactly one of file and size"]),
        ("", "[[part]]\nfile = \"lag.dxf\"", &["job.toml:7:", "does not exist", "did you mean `leg.dxf`"]),
        ("", "[[part]]\nfile = \"parts\\top.dxf\"", &["job.toml:7:", "backslash"]),
        ("", "[nest]\nmargin = 60", &["leaves no room"]),
        ("", "[nest]\nmethod = \"codematch\"", &["did you mean `code-match`"]),
        ("machine = \"grbl-ruoter\"", "", &["job.toml:1:", "did you mean `grbl-router`"]),
        ("machine = \"grbl-router\"", "", &["job.toml:2:", "thickness"]),
        ("machine = \"mill.toml\"", "", &["mill.toml:3:", "safe_zz"]),
    ];
    for (top, bottom, words) in cases {
        shop.write(
            "job.toml",
            format!("{top}\n[[stock]]\nsize = [100, 100]\n[[part]]\nfile = \"leg.dxf\"\n{bottom}\n"),
        );
        shop.refused("run job.toml", words);
    }
}

#[test]
fn bad_values_on_the_command_line_fail_and_bad_usage_is_told_apart() {
    let shop = Shop::new();
    shop.write("a.dxf", square(10.0, None));
    for flags in [
        "--sheet -5x100",
        "--sheet nanx100",
        "--sheet 9x9 --gap -1",
        "--sheet 90x90 --time inf",
        "a.dxf:1000000000 --sheet 90x90",
        "a.dxf:two --sheet 90x90",
    ] {
        shop.expect(1, &format!("run a.dxf {flags}"));
    }
    for usage in [
        "run",
        "run a.dxf",
        "run a.dxf --sheet big",
        "run a.toml --sheet 9x9",
        "run a.toml --gap 3",
        "run a.toml b.toml",
        "run a.toml --time 1 --effort 1",
        "post out",
    ] {
        shop.expect(2, usage);
    }
    assert!(!shop.path("out").exists());
}

#[test]
fn a_job_and_a_profile_saved_on_windows_are_read() {
    let shop = Shop::new();
    let utf16 = |text: &str| {
        format!("\u{feff}{}", text.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>()
    };
    shop.write("Parts/Tür.DXF", square(100.0, None));
    shop.write("router.toml", utf16(&shop.expect(0, "machines grbl-router").stdout));
    let job =
        "machine = 'router.toml'\n[[stock]]\nsize = [300, 300]\nthickness = 6\n[[part]]\nfile = 'parts\\Tür.dxf'\n";
    for bytes in [utf16(job), job.chars().map(|c| c as u8).collect(), format!("\u{feff}{job}").into_bytes()] {
        shop.write("job.toml", bytes);
        shop.expect(0, &format!("run job.toml --out out {QUICK}"));
        assert_eq!(shop.json("out/nest.json")["parts"][0]["name"], "Tür");
    }
}
