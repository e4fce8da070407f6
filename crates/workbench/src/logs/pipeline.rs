//! One thread reads, one for each core examines, and the caller takes the results in the log's order.

use std::io;
use std::num::NonZero;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{channel, sync_channel};
use std::thread;

use keyloupe_tokens::log::Finder;

use super::blocks::{Block, Blocks};
use super::examine::{Examined, Rules, examine};
use crate::Result;
use crate::inspect::Batch;

/// One thread reads and one tallies, and more than this would only wait for them.
const MOST_WORKERS: usize = 32;
/// Enough that no worker waits while another finishes a slow block.
const BLOCKS_A_WORKER: usize = 4;

/// Returns why the log ended early, if it did.
pub(super) fn run(
    mut blocks: Blocks<'_>,
    batch: &Batch<'_>,
    rules: &Rules<'_>,
    cancelled: &AtomicBool,
    mut take: impl FnMut(&Examined) -> Result<()>,
) -> Result<Option<io::Error>> {
    let workers = thread::available_parallelism().map_or(1, NonZero::get).min(MOST_WORKERS);
    let most_blocks = workers * BLOCKS_A_WORKER;
    let is_cancelled = || cancelled.load(Ordering::Relaxed);
    thread::scope(|scope| {
        // Blocks go round the workers in turn and are collected in the same turn, which keeps their order.
        let start_worker = |_| {
            let ((give, given), (report, reports)) = (channel::<Block>(), channel());
            scope.spawn(move || {
                let (mut finder, mut checker) = (Finder::default(), batch.checker());
                for block in given.iter().take_while(|_| !is_cancelled()) {
                    let done = examine(&block, &mut finder, &mut checker, rules);
                    if report.send((block, done)).is_err() {
                        break;
                    }
                }
            });
            (give, reports)
        };
        let (givers, reports): (Vec<_>, Vec<_>) = (0..workers).map(start_worker).unzip();

        // The reader waits for a spent block before it reads on, which is what bounds the memory.
        let (give_back, spent) = sync_channel::<Block>(most_blocks);
        let reader = scope.spawn(move || {
            let mut under_way = 0;
            for give in givers.iter().cycle().take_while(|_| !is_cancelled()) {
                let empty = if under_way < most_blocks { Some(Block::default()) } else { spent.recv().ok() };
                under_way = most_blocks.min(under_way + 1);
                let Some(block) = empty.and_then(|empty| blocks.next(empty)) else { break };
                let is_large = block.is_large();
                if give.send(block).is_err() {
                    break;
                }
                // Huge lines go one at a time, and their buffers are not kept.
                if is_large {
                    spent.iter().take(std::mem::take(&mut under_way)).for_each(drop);
                }
            }
            blocks.fault
        });

        for (block, done) in reports.iter().cycle().map_while(|reports| reports.recv().ok()) {
            take(&done?)?;
            // The reader may have finished.
            let _ = give_back.send(block);
        }
        drop((give_back, reports));
        Ok(reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}
