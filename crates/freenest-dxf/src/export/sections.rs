//! The header, tables, blocks and objects that a strict reader wants round the entities.

use super::writer::Writer;
use crate::Units;
use freenest_geometry::{Point, Rect};

/// Model space or paper space.
#[derive(Clone, Copy)]
pub(super) struct Space {
    pub name: &'static str,
    /// That of its block record.
    pub handle: u32,
}

pub(super) struct LayerEntry {
    pub name: String,
    pub color: u8,
}

pub(super) fn header(out: &mut Writer, units: Units, extent: Rect, next_handle: u32) {
    let version = if out.r12 { "AC1009" } else { "AC1015" };
    out.pair(9, "$ACADVER").pair(1, version).pair(9, "$DWGCODEPAGE").pair(3, "ANSI_1252");
    out.pair(9, "$EXTMIN").point(10, extent.min).pair(9, "$EXTMAX").point(10, extent.max);
    // R12 predates these two, but its readers skip variables that they do not know, and newer ones use them.
    let imperial = matches!(units, Units::Inch | Units::Foot | Units::Yard | Units::Mil);
    out.pair(9, "$INSUNITS").pair(70, units.code()).pair(9, "$MEASUREMENT").pair(70, u8::from(!imperial));
    out.since_r13(9, "$HANDSEED").reference(5, next_handle);
}

pub(super) fn tables(out: &mut Writer, layers: &[LayerEntry], extent: Rect, spaces: &[Space], plot_style: u32) {
    table(out, "VPORT", "Viewport", &["*Active"], |out, _| {
        out.real(10, 0.0).real(20, 0.0).real(11, 1.0).real(21, 1.0).point_2d(12, extent.center());
        out.length(40, 1.1 * extent.height().max(extent.width() / 1.5).max(1.0)).real(41, 1.5);
    });
    let line_types = if out.r12 { &["CONTINUOUS"][..] } else { &["ByBlock", "ByLayer", "CONTINUOUS"] };
    table(out, "LTYPE", "Linetype", line_types, |out, _| _ = out.pair(3, "").pair(72, 65).pair(73, 0).real(40, 0.0));
    let names: Vec<&str> = layers.iter().map(|layer| layer.name.as_str()).collect();
    table(out, "LAYER", "Layer", &names, |out, k| {
        out.pair(62, layers[k].color).pair(6, "CONTINUOUS").since_r13(370, -3).reference(390, plot_style);
    });
    table(out, "STYLE", "TextStyle", &["STANDARD"], |out, _| {
        out.real(40, 0.0).real(41, 1.0).real(50, 0.0).pair(71, 0).real(42, 2.5).pair(3, "txt").pair(4, "");
    });
    if out.r12 {
        return;
    }
    table(out, "VIEW", "View", &[], |_, _| {});
    table(out, "UCS", "UCS", &[], |_, _| {});
    table(out, "APPID", "RegApp", &["ACAD"], |_, _| {});
    table(out, "DIMSTYLE", "DimStyle", &["STANDARD"], |_, _| {});
    let owner = table_head(out, "BLOCK_RECORD", spaces.len());
    for &Space { name, handle } in spaces {
        out.record_as("BLOCK_RECORD", handle, owner);
        out.pair(100, "AcDbSymbolTableRecord").pair(100, "AcDbBlockTableRecord").pair(2, name);
    }
    out.pair(0, "ENDTAB");
}

fn table_head(out: &mut Writer, kind: &str, count: usize) -> u32 {
    let handle = out.new_handle();
    out.pair(0, "TABLE").pair(2, kind).reference(5, handle).reference(330, 0);
    out.since_r13(100, "AcDbSymbolTable").pair(70, count);
    if kind == "DIMSTYLE" {
        out.pair(100, "AcDbDimStyleTable");
    }
    handle
}

fn table(out: &mut Writer, kind: &str, class: &str, names: &[&str], body: impl Fn(&mut Writer, usize)) {
    let owner = table_head(out, kind, names.len());
    for (k, name) in names.iter().enumerate() {
        out.record(kind, owner)
            .since_r13(100, "AcDbSymbolTableRecord")
            .since_r13(100, format_args!("AcDb{class}TableRecord"));
        body(out.string(2, name).pair(70, 0), k);
    }
    out.pair(0, "ENDTAB");
}

pub(super) fn blocks(out: &mut Writer, spaces: &[Space]) {
    for &Space { name, handle: owner } in spaces {
        out.record("BLOCK", owner).pair(100, "AcDbEntity").pair(8, "0").pair(100, "AcDbBlockBegin");
        out.pair(2, name).pair(70, 0).point(10, Point::ZERO).pair(3, name).pair(1, "");
        out.record("ENDBLK", owner).pair(100, "AcDbEntity").pair(8, "0").pair(100, "AcDbBlockEnd");
    }
}

pub(super) fn objects(out: &mut Writer, plot_style: u32) {
    let [root, groups, plot_styles] = [(); 3].map(|()| out.new_handle());
    out.record_as("DICTIONARY", root, 0).pair(100, "AcDbDictionary").pair(281, 1);
    out.pair(3, "ACAD_GROUP").reference(350, groups).pair(3, "ACAD_PLOTSTYLENAME").reference(350, plot_styles);
    out.record_as("DICTIONARY", groups, root).pair(100, "AcDbDictionary").pair(281, 1);
    out.record_as("ACDBDICTIONARYWDFLT", plot_styles, root).pair(100, "AcDbDictionary").pair(281, 1);
    out.pair(3, "Normal").reference(350, plot_style).pair(100, "AcDbDictionaryWithDefault").reference(340, plot_style);
    out.record_as("ACDBPLACEHOLDER", plot_style, plot_styles);
}
