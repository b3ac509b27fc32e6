//! A state folder that is empty and stays so, for what only looks at a cluster.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::storage::{Database, Keyspace, StateFolder};
use crate::model::{Error, Outcome, TopicId};

pub struct NoFolder;

const READ_ONLY: &str = "bug in topo: what only looks at a cluster has opened a store";

impl StateFolder for NoFolder {
    fn path(&self) -> &Path {
        Path::new("")
    }

    fn instance_id(&self) -> &str {
        "reader"
    }

    fn open_database(&self) -> Outcome<Arc<dyn Database>> {
        Ok(Arc::new(Self))
    }

    fn set_aside(&self, _: &str) -> Result<(), Error> {
        Ok(())
    }

    fn note_read(&self, _: TopicId) -> Result<(), Error> {
        Ok(())
    }

    fn has_read(&self, _: TopicId) -> bool {
        false
    }

    fn forget_inputs(&self) -> Result<(), Error> {
        Ok(())
    }
}

impl Database for NoFolder {
    fn names(&self) -> Vec<String> {
        Vec::new()
    }

    fn keyspace(&self, _: &str) -> Outcome<Arc<dyn Keyspace>> {
        unreachable!("{READ_ONLY}")
    }

    fn delete(&self, _: &str) -> Outcome {
        unreachable!("{READ_ONLY}")
    }

    fn copy_aside(&self, _: &str) -> Outcome<PathBuf> {
        unreachable!("{READ_ONLY}")
    }

    fn schedule(&self, _: Box<dyn FnOnce() + Send>) {
        unreachable!("{READ_ONLY}")
    }

    fn check(&self) -> Outcome {
        Ok(())
    }
}
