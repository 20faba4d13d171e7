//! Reading profiles, and refusing bad ones.

use crate::support::*;
use freenest_gcode::Machine;
use std::fs;
use std::path::Path;

fn repository(path: &str) -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

#[test]
fn the_built_in_profiles_load_and_each_post_has_one() {
    let texts: Vec<&str> = Machine::built_in_names().map(|name| Machine::built_in_text(name).unwrap()).collect();
    for name in Machine::built_in_names() {
        assert!(built_in(name).least_gap() < built_in(name).default_gap());
    }
    for post in MILL_POSTS.into_iter().chain(["qtplasmac"]) {
        assert!(texts.iter().any(|text| text.contains(&format!("post = \"{post}\""))));
    }
    assert_eq!(built_in("grbl-router").extension(), "nc");
}

#[test]
fn the_manual_names_every_key_and_its_profiles_load() {
    let manual = fs::read_to_string(repository("docs/machines.md")).unwrap();
    let schema: serde_json::Value = serde_json::from_str(&Machine::json_schema()).unwrap();
    let tables = schema["$defs"].as_object().unwrap().values().chain([&schema]);
    for key in tables.filter_map(|table| table["properties"].as_object()).flat_map(|keys| keys.keys()) {
        assert!([format!("`{key}`"), format!("[{key}]")].iter().any(|name| manual.contains(name)), "{key}");
    }
    let examples: Vec<&str> = manual.split("```toml").skip(1).filter_map(|rest| rest.split("```").next()).collect();
    assert!(!examples.is_empty());
    for example in examples {
        Machine::from_toml(example).unwrap();
    }
}

#[test]
fn bad_profiles_are_refused_with_their_place() {
    let cases = [
        ("safe_zz = 3", "did you mean `safe_z`", "safe_zz"),
        ("cut.direction = 'clim'", "did you mean `climb`", "'clim'"),
        ("format = 2\nfuture = 1", "upgrade", "2"),
        ("safe_z = nan", "`safe_z` is NaN", "nan"),
        ("tabs = { width = -5, height = 3 }", "`tabs.width` is -5", "-5"),
        ("cut.tool = 9", "no [[tool]]", "9"),
        ("cut.compensation = 'controller'", "G41", "'controller'"),
        ("program.header = '(café)'", "ASCII", "'(café)'"),
        ("program.extension = '../x'", "letters or digits", "'../x'"),
        ("layer = [{ match = 'A{deep}', operation = 'pocket' }]", "{depth}", "'A{deep}'"),
    ];
    for (more, cause, place) in cases {
        let text = mill_text("grbl", more);
        let error = Machine::from_toml(&text).unwrap_err();
        assert!(error.message.contains(cause), "{more}: {error}");
        assert_eq!(&text[error.span.unwrap()], place);
    }
    assert!(Machine::from_toml("").unwrap_err().message.contains("process"));
}

#[test]
#[allow(deprecated)]
fn layer_names_give_depths_and_the_first_rule_wins() {
    let rules =
        "layer = [{ match = 'POCKET_THRU*', operation = 'cut' }, { match = '*POCKET_{depth}', operation = 'pocket' }]";
    let machine = mill("grbl", rules);
    assert!(["POCKET_THRU_POCKET_6", "POCKET_", "0"].iter().all(|layer| !machine.mark_layers().contains(layer)));
    for (layer, depth) in [("POCKET_6", 6.0), ("a2-pocket_2.5", 2.5), ("POCKET_10_5mm", 10.5), ("POCKET_0.25in", 6.35)]
    {
        assert!(machine.mark_layers().contains(layer));
        let work = sheet([marked(part(rectangle(20.0, 20.0, 120.0, 90.0), []), layer, circle(60.0, 55.0, 20.0))]);
        let (moves, middle) = (run(&machine, &work).1, [60.0, 55.0].into());
        assert!(removes(&moves, 3.0, middle, -depth) && !removes(&moves, 3.0, middle, -depth - 0.01), "{layer}");
    }
}
