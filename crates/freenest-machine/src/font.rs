//! A single-line font of capitals, digits and common signs.

use freenest_geometry::{Contour, Point, Text};

/// A capital's size in grid steps.
const HEIGHT: f64 = 6.0;
const WIDTH: f64 = 4.0;
/// From one glyph to the next, in grid steps.
const ADVANCE: f64 = 5.0;
/// What stands for a character that the font lacks.
const BOX: &str = "0006464000";

/// A glyph's strokes, separated by spaces. Each pair of digits is a point's X and Y on the grid.
#[rustfmt::skip]
fn glyph(character: char) -> Option<&'static str> {
    Some(match character {
        ' ' => "",
        'A' => "0004264440 0242",       'B' => "033342413000063645443303", 'C' => "4536160501103041",
        'D' => "00063645413000",        'E' => "46060040 0333",            'F' => "460600 0333",
        'G' => "45361605011030414323",  'H' => "0600 0343 4640",           'I' => "1636 2620 1030",
        'J' => "4641301001",            'K' => "0600 4602 1340",           'L' => "060040",
        'M' => "0006234640",            'N' => "00064046",                 'O' => "100105163645413010",
        'P' => "00063645443303",        'Q' => "100105163645413010 2240",  'R' => "00063645443303 2340",
        'S' => "453616050413334241301001", 'T' => "0646 2620",             'U' => "060110304146",
        'V' => "062046",                'W' => "0610233046",               'X' => "0640 0046",
        'Y' => "062346 2320",           'Z' => "06460040",
        '0' => "100105163645413010 1135", '1' => "152620 1030",            '2' => "05163645440040",
        '3' => "05163645443323 334241301001", '4' => "30360242",           '5' => "460604344341301001",
        '6' => "36160501103041423303",  '7' => "064610",                   '9' => "10304145361605041343",
        '8' => "13040516364544331302011030414233",
        '-' => "1333",       '_' => "0040",       '.' => "1011212010", ',' => "2110",       '/' => "0046",
        '+' => "0343 2125",  '=' => "0242 0444",  '(' => "36252130",   ')' => "16252110",   ':' => "2122 2425",
        '\'' => "2624",      '"' => "1614 3634",  '!' => "2622 2120",  '*' => "1135 1531 0343", '\\' => "0640",
        '#' => "1016 3036 0242 0444", '?' => "05163645442322 2120",    '%' => "0046 0515 3141",
        '<' => "450341",     '>' => "054301",     '[' => "36161030",   ']' => "16363010",   ';' => "2425 2210",
        '&' => "4014152635340201102042", '°' => "1516262515",          '×' => "1135 1531",
        _ => return None,
    })
}

/// Small letters are drawn as capitals, and accents are left off.
fn plain(character: char) -> char {
    const ACCENTED: [(&str, char); 9] = [
        ("ÀÁÂÃÄÅĄ", 'A'),
        ("ÇĆČ", 'C'),
        ("ÈÉÊËĘĚ", 'E'),
        ("ÌÍÎÏ", 'I'),
        ("ÑŃŇ", 'N'),
        ("ÒÓÔÕÖØŐ", 'O'),
        ("ŚŠ", 'S'),
        ("ÙÚÛÜŮŰ", 'U'),
        ("ŹŻŽ", 'Z'),
    ];
    let capital = character.to_uppercase().next().unwrap_or(character);
    ACCENTED.iter().find(|(accented, _)| accented.contains(capital)).map_or(capital, |&(_, letter)| letter)
}

/// Whether the font has every character of `text`.
pub fn can_write(text: &str) -> bool {
    text.chars().all(|character| glyph(plain(character)).is_some())
}

/// The open strokes of `text`, where it stands, at the font's own width.
pub fn strokes(text: &Text) -> Vec<Contour> {
    strokes_of_width(text, None)
}

/// The same, stretched or condensed so that the line is `width` long.
pub fn strokes_of_width(text: &Text, width: Option<f64>) -> Vec<Contour> {
    let place = text.pose().transform();
    let step = text.height / HEIGHT;
    let columns = text.content.chars().count() as f64 * ADVANCE - (ADVANCE - WIDTH);
    let step_along = width.map_or(step, |width| width / columns);
    let stroke = |column: usize, digits: &str| {
        Contour::polyline(digits.as_bytes().chunks(2).map(|pair| {
            let x = f64::from(pair[0] - b'0');
            let y = f64::from(pair[1] - b'0');
            place(Point::new((x + column as f64 * ADVANCE) * step_along, y * step))
        }))
    };
    let mut strokes = Vec::new();
    for (column, character) in text.content.chars().enumerate() {
        for digits in glyph(plain(character)).unwrap_or(BOX).split_whitespace() {
            strokes.push(stroke(column, digits));
        }
    }
    strokes.retain(crate::setup::is_machinable);
    strokes
}
