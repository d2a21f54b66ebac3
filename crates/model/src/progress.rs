//! Lets long work on another thread report how far it has come, and lets the user stop that work.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};

/// The user has stopped the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cancelled;

/// What the working thread and the waiting thread share.
#[derive(Debug, Default)]
pub struct Progress {
    /// The share of the work that is done, as the bits of an `f32`, since there is no atomic float.
    done: AtomicU32,
    cancelled: AtomicBool,
}

impl Progress {
    /// Records the share of the work that is done, from 0 to 1. It fails once the user has cancelled.
    pub fn report(&self, share: f64) -> Result<(), Cancelled> {
        self.done.store((share as f32).to_bits(), Relaxed);
        if self.cancelled.load(Relaxed) { Err(Cancelled) } else { Ok(()) }
    }

    pub fn share(&self) -> f32 {
        f32::from_bits(self.done.load(Relaxed))
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }
}
