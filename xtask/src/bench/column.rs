//! What one program reached on each job, and when.

/// Seconds and density in percent, at each improvement. The last entry is the result. Saved runs hold them as pairs.
pub type Trace = Vec<(f64, f64)>;

/// One program at one setting, and for each job its trace with each seed.
pub struct Column {
    pub title: String,
    pub traces: Vec<Vec<Trace>>,
}

impl Column {
    pub fn density(&self, job: usize) -> f64 {
        self.density_at(job, f64::MAX)
    }

    pub fn density_at(&self, job: usize, seconds: f64) -> f64 {
        let reached =
            |trace: &Trace| trace.iter().rfind(|&&(time, _)| time <= seconds).map_or(0.0, |&(_, density)| density);
        self.traces[job].iter().map(reached).sum::<f64>() / self.traces[job].len() as f64
    }

    /// The time that it takes to reach the rival's result, as a share of the rival's. Infinite if it never does.
    fn time_ratio(&self, rival: &Column, job: usize) -> f64 {
        let times = self.traces[job].iter().flatten().map(|&(time, _)| time);
        let caught_up = times.filter(|&time| self.density_at(job, time) >= rival.density(job));
        caught_up.fold(f64::INFINITY, f64::min) / rival.traces[job][0].last().map_or(1.0, |&(time, _)| time)
    }

    pub fn against(&self, rival: &Column) -> String {
        let jobs = 0..self.traces.len();
        let leads: Vec<f64> = jobs.clone().map(|job| self.density(job) - rival.density(job)).collect();
        format!(
            "{} against {}: median lead {:+.2}, worst {:+.2}, ahead on {} of {}; reaches it in a median {:.3} of its time",
            self.title,
            rival.title,
            median(leads.clone()),
            leads.iter().copied().fold(f64::MAX, f64::min),
            leads.iter().filter(|&&lead| lead > 0.0).count(),
            leads.len(),
            median(jobs.map(|job| self.time_ratio(rival, job)).collect()),
        )
    }

    /// `None` if no job has a record.
    pub fn against_records(&self, records: &[Option<f64>]) -> Option<String> {
        let behind: Vec<f64> =
            records.iter().enumerate().filter_map(|(job, record)| Some((*record)? - self.density(job))).collect();
        let count = behind.len();
        if count == 0 {
            return None;
        }
        Some(format!("{}: a median {:.2} under the best known, on {count} jobs", self.title, median(behind)))
    }
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    (values[values.len() / 2] + values[(values.len() - 1) / 2]) / 2.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn leads_and_time_ratios_are_medians_over_jobs() {
        let column =
            |title: &str, jobs: [Trace; 3]| Column { title: title.into(), traces: jobs.map(|t| vec![t]).into() };
        let ours = column("a", [vec![(1.0, 80.0), (10.0, 83.0)], vec![(1.0, 60.0), (6.0, 71.0)], vec![(10.0, 89.5)]]);
        let theirs = column("b", [vec![(60.0, 80.0)], vec![(5.0, 65.0), (60.0, 70.0)], vec![(60.0, 90.0)]]);
        assert_eq!(
            ours.against(&theirs),
            "a against b: median lead +1.00, worst -0.50, ahead on 2 of 3; reaches it in a median 0.100 of its time"
        );
        let distance = ours.against_records(&[Some(85.0), None, Some(90.5)]);
        assert_eq!(distance.as_deref(), Some("a: a median 1.50 under the best known, on 2 jobs"));
    }
}
