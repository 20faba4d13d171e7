//! The many ways in which people and programs write a cut list.

use freenest_cutlist::{CutList, Error, Grain, Options, Quantity, Rotation, Row};
use freenest_drawing::Unit;

fn parse(text: &str, units: Unit) -> Result<CutList, Error> {
    let options = Options {
        units,
        worksheet: None,
        stock_materials: vec!["Valchromat"],
        has_default_material: false,
        has_default_thickness: false,
        max_parts: 100,
        is_drawing_name: |name| name.ends_with(".dxf"),
        drawing_exists: &|name| name.len() == 1,
    };
    freenest_cutlist::read_text(text, &options)
}

fn codes(text: &str) -> Vec<String> {
    let list = parse(text, Unit::Mm).unwrap();
    list.warnings.iter().map(|warning| format!("{}{}", warning.code, if warning.is_doubt { "?" } else { "" })).collect()
}

fn column<T>(text: &str, of: fn(Row) -> T) -> Vec<T> {
    parse(text, Unit::Mm).unwrap_or_else(|error| panic!("{text}\n{error:?}")).rows.into_iter().map(of).collect()
}

fn materials(text: &str) -> Vec<String> {
    column(text, |row| format!("{} {}", row.material.unwrap_or_default(), row.thickness.unwrap_or_default()))
}

/// Each row as `name or file, size, quantity`.
fn read(text: &str, units: Unit) -> Vec<String> {
    let describe = |row: Row| {
        let size = row.size.map_or(String::new(), |sides| {
            format!(" {}", sides.map(|s| ((s * 1e6).round() / 1e6).to_string()).join("x"))
        });
        let count = if let Some(Quantity::Count(count)) = row.quantity { count } else { 1.0 };
        format!("{}{size} *{count}", row.file.or(row.name).unwrap_or_default())
    };
    parse(text, units).unwrap_or_else(|error| panic!("{text}\n{error:?}")).rows.into_iter().map(describe).collect()
}

#[test]
fn one_order_saved_in_many_ways_is_the_same() {
    let ways = [
        "file,name,width,height,quantity\nleg.dxf,,,,4\n,Tür,1200.5,400,2\n",
        "sep=;\nFILE;Name;W;H;Qty.\nleg.dxf;;;;4\n;Tür;1200,5;400;2",
        "Order 7, for May\n\nQty\tPart Name\tLength (cm)\tWidth [mm]\n4\tleg.dxf\n\t\t\t\n2\tTür\t120,05\t400\nTotal\t\t\t",
        "Pos;Bezeichnung;Maße;Stück\n1;leg.dxf;;4 Stk\nPos;Bezeichnung;Maße;Stück\n2;Tür;1.200,50 x 400 mm;2,0\n",
        "\"part\", \"width\", \"height\", \"count\"\n leg.dxf , , , 4 \nTür,\"1,200.5\",400.000,2x\n# checked\n",
        "name|largeur|hauteur|qté\nleg.dxf|-|-|4\nTür|1\u{202f}200,5|0,4 m|2",
    ];
    for text in ways {
        assert_eq!(read(text, Unit::Mm), ["leg.dxf *4", "Tür 1200.5x400 *2"], "{text}");
    }
}

#[test]
fn inches_fractions_and_lists_with_no_header_are_read() {
    assert_eq!(
        read("name,w,h\ndoor,23 1/2,15.125\nrail,3/4,254 mm", Unit::Inch),
        ["door 23.5x15.125 *1", "rail 0.75x10 *1"]
    );
    assert_eq!(read("file;qty\n600 x 400;3\n2x4 brace;1", Unit::Mm), [" 600x400 *3", "2x4 brace *1"]);
    assert_eq!(read("leg.dxf;4\ntop.dxf;1", Unit::Mm), ["leg.dxf *4", "top.dxf *1"]);
    assert_eq!(read("w;h\n1.200;400,5", Unit::Mm), [" 1200x400.5 *1"]);
}

