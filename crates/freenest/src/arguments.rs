//! The command line. The comments here are its help.

use clap::{Args, Parser, Subcommand, ValueEnum};
use freenest_job::{Border, Method, ReadOptions, RunOptions, Units};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  freenest run leg.dxf:4 top.dxf --sheet 2440x1220 --thickness 18 --machine grbl-router
  freenest init orders/stool
  freenest run orders/stool/job.toml
  freenest inspect leg.dxf --svg leg.svg
  freenest batch orders --watch

Exit status: 0 done; 1 failed, and nothing was changed; 2 wrong usage; 3 written, but some parts were not placed.";

const RUN_EXAMPLES: &str = "\
Examples:
  freenest run stool.toml --time 30
  freenest run leg.dxf:4 top.dxf --sheet 2440x1220 --thickness 18 --machine grbl-router
  freenest run order.csv --sheet 96x48 --units inch --gap 0.25";

/// Nests DXF and SVG parts on sheets, and writes G-code that it has verified.
#[derive(Parser)]
#[command(name = "freenest", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Import, nest, plan toolpaths, verify and write
    #[command(after_help = RUN_EXAMPLES)]
    Run(Run),
    /// Show what the importer sees: parts, units, what each layer means, repairs and problems
    #[command(after_help = "Example:\n  freenest inspect leg.dxf --svg leg.svg")]
    Inspect {
        /// DXF or SVG drawings, STL meshes or folders of them
        #[arg(required = true)]
        files: Vec<PathBuf>,
        /// Read with the layer rules of this profile
        #[arg(long, value_name = "NAME|FILE")]
        machine: Option<String>,
        /// The stock's thickness in mm, which decides whether a depth is blind or through
        #[arg(long, value_name = "T", allow_negative_numbers = true)]
        thickness: Option<f64>,
        #[command(flatten)]
        show: FormatArgs,
        #[command(flatten)]
        read: ReadArgs,
    },
    /// Find the best ways that B's contour mates with A's, by code matching
    #[command(after_help = "Example:\n  freenest match left.dxf right.dxf --gap 3 --svg mates.svg")]
    Match {
        /// The drawing that stays where it is
        a: PathBuf,
        /// The drawing that is placed against it
        b: PathBuf,
        /// Minimum distance between the two, in mm
        #[arg(long, default_value_t = 0.0, allow_negative_numbers = true)]
        gap: f64,
        /// How many mates to give
        #[arg(long, default_value_t = 6, value_parser = clap::value_parser!(u8).range(1..))]
        count: u8,
        /// Let B lie face down
        #[arg(long)]
        mirror: bool,
        #[command(flatten)]
        show: FormatArgs,
        #[command(flatten)]
        read: ReadArgs,
    },
    /// Write new programs for a finished nest, without nesting again
    #[command(after_help = "Example:\n  freenest post out/stool --machine my-router.toml --out out/stool-b")]
    Post {
        /// The output folder of a run
        out_dir: PathBuf,
        /// A built-in profile, or the path of one
        #[arg(long, value_name = "NAME|FILE")]
        machine: String,
        /// Write the whole output here instead
        #[arg(long, value_name = "DIR")]
        out: Option<PathBuf>,
        /// The stock's thickness, if the job gave none
        #[arg(long, value_name = "T", allow_negative_numbers = true)]
        thickness: Option<f64>,
    },
    /// Read the written DXF and G-code back, and check them against the parts
    #[command(after_help = "Example:\n  freenest verify out/stool")]
    Verify {
        /// The output folder of a run
        out_dir: PathBuf,
    },
    /// Open the workbench in a browser, to make or change a nest by hand
    #[command(after_help = "Examples:\n  freenest open\n  freenest open stool.toml\n  freenest open out/stool")]
    Open {
        /// A job file, an output folder, or the folder for a new job
        #[arg(default_value = ".", value_name = "JOB|OUT_DIR")]
        path: PathBuf,
        /// The port on this computer; 0 takes any free one
        #[arg(long, default_value_t = 0, value_name = "N")]
        port: u16,
        /// Only print the address
        #[arg(long)]
        no_browser: bool,
    },
    /// Nest and post some parts of a finished job again
    #[command(after_help = "Example:\n  freenest recut out/stool leg:2 seat --out out/stool-again")]
    Recut(Recut),
    /// List the offcuts in a rack
    #[command(after_help = "Example:\n  freenest rack offcuts")]
    Rack {
        /// The rack's folder
        dir: PathBuf,
        /// Free an offcut that is held for a job which will not be cut
        #[arg(long, value_name = "NUMBER")]
        release: Option<u32>,
        /// Take out an offcut that has been thrown away
        #[arg(long, value_name = "NUMBER")]
        remove: Option<u32>,
    },
    /// Book a job as cut: the offcuts that it used leave their rack, and its own enter it
    #[command(after_help = "Example:\n  freenest done out/stool")]
    Done {
        /// The output folder of a run
        out_dir: PathBuf,
        /// The rack [default: the one that the job names]
        #[arg(long, value_name = "DIR")]
        rack: Option<PathBuf>,
    },
    /// Run job files, or every job under a folder
    #[command(after_help = "Examples:\n  freenest batch orders --out cut\n  freenest batch inbox --watch")]
    Batch(Batch),
    /// Write a commented job file for the drawings in a folder
    #[command(after_help = "Example:\n  freenest init orders/stool")]
    Init {
        /// The folder
        #[arg(default_value = ".")]
        dir: PathBuf,
    },
    /// List the built-in machine profiles, or print one to copy and edit
    #[command(after_help = "Example:\n  freenest machines grbl-router > my-router.toml")]
    Machines {
        /// The profile to print
        name: Option<String>,
    },
    /// List the built-in posts, or print one to copy and edit
    #[command(after_help = "Example:\n  freenest posts iso > my-post.toml")]
    Posts {
        /// The post to print
        name: Option<String>,
    },
    /// Print the JSON Schema of a job file or a machine profile, for editors
    #[command(after_help = "Example:\n  freenest schema job > job.schema.json")]
    Schema {
        /// Which file it describes
        #[arg(default_value = "job")]
        of: Schema,
    },
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  source <(freenest completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub struct Run {
    /// A job file; or drawings, meshes, folders and part lists, each with an optional :COUNT
    #[arg(required = true, value_name = "JOB.toml|PART")]
    pub inputs: Vec<String>,
    /// Start from the nest in this output folder; its pinned parts stay where they are
    #[arg(long, value_name = "OUT_DIR")]
    pub from: Option<PathBuf>,
    /// With --from, pin every part, so that only what is new is placed
    #[arg(long, requires = "from")]
    pub keep: bool,
    #[command(flatten)]
    pub overrides: Overrides,
    #[command(flatten, next_help_heading = "Without a job file")]
    pub stock: Stock,
}

#[derive(Args)]
#[command(mut_arg("out", |out| out.required(true).help("The new output folder")))]
pub struct Recut {
    /// The output folder of a run
    pub out_dir: PathBuf,
    /// Names, numbers or label barcodes (S2-P14) of its parts, each with an optional :COUNT
    #[arg(required = true, value_name = "PART")]
    pub parts: Vec<String>,
    /// Cut them from sheets of this size [default: the job's stock]
    #[arg(long, value_name = "LENGTHxWIDTH", value_parser = size, allow_hyphen_values = true)]
    pub sheet: Option<[f64; 2]>,
    /// Cut them from the piece in this drawing, such as a remnant
    #[arg(long, value_name = "FILE", conflicts_with = "sheet")]
    pub stock: Option<PathBuf>,
    #[command(flatten)]
    pub overrides: Overrides,
}

#[derive(Args)]
pub struct Stock {
    /// The sheet's size
    #[arg(long, value_name = "LENGTHxWIDTH", value_parser = size, allow_hyphen_values = true)]
    pub sheet: Option<[f64; 2]>,
    /// The sheet's thickness, which milling needs
    #[arg(long, value_name = "T", requires = "sheet", allow_negative_numbers = true)]
    pub thickness: Option<f64>,
    /// Minimum distance between parts [default: room for the cutter, else 0]
    #[arg(long, value_name = "G", requires = "sheet", allow_negative_numbers = true)]
    pub gap: Option<f64>,
    /// Minimum distance to the sheet's edge [default: room for a plasma torch's leads, else 0]
    #[arg(long, value_name = "M", requires = "sheet", allow_negative_numbers = true)]
    pub margin: Option<f64>,
    /// Rotate parts only in steps of this many degrees; 0 keeps them as drawn [default: freely]
    #[arg(long, value_name = "STEP", requires = "sheet")]
    pub rotation: Option<f64>,
    /// Let parts be mirrored (lie face down)
    #[arg(long, requires = "sheet")]
    pub mirror: bool,
    /// Pixels to the inch in an SVG [default: 96, or that of the program that wrote it]
    #[arg(long, value_name = "N", requires = "sheet")]
    pub dpi: Option<f64>,
    /// The sheet to read in a workbook [default: the only one that lists parts]
    #[arg(long, value_name = "NAME", requires = "sheet")]
    pub worksheet: Option<String>,
    /// The unit of these lengths, and of the outputs [default: mm]
    #[arg(long, requires = "sheet", value_parser = one_of(&[("mm", Units::Mm), ("inch", Units::Inch)]))]
    pub units: Option<Units>,
}

#[derive(Args)]
pub struct Batch {
    /// Job files and folders
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Keep running, and take each job as it arrives or changes
    #[arg(long)]
    pub watch: bool,
    /// With --watch, how long a job's files must stay unchanged [default: 2]
    #[arg(long, value_name = "SECONDS", requires = "watch")]
    pub settle: Option<u32>,
    /// How many jobs run at once [default: one for each core]
    #[arg(long, value_name = "N")]
    pub jobs: Option<usize>,
    /// Run finished jobs again, though nothing has changed
    #[arg(long)]
    pub force: bool,
    #[command(flatten)]
    pub overrides: Overrides,
}

#[derive(Args)]
pub struct Overrides {
    /// The output folder [default: out/JOB]; for a batch, the folder that holds each job's [default: out]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Seconds of search [default: 10]
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true)]
    time: Option<f64>,
    /// A fixed amount of search in place of --time (1 is about a second), so that the same seed and threads give the same files
    #[arg(long, value_name = "N", conflicts_with = "time", allow_negative_numbers = true)]
    effort: Option<f64>,
    /// The seed of the search's random choices [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Threads for each search [default: the cores, shared among jobs]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// The algorithm [default: auto]
    #[arg(long, value_parser = one_of(&[("auto", Method::Auto), ("code-match", Method::CodeMatch), ("trial", Method::Trial)]))]
    method: Option<Method>,
    /// A built-in profile, the path of one, or none for no G-code
    #[arg(long, value_name = "NAME|FILE|none")]
    machine: Option<String>,
    /// Fail a job if any drawing or list may have been misread, or any feature is not made
    #[arg(long)]
    strict: bool,
    /// Print only errors, parts that were not placed and features that are not made
    #[arg(long, short)]
    pub quiet: bool,
}

