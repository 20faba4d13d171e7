//! The words of part lists, other than the names of columns.

pub(crate) const TOTALS: &str = "total totals subtotal subtotals sum summe zwischensumme gesamt gesamtsumme totaal subtotaal totale grandtotal totaux";
/// What is bought, and not cut.
pub(crate) const HARDWARE: &str = "hardware fitting fittings ironmongery accessory accessories hinge hinges screw screws \
    handle handles knob knobs runner runners slide slides bolt bolts dowel dowels glue cam cams pin pins \
    beschlag beschläge zubehör scharnier scharniere schraube schrauben griff griffe quincaillerie accessoire \
    accessoires charnière charnières herraje herrajes ferramenta beslag";
/// Kinds of material that are no part in themselves, as [`key`] spells them.
pub(crate) const NOT_CUT: &str = "hardware accessory accessories fittings ironmongery edge edgebanding edging veneer \
    beschlag beschläge zubehör kante kantenband furnier quincaillerie accessoire chant bandedechant placage herraje herrajes";
/// Kinds of material that are cut, but seldom from a sheet.
pub(crate) const TIMBER: &str = "solidwood dimensional dimensionallumber lumber timber bar massivholz vollholz \
    stangenware boismassif barre maderamaciza legnomassello";
pub(crate) const SHEET_GOODS: &str =
    "sheetgoods sheetgood sheet panel plattenwerkstoff platte panneau tablero pannello";
pub(crate) const MATERIALS: &str = "ply plywood multiplex mdf hdf mfc osb chipboard particleboard hardboard melamine \
    birch oak walnut maple beech ash pine poplar cherry bamboo acrylic perspex plexiglas polycarbonate hdpe pvc \
    steel stainless aluminium aluminum brass copper birke eiche buche sperrholz spanplatte contreplaqué chêne bouleau";
/// Words that can stand beside a material's name.
pub(crate) const MATERIAL_QUALIFIERS: &str = "material mm inch in thick parts panels sheet sheets board white black grey \
    baltic marine veneered faced prefinished mild mr bb";
/// The title of a list of what there is to cut from.
pub(crate) const STOCK_LISTS: &str = "stock stocks inventory offcuts materials lager";
pub(crate) const NOTES: &str = "note notes nb remark remarks comment hinweis anmerkung remarque nota";
pub(crate) const DITTO: [&str; 7] = ["\"", "〃", "″", "ditto", "same", "idem", "dto"];
/// What a quantity is counted in.
pub(crate) const PIECES: &str = "x pcs pc pce piece pieces ea each st stk stück off nos";

/// In lower case, without spaces or punctuation.
pub(crate) fn key(text: &str) -> String {
    text.to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect()
}

/// In lower case. A word ends at punctuation, between a letter and a digit, and before a capital in `CutLength`.
pub(crate) fn words(text: &str) -> Vec<String> {
    let characters: Vec<char> = text.chars().collect();
    let continues = |a: &char, b: &char| {
        a.is_alphanumeric() == b.is_alphanumeric()
            && a.is_numeric() == b.is_numeric()
            && !(a.is_lowercase() && b.is_uppercase())
    };
    let runs = characters.chunk_by(continues).filter(|run| run[0].is_alphanumeric());
    runs.map(|run| run.iter().flat_map(|c| c.to_lowercase()).collect()).collect()
}

pub(crate) fn is_in(word: &str, list: &str) -> bool {
    list.split_ascii_whitespace().any(|known| known == word)
}

/// Whether any word of `text` is in `list`.
pub(crate) fn has(text: &str, list: &str) -> bool {
    words(text).iter().any(|word| is_in(word, list))
}

pub(crate) fn yes_or_no(cell: &str) -> Option<bool> {
    match cell.to_lowercase().as_str() {
        "yes" | "y" | "true" | "1" | "x" | "✓" | "✔" | "on" | "ja" | "j" | "wahr" | "oui" | "vrai" | "si" | "sí" => {
            Some(true)
        }
        "no" | "n" | "false" | "0" | "none" | "off" | "nein" | "nee" | "falsch" | "non" | "faux" => Some(false),
        _ => None,
    }
}