#[test]
fn rotation_grain_mirror_and_priority_are_read() {
    let rows =
        parse("file,rotation,grain,mirror,priority\na,0/180,,yes,2\nb,90,,,\nc,,yes,no,", Unit::Mm).unwrap().rows;
    let rotations = [Some(Rotation::Listed(vec![0.0, 180.0])), Some(Rotation::Step(90.0)), None];
    assert_eq!(rows[2].grain, Some(Grain::X));
    assert!(rows.iter().map(|row| &row.rotation).eq(&rotations));
    assert_eq!((rows[0].mirror, rows[0].priority, rows[2].mirror), (Some(true), Some(2), Some(false)));
}

#[test]
fn what_is_ambiguous_is_refused_at_its_line() {
    let cases = [
        ("name;w;h\n\na;1.200;400", 3, "ambiguous"),
        ("file,qty\na,\"1,000\"", 2, "ambiguous"),
        ("name,w,h\na,600,5,400", 2, "more cells"),
        ("name,length,width,height\na,1,2,3", 1, "two sides"),
        ("file,qty,count\na,1,2", 1, "mean the same"),
        ("file,wanted\na,3", 1, "`wanted` holds whole numbers"),
        ("name,w,h\na,600,", 2, "one side"),
        ("name,w,h\na,NaN,4", 2, "not a number"),
        ("name,l,w,qty,cabinet qty\na,600,400,1,3", 1, "multiply"),
        ("name,w,h,grain\na,600,400,h", 2, "height or horizontal"),
    ];
    for (text, line, words) in cases {
        let error = parse(text, Unit::Mm).unwrap_err();
        assert!(error.line == Some(line) && error.message.contains(words), "{text}\n{error:?}");
    }
}

#[test]
fn everything_skipped_gets_a_warning() {
    let list = "file,qty,shelf mark,oversize\na,0,,\nb,,R7,3";
    assert_eq!(codes(list), ["column-ignored?", "column-unread?", "row-skipped", "quantity-missing?"]);
}

#[test]
fn summed_sizes_are_no_part_and_a_foreign_code_page_is_noticed() {
    // Windows-1251, read as Windows-1252.
    let list = "name,w,h,qty\nÏîëêà,600,400,2\nTotal,600,400,2";
    assert_eq!(codes(list), ["encoding-suspect?", "row-skipped"]);
}

#[test]
fn each_row_that_is_not_a_part_gets_a_warning() {
    let list = "Part,Qty,Length,Width,Enabled\n,pcs,cm,cm,\nBase 600,,,,\nSide,2,72,56,yes\nRail,1,56.4,10,yes\n\
                Spare,1,9,9,no\nNote: check the grain,,,,\nHinges,4,,,\n,0,0,0,\nSubtotal,3,128.4,66,\n\
                Hardware,,,,\nLeg,4,10,4,\nWall 600,,,,\nSummer shelf,1,56,30,\nTotal panels,4,,,";
    assert_eq!(read(list, Unit::Mm), ["Side 720x560 *2", "Rail 564x100 *1", "Summer shelf 560x300 *1"]);
    assert_eq!(codes(list), ["row-skipped"; 11]);
    assert_eq!(column(list, |row| row.assembly.unwrap()), ["Base 600", "Base 600", "Wall 600"]);
}

#[test]
fn a_sum_with_no_label_is_no_panel() {
    let list = "Part,Qty,Length,Width\nA,2,700,500\nB,1,500,300\nC,1,100,50\n,4,2000,1350";
    assert_eq!(read(list, Unit::Mm).len(), 3);
    assert_eq!(read("Part,Qty,Length,Width\nA,1,300,200\nB,1,300,200\nBack,2,600,400", Unit::Mm).len(), 3);
}

#[test]
fn a_stray_quote_loses_no_row_and_a_true_one_still_spans_lines() {
    for last in ["", "12\"", "\"fine\""] {
        let list = format!("name,l,w,qty,notes\na,300,200,2,\"rush\nb,400,100,5,\nc,9,9,1,{last}");
        assert_eq!((read(&list, Unit::Mm).len(), codes(&list)), (3, vec!["stray-quote?".to_owned()]), "{last}");
    }
    assert!(codes("name,l,w,notes\n\"a, \"\"b\"\"\",300,200,\"rush,\nthen paint\"\nb,400,100,").is_empty());
}

