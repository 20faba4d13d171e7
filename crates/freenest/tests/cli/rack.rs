//! The offcut rack.

use crate::support::*;
use serde_json::Value;

fn job(thickness: u32, parts: &str) -> String {
    format!(
        "[[stock]]\nsize = [1000, 600]\nthickness = {thickness}\nmaterial = 'birch'\ncost = 40\n[[stock]]\nrack = 'offcuts'\n[[part]]\n{parts}\n"
    )
}

const SMALL: &str = "size = [200, 150]\nquantity = 2";

/// With offcut 1 in its rack.
fn stocked() -> Shop {
    let shop = Shop::new();
    shop.nest(0, &job(12, "size = [400, 600]"));
    shop.expect(0, "done out");
    shop
}

fn run(shop: &Shop, text: &str, out: &str) -> Value {
    shop.write(&format!("{out}.toml"), text);
    shop.expect(0, &format!("run {out}.toml --out {out} {QUICK}"));
    shop.json(&format!("{out}/nest.json"))
}

fn numbers(shop: &Shop) -> Vec<u32> {
    shop.expect(0, "rack offcuts")
        .stdout
        .lines()
        .skip(1)
        .map(|line| line.split_whitespace().next().unwrap().parse().unwrap())
        .collect()
}

#[test]
fn an_offcut_is_booked_once_used_once_and_replaced_by_its_own() {
    let shop = stocked();
    assert!(shop.expect(0, "done out").stdout.contains("already"));
    let listed = shop.expect(0, "rack offcuts").stdout;
    assert!(
        ["1 offcut", "birch", "12 mm thick", "grain along X", "worth 11."].iter().all(|words| listed.contains(words)),
        "{listed}"
    );

    assert!(run(&shop, &job(10, SMALL), "thin")["sheets"][0]["offcut"].is_null());
    let second = run(&shop, &job(12, SMALL), "second");
    assert_eq!((&second["sheets"][0]["offcut"], &second["sheets"][0]["stock"]), (&1.into(), &1.into()));
    assert!(run(&shop, &job(12, SMALL), "third")["sheets"][0]["offcut"].is_null());
    let second = run(&shop, &job(12, SMALL), "second");
    assert_eq!(second["sheets"][0]["offcut"], 1);

    shop.expect(0, "done second");
    shop.expect(0, "done second");
    assert_eq!(numbers(&shop), [as_number(&second["sheets"][0]["remnant"]["numbers"][0]) as u32]);
    assert_eq!(shop.files("offcuts").len(), 2);
}

#[test]
fn a_costlier_offcut_is_not_used_and_a_held_one_can_be_freed() {
    let shop = stocked();
    assert!(run(&shop, &job(12, SMALL).replace("cost = 40", "cost = 5"), "cheap")["sheets"][0]["offcut"].is_null());
    run(&shop, &job(12, SMALL), "dropped");
    std::fs::remove_dir_all(shop.path("dropped")).unwrap();
    assert!(run(&shop, &job(12, SMALL), "next")["warnings"].to_string().contains("--release 1"));
    shop.expect(0, "rack offcuts --release 1");
    assert_eq!(run(&shop, &job(12, SMALL), "next")["sheets"][0]["offcut"], 1);
    shop.expect(0, "rack offcuts --remove 1");
    shop.refused("done next", &["offcut 1", "nothing was booked"]);
}

#[test]
fn jobs_at_once_never_share_an_offcut() {
    let shop = stocked();
    let names = ["a", "b", "c", "d"];
    for name in &names {
        shop.write(&format!("{name}.toml"), job(12, SMALL));
    }
    let mut other = shop.start(&format!("run d.toml --out cut/d {QUICK}"));
    shop.expect(0, &format!("batch a.toml b.toml c.toml --jobs 3 --out cut {QUICK}"));
    assert!(other.0.wait().unwrap().success());
    assert_eq!(
        names.iter().filter(|name| shop.json(&format!("cut/{name}/nest.json"))["sheets"][0]["offcut"] == 1).count(),
        1
    );
    for name in &names {
        shop.expect(0, &format!("done cut/{name}"));
    }
    assert_eq!(numbers(&shop), [2, 3, 4, 5]);
}

#[test]
fn a_kill_at_any_moment_loses_none_and_doubles_none() {
    let shop = stocked();
    shop.write("next.toml", job(12, "size = [40, 40]"));
    for delay in (0..12).map(|step| std::time::Duration::from_millis(4 * step)) {
        for command in [format!("run next.toml --out next {QUICK}"), "done next".into()] {
            let killed = shop.start(&command);
            std::thread::sleep(delay);
            drop(killed);
            assert_eq!(numbers(&shop).len(), 1);
            shop.expect(0, &command);
        }
        assert!(shop.json("next/nest.json")["sheets"][0]["offcut"].is_u64());
        assert_eq!(numbers(&shop).len(), 1);
    }
}

#[test]
fn a_remnant_of_another_thickness_and_a_newer_rack_are_refused() {
    let shop = stocked();
    shop.write("job.toml", "[[stock]]\nfile = 'out/remnant-01.dxf'\nthickness = 10\n[[part]]\nsize = [50, 50]");
    shop.refused("run job.toml", &["remnant-01.dxf", "12 mm thick, not 10"]);
    shop.write("offcuts/rack.toml", shop.read("offcuts/rack.toml").replace("format = 1", "format = 2"));
    shop.refused("rack offcuts", &["rack.toml", "newer"]);
}
