//! Orders that arrive as a spreadsheet. The reader's own tests cover the many ways to write one.

use crate::support::*;
use freenest_dxf::Units;
use freenest_geometry::{Point, Pose, Shape};

#[test]
fn a_hundred_drawings_and_a_european_list() {
    let shop = Shop::new();
    let mut csv = String::from("Auftrag Müller;;;;\r\n;;;;\r\nDatei;Bezeichnung;Breite (mm);Höhe (mm);Stück\r\n");
    for k in 0..99 {
        shop.write(&format!("order/teile/t{k}.dxf"), square(20.0 + f64::from(k), None));
        csv += &format!("teile\\T{k}{};;;;{}\r\n", if k % 2 == 0 { ".DXF" } else { "" }, 1 + k % 2);
    }
    let three = [0.0, 100.0, 200.0].map(|x| Shape::rectangle(50.0, 40.0).placed(&Pose::shift(Point::new(x, 0.0))));
    shop.write("order/teile/satz.dxf", dxf(three, Units::Mm));
    csv += "teile\\satz.dxf;;;;2\r\n;;;;\r\n;Rückwand;1.200,5;400;1\r\n;Tür;300,25;200;3,00\r\nSumme;;;;154\r\n";
    shop.write("order/liste.csv", csv.chars().map(|c| c as u8).collect::<Vec<u8>>());
    shop.expect(0, &format!("run order/liste.csv --sheet 2440x1220 --gap 2 {QUICK}"));

    let nest = shop.json("out/liste/nest.json");
    let parts = list(&nest["parts"]);
    assert_eq!((parts.len(), parts.iter().map(|part| as_number(&part["placed"])).sum()), (104, 148.0 + 6.0 + 4.0));
    assert_eq!((&parts[1]["file"], size(&parts[1])), (&"order/teile/t1.dxf".into(), [21.0, 21.0]));
    assert_eq!((&parts[101]["name"], &parts[101]["required"]), (&"satz-3".into(), &2.into()));
    assert_eq!((&parts[102]["name"], size(&parts[102])), (&"Rückwand".into(), [1200.5, 400.0]));
    assert!(parts[103]["file"].is_null());
    assert!(list(&nest["warnings"]).iter().map(|warning| &warning["code"]).eq(["row-skipped"; 2]));
}

#[test]
fn a_bad_row_is_refused_at_its_line() {
    let shop = Shop::new();
    shop.write("leg.dxf", square(10.0, None));
    for (row, words) in
        [("lag.dxf,1", "did you mean `leg.dxf`"), ("leg.dxf,-1", "negative"), ("leg.dxf,many", "not a number")]
    {
        shop.write("order.csv", format!("file,qty\nleg.dxf,2\n\n{row}\n"));
        shop.refused("run order.csv --sheet 100x100", &["order.csv:4:", row, words]);
    }
}

fn ordered(shop: &Shop, arguments: &str) -> Vec<String> {
    shop.expect(0, &format!("run {arguments} --sheet 2440x1220 --out out {QUICK}"));
    let row = |part: &serde_json::Value| {
        format!("{} {:?} {} {}", part["name"], size(part), part["required"], part["material"])
    };
    list(&shop.json("out/nest.json")["parts"]).iter().map(|part| row(part).replace('"', "")).collect()
}

#[test]
fn a_workbook_of_any_kind_gives_the_numbers_in_its_cells() {
    let shop = Shop::new();
    shop.copy("fixtures/lists");
    for kind in ["xlsx", "xls", "ods"] {
        let book = format!("fixtures/lists/kitchen.{kind}");
        shop.refused(&format!("run {book} --sheet 2440x1220"), &["`Kitchen`, `Pantry`", "worksheet"]);
        let wanted = [
            "Side (Base) [720.0, 560.0] 2 Birch",
            "Shelf [564.125, 520.0] 1 Birch",
            "Side (Wall) [1200.0, 320.0] 2 Oak",
        ];
        assert_eq!(ordered(&shop, &format!("{book} --worksheet kitchen")), wanted, "{kind}");
        shop.refused(&format!("run {book} --worksheet Pantry --sheet 2440x1220"), &[":3:", "`a date` is not a number"]);
    }
}

#[test]
fn a_workbook_that_unpacks_too_far_is_refused() {
    let shop = Shop::new();
    shop.copy("fixtures/lists");
    shop.refused("run fixtures/lists/swollen.xlsx --sheet 100x100", &["swollen.xlsx", "64 MiB when it is unpacked"]);
    shop.refused("run fixtures/lists/repeated.ods --sheet 100x100", &["repeated.ods", "2000000 cells"]);

    // The first cell of text, moved to the far corner of its sheet.
    let mut book = std::fs::read(concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures/lists/kitchen.xls")).unwrap();
    let cell = book.windows(4).position(|header| header == [0xFD, 0, 10, 0]).unwrap() + 4;
    book[cell..cell + 4].copy_from_slice(&[0xFF, 0xFF, 0xFF, 0]);
    shop.write("far.xls", book);
    shop.refused("run far.xls --sheet 100x100", &["far.xls", "2000000 cells"]);
}

#[test]
fn text_from_a_list_stays_text() {
    let shop = Shop::new();
    let names = "\"=SUM(A1)\",@cab,<b>x</b>\n\"%%c <script>) M3 (\",\\U+0041,+1\n";
    shop.write("order.csv", format!("name,cabinet,edge front,l,w\n{}", names.replace('\n', ",900,400\n")));
    shop.expect(0, &format!("run order.csv --sheet 2440x1220 --thickness 6 --machine grbl-router --out out {QUICK}"));
    assert!(shop.read("out/parts.csv").contains("'=SUM(A1)") && shop.read("out/parts.csv").contains("'@cab"));
    assert!(["report.html", "sheet-01.svg"].iter().all(|file| {
        let text = shop.read(&format!("out/{file}"));
        !text.contains("<b>x") && !text.contains("<script>)")
    }));
    let is_label = |mark: &freenest_geometry::Mark| matches!(&mark.kind, freenest_geometry::MarkKind::Text(text) if text.content.starts_with("%%c "));
    assert!(shop.marks("out/sheet-01.dxf").iter().any(is_label));
    shop.expect(0, "verify out");
}

#[test]
fn a_list_is_read_in_any_encoding_and_with_any_line_ends() {
    let shop = Shop::new();
    let text = "name;w;h;qty\nTür;1200,5;400;2\n";
    let utf16 = text.replace('\n', "\r\n").encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<u8>>();
    for bytes in [format!("\u{feff}{}", text.replace('\n', "\r")).into_bytes(), utf16] {
        shop.write("order.csv", bytes);
        assert_eq!(ordered(&shop, "order.csv"), ["Tür [1200.5, 400.0] 2 null"]);
    }
}
