//! Versions, encodings, units, and what is read of a file.

use crate::draw::*;
use freenest_dxf::{ImportError, ImportOptions, Units, import};
use std::f64::consts::PI;

#[track_caller]
fn assert_is_the_bracket(name: &str, bytes: &[u8]) {
    let drawing = import(bytes, &ImportOptions::default()).unwrap_or_else(|error| panic!("{name}: {error}"));
    let fillets = (15.0 * 15.0 - 10.0 * 10.0) * (1.0 - PI / 4.0);
    assert_parts(&drawing, &[(5100.0 + fillets - 2.0 * PI * 4.25 * 4.25 - 150.0 - PI * 2.5 * 2.5, 3)]);
    let part = &drawing.parts[0];
    assert!(part.styles.iter().all(|style| (&*style.layer, style.color) == ("Außen", 1)), "{name}");
    assert_eq!((&*texts_on(part)[0].content, part.fit_error, codes(&drawing)), ("Größe 2", 0.0, vec![]), "{name}");
}

#[test]
fn every_version_and_binary_gives_the_same_part() {
    assert_is_the_bracket("R12", include_bytes!("../../../../fixtures/import/bracket-r12.dxf"));
    assert_is_the_bracket("R2000", include_bytes!("../../../../fixtures/import/bracket-r2000.dxf"));
    assert_is_the_bracket("R2018", BRACKET);
    assert_is_the_bracket("binary R12", include_bytes!("../../../../fixtures/import/bracket-r12-binary.dxf"));
    assert_is_the_bracket("binary R2000", include_bytes!("../../../../fixtures/import/bracket-r2000-binary.dxf"));
}

#[test]
fn every_spelling_gives_the_same_part() {
    let plain = str::from_utf8(BRACKET).unwrap();
    let texts = [
        ("CR LF", plain.replace('\n', "\r\n")),
        ("CR", plain.replace('\n', "\r")),
        ("CR CR LF", plain.replace('\n', "\r\r\n")),
        ("BOM", format!("\u{FEFF}{plain}")),
        ("padding", plain.replace('\n', " \t\n")),
        ("double spacing", plain.replace('\n', "\n\n")),
        (
            "blank lines",
            format!(
                "\n\n{}\n\n",
                plain.replace("LINE\n", "LINE\n\n").replace(" 10\n", " 10\n\n").replace("  8\n", "  8\n\n")
            ),
        ),
        ("decimal commas", plain.replace('.', ",")),
        ("lower case", plain.replace("\nLINE\n", "\nline\n").replace("ENTITIES", "entities")),
        ("escapes", plain.replace('ß', "\\U+00DF")),
        ("odd groups", plain.replace("AcDbLine\n", "AcDbLine\n250\n1\n999\nnote\n  5\nnot hex\n")),
        ("no header", plain[plain.find("ENDSEC\n").unwrap() + 7..].to_owned()),
        ("no EOF", plain.replace("  0\nEOF\n", "")),
        ("rubbish after EOF", format!("{plain}\u{1A}\0rubbish")),
    ];
    for (name, text) in &texts {
        assert_is_the_bracket(name, text.as_bytes());
    }
    for (name, mark) in [("UTF-16 with a mark", "\u{FEFF}"), ("UTF-16", "")] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_is_the_bracket(name, &format!("{mark}{plain}").encode_utf16().flat_map(order).collect::<Vec<_>>());
        }
    }
    assert_is_the_bracket("code page in a UTF-8 version", &encoding_rs::WINDOWS_1252.encode(plain).0);
}

#[test]
fn the_code_page_spells_layer_names() {
    for (page, encoding, layer) in
        [("ANSI_1251", encoding_rs::WINDOWS_1251, "Контур"), ("ANSI_932", encoding_rs::SHIFT_JIS, "外形表")]
    {
        let bytes =
            file(&section("HEADER", &format!("9\n$DWGCODEPAGE\n3\n{page}\n")), &on(layer, &circle(0.0, 0.0, 9.0)));
        assert_eq!(read_file(&encoding.encode(str::from_utf8(&bytes).unwrap()).0).layers, [layer]);
    }
}

#[test]
fn a_square_is_100_wide_whatever_its_header() {
    for (before, side, units) in [
        (header(4), 100.0, Units::Mm),
        (header(1), 100.0 / 25.4, Units::Inch),
        (header(5), 10.0, Units::Cm),
        (header(0), 100.0, Units::Mm),
        (String::new(), 100.0, Units::Mm),
    ] {
        let drawing = read_file(&file(&before, &rectangle(0.0, 0.0, side, side)));
        assert_near(drawing.parts[0].shape.bbox().width(), 100.0, 1e-9);
        assert_eq!((drawing.units, codes(&drawing)), (units, vec![]));
    }
    let in_an_inch_job = ImportOptions { default_units: Units::Inch, ..Default::default() };
    let drawing = read_with(&rectangle(0.0, 0.0, 4.0, 4.0), &in_an_inch_job);
    assert_near(drawing.parts[0].shape.bbox().width(), 101.6, 1e-9);
    assert!(!drawing.units_stated);
}