#[derive(Args)]
pub struct FormatArgs {
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// Draw it to this file too
    #[arg(long, value_name = "OUT")]
    pub svg: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Reading drawings")]
pub struct ReadArgs {
    /// The drawing's units, whatever its header says: mm, inch, cm, m
    #[arg(long, value_name = "U")]
    units: Option<String>,
    /// Read only these layers
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    layers: Option<Vec<String>>,
    /// Layers whose closed curves are drawn on a part, and are not holes
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    mark_layers: Vec<String>,
    /// Layers that are cut through, whatever their names suggest
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    cut_layers: Vec<String>,
    /// Whether a contour round all the others is dropped as a border, or kept as a part [default: auto]
    #[arg(long, value_parser = one_of(&[("auto", Border::Auto), ("drop", Border::Drop), ("keep", Border::Keep)]))]
    border: Option<Border>,
    /// The widest gap to close, in mm
    #[arg(long, value_name = "MM")]
    join_gap: Option<f64>,
    /// Pixels to the inch in an SVG [default: 96, or that of the program that wrote it]
    #[arg(long, value_name = "N")]
    dpi: Option<f64>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Schema {
    Job,
    Machine,
}

impl Overrides {
    pub fn options(&self) -> RunOptions {
        let mut options = RunOptions::default();
        options.out = self.out.clone();
        options.machine = self.machine.clone();
        options.method = self.method;
        options.time = self.time;
        options.effort = self.effort;
        options.seed = self.seed;
        options.threads = self.threads;
        options.strict = self.strict;
        options
    }
}

impl ReadArgs {
    pub fn options(self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.layers = self.layers;
        options.mark_layers = self.mark_layers;
        options.cut_layers = self.cut_layers;
        options.units = self.units;
        options.border = self.border.unwrap_or_default();
        options.join_gap = self.join_gap;
        options.dpi = self.dpi;
        options
    }
}

/// A parser of named values, which help and completions list.
fn one_of<T: Copy + Default + Send + Sync>(
    choices: &'static [(&str, T)],
) -> impl clap::builder::TypedValueParser<Value = T> {
    use clap::builder::{PossibleValuesParser, TypedValueParser};
    let value =
        |typed: String| choices.iter().find(|choice| choice.0 == typed).map(|choice| choice.1).unwrap_or_default();
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0)).map(value)
}

fn size(typed: &str) -> Result<[f64; 2], &'static str> {
    let sides = typed.split_once(['x', 'X', '×', '*']);
    let parsed = sides.and_then(|(x, y)| Some([x.trim().parse().ok()?, y.trim().parse().ok()?]));
    parsed.ok_or("write the two sides, as in 2440x1220")
}
