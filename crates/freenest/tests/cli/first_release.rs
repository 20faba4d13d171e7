//! `fixtures/release-1` is never written again: every later release must open it.

use crate::support::*;

const KEPT: &str = "fixtures/release-1";

#[test]
fn its_job_and_folder_verify_post_and_run() {
    let shop = Shop::new();
    shop.copy(KEPT);
    shop.expect(0, &format!("verify {KEPT}/output"));
    shop.expect(0, &format!("post {KEPT}/output --machine {KEPT}/router.toml --out posted"));
    shop.expect(0, &format!("run {KEPT}/job.toml --out {KEPT}/output {QUICK}"));
    let [now, then] = [format!("{KEPT}/output/nest.json"), "posted/nest.json".into()].map(|name| shop.json(&name));
    let ordered = |nest: &serde_json::Value| {
        list(&nest["parts"]).iter().map(|p| format!("{} {}", p["name"], p["required"])).collect::<Vec<_>>()
    };
    assert_eq!(ordered(&now), ordered(&then));
}

#[test]
fn its_folder_and_profile_for_every_machine_verify_post_and_run() {
    let shop = Shop::new();
    shop.copy(KEPT);
    let profiles = shop.files(&format!("{KEPT}/machines"));
    assert_eq!(profiles.len(), 10);
    for name in profiles.keys().map(|file| file.trim_end_matches(".toml")) {
        let printed = shop.expect(0, &format!("verify {KEPT}/layers/{name}")).stderr;
        let has_blind_hole = shop.read(&format!("{KEPT}/layers/{name}/geometry.json")).contains("HOLE_2MM_DEEP");
        assert_eq!(printed.contains("layer \"HOLE_2MM_DEEP\""), has_blind_hole, "{name} cuts it through: {printed}");
        let profile = format!("{KEPT}/machines/{name}.toml");
        shop.expect(0, &format!("post {KEPT}/layers/{name} --machine {profile} --out posted"));
        assert_eq!(shop.expect(0, "verify posted").stderr, "");
        let placements = |folder: &str| shop.json(&format!("{folder}/nest.json"))["sheets"][0]["placements"].clone();
        for (now, then) in list(&placements("posted")).iter().zip(list(&placements(&format!("{KEPT}/layers/{name}")))) {
            for key in ["x", "y", "rotation"] {
                assert_near(as_number(&now[key]), as_number(&then[key]), 1e-9);
            }
        }
        shop.expect(0, &format!("run {KEPT}/layers/job.toml --machine {profile} --out {KEPT}/layers/{name} {QUICK}"));
    }
}
