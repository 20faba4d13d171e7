//! G and M codes, as a post lists them.

use serde::Deserialize;
use std::fmt;
use std::str::FromStr;

/// All that the verifier's reader has a meaning for.
const SIMULATED: &str = "G0 G1 G2 G3 G4 G17 G20 G21 G28 G31 G38.2 G40 G41 G42 G43 G49 G53 G54 G55 G56 G57 G58 G59 G60 \
    G61 G64 G80 G81 G83 G90 G90.1 G91 G91.1 G92 G92.1 G94 G97 G98 G99 G450 G700 G710 SUPA \
    M0 M1 M2 M3 M4 M5 M6 M7 M8 M9 M30 M52 M62 M63 M64 M65 M66 M67 M68 M190";

/// Codes that move the machine, change what coordinates mean or call other code, in ways that the reader cannot follow.
const NOT_SIMULATED: &str = "G5 G5.2 G7 G10 G12 G12.1 G13 G16 G17.1 G18 G18.1 G19 G19.1 G27 G28.1 G29 G30 G30.1 G32 G33 \
    G33.1 G34 G35 G36 G37 G38.3 G38.4 G38.5 G41.1 G42.1 G43.1 G43.2 G43.4 G44 G45 G46 G47 G48 G51 G51.1 G52 G53.1 G54.1 \
    G59.1 G59.2 G59.3 G65 G66 G66.1 G68 G68.2 G70 G71 G72 G73 G74 G75 G76 G77 G82 G84 G85 G86 G87 G88 G89 G92.2 G92.3 G93 \
    G95 G96 G101 G107 G110 G111 G112 G113 G114 G115 G116 G117 G118 G119 G120 G150 G154 G254 M97 M98 M99 M198";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
pub enum Code {
    /// In tenths, so G91.1 is 911.
    G(u32),
    M(u32),
    /// Sinumerik's word for machine coordinates.
    Supa,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(try_from = "String")]
pub struct CodeList(pub Vec<Code>);

impl Code {
    pub fn is_simulated(self) -> bool {
        self.is_among(SIMULATED)
    }

    pub fn moves_but_is_not_simulated(self) -> bool {
        self.is_among(NOT_SIMULATED)
    }

    fn is_among(self, list: &str) -> bool {
        list.split_whitespace().any(|typed| typed.parse() == Ok(self))
    }
}

impl FromStr for Code {
    type Err = String;

    fn from_str(typed: &str) -> Result<Code, String> {
        let upper = typed.trim().to_ascii_uppercase();
        let number = upper.get(1..).filter(|digits| digits.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.'));
        let tenths = number.and_then(|digits| digits.parse::<f64>().ok()).map(|value| (value * 10.0).round() as u32);
        match (upper.chars().next(), tenths) {
            _ if upper == "SUPA" => Ok(Code::Supa),
            (Some('G'), Some(tenths)) => Ok(Code::G(tenths)),
            (Some('M'), Some(tenths)) if tenths.is_multiple_of(10) => Ok(Code::M(tenths / 10)),
            _ => Err(format!("`{typed}` is not a G or M code")),
        }
    }
}

impl TryFrom<String> for Code {
    type Error = String;

    fn try_from(typed: String) -> Result<Code, String> {
        typed.parse()
    }
}

impl TryFrom<String> for CodeList {
    type Error = String;

    fn try_from(typed: String) -> Result<CodeList, String> {
        let codes = typed.split([' ', ',', '\n', '\r', '\t']).filter(|word| !word.is_empty()).map(str::parse);
        let codes: Vec<Code> = codes.collect::<Result<_, _>>()?;
        match codes.iter().find(|code| !code.is_simulated()) {
            Some(code) => {
                Err(format!("the verifier has no meaning for {code}; if it moves nothing, list it under `harmless`"))
            }
            None => Ok(CodeList(codes)),
        }
    }
}

impl fmt::Display for Code {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Code::G(tenths) => write!(out, "G{}", f64::from(*tenths) / 10.0),
            Code::M(number) => write!(out, "M{number}"),
            Code::Supa => out.write_str("SUPA"),
        }
    }
}
