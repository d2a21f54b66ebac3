//! Shares blocks of work among the cores. Results come in the blocks' order, so the number of threads changes none.
//!
//! Each call has threads of its own. With a shared pool, a long study would keep the window's short work waiting.

use std::num::NonZero;
use std::ops::Range;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;

/// How many threads may work at once.
#[derive(Clone, Copy, Debug)]
pub struct Threads(pub usize);

fn result_of<T>(helper: thread::ScopedJoinHandle<'_, T>) -> T {
    helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

impl Threads {
    pub fn all() -> Self {
        static CORES: LazyLock<usize> = LazyLock::new(|| thread::available_parallelism().map_or(1, NonZero::get));
        Self(*CORES)
    }

    /// All of them for work on so many sections, unless that is too little to pay for starting one.
    pub fn for_sections(count: usize) -> Self {
        if count < 2000 { Self(1) } else { Self::all() }
    }

    pub fn both<A, B: Send>(self, first: impl FnOnce() -> A, second: impl Fn() -> B + Sync) -> (A, B) {
        thread::scope(|scope| {
            let helper = (self.0 > 1).then(|| thread::Builder::new().spawn_scoped(scope, &second).ok()).flatten();
            (first(), helper.map_or_else(&second, result_of))
        })
    }

    /// `work` on each block of `size` items. The calling thread works too, and does a single block alone.
    pub fn map<T: Send>(self, items: Range<usize>, size: usize, work: impl Fn(Range<usize>) -> T + Sync) -> Vec<T> {
        self.map_with(items, size, || (), |(), block| work(block))
    }

    /// The same, where each thread first makes the tools that it uses on all its blocks.
    pub fn map_with<Tools, T: Send>(
        self,
        items: Range<usize>,
        size: usize,
        tools: impl Fn() -> Tools + Sync,
        work: impl Fn(&mut Tools, Range<usize>) -> T + Sync,
    ) -> Vec<T> {
        let next = AtomicUsize::new(items.start);
        let take_blocks = || {
            let (mut own, mut done) = (None, Vec::new());
            loop {
                let start: usize = next.fetch_add(size, Relaxed);
                if start >= items.end {
                    return done;
                }
                done.push((start, work(own.get_or_insert_with(&tools), start..items.end.min(start + size))));
            }
        };
        let mut done: Vec<(usize, T)> = thread::scope(|scope| {
            // A thread that the system refuses leaves its blocks to the others.
            let helpers: Vec<_> = (1..self.0.min(items.len().div_ceil(size)))
                .filter_map(|_| thread::Builder::new().spawn_scoped(scope, take_blocks).ok())
                .collect();
            let mut done = take_blocks();
            for helper in helpers {
                done.extend(result_of(helper));
            }
            done
        });
        done.sort_by_key(|&(start, _)| start);
        done.into_iter().map(|(_, result)| result).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::Threads;

    #[test]
    fn every_item_is_done_once_and_in_order() {
        for (threads, size) in [(1, 7), (2, 1), (5, 7), (64, 1000)] {
            let blocks = Threads(threads).map(3..100, size, |block| block.collect::<Vec<usize>>());
            assert_eq!(blocks.concat(), (3..100).collect::<Vec<usize>>());
        }
        assert_eq!([1, 2].map(|threads| Threads(threads).both(|| 'a', || 2)), [('a', 2); 2]);
        assert!(Threads(4).map(0..0, 8, |block| block).is_empty());
    }
}
