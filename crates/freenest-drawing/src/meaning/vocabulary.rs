//! The words that people put in the names of layers. This one table serves every program and vendor.

use std::collections::HashMap;
use std::sync::LazyLock;

/// What a word tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sense {
    Cut,
    Through,
    /// The curves are parts.
    Part,
    /// The curves are the edge of something, which may be a sheet.
    Outline,
    Outside,
    Inside,
    /// `in`: inches or inside, by where it stands.
    In,
    Hole,
    Drill,
    Pocket,
    /// Closed, it is cleared; open, it is followed.
    Groove,
    /// Machining, of no stated kind.
    Mill,
    OnLine,
    /// A helper, unless it has a depth.
    Centerline,
    Island,
    Blind,
    Engrave,
    /// Lettering, which may be for the part or for the reader.
    Text,
    /// What is done to a part after cutting, or is only shown on it.
    Form,
    /// Work that a flat cutter from above cannot do.
    Special,
    Back,
    Sheet,
    /// Stock that is no part.
    Offcut,
    Helper,
    Ignore,
    Not,
    /// The number after it, or else before it, is a depth.
    DepthIs,
    /// The number before it, or else after it, is a depth.
    Deep,
    /// The number after it is a diameter, unless it is the only depth there is.
    DiameterOrDepth,
    /// The number beside it is a diameter.
    Diameter,
    /// The number after it, or else before it, measures something else.
    OtherIs,
    /// The number before it, or else after it, measures something else.
    Other,
    /// It tells nothing, but must not be taken apart.
    Noise,
}

/// A word that ends in `*` is a stem. Two words that stand together in a name are also looked up as one.
const WORDS: &[(Sense, &str)] = &[
    (
        Sense::Cut,
        "cut cuts cutting cutout cutouts cutline cutlines slit slits schnitt* schneid* ausschnitt* decoupe* \
         découpe* coupe corte cortar taglio snijden snijlijn* izrez рез* 切断* 切割*",
    ),
    (Sense::Through, "through thru throu* thro durch durchbr* durchgang* traversant* pasante passante"),
    (Sense::Part, "part parts panel panels teil teile bauteil* werkst* piece pieces pièce pièces"),
    (Sense::Outline, "outline outlines profile profiles contour contours kontur* perimeter umriss* contorno*"),
    (Sense::Outside, "outside outsi* outer out external exterior ext compout aussen* außen* extérieur* exterieur*"),
    (Sense::Inside, "inside insi* inner internal interior int compin innen* intérieur* interieur*"),
    (Sense::In, "in"),
    (Sense::Hole, "hole holes loch* löcher trou trous agujero* foro fori gat gaten"),
    (
        Sense::Drill,
        "drill drills drill* bore bores boring vbore* counterbor* cbore* dowel dowel* shelfpin* bohr* dübel* \
         duebel* perçage* percage* taladro* foratura boring* boren сверл*",
    ),
    (
        Sense::Pocket,
        "pocket pocket* poc pock pkt pckt recess recess* inlay* cavity tasche* poche* cajeado* vaciado* tasca \
         kamer карман* выборка",
    ),
    (
        Sense::Groove,
        "groove groove* grooving dado dado* rebate rebate* rabbet rabbet* channel channel* housing* trench* nut \
         nuten falz* rainure* feuillure* ranura* scanalatura groef sponning паз*",
    ),
    (Sense::Mill, "mill milling route router routing rout slot slots mortise* mortice* fraes* fräs* frais* fresa*"),
    (Sense::OnLine, "online onvector onpath trace follow"),
    (Sense::Centerline, "centerline centerlines centreline centrelines path mittellinie*"),
    (Sense::Island, "island islands pocketclamp insel*"),
    (Sense::Blind, "blind half partial shallow sackloch* borgne* ciego*"),
    (
        Sense::Engrave,
        "engrave engrav* engr etch etch* mark marks marking* scribe* scribing score score* scoring kisscut halfcut \
         raster gravur* gravier* gravir* graver* gravage grabado* grabar incisione marquage* markier* гравир* 彫刻* 雕刻*",
    ),
    (Sense::Text, "text texts texte* texto* label label* lettering beschrift*"),
    (
        Sense::Form,
        "bend bend* fold folds foldline* crease* biege* abkant* pliage pli plis plegado piega form formed forming \
         emboss* louver* louvre* dimple* featureprofile featureprofiles roll hidden grain weld welds banding edgeband*",
    ),
    (
        Sense::Special,
        "chamfer* bevel* countersink* countersunk csk csink vcarve* vgroove* vbit roundover* dovetail* thread \
         threads tapped hbore* hdrill* hboring horizontal horiz* edgebore edgedrill endbore fase senkung* chanfrein* \
         chain chaincomp*",
    ),
    (
        Sense::Back,
        "back bottom bot btm reverse reversed underside under below down flip flipped backside flipside rear sideb \
         bside faceb unten unterseite rückseite* rueckseite* dessous verso reverso retro achterkant onderkant",
    ),
    (
        Sense::Sheet,
        "sheet sheets stock board boards bin bins border border* paper page format artboard blank blatt* rohplatte* \
         tafel workarea bed",
    ),
    (
        Sense::Offcut,
        "offcut offcuts leftover leftovers remnant remnants scrap waste margin margins keepout clamp clamps \
         spoilboard reststück* verschnitt chute chutes",
    ),
    (
        Sense::Helper,
        "dim dims dimension* defpoints annotation* note notes centermark* centremark* centers centres toolcenter \
         construction tangent tangents extent title titleblock guide guides guideline* helper helpers reference ref \
         info comment comments legend viewport* unconsumed altrep bemassung* bemaßung* masslinie* massgrenze* \
         masstext* hilfslinie* schriftfeld cotation*",
    ),
    (
        Sense::Ignore,
        "ignore ignor* donotcut dontcut nocut notcut noprint nonprint* noplot nomachin* nomill skip unused disabled",
    ),
    (Sense::Not, "no not dont non"),
    (Sense::DepthIs, "z depth md tg tiefe prof profondeur profundidad diepte"),
    (Sense::Deep, "deep dp tief diep"),
    (Sense::DiameterOrDepth, "d t"),
    (Sense::Diameter, "dia diam diameter dm durchmesser"),
    (Sense::OtherIs, "tool ø r radius w width f feed s speed power pass layer level kerf no nr h tz fz"),
    (Sense::Other, "bit endmill cutter wide deg degree degrees percent"),
    (Sense::Noise, "sheetmetal anytool top front background backup cutlist"),
];

