//! Has the compiler compare what a const writes to a topic with what it reads from there.
//!
//! The written types are inferred, so they reach the const as [`Markers`], like those of a lock.

use std::marker::PhantomData;

use topo_core::const_text::concatenate;

use super::TypeProbe;
use super::markers::{Formats, Markers};
use crate::codec::Encode;
use crate::engine::Builder;
use crate::operators::Stream;

/// The marker of a sink's key and value, which need not be types that can be read.
pub struct SinkMarker<K, V>(PhantomData<fn() -> (K, V)>);

/// The types of the stream that a sink gets.
pub fn written<K, V>(_: &Stream<K, V>) -> SinkMarker<K, V> {
    SinkMarker(PhantomData)
}

impl<K: Encode, V: Encode> Markers for SinkMarker<K, V> {
    const FORMATS: &'static Formats =
        &Formats::Pair { count: 2, first: &Formats::One(K::WRITES), second: &Formats::One(V::WRITES) };

    fn probes(probes: &mut Vec<TypeProbe>) {
        probes.extend([TypeProbe::writing::<K>(), TypeProbe::writing::<V>()]);
    }
}

/// Four formats for each topic: those of the key and the value that are written, and then those that are read.
pub struct OwnTopics(&'static Formats);

impl OwnTopics {
    /// `build` is not called.
    pub const fn of<Settings, M: Markers>(_build: &impl for<'s> Fn(&Builder<'s>, &'s Settings) -> M) -> Self {
        Self(M::FORMATS)
    }

    /// Fails the build unless the topic at `index` is read as it is written. `advice` ends the error.
    #[track_caller]
    pub const fn compare(&self, index: usize, topic: &str, advice: &str) {
        self.compare_part(4 * index, "the keys of the topic `", topic, advice);
        self.compare_part(4 * index + 1, "the values of the topic `", topic, advice);
    }

    #[track_caller]
    const fn compare_part(&self, index: usize, subject: &str, topic: &str, advice: &str) {
        let (written, read) = (self.0.get(index), self.0.get(index + 2));
        if written.is_readable_as(read) {
            return;
        }
        let ((window, codec), (read_window, read_codec)) = (written.words(), read.words());
        let differs_in_size = window.len() == read_window.len() && codec.eq_ignore_ascii_case(read_codec);
        let how: &[&str] = if differs_in_size {
            &["with one window size, but read here with another\n"]
        } else {
            &["as `", window, codec, "`, but read here as `", read_window, read_codec, "`\n"]
        };
        let (buffer, how_buffer) = (&mut [0; 2048], &mut [0; 256]);
        panic!("{}", concatenate(buffer, &[subject, topic, "` are written ", concatenate(how_buffer, how), advice]));
    }
}
