//! How the benchmarks repeat a measurement, and print it.

use crate::Language;

pub const ROUNDS: usize = 3;

/// Kafka Streams gets its usual tuning, and topo its defaults.
pub fn tuning(language: Language) -> &'static [&'static str] {
    match language {
        Language::Java => &["batch.size=262144", "max.poll.records=5000"],
        Language::Rust | Language::OtherBuild => &[],
    }
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The median, and in brackets the lowest and the highest.
pub fn spread(values: &[f64], digits: usize) -> String {
    let [low, high] = [f64::min, f64::max].map(|pick| values.iter().copied().reduce(pick).unwrap());
    format!("{:.digits$} ({low:.digits$} to {high:.digits$})", median(values.iter().copied()))
}

pub fn print_heading(title: &str, [base, other]: [&str; 2]) {
    println!("\n{title}\n{:<36}{base:>30}{other:>30}{:>24}", "", "ratio");
}

/// Takes one pair for each round. Each ratio is that of one round.
pub fn print_row(label: &str, digits: usize, pairs: impl IntoIterator<Item = [f64; 2]>) {
    let (base, other): (Vec<_>, Vec<_>) = pairs.into_iter().map(|[base, other]| (base, other)).unzip();
    let ratios: Vec<_> = other.iter().zip(&base).map(|(other, base)| other / base).collect();
    println!("{label:<36}{:>30}{:>30}{:>24}", spread(&base, digits), spread(&other, digits), spread(&ratios, 2));
}
