//! The warnings of a whole kitchen are few, and the worst is first.

use crate::support::*;
use freenest_geometry::{Contour, Rect};

#[test]
fn a_missing_groove_stands_before_a_hundred_corners() {
    let shop = Shop::new();
    let rectangle =
        |x: f64, y: f64, width: f64, height: f64| Contour::rectangle(Rect::new(x, y, x + width, y + height));
    let mut job = String::from("machine = 'linuxcnc-router'\n[[stock]]\nsize = [1300, 900]\nthickness = 18\n");
    for cabinet in 0..8 {
        let mut curves = vec![("CUT", rectangle(0.0, 0.0, 500.0 + f64::from(cabinet), 380.0))];
        curves.extend([60.0, 200.0, 340.0].map(|x| ("POCKET_6", rectangle(x, 100.0, 18.0, 60.0))));
        curves.push(("CUT", rectangle(400.0, 220.0, 50.0, 50.0)));
        if cabinet >= 6 {
            curves.push(("POCKET_8", rectangle(20.0, 340.0, 460.0, 3.0)));
        }
        shop.write(&format!("side-{cabinet}.dxf"), layered(curves));
        job += &format!("[[part]]\nfile = 'side-{cabinet}.dxf'\n");
    }
    shop.write("job.toml", job);
    let printed = shop.expect(0, &format!("run job.toml --out out {QUICK}")).stderr;
    let warnings: Vec<&str> = printed.lines().filter(|line| line.starts_with("warning:")).collect();
    let [groove, corners] = warnings[..] else { panic!("{printed}") };
    for words in ["not made", "layer POCKET_8", "`side-6`", "`side-7`", "2 places"] {
        assert!(groove.contains(words), "{groove}");
    }
    // Four corners in each of three pockets and a hole, on eight parts.
    for words in ["corner", "layer POCKET_6", "layer CUT", "128 places"] {
        assert!(corners.contains(words), "{corners}");
    }
    assert!(shop.read("out/report.html").contains("<h2>1 warning "));
}