#[test]
fn a_wrong_header_is_doubted_with_the_remedy() {
    let bytes = file(&header(1), &rectangle(0.0, 0.0, 400.0, 300.0));
    assert!(
        read_file(&bytes).warnings[0].message.contains("10160.0 mm long; if it should be 400.0 mm, set units = \"mm\"")
    );
    let corrected = import(&bytes, &ImportOptions { units: Some(Units::Mm), ..Default::default() }).unwrap();
    assert_parts(&corrected, &[(120_000.0, 0)]);
    assert!(corrected.warnings.is_empty());
    assert!(read(&rectangle(0.0, 0.0, 2.0, 1.0)).warnings[0].message.contains("set units = \"inch\""));
}

#[test]
fn units_have_names() {
    assert_eq!(
        ["MM", "inches", "metres", "ft"].map(|name| name.parse::<Units>().unwrap().mm()),
        [1.0, 25.4, 1000.0, 304.8]
    );
    assert!("cubit".parse::<Units>().unwrap_err().contains("mm, inch"));
}

#[test]
fn hidden_layers_are_counted_and_not_cut_unless_named() {
    let tables = section("TABLES", "0\nLAYER\n2\nICE\n70\n1\n62\n2\n0\nLAYER\n2\nDARK\n62\n-3\n");
    let blocks = section("BLOCKS", &block("B", &(circle(0.0, 0.0, 2.0) + &on("A", &circle(10.0, 0.0, 2.0)))));
    let entities = [
        on("A", &rectangle(0.0, 0.0, 100.0, 100.0)),
        on("ice", &circle(20.0, 20.0, 5.0)),
        on("DARK", &circle(40.0, 20.0, 5.0)),
        with(60, "1", &circle(60.0, 20.0, 5.0)),
        on("ICE", &insert("B", &[(10, 20.0), (20, 50.0)])),
        on("DARK", &insert("B", &[(10, 20.0), (20, 80.0)])),
    ];
    let bytes = file(&(tables + &blocks), &entities.concat());
    let drawing = read_file(&bytes);
    assert_parts(&drawing, &[(10_000.0 - 4.0 * PI, 1)]);
    assert_eq!(
        drawing
            .warnings
            .iter()
            .filter(|warning| warning.message.starts_with("left out: 2 entities on the frozen"))
            .count(),
        2
    );

    let only = |names: &[&str]| {
        import(
            &bytes,
            &ImportOptions { layers: Some(names.iter().map(|&name| name.into()).collect()), ..Default::default() },
        )
    };
    assert_parts(&only(&["d?r*"]).unwrap(), &[(4.0 * PI, 0), (25.0 * PI, 0)]);
    assert!(codes(&only(&["A", "typo"]).unwrap()).contains(&"no-such-layer"));
    assert!(
        matches!(only(&["typo"]), Err(ImportError::NoSuchLayers { present, .. }) if present == ["0", "A", "DARK", "ICE"])
    );
}

#[test]
fn paper_space_is_read_only_when_the_model_is_empty() {
    let on_paper = with(67, "1", &rectangle(0.0, 0.0, 50.0, 20.0));
    let alone = read(&on_paper);
    assert_parts(&alone, &[(1000.0, 0)]);
    assert_eq!(codes(&alone), ["paper-space"]);
    let both = read(&(on_paper + &circle(0.0, 0.0, 10.0)));
    assert_parts(&both, &[(100.0 * PI, 0)]);
    assert_eq!(codes(&both), ["left-out"]);
}

#[test]
fn all_that_is_left_out_is_counted() {
    let odd = ["DIMENSION", "DIMENSION", "REGION", "WHATEVER"].map(|kind| entity(kind, &[])).concat();
    let drawing = read(&(odd + &insert("ABSENT", &[]) + &circle(0.0, 0.0, 10.0)));
    let messages: Vec<&str> = drawing.warnings.iter().map(|warning| &*warning.message).collect();
    let region = "left out: 1 REGION; explode any that is to be cut";
    assert_eq!(messages[..3], ["left out: 2 DIMENSION", region, "left out: 1 WHATEVER"]);
    assert!(messages[3].contains("\"ABSENT\""));
}

#[test]
fn the_sampler_matches_ezdxf() {
    let drawing = read_file(SAMPLER);
    let [plate, hatched] = &drawing.parts[..] else { panic!("{} parts", drawing.parts.len()) };
    let mut holes: Vec<f64> = plate.shape.holes.iter().map(|hole| -hole.signed_area()).collect();
    holes.sort_by(f64::total_cmp);
    // The two free-form areas are from ezdxf and shapely, with the fit points joined up before scaling.
    let wanted = [[9.0 * PI; 6].as_slice(), &[72.0 * PI, 253.5 * PI, 300.0 * PI, 978.662, 1139.672]].concat();
    assert_eq!(holes.len(), wanted.len());
    for (&found, wanted) in holes.iter().zip(wanted) {
        assert_near(found, wanted, 3e-4 * wanted);
    }
    assert_near(hatched.shape.area(), 3600.0 + 450.0 * PI + 225.0 * PI - 100.0 * PI, 0.3);
    let texts: Vec<&str> = texts_on(plate).iter().map(|text| &*text.content).collect();
    assert_eq!(texts, ["A-17", "Lid", "Ø6 thru"]);
    assert_eq!(codes(&drawing), ["hatch", "left-out"]);
}
