//! What a store must know about its backend when it opens it again.

use super::layout::HEADER;
use super::{RowLayout, Store};
use crate::codec::ByteReader;
use crate::error::{Error, ErrorKind, Result};

const FORMAT_VERSION: u8 = 1;

impl Store {
    /// Tells the layouts apart, so that a store never reads the data of another kind that had its name.
    fn layout_tag(&self) -> u8 {
        match &self.data.layout {
            RowLayout::Plain => 0,
            RowLayout::Versioned(_) => 1,
            RowLayout::Timed(timed) => timed.suffix as u8,
        }
    }

    /// Makes the backend complete, so that it can be opened again without a restore.
    pub fn write_header(&mut self) -> Result<()> {
        let mut header = vec![FORMAT_VERSION, self.layout_tag()];
        header.extend(self.sequence.to_be_bytes());
        match &self.data.layout {
            RowLayout::Plain => {}
            RowLayout::Versioned(versioned) => header.extend(versioned.time.latest.to_be_bytes()),
            RowLayout::Timed(timed) => {
                header.extend([timed.time.latest, timed.segment_ms].map(i64::to_be_bytes).as_flattened());
                header.push(timed.has_timeline.into());
            }
        }
        let mut current = Vec::new();
        self.data.backend.get(&[HEADER], &mut current)?;
        if current == header { Ok(()) } else { self.data.backend.put(&[HEADER], &header) }
    }

    pub(super) fn read_header(&mut self) -> Result<()> {
        let mut header = Vec::new();
        if !self.data.backend.get(&[HEADER], &mut header)? {
            return self.write_header();
        }
        let name = self.description.name();
        self.apply_header(&mut ByteReader::new(&header)).map_err(|cause| {
            Error::new(ErrorKind::Store, format!("the local data of the store `{name}` cannot be used"))
                .caused_by(cause)
        })
    }

    fn apply_header(&mut self, header: &mut ByteReader<'_>) -> Result<()> {
        if header.array()? != [FORMAT_VERSION, self.layout_tag()] {
            return Err(Error::new(ErrorKind::Store, "it is of another kind of store, or in another format"));
        }
        self.sequence = header.i32()?;
        match &mut self.data.layout {
            RowLayout::Plain => {}
            RowLayout::Versioned(versioned) => versioned.time.latest = header.i64()?,
            RowLayout::Timed(timed) => {
                timed.time.latest = header.i64()?;
                timed.newest = timed.time.latest;
                timed.segment_ms = header.i64()?.max(1);
                timed.has_timeline = header.u8()? != 0;
            }
        }
        Ok(())
    }
}
