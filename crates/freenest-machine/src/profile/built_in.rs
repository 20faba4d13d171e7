//! The profiles that ship inside the binary.

pub struct BuiltIn {
    pub name: &'static str,
    pub text: &'static str,
}

macro_rules! profiles {
    ($($name:literal),*) => {
        &[$(BuiltIn { name: $name, text: include_str!(concat!("../../profiles/", $name, ".toml")) }),*]
    };
}

pub const PROFILES: &[BuiltIn] = profiles![
    "grbl-router",
    "linuxcnc-router",
    "mach3-router",
    "vacuum-router",
    "shopbot-router",
    "fanuc-mill",
    "haas-mill",
    "siemens-mill",
    "heidenhain-mill",
    "grbl-laser",
    "mach3-plasma",
    "qtplasmac-plasma",
    "hypertherm-plasma"
];
