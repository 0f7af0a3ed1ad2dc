//! Reading a stream: blocks are parsed on as many threads as there are, and assembled in order.

use std::collections::VecDeque;
use std::io::Read;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Mutex, PoisonError};
use std::thread;

use super::assemble::{Assembler, Contents};
use super::blocks::{BLOCK_BYTES, Block, Blocks};
use super::header::Header;
use super::scanner::Workspace;
use super::statements::{ParsedBlock, parse_block};
use crate::{ReadOptions, Result};

/// Reads a whole model from UTF-8 or single-byte text.
pub(crate) fn read(source: &mut dyn Read, options: &ReadOptions) -> Result<Contents> {
    read_in_blocks(source, options, BLOCK_BYTES)
}

/// Reads no further than the header.
pub(crate) fn read_header(source: &mut dyn Read, options: &ReadOptions) -> Result<Header> {
    let symbols = Mutex::default();
    let mut blocks = Blocks::new(source, 4096, options.size_limit);
    let mut assembler = Assembler::new(&symbols);
    while !assembler.is_past_header() {
        let Some(block) = blocks.next()? else { return Ok(assembler.finish(false)?.header) };
        assembler.add(&block, None)?;
    }
    Ok(assembler.into_header())
}

type Job = (Block, Sender<(Block, ParsedBlock)>);

fn read_in_blocks(source: &mut dyn Read, options: &ReadOptions, block_bytes: usize) -> Result<Contents> {
    let symbols = Mutex::default();
    let mut blocks = Blocks::new(source, block_bytes, options.size_limit);
    let mut assembler = Assembler::new(&symbols);
    let (jobs, queue) = channel::<Job>();
    let queue = Mutex::new(queue);
    thread::scope(|scope| -> Result<()> {
        let jobs = jobs;
        let (mut workers, mut is_first) = (0, true);
        let mut in_flight: VecDeque<Receiver<_>> = VecDeque::new();
        loop {
            let block = blocks.next()?;
            let is_drained = block.is_none();
            match block {
                Some(block) if workers == 0 => {
                    assembler.add(&block, None)?;
                    // A small model, or a file that is no model, starts no thread.
                    if std::mem::take(&mut is_first) && !block.is_last && options.thread_count() > 1 {
                        let spawn = |_: &usize| {
                            let work = || parse_jobs(&queue, &mut Workspace::new(&symbols));
                            thread::Builder::new().spawn_scoped(scope, work).is_ok()
                        };
                        workers = (0..options.thread_count().min(8)).take_while(spawn).count();
                    }
                    blocks.recycle(block);
                }
                Some(block) => {
                    let (reply, parsed) = channel();
                    jobs.send((block, reply)).expect("the queue outlives the scope");
                    in_flight.push_back(parsed);
                }
                None => {}
            }
            let keep = if is_drained { 0 } else { 3 * workers };
            for reply in in_flight.drain(..in_flight.len().saturating_sub(keep)) {
                let (block, parsed) = reply.recv().expect("a worker answers each job");
                assembler.add(&block, Some(parsed))?;
                blocks.recycle(block);
            }
            if is_drained {
                return Ok(());
            }
        }
    })?;
    assembler.finish(options.is_strict)
}

fn parse_jobs(queue: &Mutex<Receiver<Job>>, work: &mut Workspace) {
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).recv();
    while let Ok((block, reply)) = next() {
        let parsed = parse_block(&block.text, block.is_last, work);
        // No one listens if reading has failed meanwhile.
        let _ = reply.send((block, parsed));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn where_the_blocks_are_cut_changes_nothing() {
        let mut text = String::from("ISO-10303-21;HEADER;FILE_SCHEMA(('S'));ENDSEC;DATA;\r\n");
        for id in (1..400).step_by(4) {
            text += &format!("#{id}=A('a;#5=B(''x'');#6=',1.5,(#2,$));/* ;#7=C(); */\r\n#{}=(B()C(.T.));", id + 1);
            text += &format!("#{}=D(1 2);\r\n#{}=E('\\S\\'',nan,\"0F\");\r\n", id + 2, id + 3);
        }
        text += "ENDSEC;END-ISO-10303-21;";
        let outcome = |threads, block_bytes| {
            let contents =
                read_in_blocks(&mut text.as_bytes(), &ReadOptions::new().threads(threads), block_bytes).unwrap();
            let mut written = Vec::new();
            crate::part21::write(&contents.header, &contents.store, &mut written).unwrap();
            let lines: Vec<u32> = contents.store.records.iter().map(|record| record.line).collect();
            (String::from_utf8(written).unwrap(), lines, contents.findings)
        };
        let whole = outcome(1, BLOCK_BYTES);
        assert_eq!(whole.1[..5], [2, 3, 3, 4, 5]);
        assert_eq!((whole.1.len(), whole.2.len()), (400, 200));
        for block_bytes in 16..200 {
            assert_eq!(outcome(1 + block_bytes % 3, block_bytes), whole, "in blocks of {block_bytes}");
        }
    }
}
