//! Faults planted in the text of every dialect.

use crate::support::*;
use freenest_gcode::{Machine, SheetWork};
use freenest_geometry::Rect;

fn work(inch: bool) -> SheetWork {
    SheetWork { inch, ..sheet([part(rectangle(20.0, 20.0, 220.0, 140.0), [circle(80.0, 80.0, 60.0)])]) }
}

/// Each dialect's machine, sheet and sound program, in mm and inch.
fn programs() -> impl Iterator<Item = (Machine, SheetWork, String)> {
    let plain = MILL_POSTS.into_iter().map(|post| mill(post, ""));
    let machines = plain
        .chain([mill("siemens", "cut.compensation = 'controller'")])
        .chain(Machine::built_in_names().map(built_in));
    machines
        .flat_map(|machine| [false, true].map(|inch| (machine.clone(), work(inch), run(&machine, &work(inch)).0.text)))
}

/// Less ShopBot's and Hypertherm's, which spell these faults otherwise. `own_posts` plants theirs.
fn in_usual_words() -> impl Iterator<Item = (Machine, SheetWork, String)> {
    programs().filter(|(machine, ..)| !["sbp", "txt"].contains(&machine.extension()))
}

#[test]
fn a_shift_of_all_x_is_caught() {
    for (machine, work, text) in in_usual_words() {
        let shift = |word: &str| match word.strip_prefix('X').and_then(|x| x.parse::<f64>().ok()) {
            Some(x) => format!("X{:.5}", x + if work.inch { 0.2 / 25.4 } else { 0.2 }),
            None => word.into(),
        };
        let fault = verify(&machine, &work, &edited(&text, |_, line| with_words(line, shift))).unwrap_err();
        assert!(fault.message.contains("enters a part"), "{}: {fault}", machine.summary());
    }
}

#[test]
fn a_program_cut_short_is_caught_even_with_its_ending() {
    for (machine, work, text) in programs() {
        let lines: Vec<&str> = text.lines().collect();
        assert!(verify(&machine, &work, &lines[..lines.len() - 1].join("\n")).unwrap_err().message.contains("short"));
        let moves = freenest_gcode::moves(&machine, &text).unwrap();
        let last = moves
            .iter()
            .rposition(|step| step.speed > 0.0 && step.path.length() > 1.0 && step.z[1].max(0.0) < 2.0)
            .unwrap();
        let lost = moves[last - 4].line..=moves[last].line;
        let short = edited(&text, |number, line| if lost.contains(&number) { "" } else { line }.into());
        assert!(verify(&machine, &work, &short).is_err(), "{}", machine.summary());
    }
}

#[test]
fn no_spindle_start_is_caught() {
    for (machine, work, text) in in_usual_words() {
        let quiet = edited(&text, |_, line| {
            with_words(line, |word| if ["M3", "M4"].contains(&word) { "" } else { word }.into())
        });
        assert!(verify(&machine, &work, &quiet).unwrap_err().message.contains(" off"), "{}", machine.summary());
    }
}

#[test]
fn any_reversed_arc_is_caught_at_its_line() {
    for (machine, work, text) in in_usual_words() {
        let swaps = [("G2", "G3"), ("G3", "G2"), ("DR+", "DR-"), ("DR-", "DR+")];
        let swap = |word: &str| swaps.iter().find(|pair| pair.0 == word).map_or(word, |pair| pair.1).into();
        let arcs: Vec<usize> =
            (1..).zip(text.lines()).filter(|(_, line)| with_words(line, swap) != *line).map(|line| line.0).collect();
        for arc in [arcs[0], arcs[arcs.len() / 2], arcs[arcs.len() - 1]] {
            let reversed =
                edited(&text, |number, line| if number == arc { with_words(line, swap) } else { line.into() });
            assert_eq!(verify(&machine, &work, &reversed).unwrap_err().line, arc);
        }
    }
}

