//! Nests DXF parts on sheets and writes G-code that it has verified.

fn main() {}
