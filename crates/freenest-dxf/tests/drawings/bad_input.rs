//! Files that must be refused, each with its cause named.

use crate::draw::*;
use freenest_dxf::{ImportOptions, import};

#[track_caller]
fn assert_refused(bytes: &[u8], cause: &str) {
    let message = import(bytes, &ImportOptions::default()).map(|drawing| drawing.warnings).unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}

#[test]
fn other_files_are_named() {
    assert_refused(b"", "empty");
    assert_refused(b"\xEF\xBB\xBF \r\n", "empty");
    assert_refused(b"AC1027\0\0\0\0\0\x02", "a DWG file");
    assert_refused(b"<svg/>", "SVG");
    assert_refused(b"name,quantity\nleg,4\n", "not a DXF");
    assert_refused(b"12\n34\n", "not a DXF");
}

#[test]
fn a_file_cut_short_anywhere_is_refused_or_whole() {
    for bytes in [BRACKET, include_bytes!("../../../../fixtures/import/bracket-r2000-binary.dxf")] {
        let whole = read_file(bytes);
        for length in (60..bytes.len()).step_by(23) {
            match import(&bytes[..length], &ImportOptions::default()) {
                Ok(drawing) => assert_eq!(drawing, whole),
                Err(error) => assert!(error.to_string().contains("truncated"), "{length}: {error}"),
            }
        }
    }
}

#[test]
fn bad_numbers_are_refused_with_their_line() {
    assert_refused(&file("", &circle(0.0, 0.0, f64::NAN)), "line 12: group 40 holds NaN");
    assert_refused(&file("", "0\nLINE\n10\n1.2.3\n"), "line 8: group 10 holds \"1.2.3\"");
    assert_refused(&file("", "0\nLINE\nten\n1\n"), "line 7: expected a group code, but found \"ten\"");
    assert_refused(&file("", &circle(0.0, 0.0, -5.0)), "line 6: a circle or arc has the negative radius -5");
    assert_refused(&file("", &entity("LWPOLYLINE", &[(20, 1.0)])), "before its first X");
}

#[test]
fn blocks_that_never_end_are_refused() {
    let mutual = block("A", &insert("B", &[])) + &block("B", &insert("a", &[]));
    assert_refused(&file(&section("BLOCKS", &mutual), &insert("A", &[])), "block \"A\" contains itself");

    let chain = |levels: usize, copies: usize| {
        let level = |k: usize| block(&format!("L{k}"), &insert(&format!("L{}", k + 1), &[]).repeat(copies));
        let blocks = (0..levels).map(level).collect::<String>() + &block(&format!("L{levels}"), &circle(0.0, 0.0, 9.0));
        file(&section("BLOCKS", &blocks), &insert("L0", &[]))
    };
    assert_refused(&chain(12, 10), "1000000 entities once its blocks are expanded");
    assert_refused(&chain(5000, 1), "64 levels of blocks");
    assert_eq!(read_file(&chain(60, 1)).parts.len(), 1);

    let blocks = section("BLOCKS", &block("B", &circle(0.0, 0.0, 1.0)));
    let array = |count: f64| file(&blocks, &insert("B", &[(70, count), (71, count), (44, 3.0), (45, 3.0)]));
    assert_refused(&array(1e6), "32767 rows or columns");
    assert_refused(&array(30_000.0), "once its blocks are expanded");
}

#[test]
fn sizes_past_the_limits_are_refused() {
    assert_refused(&file("", &line([0.0, 0.0], [1e300, 0.0])), "mm from the origin");
    assert_refused(&file("", &bulged(&[[0.0, 0.0, 1e200], [1.0, 0.0, 0.0]])), "mm from the origin");
    assert_refused(&file("", &entity("ELLIPSE", &[(11, 1e300), (40, 0.5)])), "mm from the origin");
    let layers: String = (0..10_001).map(|k| on(&format!("L{k}"), &entity("POINT", &[]))).collect();
    assert_refused(&file("", &layers), "10000 layers");
    let nested: String = (1..5000).map(|k| circle(0.0, 0.0, f64::from(k))).collect();
    assert_refused(&file("", &nested), "comparisons between curves");
}
