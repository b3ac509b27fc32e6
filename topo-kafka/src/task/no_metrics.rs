//! Stands in for the metrics without their feature.

use topo_runtime::runner::Task;

use super::task_store::TaskStore;
use crate::model::{BackfillProgress, Offsets};
use crate::startup::Application;

pub fn describe() {}

pub fn commit(_: &Application, _: std::time::Duration) {}

pub fn rebalance(_: &Application) {}

#[derive(Default)]
pub struct Lags {}

impl Lags {
    pub fn publish(&mut self, _: &Application, _: &Offsets) {}
}

pub struct BackfillMetrics;

impl BackfillMetrics {
    pub fn new(_: &Application, _: &str) -> Self {
        Self
    }

    pub fn publish(&self, _: &BackfillProgress) {}
}

pub struct TaskMetrics;

impl TaskMetrics {
    pub fn new(_: &Application, _: &Task<'_>, _: &[TaskStore], _: i32, _: &str) -> Self {
        Self
    }

    pub fn restored(&self, _: usize, _: usize, _: i64) {}

    pub fn after_turn(&mut self, _: &Application, _: &mut Task<'_>, _: &[TaskStore]) {}

    pub fn publish(&mut self, _: &mut Task<'_>, _: &[TaskStore]) {}
}
