//! Group codes and values as text.

use freenest_geometry::Point;
use std::fmt::{Display, Write};

pub(super) struct Writer {
    text: String,
    /// R12 has no handles, owners or subclass markers.
    pub r12: bool,
    mm_per_unit: f64,
    handles_used: u32,
}

impl Writer {
    pub fn new(r12: bool, mm_per_unit: f64) -> Writer {
        Writer { text: String::new(), r12, mm_per_unit, handles_used: 0 }
    }

    pub fn into_text(self) -> String {
        self.text
    }

    pub fn pair(&mut self, code: u16, value: impl Display) -> &mut Writer {
        write!(self.text, "{code:>3}\r\n{value}\r\n").expect("a String takes any text");
        self
    }

    /// A pair that R12 does not have.
    pub fn since_r13(&mut self, code: u16, value: impl Display) -> &mut Writer {
        if self.r12 { self } else { self.pair(code, value) }
    }

    /// A string in ASCII, which every code page reads alike.
    pub fn string(&mut self, code: u16, value: &str) -> &mut Writer {
        let escaped = |unit: u16| match unit {
            ..0x20 => " ".to_owned(),
            0x5E => "^ ".to_owned(),
            0x7F.. => format!("\\U+{unit:04X}"),
            _ => char::from(unit as u8).to_string(),
        };
        self.pair(code, value.encode_utf16().map(escaped).collect::<String>())
    }

    /// A real number, with a point and no exponent, which old readers need.
    pub fn real(&mut self, code: u16, value: f64) -> &mut Writer {
        let rounded = (value * 1e12).round() / 1e12 + 0.0;
        self.pair(code, format_args!("{rounded}{}", if rounded.fract() == 0.0 { ".0" } else { "" }))
    }

    pub fn length(&mut self, code: u16, mm: f64) -> &mut Writer {
        self.real(code, (mm / self.mm_per_unit * 1e9).round() / 1e9)
    }

    pub fn point_2d(&mut self, code: u16, point: Point) -> &mut Writer {
        self.length(code, point.x).length(code + 10, point.y)
    }

    pub fn point(&mut self, code: u16, point: Point) -> &mut Writer {
        self.point_2d(code, point).real(code + 20, 0.0)
    }

    pub fn new_handle(&mut self) -> u32 {
        self.handles_used += 1;
        self.handles_used
    }

    pub fn reference(&mut self, code: u16, handle: u32) -> &mut Writer {
        self.since_r13(code, format_args!("{handle:X}"))
    }

    /// Starts a record that nothing else refers to.
    pub fn record(&mut self, kind: &str, owner: u32) -> &mut Writer {
        let handle = self.new_handle();
        self.record_as(kind, handle, owner)
    }

    pub fn record_as(&mut self, kind: &str, handle: u32, owner: u32) -> &mut Writer {
        self.pair(0, kind).reference(if kind == "DIMSTYLE" { 105 } else { 5 }, handle).reference(330, owner)
    }

    pub fn section(&mut self, name: &str, body: impl FnOnce(&mut Writer)) {
        body(self.pair(0, "SECTION").pair(2, name));
        self.pair(0, "ENDSEC");
    }
}
