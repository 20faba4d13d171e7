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
    /// How far a body's polygon may lie outside its shape, as a share of area over perimeter. More is faster and
    /// looser.
    polygon_tolerance: f64 = 0.009,
    /// Cells across a distance field. More is truer, and slower to build and to cache.
    field_cells: f64 = 59.0,
    /// The most between probes, as a share of the median part's thickness.
    probe_spacing: f32 = 1.0,
    /// The same, as a share of the thickness just there.
    thin_spacing: f32 = 0.78,
    /// The least between probes on a thin part, as a share of the most.
    min_spacing: f32 = 0.25,
    /// Extra weight of a probe on a sharp corner.
    corner_weight: f32 = 0.41,
    /// Weight of the probes inside a body.
    inner_weight: f32 = 0.67,
    /// How far apart parts are pushed. A thicker skin separates sooner and wastes more.
    skin: f32 = 0.002,
    /// Share of the skin that must be left between two parts for them to be clear.
    clear_share: f32 = 0.03,
    /// Share of the skin that is kept in compression.
    compress_skin: f32 = 0.25,

    /// Energy added to every collision, so that a tiny one still costs something.
    min_energy: f32 = 1.5e-7,
    /// Exponent from a pair's energy to its loss. Below 1, overlap gathers in few pairs instead of spreading.
    loss_power: f32 = 0.385,
    /// Exponent of the pair's size in its loss: large parts are harder to move later.
    size_power: f32 = 2.2,
    /// Loss against a wall, relative to that against a part.
    wall_loss: f32 = 1.8,
    /// The length, relative to its size, with which a part at a listed angle meets a wall.
    wall_weight: f32 = 0.7,

    /// Resistance to turning in a Newton step.
    rotation_damping: f32 = 0.26,
    /// Length of a step, relative to Newton's.
    step_factor: f32 = 1.5,
    /// Damping of the first step.
    damping: f32 = 0.021,
    /// How many times worse than the best so far a pose may start and still be refined.
    refine_cutoff: f32 = 16.0,
    /// Share of that margin left after each step.
    refine_cutoff_decay: f32 = 0.36,
    /// The most steps in one refinement.
    newton_steps: usize = 7,
    /// A step that keeps more than this share of the cost ends the refinement.
    converged: f32 = 0.965,

    /// A part that still collides scans for another place if its cost is this share of what its last scan found.
    /// More saves time, and misses places.
    rescan_threshold: f32 = 0.5,
    /// Share of that scan's cost which is remembered after each move.
    rescan_decay: f32 = 0.85,
    /// Chance that a part which found no place tries to swap places with another,
    swap_chance: f32 = 0.4,
    /// and how much larger or smaller that one may be.
    swap_size_ratio: f32 = 1.2,
    /// Chance that a jumping part looks round itself, not anywhere.
    nearby_chance: f32 = 0.45,
    /// Poses that a scan returns.
    scan_poses: usize = 6,
    /// How many of them are refined.
    refined_poses: usize = 3,
    /// Share of its fullest cell's cover from which a cell belongs to a mask.
    min_mask_cover: f32 = 0.35,
    /// Raster cells across a part's typical width. More finds tighter places, slowly.
    raster_cells: f32 = 3.4,
    /// Cells that a part may move before its coverage is drawn again.
    drift: f32 = 0.29,
    /// Side of a scanned window, in cells.
    window_cells: f32 = 55.0,
    /// Angles tried in a scan, for a part with listed angles.
    listed_angles: usize = 4,
    /// The same for a part that turns freely.
    free_angles: usize = 6,
    /// Cells within which two poses count as one.
    same_pose_cells: f32 = 2.5,

    /// How many times the cost to beat a pose's rough cost may be, for it to be refined.
    rough_cutoff: f32 = 20.0,
    /// The share of either outline that a code match must have in contact to be used.
    min_match: f64 = 0.2,
    /// Random parts that a jumping part tries to mate with.
    mate_partners: usize = 4,

    /// Each sweep multiplies a clear pair's weight by this,
    weight_decay: f32 = 0.963,
    /// a colliding pair's by this,
    weight_rise: f32 = 1.15,
    /// and the worst pair's by this much more.
    worst_weight_rise: f32 = 0.33,
    /// Exponent on the weights that one attempt hands to the next.
    weight_carryover: f32 = 0.2,

    /// Stalled sweeps before all parts are relaxed together.
    relax_after: usize = 7,
    /// Share of the loss at the last relaxation below which another is tried.
    relax_again: f32 = 0.91,
    /// Relaxation goes on while the energy falls to this share in a few steps,
    relax_progress: f32 = 0.83,
    /// in a strip to this,
    strip_progress: f32 = 0.9,
    /// and in compression to this.
    compress_progress: f32 = 0.96,
    /// The most parts that are relaxed with those that collide.
    relax_parts: usize = 160,
    /// Chance of going on from a relaxed layout that still collides.
    keep_relaxed_chance: f32 = 0.23,

    /// The largest share of a strip's length that is taken off at once.
    max_shrink: f32 = 0.016,
    /// The smallest, before compression.
    min_shrink: f32 = 0.0053,
    /// Moves for each part under which a shrink was easy, so that the next is larger.
    easy_moves: f32 = 22.0,
    /// Stalled sweeps allowed after a large shrink,
    short_stall_limit: usize = 28,
    /// after the smallest,
    stall_limit: usize = 347,
    /// and in compression.
    compress_stall_limit: usize = 15,
    /// Chance that a failure returns to the best layout, instead of swapping two parts.
    restart_chance: f32 = 0.4,
    /// Stalled sweeps allowed when a failed layout is given some of its length back,
    recovery_stall_limit: usize = 80,
    /// and the share of the shrink that it is given.
    recovery_share: f32 = 0.7,

    /// The length that shrinks are shares of, at the most: a wide one in a long strip leaves too much overlap in one
    /// place.
    shrink_span: f32 = 25.0,

    /// The length that a random start has, relative to that of their greedy packing.
    random_start_length: f32 = 1.0,
    /// Starts that compete on a strip, for each second of each thread, if it had one part. There are fewer for more
    /// parts.
    starts: f64 = 150.0,
    /// Share of a strip's time for building starts in stages.
    staging_share: f64 = 0.12,
    /// Share of the parts' area that is in the first stage.
    first_stage_share: f64 = 0.5,
    /// How far the order of a staged start strays from largest first.
    order_noise: f64 = 0.6,
    /// Seconds in one time slice of a member of the population, if it had one part. They grow with the power 1.5 of the
    /// parts.
    slice_seconds: f64 = 8e-4,
    /// The most members that are kept.
    members: usize = 8,
    /// The share of its length that a new member is expected to lose yet, which earns it extra slices,
    new_member_bonus: f32 = 0.02,
    /// and that it seems to gain for each slice in which it does not improve.
    stall_penalty: f32 = 0.0007,
    /// Chance that a slice goes to a new child, once the leader has stalled.
    crossover_chance: f32 = 0.08,
    /// How much longer than the shorter of its parents a child starts.
    child_extra_length: f32 = 0.004,
    /// Share of the parts that must lie alike for two members to count as one.
    similarity: f32 = 0.6,
    /// Share of a strip's time in which all threads follow the leader, before compression.
    leader_share: f64 = 0.2,
    /// Share of a strip's time that goes to compression.
    compress_share: f64 = 0.11,

    /// Share of the time that hub and spoke may take for a starting layout.
    hub_share: f64 = 0.15,
    /// What one raster column further right costs a part when a sheet is first packed.
    gravity: f32 = 24.0,
    /// How far a greedily packed part is judged by its right edge, not by its centre.
    right_edge_weight: f32 = 0.2,
    /// Share of a part's concavities that counts in its profit, since they are hard to fill.
    concavity_profit: f32 = 0.35,
    /// Exponent of a part's area in its profit. Above 1, small parts are left for the last sheet.
    profit_power: f64 = 1.16,
    /// Share of the skin that is kept on full sheets, which get no compression.
    full_sheet_skin: f32 = 0.5,
    /// The least gain that an exchange aims for, as a share of the sheet's mean part.
    min_gain: f64 = 0.3,
    /// The penalty on an exchange for each mean part's profit that it moves.
    move_penalty: f64 = 0.12,
    /// Stalled sweeps allowed after an exchange.
    exchange_stall_limit: f32 = 90.0,
    /// How often a failed exchange gives up some of its gain and goes on,
    repairs: usize = 3,
    /// and the stalled sweeps allowed after each.
    repair_stall_limit: f32 = 30.0,
    /// The profit that a sheet may lose in a slice at the start, as a share of its mean part. It falls to nothing.
    max_profit_drop: f64 = 0.4,
    /// The loss of profit that an exchange may bring and still be kept, as a share of the sheet's mean part.
    accepted_loss: f64 = 0.25,

    /// Time slices that each sheet gets. More lets parts circulate; fewer cuts fewer attempts short.
    slices_per_sheet: f64 = 12.0,
    /// Time for the last sheet, relative to a full sheet with as much on it.
    last_sheet_time: f64 = 1.0,
}
