//! Edge banding: which edge has which band, and what that takes off a finished size.

use crate::nest::{Band, BandTotal, Part, Side};
use crate::read::job::keys::{BandKeys, Edges};
use crate::{Notice, Units, wording};

/// In millimetres, unless the job says.
const OVERLENGTH: f64 = 30.0;
/// A larger figure in a band's name is its width.
const MAX_THICKNESS: f64 = 5.0;

impl Side {
    fn runs_along_x(self) -> bool {
        matches!(self, Side::Top | Side::Bottom)
    }

    /// The edges that a heading may mean: one, or both of a pair.
    fn named(heading: &str) -> &'static [Side] {
        let lower = heading.to_lowercase();
        let words: Vec<&str> = lower.split(|c: char| !c.is_alphabetic()).collect();
        let has = |list: &str| list.split(' ').any(|word| words.contains(&word));
        let is_long = has("length long l el ebl länge lang längs longueur largo");
        let is_short = has("width short w s b ew ebw breite quer largeur ancho");
        if has("left links gauche") {
            return &[Side::Left];
        }
        if has("right rechts droite") {
            return &[Side::Right];
        }
        if has("top back rear oben hinten haut arrière") {
            return &[Side::Top];
        }
        if has("bottom front unten vorne vorn bas avant") {
            return &[Side::Bottom];
        }
        if is_long == is_short {
            return &[];
        }
        let pair: &[Side] = if is_long { &[Side::Bottom, Side::Top] } else { &[Side::Left, Side::Right] };
        if lower.contains('1') {
            &pair[..1]
        } else if lower.contains('2') {
            &pair[1..]
        } else {
            pair
        }
    }
}

impl Band {
    fn new(edge: &str, band: &str, side: Option<Side>) -> Band {
        Band { edge: wording::sanitize(edge), band: wording::sanitize(band), side, length: None }
    }

    /// What a cell of a list asks for. Under a heading for a pair of edges, 2 means both.
    pub(crate) fn listed(heading: &str, cell: &str) -> Vec<Band> {
        match Side::named(heading) {
            pair @ [_, _] if cell.trim() == "2" => {
                pair.iter().map(|&side| Band::new(heading, "1", Some(side))).collect()
            }
            sides => vec![Band::new(heading, cell, sides.first().copied())],
        }
    }

    pub(crate) fn of_edges(edges: &Edges) -> Vec<Band> {
        let Edges { left, right, top, bottom } = edges;
        let all = [(Side::Left, left), (Side::Right, right), (Side::Top, top), (Side::Bottom, bottom)];
        let band = |(side, name): (Side, &Option<String>)| {
            Some(Band::new(&format!("{side:?}").to_lowercase(), name.as_ref()?, Some(side)))
        };
        all.into_iter().filter_map(band).filter(|band| !band.band.trim().is_empty()).collect()
    }

    /// Its name in a total. A cell that only says yes names no band.
    pub(crate) fn kind(&self) -> &str {
        let is_a_tick = ["1", "x", "y", "yes", "true", "ja", "oui"].contains(&self.band.trim().to_lowercase().as_str());
        if is_a_tick { "edge band" } else { self.band.trim() }
    }
}

/// The bands of a job. Lengths are in its units.
pub(crate) struct BandCatalogue<'a> {
    pub entries: &'a [BandKeys],
    pub units: Units,
}

impl BandCatalogue<'_> {
    fn stated(&self, band: &Band, key: fn(&BandKeys) -> Option<f64>, is_named: bool) -> Option<f64> {
        let suits = |entry: &&BandKeys| match &entry.name {
            Some(name) => is_named && name.trim().eq_ignore_ascii_case(band.kind()),
            None => !is_named,
        };
        self.entries.iter().filter(suits).find_map(key)
    }

    fn thickness(&self, band: &Band) -> Option<f64> {
        let in_its_name = || thickness_in(band.kind()).map(|mm| mm / self.units.mm());
        self.stated(band, |keys| keys.thickness, true).or_else(in_its_name).or(self.stated(
            band,
            |keys| keys.thickness,
            false,
        ))
    }

    /// What the bands add to a part along X and Y.
    fn allowance(&self, bands: &[Band]) -> [f64; 2] {
        let across = |along_x: bool| {
            let own = bands.iter().filter(|band| band.side.is_some_and(|side| side.runs_along_x() == along_x));
            own.filter_map(|band| self.thickness(band)).sum()
        };
        [across(false), across(true)]
    }

    /// The size to cut, for a part to be `finished` once it is banded.
    pub fn cut_size(&self, finished: [f64; 2], bands: &[Band]) -> [f64; 2] {
        let allowance = self.allowance(bands);
        [0, 1].map(|axis| finished[axis] - allowance[axis])
    }

    /// With the length of each, on a part that is `cut` so large.
    pub fn with_lengths(&self, cut: [f64; 2], mut bands: Vec<Band>) -> Vec<Band> {
        let allowance = self.allowance(&bands);
        for band in &mut bands {
            let stated =
                [true, false].into_iter().find_map(|is_named| self.stated(band, |keys| keys.overlength, is_named));
            let axis = band.side.map(|side| usize::from(!side.runs_along_x()));
            band.length = axis.map(|axis| cut[axis] + allowance[axis] + stated.unwrap_or(OVERLENGTH / self.units.mm()));
        }
        bands
    }

    pub fn doubts(&self, bands: &[Band], is_finished: bool) -> Vec<Notice> {
        let doubt = |band: &Band| match band.side {
            None => {
                let message = format!(
                    "`{}` does not say which edge it is, so its band is left out of the cut size and the totals; name it as in `Edge L1` or `Edge left`",
                    band.edge
                );
                Some(Notice { doubt: is_finished, ..Notice::new("banding-edge", message) })
            }
            Some(_) if is_finished && self.thickness(band).is_none() => {
                let message = format!(
                    "the sizes include banding, but `{}` has no thickness to subtract; give it a [[band]]",
                    band.kind()
                );
                Some(Notice::doubt("banding-thickness", message))
            }
            Some(_) => None,
        };
        bands.iter().filter_map(doubt).collect()
    }
}

/// The millimetres in a name such as `ABS 2 mm` or `PVC 22x0,8`.
fn thickness_in(name: &str) -> Option<f64> {
    let lower = name.to_lowercase().replace(',', ".").replace('×', "x");
    let has_sizes = lower.contains("mm")
        || lower
            .replace(' ', "")
            .as_bytes()
            .windows(3)
            .any(|at| at[1] == b'x' && at[0].is_ascii_digit() && at[2].is_ascii_digit());
    let numbers =
        lower.split(|c: char| !(c.is_ascii_digit() || c == '.')).filter_map(|number| number.parse::<f64>().ok());
    let thin: Vec<f64> = numbers.filter(|mm| (0.1..=MAX_THICKNESS).contains(mm)).collect();
    if let ([mm], true) = (&thin[..], has_sizes) { Some(*mm) } else { None }
}

/// How much of each band the placed parts take.
pub(crate) fn totals(parts: &[Part]) -> Vec<BandTotal> {
    let mut totals: Vec<BandTotal> = Vec::new();
    for part in parts.iter().filter(|part| part.placed > 0) {
        for band in &part.banding {
            let Some(length) = band.length else { continue };
            let length = part.placed as f64 * length;
            match totals.iter_mut().find(|total| total.band.eq_ignore_ascii_case(band.kind())) {
                Some(total) => {
                    total.edges += part.placed;
                    total.length += length;
                }
                None => totals.push(BandTotal { band: band.kind().into(), edges: part.placed, length }),
            }
        }
    }
    totals
}
