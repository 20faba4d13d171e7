//! The width of text, against Arial's own metrics and against what a drawing states.

use crate::draw::*;
use freenest_drawing::{FeaturedPart, LayerFilter, Settings, Unit};

/// "Little Mill" is 3.889 em long in Arial, whose capitals are 0.716 em high.
const ARIAL_WIDTH: f64 = 20.0 * 3.889 / 0.716;

fn lettering(kind: &str, content: &str, groups: &[(u16, f64)]) -> String {
    on("ENGRAVE", &with(1, content, &entity(kind, &[&[(10, 10.0), (20, 70.0), (40, 20.0)], groups].concat())))
}

fn sign(length: f64, blocks: &str, entities: &str) -> FeaturedPart {
    let bytes = file(blocks, &(rectangle(0.0, 0.0, length, 100.0) + entities));
    let sketch = freenest_dxf::sketch(&bytes, None, Unit::Mm, &LayerFilter::default()).unwrap();
    sketch.read(&Settings::default()).unwrap().parts.remove(0)
}

#[test]
fn text_has_the_width_that_it_is_drawn_with() {
    let width = |kind: &str, content: &str, groups: &[(u16, f64)]| {
        sign(500.0, "", &lettering(kind, content, groups)).text_width(0).unwrap()
    };
    assert_near(width("TEXT", "Little Mill", &[]), ARIAL_WIDTH, 3.0);
    assert_near(width("TEXT", "Little Mill", &[(41, 0.5)]), ARIAL_WIDTH / 2.0, 3.0);
    assert_near(width("MTEXT", "Little Mill", &[]), ARIAL_WIDTH, 3.0);
    assert_near(width("MTEXT", "{\\W2;Little Mill}", &[]), 2.0 * ARIAL_WIDTH, 6.0);
    // Aligned, fitted, centred and right-justified text gives a second point.
    for (justification, wanted) in [(3.0, 90.0), (5.0, 90.0), (1.0, 180.0), (2.0, 90.0)] {
        assert_near(width("TEXT", "Little Mill", &[(72, justification), (11, 100.0), (21, 70.0)]), wanted, 1e-9);
    }
    let blocks = section("BLOCKS", &block("B", &lettering("TEXT", "Little Mill", &[])));
    let stretched = sign(500.0, &blocks, &insert("B", &[(41, 3.0)]));
    assert_near(stretched.text_width(0).unwrap(), 3.0 * ARIAL_WIDTH, 9.0);
    assert_eq!(stretched.read_again(&Settings::default()).unwrap().text_width(0), stretched.text_width(0));
}

#[test]
fn text_in_a_narrow_font_stays_on_its_part() {
    let width_on = |length: f64| sign(length, "", &lettering("TEXT", "Little Mill", &[])).text_width(0).unwrap();
    assert!((85.0..90.0).contains(&width_on(100.0)), "{}", width_on(100.0));
    // No font would fit this one, so it is drawn off its part.
    assert_near(width_on(70.0), ARIAL_WIDTH, 3.0);
}

#[test]
fn a_paragraph_wraps_in_its_column() {
    let part = sign(150.0, "", &lettering("MTEXT", "Little Mill Little Mill", &[(41, 125.0)]));
    let lines: Vec<&str> = texts_on(part.geometry()).iter().map(|text| text.content.as_str()).collect();
    assert_eq!(lines, ["Little Mill", "Little Mill"]);
}
