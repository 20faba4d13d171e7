//! SVG in, parts out, against closed forms.

use freenest_drawing::{Depth, Drawing, Kind, LayerFilter, Settings};
use freenest_svg::{Options, SvgError, sketch};
use std::f64::consts::PI;

const MM: &str = r#"width="400mm" height="300mm" viewBox="0 0 400 300""#;
const PLATE: &str = r#"<rect width="200" height="100"/>"#;

fn file(root: &str, body: &str) -> String {
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"
        xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" {root}>{body}</svg>"#
    )
}

fn read_with(text: &str, options: &Options) -> Drawing {
    let mut settings = Settings::default();
    settings.thickness = Some(12.0);
    sketch(text, options).unwrap_or_else(|error| panic!("{text}\n{error}")).read(&settings).unwrap()
}

/// In red lines, on a page in mm.
fn lines(body: &str) -> Drawing {
    read_with(&file(MM, &format!(r#"<g fill="none" stroke="red">{body}</g>"#)), &Options::default())
}

fn boxes(drawing: &Drawing) -> Vec<[f64; 4]> {
    drawing
        .parts
        .iter()
        .map(|part| <[f64; 4]>::from(part.geometry().shape.bbox()).map(|side| (side * 100.0).round() / 100.0))
        .collect()
}

fn kinds(drawing: &Drawing) -> Vec<Kind> {
    let mut kinds: Vec<Kind> = drawing.layers.iter().map(|layer| layer.kind).collect();
    kinds.sort();
    kinds
}

fn doubts(drawing: &Drawing) -> Vec<&'static str> {
    drawing.remarks.iter().filter(|remark| remark.is_doubt).map(|remark| remark.warning.code).collect()
}

#[test]
fn the_page_gives_the_scale_and_y_points_up() {
    let cases = [
        (MM, [0.0, 200.0, 200.0, 300.0]),
        (r#"width="20cm" height="15cm" viewBox="-100 0 400 300""#, [50.0, 100.0, 150.0, 150.0]),
        (r#"width="400mm" height="150mm" viewBox="0 0 400 300""#, [100.0, 100.0, 200.0, 150.0]),
        (
            r#"width="400mm" height="150mm" viewBox="0 0 400 300" preserveAspectRatio="none""#,
            [0.0, 100.0, 200.0, 150.0],
        ),
        (r#"width="4in" viewBox="0 0 400 100""#, [0.0, 0.0, 50.8, 25.4]),
        (r#"width="960" height="100px""#, [0.0, 0.0, 52.92, 26.46]),
        (r#"width="100%" viewBox="0 0 200 100" data-name="Layer 1""#, [0.0, 0.0, 70.56, 35.28]),
        (r#"width="200" height="100" inkscape:version="0.48.4""#, [0.0, 0.0, 56.44, 28.22]),
    ];
    for (root, wanted) in cases {
        assert_eq!(boxes(&read_with(&file(root, PLATE), &Options::default())), [wanted], "{root}");
    }
}

#[test]
fn pixels_are_doubted_unless_the_job_gives_a_scale() {
    let text = file(r#"width="200" height="100""#, PLATE);
    assert_eq!(doubts(&read_with(&text, &Options::default())), ["pixels"]);
    let mut options = Options::default();
    options.dpi = Some(100.0);
    let drawing = read_with(&text, &options);
    assert!(boxes(&drawing) == [[0.0, 0.0, 50.8, 25.4]] && drawing.remarks.is_empty());
    options.unit = Some(freenest_drawing::Unit::Mm);
    assert_eq!(boxes(&read_with(&text, &options)), [[0.0, 0.0, 200.0, 100.0]]);
}

#[test]
fn every_shape_has_its_area_and_arcs_stay_arcs() {
    let exact = [
        (r#"<circle cx="50" cy="50" r="20"/>"#, 400.0 * PI),
        (r#"<rect width="80" height="50" rx="10" transform="translate(90) rotate(30)"/>"#, 3600.0 + 100.0 * PI),
        (r#"<rect width="25%" height="5cm" ry="99" rx="0"/>"#, 100.0 * 5.0 * 96.0 / 2.54),
        (r#"<path d="M10 50a30 30 0 1 0 30-30v30z"/>"#, 675.0 * PI),
        (r#"<path d="M10 50A1 1 0 0 1 90 50Z"/>"#, 800.0 * PI),
        (r#"<polygon points="0,0 60,0 0,40" transform="skewX(20)"/>"#, 1200.0),
        (r#"<polyline points="0,0 60,0 60,40"/><line x1="60" y1="40"/>"#, 1200.0),
    ];
    for (body, area) in exact {
        let drawing = lines(body);
        let part = drawing.parts[0].geometry();
        assert!(
            (part.shape.area() - area).abs() < 1e-6 && part.fit_error < 1e-9 && part.shape.outer.vertices.len() <= 8,
            "{body}"
        );
    }
    let fitted = [
        (r#"<ellipse cx="50" cy="50" rx="40" ry="20"/>"#, 800.0 * PI),
        (r#"<circle cx="50" cy="50" r="20" transform="scale(2 1)"/>"#, 800.0 * PI),
        (r#"<path d="M0 90Q30 30 60 90T120 90V200H0Z"/>"#, 120.0 * 110.0),
        (r#"<path d="M0 90c0-40 60-40 60 0s60 40 60 0V200H0Z"/>"#, 120.0 * 110.0),
    ];
    for (body, area) in fitted {
        assert!((lines(body).parts[0].geometry().shape.area() - area).abs() < 2.0, "{body}");
    }
}

#[test]
fn use_places_shapes_symbols_and_inner_pages() {
    let drawing = lines(
        r##"<defs><rect id="r" width="20" height="10"/></defs><symbol id="s" viewBox="0 0 20 10"><use href="#r"/></symbol>
        <use xlink:href="#r" x="5" y="5" transform="scale(2)"/><use href="#s" x="100" width="60" height="30"/>
        <svg x="200" y="100" width="10" height="5" viewBox="0 0 20 10"><use href="#r"/></svg>
        <use href="other.svg#r"/>"##,
    );
    assert_eq!(
        boxes(&drawing),
        [[10.0, 270.0, 50.0, 290.0], [100.0, 270.0, 160.0, 300.0], [200.0, 195.0, 210.0, 200.0]]
    );
    assert_eq!(doubts(&drawing), ["missing-block"]);
}

#[test]
fn what_does_not_show_is_left_out_by_the_cascade() {
    let sheet = "<style>.gone{display:none} g > #ghost{stroke:none} .gone.kept{display:inline} .firm{opacity:0 !important}</style>";
    let shown = |attributes: &str| lines(&format!(r#"{sheet}<rect width="20" height="20" {attributes}/>"#)).parts.len();
    let hidden = [
        r#"class="a gone""#,
        r#"id="ghost" stroke="red""#,
        r#"visibility="hidden""#,
        r#"class="firm" style="opacity:1""#,
    ];
    assert_eq!(hidden.map(shown), [0; 4]);
    assert_eq!([r#"class="gone kept""#, r#"class="gone" style="display:inline""#].map(shown), [1; 2]);

    let layer =
        file(MM, &format!(r#"<g inkscape:groupmode="layer" inkscape:label="Spare" display="none">{PLATE}</g>"#));
    let mut options = Options::default();
    options.layers = LayerFilter::new(Some(vec!["spare".into()]));
    assert_eq!([&Options::default(), &options].map(|options| read_with(&layer, options).parts.len()), [0, 1]);
}

#[test]
fn names_of_layers_groups_and_shapes_carry_meaning() {
    let disc = r#"<circle cx="50" cy="50" r="9"/>"#;
    let cases = [
        (
            format!(r#"<g inkscape:groupmode="layer" inkscape:label="Engrave"><g id="front_panel">{disc}</g></g>"#),
            Kind::Engraving,
        ),
        (format!(r#"<g id="pocket_x5F_2_x2E_5mm_1_">{disc}</g>"#), Kind::Pocket),
        (disc.replace("<circle", r#"<circle data-name="dowel 8mm deep""#), Kind::Bore),
        (disc.replace("<circle", r#"<circle id="hole-7""#), Kind::Hole),
        (format!(r#"<g id="text12">{disc}</g>"#), Kind::Hole),
    ];
    for (body, kind) in cases {
        assert_eq!(kinds(&lines(&format!(r#"<g id="Page-1">{PLATE}{body}</g>"#))), [Kind::Outline, kind], "{body}");
    }
}

#[test]
fn a_second_colour_or_a_fill_is_engraved_and_a_tool_layer_is_not() {
    let with = |paint: &str| lines(&format!(r#"{PLATE}<circle cx="50" cy="50" r="9" {paint}/>"#));
    for (paint, kind, is_doubt) in [
        (r#"stroke="blue""#, Kind::Engraving, false),
        (r#"stroke="lime""#, Kind::Engraving, true),
        (r#"stroke="none" fill="black""#, Kind::Engraving, false),
        (r##"stroke="#F36926""##, Kind::Ignored, false),
        (r##"stroke="#fe0000""##, Kind::Hole, false),
    ] {
        assert_eq!(
            (kinds(&with(paint)), !doubts(&with(paint)).is_empty()),
            (vec![Kind::Outline, kind], is_doubt),
            "{paint}"
        );
    }
}

#[test]
fn shapers_colours_and_attributes_are_known() {
    let body = format!(
        r#"{PLATE}<circle cx="20" cy="50" r="9" fill="white" stroke="black"/>
        <circle cx="60" cy="50" r="9" fill="gray" data-name="Nut d:4mm"/><path d="M0 50H300" stroke="blue"/>"#
    );
    let drawing = read_with(&file(MM, &body), &Options::default());
    assert_eq!(kinds(&drawing), [Kind::Outline, Kind::Hole, Kind::Pocket, Kind::Ignored]);
    assert!(drawing.layers.iter().any(|layer| layer.depth == Depth::Blind(4.0)));

    let root = format!(r#"{MM} xmlns:shaper="http://www.shapertools.com/namespaces/shaper""#);
    let body = format!(
        r#"{PLATE}<g shaper:cutType="online" shaper:cutDepth="0.125in"><path d="M9 9H90" stroke="black"/></g>"#
    );
    let drawing = read_with(&file(&root, &body), &Options::default());
    assert!(drawing.layers.iter().any(|layer| (layer.kind, layer.depth) == (Kind::Groove, Depth::Blind(3.175))));
}

#[test]
fn live_text_images_and_clipping_are_named() {
    let drawing = lines(&format!(
        r#"<g clip-path="url(#c)">{PLATE}</g><text><tspan>Top</tspan> lid</text><image href="a.png"/>"#
    ));
    assert_eq!(doubts(&drawing), ["left-out", "left-out", "clipped"]);
    assert!(drawing.remarks[0].warning.message.contains("\"Top lid\""));
}

#[test]
fn loops_bombs_and_broken_values_are_refused() {
    let doubling = |k: usize| format!(r##"<g id="g{}"><use href="#g{k}"/><use href="#g{k}"/></g>"##, k + 1);
    let entities: String =
        (0..9).map(|k| format!("<!ENTITY e{} \"{}\">", k + 1, format!("&e{k};").repeat(10))).collect();
    let cases = [
        (file(MM, r##"<g id="a"><use href="#a"/></g>"##), "itself"),
        (file(MM, &format!(r#"<g id="g0"/>{}"#, (0..40).map(doubling).collect::<String>())), "1000000 elements"),
        (file(MM, &("<g>".repeat(90_000) + &"</g>".repeat(90_000))), "levels"),
        (format!("<!DOCTYPE svg [<!ENTITY e0 \"ha\">{entities}]>{}", file(MM, "<text>&e9;</text>")), "entity"),
        (format!("<!DOCTYPE svg [<!ENTITY e \"{}\">]>{}", "a".repeat(100_000), file(MM, &"&e;".repeat(9000))), "bytes"),
        (format!("<!DOCTYPE svg [<!ENTITY e SYSTEM \"Cargo.toml\">]>{}", file(MM, "<text>&e;</text>")), "entity"),
        (file(MM, r#"<path d="M0 0H90V90 oops Z"/>"#), "line 2: the `d`"),
        (file(MM, r#"<circle r="1e300"/>"#), "from the origin"),
        ("<html/>".into(), "not <svg>"),
    ];
    for (text, words) in cases {
        let error: SvgError = sketch(&text, &Options::default()).unwrap_err();
        assert!(error.to_string().contains(words), "{words}: {error}");
    }
}
