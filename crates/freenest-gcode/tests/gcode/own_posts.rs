//! Posts that users write, and the ShopBot and Hypertherm dialects.

use crate::support::*;
use freenest_gcode::{Machine, Move, Post, SheetWork};

fn work() -> SheetWork {
    sheet([part(rectangle(20.0, 20.0, 220.0, 140.0), [circle(80.0, 80.0, 60.0), circle(170.0, 60.0, 5.0)])])
}

fn with_post(post: &str) -> Machine {
    let post = Post::from_toml(post).unwrap_or_else(|error| panic!("{error}"));
    Machine::with_post(&(mill_text("own.toml", "program.spin_up = 2\ncut.entry = 'ramp'") + DRILL), &post).unwrap()
}

fn cut_length(moves: &[Move]) -> f64 {
    moves.iter().filter(|step| step.feed.is_some()).map(|step| step.path.length()).sum()
}

#[test]
fn each_setting_shows_in_the_text_and_leaves_the_moves_alone() {
    let (plain, plain_moves) = run(&with_post(""), &work());
    let settings = [
        ("words.arcs = 'radius'", " R3.", " J"),
        ("words.arcs = 'absolute'", " I80. J80.", " I-"),
        ("words.arcs = 'lines'", "G1 ", "G2 "),
        ("words.whole_numbers = 'padded'", "Z10.000", "Z10. "),
        ("words.whole_numbers = 'bare'", "Z10 ", "Z10."),
        ("words.comment = '; {text}'", "; FREENEST", "("),
        ("words = { block_numbers = true, block_step = 10 }", "N20 G17", "N1 "),
        ("words.omit_repeated = ['G', 'X', 'Y']", "\nX", "\nG1 X17. Y20.\nG1"),
        ("words.dwell_unit = 'ms'", "G4 P2000", "G4 P2."),
        ("words.feed_per = 'second'", "F66.667", "F4000"),
        ("words = { t_plus = 10, h_plus = 100 }", "T11 M6", "H1\n"),
        ("file.line_end = 'crlf'", "M30\r\n", "M30\n"),
        ("blocks = { drill = '', peck = '' }", "G1 Z", "G83"),
        ("blocks.spindle_on = 'M3 S{rpm} (T{tool} {tool_name})'", "(T2 DRILL)", "S3000 M3"),
    ];
    for (post, present, absent) in settings {
        let (written, moves) = run(&with_post(post), &work());
        assert!(written.text.contains(present) && !written.text.contains(absent), "{post}");
        assert!((cut_length(&moves) - cut_length(&plain_moves)).abs() < 1.0, "{post}");
        assert!((written.seconds / plain.seconds - 1.0).abs() < 0.1, "{post}");
    }
}

#[test]
fn a_post_that_writes_a_dangerous_program_gets_none() {
    let posts = [
        ("blocks.spindle_on = 'S{rpm}'", "spindle off"),
        ("blocks.clockwise = 'G3 X{x} Y{y} Z{z} I{i} J{j} F{f}'", "long way round"),
        ("blocks.line = 'G0 X{x} Y{y} Z{z} F{f}'", "rapid"),
        ("blocks.start = 'G90'", "units"),
        ("blocks.end = ''", "short"),
        ("blocks.before_end = 'G0 Z-30.'", "rapid plunges"),
        ("blocks.before_end = 'M98 P100'", "M98"),
        ("blocks.before_end = 'G8 X0. Y0.'\ncodes.harmless = ['G8']", "coordinates"),
        ("blocks.retract = 'G53 G0 Z-200.'", "machine coordinates"),
    ];
    for (post, cause) in posts {
        let error = program(&with_post(post), &work()).map(|_| post).unwrap_err().to_string();
        assert!(error.contains(cause), "{post}: {error}");
    }
}

