//! `freenest batch`, and the hot folder.

use crate::support::*;

const JOB: &str = "[[stock]]\nsize = [300, 300]\n[[part]]\nfile = \"lid.dxf\"\n";

fn outcomes(shop: &Shop) -> Vec<String> {
    let word =
        |job: &serde_json::Value| format!("{} {} {}", job["job"], job["status"], job["skipped"]).replace('"', "");
    list(&shop.json("cut/summary.json")["jobs"]).iter().map(word).collect()
}

#[test]
fn a_broken_job_stops_no_other_and_a_rerun_skips_the_finished() {
    let shop = Shop::new();
    let batch = format!("batch orders --out cut {QUICK}");
    for name in ["a", "b", "c"] {
        shop.write(&format!("orders/{name}/job.toml"), JOB);
        shop.write(&format!("orders/{name}/lid.dxf"), if name == "b" { String::new() } else { square(100.0, None) });
    }
    shop.write("orders/router.toml", shop.expect(0, "machines grbl-router").stdout);
    shop.refused(&batch, &["b: ", "lid.dxf", "empty"]);
    assert_eq!(outcomes(&shop), ["a done false", "b failed false", "c done false"]);
    assert!(shop.read("cut/summary.csv").lines().nth(2).unwrap().contains(",failed,") && !shop.path("cut/b").exists());
    shop.expect(0, "verify cut/c");

    shop.write("orders/b/lid.dxf", square(400.0, None));
    shop.write("orders/c/lid.dxf", square(101.0, None));
    shop.expect(3, &batch);
    assert_eq!(outcomes(&shop), ["a done true", "b short false", "c done false"]);
    std::fs::remove_file(shop.path("cut/a/sheet-01.dxf")).unwrap();
    shop.expect(3, &batch);
    assert_eq!(outcomes(&shop), ["a done false", "b short true", "c done true"]);
    shop.expect(3, &format!("{batch} --seed 9"));
    assert_eq!(outcomes(&shop), ["a done false", "b short false", "c done false"]);
}

#[test]
fn two_jobs_never_share_a_folder() {
    let shop = Shop::new();
    shop.write("lid.dxf", square(100.0, None));
    for file in ["a.toml", "b.toml"] {
        shop.write(file, format!("name = \"lids\"\n{JOB}"));
    }
    shop.refused(&format!("batch a.toml b.toml a.toml --out cut {QUICK}"), &["b.toml", "taken by a.toml"]);
    assert_eq!(outcomes(&shop), ["lids done false", "b failed false"]);
}

#[test]
fn a_hot_folder_outlives_a_half_copied_drawing_and_a_restart() {
    let shop = Shop::new();
    let watch = format!("batch inbox --watch --settle 0 --out cut {QUICK}");
    let reaches = |wanted: &str| wait_for(|| shop.path("cut/summary.json").exists() && outcomes(&shop) == [wanted]);
    shop.write("inbox/lid.dxf", &square(100.0, None)[..60]);
    shop.write("inbox/lids.toml", JOB);
    let watching = shop.start(&watch);
    reaches("lids failed false");
    shop.write("inbox/lid.dxf", square(100.0, None));
    reaches("lids done false");
    drop(watching);
    let _watching = shop.start(&watch);
    reaches("lids done true");
}

#[test]
fn a_hot_folder_leaves_files_that_have_not_settled() {
    let shop = Shop::new();
    shop.write("inbox/lids.toml", "[[sto");
    let _watching = shop.start("batch inbox --watch --settle 600 --out cut");
    wait_for(|| shop.read("log").contains("Watching"));
    std::thread::sleep(std::time::Duration::from_millis(1200));
    assert!(!shop.path("cut").exists() && !shop.read("log").contains("error"));
}

#[test]
fn a_new_job_never_replaces_the_output_of_another_of_its_name() {
    let shop = Shop::new();
    let batch = format!("batch orders --out cut {QUICK}");
    shop.write("orders/may/lid.dxf", square(100.0, None));
    shop.write("orders/may/lids.toml", JOB);
    shop.expect(0, &batch);
    let finished = shop.files("cut/lids");
    shop.write("orders/june/lid.dxf", square(120.0, None));
    shop.write("orders/june/lids.toml", JOB);
    shop.refused(&batch, &["june", "taken by"]);
    std::fs::rename(shop.path("orders/may"), shop.path("may")).unwrap();
    shop.refused(&format!("{batch} --force"), &["another job named `lids`"]);
    assert!(shop.files("cut/lids") == finished);
    shop.expect(0, &format!("batch may --out cut {QUICK}"));
    assert_eq!(outcomes(&shop), ["lids done true"]);
}

/// A folder where the lock should be fails the write, as a full disk does, and needs no privilege.
#[test]
fn a_hot_folder_tries_again_after_a_failed_write() {
    let shop = Shop::new();
    let reaches = |wanted: &str| wait_for(|| shop.path("cut/summary.json").exists() && outcomes(&shop) == [wanted]);
    shop.write("inbox/lid.dxf", square(100.0, None));
    shop.write("inbox/lids.toml", JOB);
    std::fs::create_dir_all(shop.path("cut/lids/.freenest-lock")).unwrap();
    let _watching = shop.start(&format!("batch inbox --watch --settle 0 --out cut {QUICK}"));
    reaches("lids failed false");
    std::fs::remove_dir(shop.path("cut/lids/.freenest-lock")).unwrap();
    reaches("lids done false");
}
