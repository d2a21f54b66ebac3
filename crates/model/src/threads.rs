//! Shares blocks of work among the cores. Results come in the blocks' order, so the number of threads changes none.
//!
//! Each call has threads of its own. With a shared pool, a long study would keep the window's short work waiting.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::ops::Range;
use std::panic::resume_unwind;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{LazyLock, mpsc};
use std::thread::{Scope, ScopedJoinHandle};
use std::{iter, thread};

/// None if the system refuses a thread.
#[cfg(not(target_os = "linux"))]
fn start<'a, T: Send + 'a>(
    scope: &'a Scope<'a, '_>,
    work: impl FnOnce() -> T + Send + 'a,
) -> Option<ScopedJoinHandle<'a, T>> {
    thread::Builder::new().spawn_scoped(scope, work).ok()
}

/// None if the system refuses a thread.
///
/// Linux often queues a new thread on its parent's core, and takes some milliseconds to move it, which is longer than
/// most work here. So the parent lets it run at once, and it moves itself.
#[cfg(target_os = "linux")]
fn start<'a, T: Send + 'a>(
    scope: &'a Scope<'a, '_>,
    work: impl FnOnce() -> T + Send + 'a,
) -> Option<ScopedJoinHandle<'a, T>> {
    use nix::sched::{sched_getaffinity, sched_getcpu, sched_setaffinity};
    let (parents, own) = (sched_getcpu(), nix::unistd::Pid::from_raw(0));
    let step_aside = move || -> nix::Result<()> {
        if sched_getcpu()? == parents? {
            let allowed = sched_getaffinity(own)?;
            let mut others = allowed;
            others.unset(parents?)?;
            sched_setaffinity(own, &others)?;
            sched_setaffinity(own, &allowed)?;
        }
        Ok(())
    };
    let move_and_work = move || {
        step_aside().ok();
        work()
    };
    let helper = thread::Builder::new().spawn_scoped(scope, move_and_work).ok();
    thread::yield_now();
    helper
}

/// How many threads may work at once.
#[derive(Clone, Copy, Debug)]
pub struct Threads(pub usize);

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
            let helper = (self.0 > 1).then(|| start(scope, &second)).flatten();
            (first(), helper.map_or_else(&second, |it| it.join().unwrap_or_else(|panic| resume_unwind(panic))))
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
        let mut all: Vec<T> = Vec::with_capacity(items.len().div_ceil(size));
        self.in_order(items, size, tools, work, |result| all.push(result));
        all
    }

    /// The same, where the calling thread hands each result to `take` as soon as those before it are there.
    pub fn in_order<Tools, T: Send>(
        self,
        items: Range<usize>,
        size: usize,
        tools: impl Fn() -> Tools + Sync,
        work: impl Fn(&mut Tools, Range<usize>) -> T + Sync,
        mut take: impl FnMut(T),
    ) {
        let (count, next) = (items.len().div_ceil(size), AtomicUsize::new(0));
        let results = || {
            let (mut own, tools, work, items) = (None, &tools, &work, &items);
            iter::repeat_with(|| next.fetch_add(1, Relaxed)).take_while(move |&block| block < count).map(move |block| {
                let start = items.start + block * size;
                (block, work(own.get_or_insert_with(tools), start..items.end.min(start + size)))
            })
        };
        thread::scope(|scope| {
            let (sender, helped) = mpsc::channel();
            for sender in iter::repeat_n(sender, self.0.min(count).saturating_sub(1)) {
                // A thread that the system refuses leaves its blocks to the others.
                start(scope, move || results().all(|it| sender.send(it).is_ok()));
            }
            let (mut early, mut due) = (BTreeMap::new(), 0);
            for (block, result) in results().chain(&helped) {
                early.insert(block, result);
                early.extend(helped.try_iter());
                while let Some(result) = early.remove(&due) {
                    take(result);
                    due += 1;
                }
            }
        });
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