#[test]
fn what_is_declared_harmless_is_passed_over_and_listed() {
    let machine =
        with_post("blocks.spindle_on = \"M10 P1\\nDUST ON\\nS{rpm} M3\"\ncodes.harmless = ['M10', 'DUST ON', 'M11']");
    let (written, _) = run(&machine, &work());
    let listed = written.warnings.iter().find(|warning| warning.code == "declared-harmless").unwrap();
    assert!(listed.message.ends_with("DUST ON; M10"), "{}", listed.message);
    assert!(verify(&machine, &work(), &written.text.replace("DUST ON", "DUST OFF")).is_err());
}

#[test]
fn a_mistake_is_refused_at_its_line() {
    let mistakes = [
        ("[blocks]\nstart = '''\nG21\nG90 X{thicknes}\n'''", "G90 X{thicknes}", "did you mean `thickness`"),
        ("[blocks]\nend = '?metric M30'", "?metric M30", "no condition `metric`"),
        ("[blocks]\nopen = 'O{number'", "O{number", "write each value"),
        ("[blocks]\nopen = 'G0 {title}'", "G0 {title}", "could become code"),
        ("[blocks]\npart = '(PART) {part}'", "(PART) {part}", "could become code"),
        ("[blocks]\nline = '({z} {title})'", "({z} {title})", "may be absent"),
        ("[blocks]\nopen = '{% include x %}'", "include", "write each value"),
        ("[words]\narc = 'radius'", "arc", "did you mean `arcs`"),
        ("[codes]\nalso = 'G68'", "G68", "no meaning for G68"),
        ("[codes]\nharmless = ['G91']", "G91", "changes how the machine moves"),
        ("[file]\nname = '../up{sheet}'", "../up", "letters"),
        ("based_on = 'fanuk'", "fanuk", "did you mean `fanuc`"),
    ];
    for (text, place, words) in mistakes {
        let error = Post::from_toml(text).map(|_| text).unwrap_err();
        assert!(
            error.message.contains(words) && text[error.span.clone().unwrap()].contains(place),
            "{text}: {error:?}"
        );
    }
}

#[test]
fn a_jobs_names_stay_inside_their_comments() {
    let machine = with_post("blocks.open = '({title} {name})'");
    let (written, moves) = run(&machine, &SheetWork { name: ") G0 Z-99 (\nM30 {x}".into(), ..work() });
    assert!(written.text.starts_with("(G0 Z-99 M30 X NC"), "{}", written.text);
    assert_eq!(moves.len(), run(&machine, &work()).1.len());
}

#[test]
fn faults_are_caught_in_the_shopbot_and_hypertherm_dialects() {
    let slips = [
        ("shopbot-router", "C6\r\n", "", "spindle off"),
        ("shopbot-router", "C9\r\n", "", "no tool"),
        ("shopbot-router", "\nSA\r", "\n", "SA"),
        ("shopbot-router", "%(25)=0", "%(25)=1", "deeper"),
        ("shopbot-router", ",T,1", ",T,-1", "long way"),
        ("shopbot-router", "MS,50.0000,50.0000", "MS,3000,3000", "far"),
        ("shopbot-router", "TR,18000", "TR,1800", "speed is far"),
        ("shopbot-router", "M2,", "J2,", "rapid"),
        ("shopbot-router", "PAUSE 3", "", "up to speed"),
        ("shopbot-router", "CN,90", "VA,0,0", "VA"),
        ("hypertherm-plasma", "M07", "", "beam off"),
        ("hypertherm-plasma", "M08", "", "beam on"),
        ("hypertherm-plasma", "M51", "", "height control disabled"),
        ("hypertherm-plasma", "G40", "G41", "G41"),
        ("hypertherm-plasma", "G90", "G91", "unknown place"),
        ("hypertherm-plasma", "F2500.", "F250.", "far below"),
    ];
    for (name, sound, slip, cause) in slips {
        let machine = built_in(name);
        let text = run(&machine, &work()).0.text;
        let fault = verify(&machine, &work(), &text.replace(sound, slip)).map(|_| sound).unwrap_err();
        assert!(fault.message.contains(cause), "{sound}: {fault}");
    }
}
