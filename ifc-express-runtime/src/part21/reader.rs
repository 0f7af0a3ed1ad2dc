//! Reading a stream: blocks are parsed on as many threads as there are, and assembled in order.

use std::collections::VecDeque;
use std::io::Read;
use std::sync::Mutex;
use std::sync::mpsc::{Sender, channel};
use std::thread;

use super::ReadOptions;
use super::assemble::{Assembler, Contents};
use super::blocks::{BLOCK_BYTES, Block, Blocks};
use super::encoding::Text;
use super::header::Header;
use super::scanner::Workspace;
use super::statements::{ParsedBlock, parse_block};
use crate::{Finding, FindingKind, Result};

/// One thread cannot read and assemble for more.
const MOST_THREADS: usize = 8;
/// For each helper, so that none waits for the thread that reads.
const BLOCKS_AHEAD: usize = 6;

/// Reads a whole model from UTF-8 or single-byte text.
pub(crate) fn read(text: Text, options: &ReadOptions) -> Result<Contents> {
    // A byte-order mark overrules the option.
    let options = ReadOptions {
        encoding: options.encoding.filter(|_| text.mark.is_none()),
        ..options.clone()
    };

    let mut contents = read_in_blocks(text.source, &options, BLOCK_BYTES)?;
    if let Some(encoding) = text.mark.filter(|_| options.is_strict) {
        let detail = format!(
            "the file starts with the byte-order mark of {encoding}, which Part 21 does not allow"
        );
        contents.findings.insert(
            0,
            Finding::warning(FindingKind::Syntax, detail)
                .of_check("Syntax.ByteOrderMark")
                .at_line(1),
        );
    }
    Ok(contents)
}

impl Header {
    /// Reads only the header of a file, as for choosing its schema.
    ///
    /// # Errors
    /// As for [`UntypedModel::open`](crate::UntypedModel::open).
    pub fn open(path: impl AsRef<std::path::Path>, options: &ReadOptions) -> Result<Self> {
        super::unpacked(super::Input::Path(path.as_ref()), options, &mut |text| {
            read_header(text.source, options)
        })
    }
}

fn read_header(source: &mut dyn Read, options: &ReadOptions) -> Result<Header> {
    let symbols = Mutex::default();
    let mut blocks = Blocks::new(source, 4096, options.size_limit);
    let mut assembler = Assembler::new(&symbols, options);
    while !assembler.is_past_header() {
        let Some(block) = blocks.next()? else {
            return Ok(assembler.finish(options)?.header);
        };
        assembler.add(&block, None)?;
    }
    Ok(assembler.into_header())
}

/// A block that waits to be parsed, and where its result goes.
struct Job(Block, Sender<(Block, ParsedBlock)>);

impl Job {
    fn run(self, work: &mut Workspace) {
        let Self(block, reply) = self;
        let parsed = parse_block(&block.text, block.is_last, work);

        // No one listens if reading has failed meanwhile.
        let _ = reply.send((block, parsed));
    }
}

/// This thread reads and assembles, and parses whenever it would otherwise wait.
fn read_in_blocks(
    source: &mut dyn Read,
    options: &ReadOptions,
    block_bytes: usize,
) -> Result<Contents> {
    let symbols = Mutex::default();
    let mut blocks = Blocks::new(source, block_bytes, options.size_limit);
    let mut assembler = Assembler::new(&symbols, options);

    // A small model, or a file that is no model, starts no thread.
    let Some(first) = blocks.next()? else {
        return assembler.finish(options);
    };
    assembler.add(&first, None)?;
    let threads = if first.is_last {
        1
    } else {
        options.thread_count().min(MOST_THREADS)
    };
    blocks.recycle(first);

    let (jobs, queue) = channel::<Job>();
    let queue = Mutex::new(queue);
    thread::scope(|scope| -> Result<()> {
        let jobs = jobs;
        let help = || {
            let mut work = Workspace::new(&symbols, options.encoding);
            let next = || queue.lock().ok()?.recv().ok();
            for job in std::iter::from_fn(next) {
                job.run(&mut work);
            }
        };

        let helpers = (1..threads)
            .take_while(|_| thread::Builder::new().spawn_scoped(scope, help).is_ok())
            .count();
        let mut in_flight = VecDeque::new();
        loop {
            while in_flight.len() <= BLOCKS_AHEAD * helpers
                && let Some(block) = blocks.next()?
            {
                let (reply, parsed) = channel();
                jobs.send(Job(block, reply))
                    .expect("the queue outlives the scope");
                in_flight.push_back(parsed);
            }

            let Some(reply) = in_flight.front() else {
                return Ok(());
            };
            let (block, parsed) = match reply.try_recv() {
                Ok(done) => done,
                // A helper that holds the lock is about to take the next job, if there is one.
                Err(_) => match queue
                    .try_lock()
                    .ok()
                    .and_then(|queue| queue.try_recv().ok())
                {
                    Some(job) => {
                        job.run(&mut assembler.work);
                        continue;
                    }
                    None => reply.recv().expect("a helper answers each job"),
                },
            };
            in_flight.pop_front();
            assembler.add(&block, Some(parsed))?;
            blocks.recycle(block);
        }
    })?;
    assembler.finish(options)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn where_the_blocks_are_cut_changes_nothing() {
        let mut text = String::from("ISO-10303-21;HEADER;FILE_SCHEMA(('S'));ENDSEC;DATA;\r\n");
        for id in (1..400).step_by(4) {
            text += &format!(
                "#{id}=A('a;#5=B(''x'');#6=',1.5,(#2,$));/* ;#7=C(); */\r\n#{}=(B()C(.T.));",
                id + 1
            );
            text += &format!(
                "#{}=D(1 2);\r\n#{}=E('\\S\\'',nan,\"0F\");\r\n",
                id + 2,
                id + 3
            );
        }

        text += "ENDSEC;END-ISO-10303-21;";
        let outcome = |threads, block_bytes| {
            let contents = read_in_blocks(
                &mut text.as_bytes(),
                &ReadOptions::new().threads(threads),
                block_bytes,
            )
            .unwrap();
            let mut written = Vec::new();
            crate::part21::write(&contents.header, &contents.store, &mut written).unwrap();
            let lines: Vec<u32> = contents
                .store
                .records
                .iter()
                .map(|record| record.line)
                .collect();
            (
                String::from_utf8(written).unwrap(),
                lines,
                contents.findings,
            )
        };

        let whole = outcome(1, BLOCK_BYTES);
        assert_eq!(whole.1[..5], [2, 3, 3, 4, 5]);
        assert_eq!((whole.1.len(), whole.2.len()), (400, 200));

        for block_bytes in 16..200 {
            assert_eq!(
                outcome(1 + block_bytes % 3, block_bytes),
                whole,
                "in blocks of {block_bytes}"
            );
        }
    }
}
