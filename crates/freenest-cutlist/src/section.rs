//! Headings between the rows.

use crate::numbers::{NumberFormat, Scale};
use crate::options::Options;
use crate::vocabulary::{self, HARDWARE, MATERIAL_QUALIFIERS, MATERIALS, STOCK_LISTS, is_in, key};
use freenest_drawing::Unit;

/// What the last headings state about the rows under them.
#[derive(Default)]
pub(crate) struct Section {
    pub assembly: Option<String>,
    pub material: Option<String>,
    pub thickness: Option<f64>,
    /// Why its rows are not parts.
    pub exclusion: Option<&'static str>,
}

/// What the user is told of a heading.
pub(crate) struct HeadingNote {
    pub reason: &'static str,
    pub is_doubt: bool,
}

impl Section {
    /// A heading names a material, a list of something else, or otherwise a cabinet.
    pub fn enter(&mut self, title: &str, options: &Options) -> HeadingNote {
        let words = vocabulary::words(title);
        let is_only = |list: &str| {
            vocabulary::has(title, list)
                && words.iter().all(|word| is_in(word, list) || is_in(word, "list and sheets available"))
        };
        self.exclusion = if is_only(HARDWARE) {
            Some("it is listed under hardware")
        } else if is_only(STOCK_LISTS) {
            Some("it is listed as stock, which the job must give")
        } else {
            None
        };
        let is_filler = |word: &String| is_in(word, MATERIAL_QUALIFIERS) || word.parse::<u32>().is_ok();
        let is_named = |name: &&&str| {
            let own = vocabulary::words(name);
            !own.is_empty()
                && own.iter().all(|word| words.contains(word))
                && words.iter().all(|word| own.contains(word) || is_filler(word))
        };
        let stocked = options.stock_materials.iter().filter(is_named).max_by_key(|name| name.len());
        let mentions_material = vocabulary::has(title, MATERIALS);
        let is_all_material = mentions_material && words.iter().all(|word| is_in(word, MATERIALS) || is_filler(word));
        let is_labelled =
            title.split_once(':').is_some_and(|(label, rest)| key(label) == "material" && !key(rest).is_empty());
        if stocked.is_some() || is_all_material || is_labelled {
            let (name, thickness) = split_thickness(title, options.units);
            self.material = Some(stocked.map_or(name, |stocked| (*stocked).to_owned()));
            self.thickness = thickness;
            return HeadingNote {
                reason: "it is a heading, and gives the material of the rows under it",
                is_doubt: false,
            };
        }
        self.assembly = if self.exclusion.is_none() { Some(title.to_owned()) } else { None };
        if mentions_material {
            HeadingNote { reason: "it is a heading; if it gives the material, put that in a column", is_doubt: true }
        } else {
            HeadingNote { reason: "it is a heading", is_doubt: false }
        }
    }
}

/// The material and the thickness in a heading such as `Material: 18 mm birch ply`.
fn split_thickness(title: &str, units: Unit) -> (String, Option<f64>) {
    let title = title.split_once(':').map_or(title, |(_, rest)| rest).replace(" mm", "mm").replace(" MM", "mm");
    let numbers = NumberFormat::detect(std::iter::empty(), true);
    let measure = |word: &str| {
        let word = word.trim_matches(['(', ')', ',']);
        let has_unit = word.ends_with(|c: char| !c.is_ascii_digit());
        if has_unit { numbers.length(word, Scale { bare: units.mm(), wanted: units.mm() }).ok() } else { None }
    };
    let is_name = |word: &&str| {
        measure(word).is_none() && !is_in(&key(word), "material thick parts panels") && !key(word).is_empty()
    };
    (title.split_whitespace().filter(is_name).collect::<Vec<_>>().join(" "), title.split_whitespace().find_map(measure))
}
