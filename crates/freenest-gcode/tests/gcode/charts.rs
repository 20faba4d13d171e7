//! What a cut chart does to a mill's feeds.

use crate::support::*;
use freenest_gcode::{Machine, SheetJob};
use freenest_geometry::{Contour, Point};

const FEEDS: &str = "cut = { finish = 0.3, finish_feed = 2000 }\nlabels = { depth = 0.2, feed = 600 }\n\
                     engraving = { depth = 0.5, feed = 1500 }\n\
                     layer = [{ match = 'G', operation = 'on-line', depth = 2, feed = 3000 }]";

fn job(machine: &Machine) -> SheetJob {
    let line = |y: f64| Contour::polyline([Point::new(30.0, y), Point::new(100.0, y)]);
    let plate = part(rectangle(20.0, 20.0, 120.0, 90.0), [circle(50.0, 70.0, 5.0)]);
    SheetJob::of_plain(&sheet([marked(marked(plate, "G", line(30.0)), "ENGRAVE", line(50.0))]), machine)
}

#[test]
fn a_chart_scales_every_feed_of_its_tool_and_a_tool_that_it_omits_is_named() {
    let machine = mill("linuxcnc", &format!("{FEEDS}\nchart = [{{ thickness = 12, feed = 400 }}]\n{DRILL}"));
    let program = job(&machine).program(&machine).unwrap();
    let moves = freenest_gcode::moves(&machine, &program.text).unwrap();
    let feeds_of = |tool: u32| {
        let mut feeds: Vec<u32> =
            moves.iter().filter(|step| step.tool == tool).filter_map(|step| Some(step.feed? as u32)).collect();
        feeds.sort_unstable();
        feeds.dedup();
        feeds
    };
    // A tenth of the plunge, and of the feeds for engraving, finishing, the rule and cutting.
    assert_eq!(feeds_of(1), [100, 150, 200, 300, 400]);
    assert_eq!(feeds_of(2), [300]);
    let omitted: Vec<_> = program.warnings.iter().filter(|warning| warning.code == "not-in-chart").collect();
    assert!(matches!(omitted[..], [only] if only.message.contains("chart has no entry for tool 2")), "{omitted:?}");
}

#[test]
fn the_unscaled_feeds_of_the_second_release_verify_only_as_its_own() {
    let charted = mill("linuxcnc", &format!("{FEEDS}\nchart = [{{ feed = 400 }}]\n{DRILL}"));
    let unscaled = machine(&mill_text("linuxcnc", &format!("{FEEDS}\n{DRILL}")).replace("feed = 4000", "feed = 400"));
    let mut job = job(&charted);
    let text = job.program(&unscaled).unwrap().text;
    assert!(job.verify(&charted, &text).unwrap_err().message.contains("feed"));
    job.is_second_release = true;
    job.verify(&charted.for_stock(None, Some(12.0)).unwrap(), &text).unwrap();
}
