//! Timing whole processes in turns, so that a machine whose speed drifts slows all alike.

use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

/// The medians of several runs.
#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    pub peak_bytes: f64,
}

pub struct Job<'a> {
    command: Command,
    has_two_cores: bool,
    prepare: Option<&'a dyn Fn() -> Result<()>>,
}

impl<'a> Job<'a> {
    pub fn on_one_core(command: Command) -> Self {
        Self {
            command,
            has_two_cores: false,
            prepare: None,
        }
    }

    pub fn on_two_cores(command: Command) -> Self {
        Self {
            has_two_cores: true,
            ..Self::on_one_core(command)
        }
    }

    /// `prepare` runs before each run, and is not timed.
    pub fn after(self, prepare: &'a dyn Fn() -> Result<()>) -> Self {
        Self {
            prepare: Some(prepare),
            ..self
        }
    }

    fn run(&self, turn: usize) -> Result<Cost> {
        // On a shared host one core is often slower than the other, so neither may stand for both.
        let cores = if self.has_two_cores {
            "0,1"
        } else {
            ["0", "1"][turn % 2]
        };
        self.prepare.map(|prepare| prepare()).transpose()?;
        let record = tempfile::NamedTempFile::new()?;
        let mut timed = Command::new("taskset");
        timed
            .args(["-c", cores, "time", "--quiet", "--format=%M", "--output"])
            .arg(record.path());

        timed
            .arg(self.command.get_program())
            .args(self.command.get_args())
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        timed.envs(
            self.command
                .get_envs()
                .filter_map(|(name, value)| Some((name, value?))),
        );

        if let Some(folder) = self.command.get_current_dir() {
            timed.current_dir(folder);
        }

        let start = Instant::now();
        let status = timed
            .status()
            .context("the benchmark needs Linux's `taskset` and GNU `time`")?;
        let seconds = start.elapsed().as_secs_f64();

        // Findings give the status 1.
        ensure!(
            matches!(status.code(), Some(0 | 1)),
            "{timed:?} ended with {status}"
        );
        Ok(Cost {
            seconds,
            peak_bytes: std::fs::read_to_string(record.path())?
                .trim()
                .parse::<f64>()?
                * 1024.0,
        })
    }
}

pub fn in_turns<const N: usize>(runs: usize, jobs: [Job; N]) -> Result<[Cost; N]> {
    let mut costs = [const { Vec::new() }; N];
    for turn in 0..runs {
        jobs.iter()
            .zip(&mut costs)
            .try_for_each(|(job, costs)| job.run(turn).map(|cost| costs.push(cost)))?;
    }
    Ok(costs.map(|costs| Cost {
        seconds: median(costs.iter().map(|cost| cost.seconds).collect()),
        peak_bytes: median(costs.iter().map(|cost| cost.peak_bytes).collect()),
    }))
}

pub fn median(mut figures: Vec<f64>) -> f64 {
    figures.sort_by(f64::total_cmp);
    figures[figures.len() / 2]
}
