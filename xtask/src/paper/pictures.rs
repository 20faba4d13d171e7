//! The pictures of docs/method.md, drawn from generated shapes by the real code.

use super::timed_nest;
use anyhow::{Context, Result};
use freenest_geometry::{Contour, Point, Pose, Shape};
use freenest_nest::matching::{TurningCode, common_runs, mates};
use freenest_nest::{Item, Method, Options, Problem, Stock, StockForm};
use std::path::PathBuf;

const GAP: f64 = 2.0;
const BLUE: &str = "#2b6cb0";
const ORANGE: &str = "#c05621";

#[derive(clap::Args)]
pub struct Args {
    /// Where they go
    #[arg(default_value = "docs/images")]
    out: PathBuf,
}

pub fn run(args: &Args) -> Result<()> {
    std::fs::create_dir_all(&args.out)?;
    std::fs::write(args.out.join("method-match.svg"), match_picture()?)?;
    std::fs::write(args.out.join("method-sheets.svg"), sheets_picture()?)?;
    Ok(())
}

/// One piece of a plane that is cut along wavy lines, where it lies.
fn tile(column: u32, row: u32) -> Shape {
    let warp = |at: Point| {
        let across = 12.0 * (at.y / 23.0 + at.x / 61.0).sin() + 17.0 * (at.x / 83.0 + at.y / 140.0).sin();
        at + Point::new(across, 11.0 * (at.x / 19.0 - at.y / 47.0).sin() + 15.0 * (at.y / 67.0).cos())
    };
    let corner = |k: u32| Point::new(f64::from(column + k.div_ceil(2) % 2) * 110.0, f64::from(row + k / 2 % 2) * 90.0);
    let cut =
        Contour::polygon((0..96).map(|k| warp(corner(k / 24).lerp(corner(k / 24 + 1), f64::from(k % 24) / 24.0))));
    Shape::from(cut).offset(-GAP / 2.0).swap_remove(0)
}

/// The shape turned about the middle of its box, and put at `centre`.
fn turned(shape: &Shape, rotation: f64, centre: Point) -> Shape {
    let pose = Pose { mirror: false, rotation, x: centre.x, y: centre.y };
    shape.placed(&Pose::shift(-shape.bbox().center()).then(&pose))
}

/// Two parts, their turning codes with the common run, and the mate.
fn match_picture() -> Result<String> {
    let a = turned(&tile(1, 1), 0.0, Point::new(90.0, 100.0));
    let b = turned(&tile(1, 2), 133.1, Point::new(90.0, 240.0));
    let mut body = shape(&a, BLUE) + &shape(&b, ORANGE) + &label(Point::new(90.0, 345.0), "Two contours");

    let encode = |shape: &Shape| TurningCode::new(&shape.offset(GAP / 2.0)[0].outer, 5.0);
    let ours = encode(&a);
    let theirs = encode(&b).reversed();
    let run = *common_runs(&ours, &theirs, 0.1).first().context("the codes have no common run")?;
    for (code, start, level, colour) in [(ours, run.start_a, 100.0, BLUE), (theirs, run.start_b, 240.0, ORANGE)] {
        // Each is shown from 20 steps before the run, so that the two line up.
        let mut turns: Vec<f64> = code.turns().collect();
        turns.rotate_left(start);
        turns.rotate_right(20);
        for (index, turn) in turns.iter().enumerate() {
            let x = 215.0 + 4.0 * index as f64;
            let in_run = (21..20 + run.steps).contains(&index);
            let bar = [Point::new(x, level + 0.5), Point::new(x, level - 0.5 - 38.0 * turn)];
            body += &line(&bar, if in_run { colour } else { "#bbb" }, 3.0);
        }
    }
    body += &label(Point::new(390.0, 345.0), "Their turning codes, one reversed, and the common run");

    let a = turned(&a, 0.0, Point::new(690.0, 130.0));
    let found = mates(&Item::new(a.clone(), 1), &Item::new(b.clone(), 1), GAP, 1);
    let best = found.first().context("the parts do not mate")?;
    body += &(shape(&a, BLUE) + &shape(&b.placed(&best.pose), ORANGE));
    body += &(line(&best.run_a, BLUE, 3.0) + &line(&best.run_b, ORANGE, 3.0));
    Ok(svg(800, 360, &(body + &label(Point::new(690.0, 345.0), "The pose, at the gap"))))
}

/// The same parts by both methods, numbered in the order that they were placed.
fn sheets_picture() -> Result<String> {
    let length = 520.0;
    let width = 400.0;
    let item = |k: u32| {
        let scale = if k < 14 { 1.0 } else { 0.5 };
        Item::new(turned(&tile(k % 4, k / 4).scaled(scale), f64::from(k) * 47.3, Point::ZERO), 1)
    };
    let mut problem = Problem::new((0..26).map(item).collect(), vec![Stock::new(StockForm::Sheet { length, width })]);
    (problem.gap, problem.stocks[0].quantity) = (GAP, Some(1));
    let mut body = String::new();
    for (left, name, method) in
        [(10.0, "trial", Method::Trial { step: 15.0 }), (550.0, "code-match", Method::CodeMatch)]
    {
        let mut options = Options::default();
        options.method = method;
        let layout = timed_nest(&problem, &options)?.layout;
        let corner = Pose::shift(Point::new(left, 10.0));
        body += &shape(&Shape::rectangle(length, width).placed(&corner), "#ccc");
        for (order, placed) in layout.sheets[0].placements.iter().enumerate() {
            let part = problem.items[placed.item].shape.placed(&placed.pose.then(&corner));
            body += &shape(&part, if order == 0 { ORANGE } else { BLUE });
            body += &label(part.bbox().center() + Point::new(0.0, 5.0), &(order + 1).to_string());
        }
        let caption = format!("{name}: {} of {} placed", layout.placed(), problem.items.len());
        body += &label(Point::new(left + length / 2.0, width + 32.0), &caption);
    }
    Ok(svg(1080, 445, &body))
}

fn svg(width: u32, height: u32, body: &str) -> String {
    let style = r#"font-family="sans-serif" font-size="14" text-anchor="middle""#;
    let root = format!(r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" {style}>"#);
    format!("{root}\n<rect width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n{body}</svg>\n")
}

fn points(points: &[Point]) -> String {
    points.iter().map(|point| format!("{:.1},{:.1}", point.x, point.y)).collect::<Vec<_>>().join(" ")
}

fn shape(shape: &Shape, colour: &str) -> String {
    let points = points(&shape.outer.flatten(0.2));
    format!("<polygon points=\"{points}\" fill=\"{colour}\" fill-opacity=\"0.25\" stroke=\"{colour}\"/>\n")
}

fn line(through: &[Point], colour: &str, width: f64) -> String {
    format!("<polyline points=\"{}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\"/>\n", points(through))
}

fn label(at: Point, text: &str) -> String {
    format!("<text x=\"{:.0}\" y=\"{:.0}\">{text}</text>\n", at.x, at.y)
}
