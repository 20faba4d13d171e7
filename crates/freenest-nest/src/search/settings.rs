//! The settings of the search. Lengths are in units of the mean part's size.

macro_rules! settings {
    ($($(#[$doc:meta])* $name:ident: $type:ty = $value:expr,)*) => {
        #[derive(Clone, Copy)]
        pub struct Settings {
            $($(#[$doc])* pub $name: $type,)*
        }

        impl Default for Settings {
            fn default() -> Settings {
                Settings { $($name: overridden(stringify!($name)).unwrap_or($value),)* }
            }
        }
    };
}

/// With the `tuning` feature, an environment variable `FREENEST_<NAME>` overrides a setting, for experiments.
fn overridden<T: std::str::FromStr>(name: &str) -> Option<T> {
    if !cfg!(feature = "tuning") {
        return None;
    }
    std::env::var(format!("FREENEST_{}", name.to_uppercase())).ok()?.parse().ok()
}

settings! {
    /// How far a body's polygon may lie outside its shape, as a share of area over perimeter. More is faster and looser.
    coarseness: f64 = 0.009,
    /// Cells across a distance field. More is truer, and slower to build and to cache.
    field_cells: f64 = 59.0,
    /// The most between probes, as a share of the median part's thickness.
    probe_spacing: f32 = 1.0,
    /// The same, as a share of the thickness just there.
    thin_spacing: f32 = 0.78,
    /// The least between probes on a thin part, as a share of the most.
    least_spacing: f32 = 0.25,
    /// Extra weight of a probe on a sharp corner.
    corner_weight: f32 = 0.41,
    /// Weight of the probes inside a body.
    inner_weight: f32 = 0.67,
    /// How far apart parts are pushed. A thicker skin separates sooner and wastes more.
    skin: f32 = 0.002,
    /// Share of the skin that must be left between two parts for them to be clear.
    clear: f32 = 0.03,
    /// Share of the skin that is kept in the polish.
    polish_skin: f32 = 0.25,

    /// Energy added to every collision, so that a tiny one still costs something.
    least_energy: f32 = 1.5e-7,
    /// Exponent from a pair's energy to its loss. Below 1, overlap gathers in few pairs instead of spreading.
    loss_power: f32 = 0.385,
    /// Exponent of the pair's size in its loss: large parts are harder to move later.
    size_power: f32 = 2.2,
    /// Loss against a wall, relative to that against a part.
    wall_loss: f32 = 1.8,
    /// The length, relative to its size, with which a part at a listed angle meets a wall.
    wall_weight: f32 = 0.7,

    /// Resistance to turning in a Newton step.
    inertia: f32 = 0.26,
    /// Length of a step, relative to Newton's.
    overshoot: f32 = 1.5,
    /// Damping of the first step.
    damping: f32 = 0.021,
    /// How many times worse than its rival a pose may start and still be refined.
    hope: f32 = 16.0,
    /// Share of that margin left after each step.
    hope_kept: f32 = 0.36,
    /// The most steps in one refinement.
    newton_steps: usize = 7,
    /// A step that keeps more than this share of the cost ends the refinement.
    settled: f32 = 0.965,

    /// A part that still collides scans for another place if its cost is this share of what its last scan found.
    /// More saves time, and misses places.
    restless: f32 = 0.5,
    /// Share of that scan's cost which is remembered after each move.
    prospect_kept: f32 = 0.85,
    /// Chance that a part which found no place tries to swap places with another,
    trade: f32 = 0.4,
    /// and how much larger or smaller that one may be.
    trade_ratio: f32 = 1.2,
    /// Chance that a jumping part looks round itself, not anywhere.
    nearby: f32 = 0.45,
    /// Poses that a scan returns.
    listed: usize = 6,
    /// How many of them are refined.
    refined: usize = 3,
    /// Share of its fullest cell's cover from which a cell belongs to a stamp.
    solid_cover: f32 = 0.35,
    /// Raster cells across a part's typical width. More finds tighter places, slowly.
    raster_cells: f32 = 3.4,
    /// Cells that a part may move before its sprite is drawn again.
    drift: f32 = 0.29,
    /// Side of a scanned window, in cells.
    window: f32 = 55.0,
    /// Angles tried in a scan, for a part with listed angles.
    listed_turns: usize = 4,
    /// The same for a part that turns freely.
    free_turns: usize = 6,
    /// Cells within which two poses count as one.
    same_place: f32 = 2.5,

    /// How many times the cost to beat a pose's rough cost may be, for it to be refined.
    rough_hope: f32 = 20.0,
    /// The share of either outline that a code match must have in contact to be used.
    least_match: f64 = 0.2,
    /// Random parts that a jumping part tries to mate with.
    mate_partners: usize = 4,

    /// Each sweep multiplies a clear pair's weight by this,
    decay: f32 = 0.963,
    /// a colliding pair's by this,
    rise: f32 = 1.15,
    /// and the worst pair's by this much more.
    worst_rise: f32 = 0.33,
    /// Exponent on the weights that one attempt hands to the next.
    memory: f32 = 0.2,

    /// Idle sweeps before all parts are relaxed together.
    relax_after: usize = 7,
    /// Share of the loss at the last relaxation below which another is tried.
    relax_again: f32 = 0.91,
    /// Relaxation goes on while the energy falls to this share in a few steps,
    relax_progress: f32 = 0.83,
    /// in a strip to this,
    strip_progress: f32 = 0.9,
    /// and in compression to this.
    polish_progress: f32 = 0.96,
    /// The most parts that are relaxed with those that collide.
    relax_parts: usize = 160,
    /// Chance of going on from a relaxed layout that still collides.
    adopt: f32 = 0.23,

    /// The largest share of a strip's length that is taken off at once.
    largest_cut: f32 = 0.016,
    /// The smallest, before the polish.
    smallest_cut: f32 = 0.0053,
    /// Moves for each part under which a shrink was easy, so that the next is larger.
    easy: f32 = 22.0,
    /// Idle sweeps allowed after a large shrink,
    hasty_patience: usize = 28,
    /// after the smallest,
    patience: usize = 347,
    /// and in the polish.
    polish_patience: usize = 15,
    /// Chance that a failure returns to the best layout, instead of swapping two parts.
    restart: f32 = 0.4,
    /// Idle sweeps allowed when a failed layout is given some of its length back,
    salvage_patience: usize = 80,
    /// and the share of the shrink that it is given.
    salvage: f32 = 0.7,

    /// The length that shrinks are shares of, at the most: a wide one in a long strip leaves too much overlap in one place.
    cut_span: f32 = 25.0,

    /// The length that scattered parts start in, relative to that of their greedy packing.
    scatter: f32 = 1.0,
    /// Starts that compete on a strip, for each second of each thread, if it had one part. There are fewer for more parts.
    starts: f64 = 150.0,
    /// Share of a strip's time for building starts in stages.
    staging: f64 = 0.12,
    /// Share of the parts' area that is in the first stage.
    first_stage: f64 = 0.5,
    /// How far the order of a staged start strays from largest first.
    disorder: f64 = 0.6,
    /// Seconds in one time slice of a member of the population, if it had one part. They grow with the power 1.5 of the parts.
    turn_seconds: f64 = 8e-4,
    /// The most members that are kept.
    members: usize = 8,
    /// The share of its length that a new member is expected to lose yet, which earns it extra slices,
    youth: f32 = 0.02,
    /// and that it seems to gain for each slice in which it does not improve.
    boredom: f32 = 0.0007,
    /// Chance that a slice goes to a new child, once the leader has stalled.
    breeding: f32 = 0.08,
    /// How much longer than the shorter of its parents a child starts.
    child_room: f32 = 0.004,
    /// Share of the parts that must lie alike for two members to count as one.
    likeness: f32 = 0.6,
    /// Share of a strip's time in which all threads follow the leader, before the polish.
    following: f64 = 0.2,
    /// Share of a strip's time that goes to the polish.
    polish: f64 = 0.11,

    /// Share of the time that hub and spoke may take for a starting layout.
    hub_share: f64 = 0.15,
    /// What one raster column further right costs a part when a sheet is first packed.
    gravity: f32 = 24.0,
    /// How far a greedily packed part is judged by its right edge, not by its centre.
    edge_lead: f32 = 0.2,
    /// Share of a part's concavities that counts in its profit, since they are hard to fill.
    hollow_worth: f32 = 0.35,
    /// Exponent of a part's area in its worth. Above 1, small parts are left for the last sheet.
    worth_power: f64 = 1.16,
    /// Share of the skin that is kept on full sheets, which get no compression.
    full_sheet_skin: f32 = 0.5,
    /// The least gain that an exchange aims for, as a share of the sheet's mean part.
    least_gain: f64 = 0.3,
    /// The penalty on an exchange for each mean part's profit that it moves.
    upheaval: f64 = 0.12,
    /// Idle sweeps allowed after an exchange.
    exchange_patience: f32 = 90.0,
    /// How often a failed exchange gives up some of its gain and goes on,
    reliefs: usize = 3,
    /// and the idle sweeps allowed after each.
    relief_patience: f32 = 30.0,
    /// The worth that a sheet may lose in a slice at the start, as a share of its mean part. It falls to nothing.
    wander: f64 = 0.4,
    /// The loss of worth that an exchange may bring and still be kept, as a share of the sheet's mean part.
    setback: f64 = 0.25,

    /// Time slices that each sheet gets. More lets parts circulate; fewer cuts fewer attempts short.
    turns: f64 = 12.0,
    /// Time for the last sheet, relative to a full sheet with as much on it.
    last_sheet_time: f64 = 1.0,
}
