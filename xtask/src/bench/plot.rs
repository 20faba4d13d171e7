//! Density against time, as SVG.

use super::column::{Column, median};

const COLORS: [&str; 6] = ["#0b6bcb", "#1a9e6f", "#c2410c", "#7c3aed", "#be123c", "#475569"];
/// The points of density above and below the rival that the plot shows, and its first second.
const ABOVE: f64 = 4.0;
const BELOW: f64 = 8.0;
const START: f64 = 0.1;

/// For each column, the median over jobs of its density less the last column's final density.
pub fn leads(columns: &[Column]) -> String {
    let Some(rival) = columns.last() else { return String::new() };
    let end_of =
        |column: &Column| column.traces.iter().flatten().flatten().map(|&(time, _)| time).fold(2.0 * START, f64::max);
    let end = columns.iter().map(end_of).fold(0.0, f64::max);
    let x = |seconds: f64| 60.0 + 620.0 * (seconds / START).ln() / (end / START).ln();
    let y = |lead: f64| 30.0 + 320.0 * (ABOVE - lead.clamp(-BELOW, ABOVE)) / (ABOVE + BELOW);
    let text = |x: f64, y: f64, anchor: &str, color: &str, words: &str| {
        format!(r#"<text x="{x:.0}" y="{y:.0}" text-anchor="{anchor}" fill="{color}">{words}</text>"#)
    };

    let mut svg = String::from(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 700 400" font-family="sans-serif" font-size="13">"#,
    );
    svg += r#"<rect width="700" height="400" fill="white"/>"#;
    svg +=
        &text(60.0, 18.0, "start", "black", &format!("Median points of density against the result of {}", rival.title));
    for lead in (-BELOW as i32..=ABOVE as i32).map(f64::from) {
        svg +=
            &format!(r##"<path d="M60 {:.0}H680" stroke="{}"/>"##, y(lead), if lead == 0.0 { "#555" } else { "#ddd" });
        svg += &text(52.0, y(lead) + 4.0, "end", "black", &format!("{lead:+}"));
    }
    for seconds in [0.1, 0.3, 1.0, 3.0, 10.0, 30.0, 60.0, 300.0] {
        if seconds <= end {
            svg += &text(x(seconds), 370.0, "middle", "black", &format!("{seconds} s"));
        }
    }
    for (index, (column, color)) in columns.iter().zip(COLORS.iter().cycle()).enumerate() {
        let point = |step: u32| {
            let seconds = START * (end_of(column) / START).powf(f64::from(step) / 80.0);
            let lead = median(
                (0..column.traces.len()).map(|job| column.density_at(job, seconds) - rival.density(job)).collect(),
            );
            format!("{:.1},{:.1} ", x(seconds), y(lead))
        };
        let points: String = (0..=80).map(point).collect();
        svg += &format!(r#"<polyline points="{points}" fill="none" stroke="{color}" stroke-width="2"/>"#);
        svg += &text(672.0, 342.0 - 18.0 * index as f64, "end", color, &column.title);
    }
    svg + "</svg>\n"
}