#[test]
fn a_cabinet_programs_export_gives_raw_sizes_of_sheet_goods() {
    let list = "No.;Designation;Quantity;Length - raw;Width - raw;Length;Width;Thickness;Area - final;Material type;\
                Material name;Edge Length 1;Edge Width 1\n\
                A;Door;2;~ 598 mm;398 mm;600 mm;400 mm;19 mm;0.48 m²;Sheet Goods;Oak;ABS 1 mm;\n\
                B;Knob;2;;;30 mm;30 mm;25 mm;;Hardware;Brass;;\n\
                C;Post;4;;;700 mm;45 mm;45 mm;;Solid Wood;Ash;;";
    assert_eq!(read(list, Unit::Mm), ["Door 598x398 *2"]);
    assert_eq!(
        (materials(list), codes(list)),
        (vec!["Oak 19".into()], vec!["row-skipped".into(), "row-skipped?".into()])
    );
    assert_eq!(
        column(list, |row| row
            .banding
            .iter()
            .map(|edge| format!("{}: {}", edge.heading, edge.text))
            .collect::<String>()),
        ["Edge Length 1: ABS 1 mm"]
    );
}

#[test]
fn qualified_headings_and_every_way_to_write_a_length_are_read() {
    for header in
        ["Part Name;No. of pieces;Cut Length;Cut Width", "ITEM;QtyRequired;Finished length in mm;Width (cut) [mm]"]
    {
        let list = format!("{header}\na;2;22½\";1' 0-1/2\"\nb;x3;2 ft;≈ 1'200");
        assert_eq!(read(&list, Unit::Mm), ["a 571.5x317.5 *2", "b 609.6x1200 *3"], "{header}");
    }
    assert_eq!(codes("name,l,w\na,34 1/2,23"), ["units-suspect?"]);
}

#[test]
fn materials_are_kept_apart() {
    assert_eq!(materials("Material,t,l,w\nBirch,18,9,9\n,,8,8\nMDF,6,7,7"), ["Birch 18", "Birch 18", "MDF 6"]);
    assert_eq!(materials("Material,l,w\nOak,9,9\nOak,8,8\n,7,7"), ["Oak 0", "Oak 0", " 0"]);
    assert_eq!(
        materials("18 mm birch ply\nname,l,w\na,9,9\nValchromat 12mm,,\nb,8,8"),
        ["birch ply 18", "Valchromat 12"]
    );
    assert_eq!(materials("Material,Colour,l,w\nMFC,white,9,9\nMFC,oak,8,8"), ["MFC white 0", "MFC oak 0"]);
}

#[test]
fn a_second_table_has_its_own_columns_and_a_table_of_stock_is_no_order() {
    let list =
        "name,length,width\na,900,300\nwidth,length,name\n200,800,b\nStock sheets\nlength,width,qty\n2440,1220,5";
    assert_eq!(read(list, Unit::Mm), ["a 900x300 *1", "b 800x200 *1"]);
}

#[test]
fn units_are_those_of_the_drawing_or_the_sides_and_never_make_absurd_stock() {
    assert_eq!(materials("file,units,thickness\na.dxf,inch,18"), [" 18"]);
    assert_eq!(materials("l,w,units,thickness\n20,10,inch,0.5\n20,10,inch,18\n60,40,cm,18"), [" 12.7", " 18", " 18"]);
}

#[test]
fn grain_runs_along_the_side_that_is_named() {
    let grains = |text: &str| column(text, |row| row.grain.unwrap());
    assert_eq!(grains("l,w,grain\n9,5,yes\n9,5,W\n9,5,across\n9,5,None"), [Grain::X, Grain::Y, Grain::Y, Grain::None]);
    assert_eq!(grains("width,height,grain direction\n5,9,yes\n5,9,horizontal\n5,9,V"), [Grain::Y, Grain::X, Grain::Y]);
}
