//! Which side of a listed part its grain runs along.

use crate::columns::Header;
use crate::error::{Error, Result};
use crate::heading::Column;
use crate::row::Grain;
use crate::table::Record;
use crate::vocabulary::{is_in, key, yes_or_no};

const NONE: &str = "any free na nograin either keine ohne sans egal";
const LENGTH: &str =
    "l length lengthwise lengthways along alonglength long with withgrain längs laengs länge longueur lg";
const WIDTH: &str = "w b width widthwise widthways alongwidth breite largeur";
const ACROSS: &str = "across cross crosswise crossgrain quer travers";
const HORIZONTAL: &str = "horizontal horiz hor waagerecht";
const VERTICAL: &str = "v vertical vert upright senkrecht";

/// The grain of a row, which is a rectangle or else a drawing.
pub(crate) fn of(header: &Header, record: &Record, is_rectangle: bool) -> Result<Option<Grain>> {
    let Some(cell) = header.text(record, Column::Grain) else { return Ok(None) };
    let sides: Vec<Column> =
        if is_rectangle && !header.has(Column::Size) { header.sides().collect() } else { Vec::new() };
    let axis_of = |side: Column| sides.iter().position(|&known| known == side).map(|index| [Grain::X, Grain::Y][index]);
    // A door's grain runs up it, so with no length it is the height that leads.
    let leading = axis_of(Column::Length).or(axis_of(Column::Height)).unwrap_or(Grain::X);
    let across = if leading == Grain::X { Grain::Y } else { Grain::X };
    let upright = axis_of(Column::Height).unwrap_or(Grain::Y);
    let word = key(cell);
    let is = |list: &str| is_in(&word, list);
    // `x` is a tick and `y` is yes, so neither is taken for an axis.
    let grain = if is(NONE) || yes_or_no(cell) == Some(false) {
        Grain::None
    } else if is(LENGTH) || yes_or_no(cell) == Some(true) {
        leading
    } else if is(WIDTH) {
        axis_of(Column::Width).unwrap_or(across)
    } else if is(ACROSS) {
        across
    } else if word == "h" && sides.contains(&Column::Height) {
        let error = Error::new(format!("the grain `{cell}` may mean height or horizontal"));
        return Err(error.help("write the word in full"));
    } else if is(VERTICAL) || is("height höhe hauteur") {
        upright
    } else if is(HORIZONTAL) || word == "h" {
        if upright == Grain::X { Grain::Y } else { Grain::X }
    } else {
        return Err(Error::new(format!("`{cell}` is not a direction of grain")).help("write length, width or none"));
    };
    Ok(Some(grain))
}
