//! What the heading of a column says.

use crate::numbers;
use crate::vocabulary::{is_in, key, words};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Column {
    File,
    Name,
    Quantity,
    Size,
    Length,
    Width,
    Height,
    /// A side, as a cabinet maker measures a shelf.
    Depth,
    Thickness,
    Material,
    /// Sheet goods, timber or hardware.
    Kind,
    /// What tells two boards of one material apart.
    Decor,
    Rotation,
    Grain,
    Mirror,
    Priority,
    Units,
    Enabled,
    Disabled,
    Assembly,
    /// Banding, on the edge that the rest of the heading names.
    Edge,
    /// The row's own number or letter.
    Position,
    /// Known to say nothing about what is cut.
    Remark,
    /// It may multiply the quantities.
    Multiplier,
    /// Not read, though it may change what is cut.
    Unsupported,
    Unknown,
}

/// Each column's names as [`key`] spells them. Where a list has two for the name, the earlier here is taken.
const NAMES: [(Column, &str); 22] = [
    (
        Column::File,
        "file filename filepath path drawing drawingfile dxf dxffile svg svgfile partfile datei dateiname zeichnung \
         fichier dessin archivo fichero bestand tekening disegno",
    ),
    (
        Column::Name,
        "name partname part label partnumber partno piece bezeichnung benennung teil bauteil nom pièce désignation \
         nombre pieza naam onderdeel nome designation item component panel description partdescription",
    ),
    (
        Column::Quantity,
        "quantity qty qnty quant count copies pcs pieces amount required qtyrequired numberoff nooff off q \
         anzahl menge stück stueck stk stückzahl quantité quantite qté qte cantidad aantal quantità antal",
    ),
    (Column::Size, "size dimensions format maße masse abmessung abmessungen größe taille afmeting lxw wxh"),
    (Column::Length, "length len l lg länge laenge longueur largo longitud lengte lunghezza"),
    (Column::Width, "width wid w b breite largeur ancho breedte larghezza"),
    (Column::Height, "height h höhe hoehe hauteur alto altura hoogte altezza"),
    (Column::Depth, "depth tiefe profondeur fondo diepte profondità"),
    (Column::Thickness, "thickness thick thk t dicke stärke staerke épaisseur epaisseur espesor dikte spessore"),
    (
        Column::Material,
        "material materialname mat matl materials werkstoff matériau materiau matière materiaal materiale \
         nomdelamatière materialbezeichnung sheetmaterial substrate species wood board stock holzart essence",
    ),
    (Column::Kind, "materialtype materialtyp materialart typedematière tipodematerial type category kind typ"),
    (Column::Decor, "decor décor dekor colour color farbe couleur kleur grade alloy"),
    (Column::Rotation, "rotation rotations rotate rotatable drehung drehen drehbar rotación rotatie"),
    (Column::Grain, "grain grained maserung faserrichtung maserrichtung veta nerf fil sensdufil venatura"),
    (Column::Mirror, "mirror flip spiegeln miroir espejo spiegelen"),
    (Column::Priority, "priority prio priorität priorité prioridad prioriteit"),
    (Column::Units, "units unit uom einheit unité unidad eenheid"),
    (Column::Enabled, "enabled enable active include included use selected cut aktiv actif activo"),
    (Column::Disabled, "disabled disable exclude excluded skip ignore omit"),
    (
        Column::Assembly,
        "cabinet cabinets cab assembly subassembly module carcass carcase product group parent room \
         schrank korpus baugruppe möbel caisson meuble mueble módulo kast",
    ),
    (Column::Position, "pos position no nr n id row line ref number"),
    (
        Column::Remark,
        "note notes comment comments remark remarks bemerkung order job customer project date tags \
         instancenames entitynames layers url",
    ),
];
/// Words for the size that is cut, and for the size after banding or planing.
const RAW: &str = "cut cutting raw rough blank saw zuschnitt roh brut brute débit debit corte";
const FINISHED: &str = "finished finish final net bbox fertig fini finie";
/// Words that leave a heading's meaning as it is.
const FILLER_WORDS: &str = "part parts panel panels piece pieces item of to the per name no direction dir required needed \
                    req size dimension sheet board allow allowed can may code id with along";
