//! The table that is printed, and the clock behind it.

use cpu_time::ThreadTime;

/// What a figure should reach.
#[derive(Clone, Copy)]
pub enum Goal {
    AtLeast(f64),
    AtMost(f64),
}

pub fn header() {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = info.lines().find_map(|line| line.strip_prefix("model name")?.split(": ").nth(1));
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    println!("{}, {cores} cores, vectors: {}", model.unwrap_or(std::env::consts::ARCH), vectors());
}

/// The instruction set that the synth is told to use.
pub fn vectors() -> String {
    std::env::var("TACTUS_SIMD").unwrap_or_else(|_| "the widest".into())
}

pub fn section(title: &str) {
    println!("\n{title}");
}

pub fn figure(name: &str, value: f64, unit: &str) {
    println!("  {name:<46}{value:>10.2} {unit}");
}

pub fn target(name: &str, value: f64, unit: &str, goal: Goal) {
    let (is_met, goal) = match goal {
        Goal::AtLeast(least) => (value >= least, format!("at least {least}")),
        Goal::AtMost(most) => (value <= most, format!("at most {most}")),
    };
    figure(name, value, &format!("{unit:<16}{goal}: {}", if is_met { "met" } else { "MISSED" }));
}

/// The seconds of this thread's CPU time that `work` takes.
pub fn cpu_seconds(work: impl FnOnce()) -> f64 {
    let start = ThreadTime::now();
    work();
    start.elapsed().as_secs_f64()
}
