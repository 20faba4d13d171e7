//! The constants of the search. Lengths are in units of the mean part's size.
//!
//! With the `tuning` feature, an environment variable `FREENEST_<NAME>` overrides each, for experiments.

macro_rules! tuning {
    ($($(#[$doc:meta])* $name:ident = $value:expr,)*) => {
        pub struct Tuning { $($(#[$doc])* pub $name: f32,)* }

        #[cfg(not(feature = "tuning"))]
        pub const TUNING: Tuning = Tuning { $($name: $value,)* };

        #[cfg(feature = "tuning")]
        pub static TUNING: std::sync::LazyLock<Tuning> = std::sync::LazyLock::new(|| {
            let read = |name: &str| std::env::var(format!("FREENEST_{}", name.to_uppercase())).ok()?.parse().ok();
            Tuning { $($name: read(stringify!($name)).unwrap_or($value),)* }
        });
    };
}

tuning! {
    /// How far a body's polygon may stand off its shape, as a share of area over perimeter. More is faster and looser.
    coarseness = 0.009,
    /// Cells across a distance field. More is truer, and slower to build and to cache.
    field_cells = 59.0,
    /// The most between probes, as a share of the median part's thickness.
    probe_spacing = 1.0,
    /// The same, as a share of the thickness just there.
    thin_spacing = 0.78,
    /// The least between probes on a thin part, as a share of the most.
    least_spacing = 0.25,
    /// Extra weight of a probe on a sharp corner.
    corner_weight = 0.41,
    /// Weight of the probes inside a body.
    inner_weight = 0.67,
    /// How far apart parts are pushed. A thicker skin separates sooner and wastes more.
    skin = 0.002,
    /// Share of the skin that must be left between two parts for them to be clear.
    clear = 0.03,
    /// Share of the skin that is kept in the polish.
    polish_skin = 0.25,

    /// Energy added to every collision, so that a tiny one still costs something.
    least_energy = 1.5e-7,
    /// Exponent from a pair's energy to its loss. Below 1, overlap gathers in few pairs instead of spreading.
    loss_power = 0.385,
    /// Exponent of the pair's size in its loss: large parts are harder to move later.
    size_power = 2.2,
    /// Loss against a wall, relative to that against a part.
    wall_loss = 1.8,
    /// The length, relative to its size, with which a part at a listed angle meets a wall.
    wall_weight = 0.7,

    /// Resistance to turning in a Newton step.
    inertia = 0.26,
    /// Length of a step, relative to Newton's.
    overshoot = 1.5,
    /// Damping of the first step.
    damping = 0.021,
    /// How many times worse than its rival a pose may start and still be refined.
    hope = 16.0,
    /// Share of that hope left after each step.
    hope_kept = 0.36,
    /// The most steps in one refinement.
    newton_steps = 7.0,
    /// A step that keeps more than this share of the cost ends the refinement.
    settled = 0.965,

    /// A part that still collides looks for another place if its cost is this share of what its last look found.
    /// More saves time, and misses places.
    restless = 0.5,
    /// Share of that last find which is remembered after each move.
    prospect_kept = 0.85,
    /// Chance that a part which found no place tries to trade places with another,
    trade = 0.4,
    /// and how much larger or smaller that one may be.
    trade_ratio = 1.2,
    /// Chance that a jumping part looks round itself, not anywhere.
    nearby = 0.45,
    /// Poses that a scan returns.
    listed = 6.0,
    /// How many of them are refined.
    refined = 3.0,
    /// Share of its fullest cell's cover from which a cell belongs to a stamp.
    solid_cover = 0.35,
    /// Raster cells across a part's typical width. More finds tighter places, slowly.
    raster_cells = 3.4,
    /// Cells that a part may move before its sprite is drawn again.
    drift = 0.29,
    /// Side of a scanned window, in cells.
    window = 55.0,
    /// Angles tried in a scan, for a part with listed angles.
    listed_turns = 4.0,
    /// The same for a part that turns freely.
    free_turns = 6.0,
    /// Cells within which two poses count as one.
    same_place = 2.5,

    /// How many times the cost to beat a pose's rough cost may be, for it to be refined.
    rough_hope = 20.0,
    /// The share of either outline that a code match must have in contact to be used.
    least_match = 0.2,
    /// Random parts that a jumping part tries to mate with.
    mate_partners = 4.0,

    /// Each sweep multiplies a clear pair's weight by this,
    decay = 0.963,
    /// a colliding pair's by this,
    rise = 1.15,
    /// and the worst pair's by this much more.
    worst_rise = 0.33,
    /// Exponent on the weights that one attempt hands to the next.
    memory = 0.2,

    /// Idle sweeps before all parts are relaxed together.
    relax_after = 7.0,
    /// Share of the loss at the last relaxation below which another is tried.
    relax_again = 0.91,
    /// Relaxation goes on while the energy falls to this share in a few steps,
    relax_progress = 0.83,
    /// in a strip to this,
    strip_progress = 0.9,
    /// and in the polish to this.
    polish_progress = 0.96,
    /// The most parts that are relaxed with those that collide.
    relax_parts = 160.0,
    /// Chance of going on from a relaxed layout that still collides.
    adopt = 0.23,

    /// The largest share of a strip's length that is taken off at once.
    largest_cut = 0.016,
    /// The smallest, before the polish.
    smallest_cut = 0.0053,
    /// Moves for each part under which a cut was easy, so that the next is larger.
    easy = 22.0,
    /// Idle sweeps allowed after a large cut,
    hasty_patience = 28.0,
    /// after the smallest,
    patience = 347.0,
    /// and in the polish.
    polish_patience = 15.0,
    /// Chance that a failure returns to the best layout, instead of swapping two parts.
    restart = 0.4,
    /// Idle sweeps allowed when a failed layout is given some of its length back,
    salvage_patience = 80.0,
    /// and the share of the cut that it is given.
    salvage = 0.7,

    /// The length that cuts are shares of, at the most: a wide cut in a long strip leaves too much overlap in one place.
    cut_span = 25.0,

    /// The length that scattered parts start in, relative to that of their greedy packing.
    scatter = 1.0,
    /// Starts that race on a strip, for each second of each thread, if it had one part. There are fewer for more parts.
    starts = 150.0,
    /// Share of a strip's time for building starts in stages.
    staging = 0.12,
    /// Share of the parts' area that is in the first stage.
    first_stage = 0.5,
    /// How far the order of a staged start strays from largest first.
    disorder = 0.6,
    /// Share of a strip's time for each heat of that race.
    race = 0.09,
    /// Share of a strip's time that goes to the polish.
    polish = 0.11,

    /// Share of the time that hub and spoke may take for a starting layout.
    hub_share = 0.15,
    /// What one raster column further right costs a part when a sheet is first packed.
    gravity = 24.0,
    /// How far a greedily packed part is judged by its right edge, not by its centre.
    edge_lead = 0.2,
    /// Share of a part's hollows that counts in its worth, since they are hard to fill.
    hollow_worth = 0.35,
    /// Exponent of a part's area in its worth. Above 1, small parts are left for the last sheet.
    worth_power = 1.16,
    /// Share of the skin that is kept on full sheets, which get no polish.
    full_sheet_skin = 0.5,
    /// The least gain that an exchange aims for, as a share of the sheet's mean part.
    least_gain = 0.3,
    /// How much an exchange is held back by each mean part's worth that it moves.
    upheaval = 0.12,
    /// Idle sweeps allowed after an exchange.
    exchange_patience = 90.0,
    /// How often a failed exchange gives up some of its gain and goes on,
    reliefs = 3.0,
    /// and the idle sweeps allowed after each.
    relief_patience = 30.0,
    /// The worth that a sheet may lose in a turn at the start, as a share of its mean part. It falls to nothing.
    wander = 0.4,
    /// The loss of worth that an exchange may bring and still be kept, as a share of the sheet's mean part.
    setback = 0.25,

    /// Turns that each sheet gets. More lets parts circulate; fewer cuts fewer attempts short.
    turns = 12.0,
    /// Time for the last sheet, relative to a full sheet with as much on it.
    last_sheet_time = 1.0,
}