const EDGES: &str = "edge edges edging edgeband edgebanding band banding eb kante kanten umleimer chant chants canto";
/// Figures that follow from the others.
const DERIVED: &str = "area volume weight mass price cost perimeter value fläche gewicht preis surface poids prix";
/// Words for what may change a part's size, shape or stock.
const UNSUPPORTED: &str = "oversize allowance trim offset extra kerf angle bevel mitre miter radius diameter dia hole holes \
                     drill drilling groove dado rebate rabbet notch cutout machining operation operations cnc shape \
                     finish laminate veneer frontside backside face status done aufmaß zugabe";
const MULTIPLIERS: &str = "sets set multiplier factor repeat repeats times";

/// The word that qualifies a heading. Of two headings for one column, the earlier here is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Qualifier {
    Raw,
    Plain,
    Finished,
    /// Such as `Total quantity`, which is the quantity only if there is no other.
    Total,
}

#[derive(Clone, Debug)]
pub(crate) struct Heading {
    pub text: String,
    pub column: Column,
    pub qualifier: Qualifier,
    /// Its place among the column's names.
    pub rank: usize,
    /// Millimetres in the unit that it states.
    pub unit: Option<f64>,
}

impl Heading {
    pub fn read(text: &str) -> Heading {
        let text: String = text.chars().take(200).collect();
        let mut words = words(&text);
        let last_unit = if let [_, .., last] = &words[..] { numbers::unit(last) } else { None };
        if last_unit.is_some() {
            words.pop();
            if words.len() > 1 && words.last().is_some_and(|word| word == "in") {
                words.pop();
            }
        }
        let has_inch_mark = text.trim_end_matches([')', ']']).ends_with('"');
        let unit = if last_unit.is_none() && has_inch_mark { numbers::unit("\"") } else { last_unit };
        let has = |list: &str| words.iter().any(|word| is_in(word, list));
        let qualifier = if words.len() < 2 {
            Qualifier::Plain
        } else if has("total") {
            Qualifier::Total
        } else if has(RAW) {
            Qualifier::Raw
        } else if has(FINISHED) {
            Qualifier::Finished
        } else {
            Qualifier::Plain
        };
        let before_brackets = key(text.split(['(', '[']).next().unwrap_or(&text));
        let mut exact = named(&words.concat());
        if exact.is_none() && !has(EDGES) {
            exact = named(&before_brackets);
        }
        let (column, rank) = exact.unwrap_or_else(|| (qualified(&words, qualifier), 0));
        let column = if text.trim() == "#" { Column::Position } else { column };
        Heading { text, column, qualifier, rank, unit }
    }
}

fn named(text: &str) -> Option<(Column, usize)> {
    NAMES.iter().find_map(|(column, names)| Some((*column, names.split_whitespace().position(|name| name == text)?)))
}

/// The column of a heading that is not simply a column's name, such as `Cut length` or `Qty per cabinet`.
fn qualified(words: &[String], qualifier: Qualifier) -> Column {
    use Column::*;
    let has = |list: &str| words.iter().any(|word| is_in(word, list));
    let is_measure = |column: &Column| matches!(column, Quantity | Size | Length | Width | Height | Depth | Thickness);
    let is_qualifier = |word: &&String| [RAW, FINISHED, FILLER_WORDS, "total"].iter().any(|list| is_in(word, list));
    let significant = words.iter().filter(|word| !is_qualifier(word));
    let columns: Vec<Column> = significant.map(|word| named(word).map_or(Unknown, |(column, _)| column)).collect();
    let is_edge_code = matches!(words, [side, number] if is_in(side, "l w e") && is_in(number, "1 2 3 4"));
    match columns[..] {
        _ if has(DERIVED) => Remark,
        _ if has(EDGES) || is_edge_code => Edge,
        _ if has(MULTIPLIERS) && !has("per") => Multiplier,
        [] if has("size dimension") => Size,
        [] if has("pieces") || (has("no") && has("of")) => Quantity,
        [] if has("name") => Name,
        [] if has("id no code") => Position,
        [Position] if has("of") => Quantity,
        [Quantity] => Quantity,
        [_] if qualifier == Qualifier::Total => Remark,
        [column] if column != Unknown => column,
        [Quantity, Assembly] if has("per") => Quantity,
        [Quantity, Assembly] | [Assembly, Quantity] | [Position, Assembly] => Multiplier,
        [Assembly, Position] => Assembly,
        [Material, Thickness] | [Thickness, Material] => Thickness,
        [Material, Decor] => Decor,
        [Material | Assembly, Name | Remark] => Remark,
        _ if has(UNSUPPORTED)
            || columns.iter().any(|column| is_measure(column) || matches!(column, Material | Grain)) =>
        {
            Unsupported
        }
        _ => Unknown,
    }
}