#[test]
fn a_missing_pass_is_caught() {
    for (post, inch) in MILL_POSTS.into_iter().flat_map(|post| [(post, false), (post, true)]) {
        let (machine, work) = (mill(post, "tabs = { width = 5, height = 3 }"), work(inch));
        let (program, moves) = run(&machine, &work);
        for (z, cause) in [(-4.0, "step_down"), (-8.0, "step_down"), (-12.0, "depth")] {
            let in_pass = |number: usize| {
                moves.iter().any(|step| step.line == number && step.z[1] < z + 3.1 && step.z[1] > z - 0.1)
            };
            let short = edited(&program.text, |number, line| if in_pass(number) { "" } else { line }.into());
            // A feed word goes with the lines, but every later pass has its own.
            let fault = verify(&machine, &work, &short).unwrap_err();
            assert!(fault.message.contains(cause), "{post} at {z}: {fault}");
        }
    }
    let laser = |passes: u32| {
        format!("process = 'laser'\npost = 'grbl'\nbeam = {{ kerf = 0.2, feed = 600, power = 9, passes = {passes} }}")
    };
    let [two, three] = [2, 3].map(|passes| Machine::from_toml(&laser(passes)).unwrap());
    assert!(verify(&three, &work(false), &run(&two, &work(false)).0.text).unwrap_err().message.contains("passes"));
}

#[test]
fn a_rapid_at_depth_is_caught_at_its_line() {
    for (machine, work, text) in in_usual_words() {
        let moves = freenest_gcode::moves(&machine, &text).unwrap();
        let at = moves
            .iter()
            .rfind(|step| step.feed.is_some() && step.path.is_line() && step.path.length() > 20.0)
            .unwrap()
            .line;
        let hurry = |line: &str| if line.contains("G1 ") { line.replace("G1 ", "G0 ") } else { format!("{line} FMAX") };
        let fault = verify(
            &machine,
            &work,
            &edited(&text, |number, line| if number == at { hurry(line) } else { line.into() }),
        )
        .unwrap_err();
        assert!(fault.line == at && fault.message.contains("rapid"), "{}: {fault}", machine.summary());
    }
}

#[test]
fn other_slips_are_named() {
    let (machine, mut work) = (mill("fanuc", ""), work(false));
    let text = run(&machine, &work).0.text;
    let slips = [
        ("Z-12.", "Z-12.5", "deeper"),
        ("Z-12.", "Z-12", "decimal point"),
        ("H1", "H2", "H word"),
        ("G43 Z10. H1", "Z10.", "length offset"),
        ("G54", "G55", "work offset"),
        ("G21", "", "units"),
        ("T1 M6", "T7 M6", "no tool 7"),
        ("M3\n", "M4\n", "backwards"),
        ("G90 G94", "G90 G94 G68", "G68"),
        ("G28 G91 Z0.", "G28 Z0.", "machine coordinates"),
        ("I-", "I-1", "radius"),
        ("(FREENEST", "(É", "ASCII"),
    ];
    for (sound, slip, cause) in slips {
        let fault = verify(&machine, &work, &text.replace(sound, slip)).unwrap_err();
        assert!(fault.message.contains(cause), "{slip}: {fault}");
    }
    work.keep_out.push(Rect::new(224.0, 60.0, 260.0, 90.0));
    assert!(verify(&machine, &work, &text).unwrap_err().message.contains("keep-out"));
}

#[test]
fn mangled_programs_never_panic() {
    let mut random = fastrand::Rng::with_seed(9);
    let pieces = [
        "",
        "\n",
        "-",
        "9999999",
        ".",
        "(",
        " G41 D1 ",
        " G91 ",
        "G83 Q0.000001 R1.",
        " RL",
        "~",
        "%",
        " I0 J0",
        "é",
        " M30",
    ];
    for (machine, work, text) in programs().step_by(2) {
        let mut refused = 0;
        for _ in 0..60 {
            let (mut mangled, at) = (text.clone(), random.usize(..text.len() - 8));
            mangled.replace_range(at..at + random.usize(..8), pieces[random.usize(..pieces.len())]);
            refused += usize::from(verify(&machine, &work, &mangled).is_err());
        }
        assert!(refused > 20, "{}: {refused}", machine.summary());
    }
}