/// The shortest word that is looked for at the start of a longer one.
const MIN_PREFIX_LENGTH: usize = 3;

/// A word of the table, as a name spells it.
#[derive(Clone, Copy)]
pub(super) struct Keyword<'a> {
    pub text: &'a str,
    pub sense: Sense,
}

struct Lookup {
    whole: HashMap<&'static str, Sense>,
    stems: Vec<Keyword<'static>>,
}

static LOOKUP: LazyLock<Lookup> = LazyLock::new(|| {
    let mut lookup = Lookup { whole: HashMap::new(), stems: Vec::new() };
    for &(sense, words) in WORDS {
        for word in words.split_whitespace() {
            if let Some(text) = word.strip_suffix('*') {
                lookup.stems.push(Keyword { text, sense });
            } else {
                lookup.whole.entry(word).or_insert(sense);
            }
        }
    }
    lookup
});

/// The sense of exactly this word, in lower case.
pub(super) fn sense_of(word: &str) -> Option<Sense> {
    LOOKUP.whole.get(word).copied()
}

/// The known words that a run of letters is made of, such as `backdrill`. It is empty if any of it is unknown.
pub(super) fn split_keywords(letters: &str) -> Vec<Keyword<'_>> {
    if let Some(sense) = sense_of(letters) {
        return vec![Keyword { text: letters, sense }];
    }
    // From the end, the best reading of each tail, so that the time grows only with the square of the length.
    let mut tails: Vec<Vec<Keyword>> = vec![Vec::new(); letters.len()];
    for (start, _) in letters.char_indices().rev() {
        tails[start] = split_tail(&letters[start..], &tails[start..]);
    }
    tails.into_iter().next().unwrap_or_default()
}

/// `tail` as one word, else as a compound, else by its stem. `shorter` has the readings from each later byte of it.
fn split_tail<'a>(tail: &'a str, shorter: &[Vec<Keyword<'a>>]) -> Vec<Keyword<'a>> {
    if tail.len() >= MIN_PREFIX_LENGTH
        && let Some(sense) = sense_of(tail)
    {
        return vec![Keyword { text: tail, sense }];
    }
    for end in (MIN_PREFIX_LENGTH..tail.len()).rev() {
        if !shorter[end].is_empty()
            && let Some(sense) = sense_of(&tail[..end])
        {
            return [&[Keyword { text: &tail[..end], sense }], &shorter[end][..]].concat();
        }
    }
    match LOOKUP.stems.iter().find(|stem| tail.starts_with(stem.text)) {
        Some(stem) => vec![Keyword { text: tail, sense: stem.sense }],
        None => Vec::new(),
    }
}
