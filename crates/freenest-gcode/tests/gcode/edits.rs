//! Small edits to a sound program's text, each planted in every dialect that can have it.

use crate::support::*;
use freenest_gcode::{Machine, Post, SheetWork, moves};

const ISO_MILL_POSTS: [&str; 6] = ["linuxcnc", "grbl", "mach3", "fanuc", "haas", "siemens"];

fn work() -> SheetWork {
    sheet([part(rectangle(20.0, 20.0, 260.0, 160.0), [circle(90.0, 90.0, 70.0)])])
}

fn lasers() -> Vec<Machine> {
    let laser = |post| {
        machine(&format!("process = 'laser'\npost = '{post}'\nbeam = {{ kerf = 0.2, feed = 600, power = 500 }}"))
    };
    BEAM_POSTS.map(laser).into()
}

fn beams() -> Vec<Machine> {
    let hypertherm = machine("process = 'plasma'\npost = 'hypertherm'\nbeam = { kerf = 1.5, feed = 2500 }");
    [lasers(), vec![built_in("qtplasmac-plasma"), hypertherm]].concat()
}

fn iso_machines() -> Vec<Machine> {
    [ISO_MILL_POSTS.map(|post| mill(post, "")).into(), beams()].concat()
}

fn assert_caught(machine: &Machine, text: &str, cause: &str) {
    let Err(fault) = verify(machine, &work(), text) else { panic!("{}: `{cause}` passes:\n{text}", machine.summary()) };
    assert!(fault.message.contains(cause), "{}: wanted `{cause}`, got {fault}", machine.summary());
}

/// The sound program, with an edit to the line of its first cutting arc.
fn with_arc_edited(machine: &Machine, edit: impl Fn(&str) -> String) -> String {
    let text = run(machine, &work()).0.text;
    let all = moves(machine, &text).unwrap();
    let arc = all.iter().find(|step| step.speed > 0.0 && step.center.is_some()).unwrap().line;
    edited(&text, |number, line| if number == arc { edit(line) } else { line.into() })
}

#[test]
fn a_stop_in_the_cut_is_caught() {
    for machine in iso_machines() {
        assert_caught(&machine, &with_arc_edited(&machine, |line| format!("{line}\nM0")), "stops the program");
    }
}

#[test]
fn extra_turns_on_an_arc_are_caught() {
    for machine in iso_machines() {
        assert_caught(&machine, &with_arc_edited(&machine, |line| format!("{line} P2")), "the word P");
    }
}

#[test]
fn two_motion_codes_on_one_line_are_caught() {
    for machine in iso_machines() {
        assert_caught(&machine, &with_arc_edited(&machine, |line| format!("{line}\nG0 G1")), "on one line");
    }
}

#[test]
fn a_percent_sign_within_the_program_is_caught() {
    for machine in iso_machines() {
        assert_caught(&machine, &with_arc_edited(&machine, |line| format!("{line}\n%")), "%");
    }
}

#[test]
fn a_missing_work_offset_or_distance_mode_is_caught() {
    for code in ["G54", "G90"] {
        let mut planted = 0;
        for machine in iso_machines() {
            let text = run(&machine, &work()).0.text;
            let without = edited(&text, |_, line| with_words(line, |word| if word == code { "" } else { word }.into()));
            if without.matches(code).count() < text.matches(code).count() {
                let cause = if without.contains("G91 ") && code == "G90" { "" } else { code };
                assert_caught(&machine, &without, cause);
                planted += 1;
            }
        }
        assert!(planted >= 12, "{code} was planted {planted} times");
    }
}

#[test]
fn a_pierce_with_no_move_is_caught_in_a_part_and_allowed_in_scrap() {
    for machine in beams() {
        let text = run(&machine, &work()).0.text;
        let lines: Vec<&str> = text.lines().collect();
        let all = moves(&machine, &text).unwrap();
        let first_cut = all.iter().position(|step| step.speed > 0.0).unwrap();
        let (travel, cut) = (all[first_cut - 1].line, all[first_cut].line);
        let off = lines
            .iter()
            .find(|line| ["M5", "M05", "M08"].iter().any(|code| line.split(' ').next() == Some(code)))
            .unwrap();
        let pierced_at = |place: &str| {
            let pierce = format!("G0 {place}\n{}\n{off}\n", lines[travel..cut - 1].join("\n"));
            let back = format!("G0 X{:.3} Y{:.3}", all[first_cut].path.start.x, all[first_cut].path.start.y);
            edited(&text, |number, line| if number == travel { format!("{line}\n{pierce}{back}") } else { line.into() })
        };
        assert_caught(&machine, &pierced_at("X200. Y100."), "enters a part");
        verify(&machine, &work(), &pierced_at("X400. Y300.")).unwrap();
    }
}

#[test]
fn turning_off_the_scribe_in_place_of_the_torch_is_caught() {
    let machine = built_in("qtplasmac-plasma");
    let text = run(&machine, &work()).0.text;
    assert_caught(&machine, &text.replace("M5 $0", "M5 $1"), "leaves $0 on");
}

#[test]
fn tabs_that_are_removed_along_with_their_comment_are_caught() {
    for post in MILL_POSTS {
        let tabbed =
            |count: u32| mill(post, &format!("tabs = {{ width = 6, height = 3, count = {count}, spacing = 5000 }}"));
        assert_caught(&tabbed(4), &run(&mill(post, ""), &work()).0.text, "0 of its 4 tabs");
        // This program has two tabs, and a comment that says so.
        assert_caught(&tabbed(4), &run(&tabbed(2), &work()).0.text, "2 of its 4 tabs");
    }
}

#[test]
fn a_post_may_not_call_harmless_what_shifts_turns_or_calls() {
    let post = |line: &str| Post::from_toml(&format!("based_on = 'linuxcnc'\ncodes.harmless = ['{line}']"));
    for line in ["G52 X10", "g 52 x10", "G68", "#5221=", "#5221 = 10", "M98", "M98 P100", "o<park> call", "TRANS X5"] {
        assert!(post(line).unwrap_err().message.contains("cannot hold"), "{line}");
    }
    for line in ["M10", "M64 P1", "M101 (CALL THE OPERATOR)"] {
        post(line).unwrap();
    }
}
