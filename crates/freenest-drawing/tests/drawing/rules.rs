//! The job's keys, then the profile's rules, then the name.

use crate::support::*;
use freenest_drawing::Depth::{Blind, Through};
use freenest_drawing::{Drawing, Face, Kind, Operation, Rule, Settings};

fn with_rule(pattern: &str, operation: Operation) -> Settings {
    let mut settings = on_stock(18.0);
    settings.rules = vec![Rule::new("0", Operation::Cut), Rule::new(pattern, operation)];
    settings
}

fn disc_on(layer: &'static str, settings: &Settings) -> Drawing {
    sketch([plate(), circle(layer, 50.0, 50.0, 30.0)]).read(settings).unwrap()
}

#[test]
fn no_rule_takes_blind_work_through_or_to_the_top() {
    let operations = [Operation::Cut, Operation::Inside, Operation::Outside, Operation::OnLine, Operation::Drill];
    for operation in operations {
        for pattern in ["*", "POCKET*"] {
            let settings = with_rule(pattern, operation);
            let drawing = disc_on("POCKET_6_BACK", &settings);
            let found = feature(&drawing, "POCKET_6_BACK");
            assert_eq!((found.depth, found.face), (Blind(6.0), Face::Back), "{:?}", settings.rules);
        }
    }
}

#[test]
fn a_rule_reads_a_depth_with_its_unit_spelt_out_or_not() {
    for pattern in ["L4_{depth}", "L4_{depth}MM", "l?_{depth}*"] {
        let drawing = disc_on("L4_6.5MM", &with_rule(pattern, Operation::Pocket));
        assert_eq!(reading(&drawing, "L4_6.5MM"), (Kind::Pocket, Blind(6.5), Face::Top), "{pattern}");
    }
}

#[test]
fn the_jobs_keys_come_before_rules_and_names() {
    let mut settings = with_rule("POCKET_{depth}", Operation::Pocket);
    settings.cut_layers = vec!["pocket*".into()];
    settings.mark_layers = vec!["CUT".into()];
    assert_eq!(reading(&disc_on("POCKET_6", &settings), "POCKET_6"), (Kind::Hole, Through, Face::Top));
    assert_eq!(feature(&disc_on("CUT", &settings), "CUT").kind, Kind::Reference);
}

#[test]
fn reading_again_gives_what_a_first_reading_would() {
    let mut marking = with_rule("L4", Operation::Pocket);
    marking.rules[1].depth = Some(3.0);
    let all = [marking, on_stock(18.0), on_stock(6.0)];
    let part = |settings: &Settings| {
        let curves = [plate(), circle("L4", 50.0, 50.0, 30.0), circle("DRILL_6MM_DEEP", 150.0, 50.0, 5.0)];
        sketch(curves).read(settings).unwrap().parts.remove(0)
    };
    assert!(all.iter().map(|settings| part(settings).geometry().shape.holes.len()).eq([0, 1, 2]));
    let kinds = |part: &freenest_drawing::FeaturedPart| {
        part.layers().into_iter().map(|layer| (layer.kind, layer.depth)).collect::<Vec<_>>()
    };
    for first in &all {
        for second in &all {
            assert_eq!(kinds(&part(first).read_again(second).unwrap()), kinds(&part(second)));
        }
    }
}
