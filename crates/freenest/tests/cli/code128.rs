//! A reader of Code 128 barcodes in code set B, which shares nothing with the library that draws them.

/// The widths of the three bars and three spaces of each symbol value, from 0 to 105.
const SYMBOLS: &str = "\
    212222 222122 222221 121223 121322 131222 122213 122312 132212 221213 221312 231212 112232 122132 122231 113222 \
    123122 123221 223211 221132 221231 213212 223112 312131 311222 321122 321221 312212 322112 322211 212123 212321 \
    232121 111323 131123 131321 112313 132113 132311 211313 231113 231311 112133 112331 132131 113123 113321 133121 \
    313121 211331 231131 213113 213311 213131 311123 311321 331121 312113 312311 332111 314111 221411 431111 111224 \
    111422 121124 121421 141122 141221 112214 112412 122114 122411 142112 142211 241211 221114 413111 241112 134111 \
    111242 121142 121241 114212 124112 124211 411212 421112 421211 212141 214121 412121 111143 111341 131141 114113 \
    114311 411113 411311 113141 114131 311141 411131 211412 211214 211232";
const START_B: usize = 104;
const STOP: &str = "2331112";
const MIN_QUIET_ZONE: usize = 10;

/// The text of a row of modules, each true where it is dark. It panics where a scanner would refuse.
pub fn decode(modules: &[bool]) -> String {
    let runs: Vec<&[bool]> = modules.chunk_by(bool::eq).collect();
    let [before, inner @ .., after] = &runs[..] else { panic!("there are no bars") };
    assert!([before, after].iter().all(|zone| !zone[0] && zone.len() >= MIN_QUIET_ZONE), "a quiet zone is too narrow");

    let widths: String = inner.iter().map(|run| run.len().to_string()).collect();
    let symbols = widths.strip_suffix(STOP).expect("there is no stop pattern").as_bytes().chunks(6);
    let value = |symbol: &[u8]| SYMBOLS.split(' ').position(|known| known.as_bytes() == symbol).expect("not a symbol");
    let values: Vec<usize> = symbols.map(value).collect();
    let [START_B, data @ .., check] = &values[..] else { panic!("it does not start in code set B") };

    let weighted: usize = data.iter().zip(1..).map(|(value, position)| value * position).sum();
    assert_eq!(*check, (START_B + weighted) % 103, "the check digit is wrong");
    data.iter().map(|&value| char::from(b' ' + value as u8)).collect()
}
