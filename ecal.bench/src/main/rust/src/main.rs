//! The iceoryx2 worker of the benchmark, for the echo and stream patterns.
//! ecal.bench.worker.Worker describes the protocol, and ecal.bench.worker.Message the payload.

use iceoryx2::port::{publisher::Publisher, subscriber::Subscriber};
use iceoryx2::prelude::*;
use std::collections::HashMap;
use std::mem::MaybeUninit;
use std::sync::mpsc;
use std::time::{Duration, Instant};
use std::{env, fs, hint, io, process, thread};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const GREETING: i64 = -1;
const TIME: usize = 8;
const LAST: usize = 16;
const BODY: usize = 24;
const MAX_SAMPLES: usize = 1 << 21;
const SENDS_PER_CLOCK_READ: usize = 1024;
const STREAM_QUEUE: usize = 4096;
const EXIT_GRACE: Duration = Duration::from_secs(4);

struct Exchange {
    leads: bool,
    two_way: bool,
    publisher: Publisher<ipc::Service, [u8], ()>,
    subscriber: Subscriber<ipc::Service, [u8], ()>,
    message: Vec<u8>,
    /// With zero copy, the addresses of the chunks that hold a whole message already.
    filled: Option<Vec<usize>>,
    samples: Vec<i64>,
    origin: Instant,
    sequence: i64,
    deadline: i64,
    greeted: bool,
    finished: bool,
}

fn word(bytes: &[u8], offset: usize) -> i64 {
    i64::from_ne_bytes(bytes[offset..offset + 8].try_into().expect("a word has 8 bytes"))
}

impl Exchange {
    fn open(node: &Node<ipc::Service>, arguments: &HashMap<String, String>, topic: &str) -> Result<Self> {
        let leads = arguments["role"] == "lead";
        let two_way = arguments["pattern"] == "echo";
        let size: usize = arguments["size"].parse()?;
        let service = |suffix: &str| -> Result<_> {
            Ok(node
                .service_builder(&format!("{topic}-{suffix}").as_str().try_into()?)
                .publish_subscribe::<[u8]>()
                .max_publishers(1)
                .max_subscribers(1)
                .history_size(0)
                .subscriber_max_buffer_size(if two_way { 1 } else { STREAM_QUEUE })
                .enable_safe_overflow(two_way)
                .open_or_create()?)
        };
        let (outgoing, incoming) = if leads { ("out", "back") } else { ("back", "out") };
        // Filled once, so that no page fault falls into a measurement.
        let mut samples = vec![-1; MAX_SAMPLES];
        samples.clear();
        Ok(Self {
            leads,
            two_way,
            publisher: service(outgoing)?
                .publisher_builder()
                .initial_max_slice_len(size)
                .backpressure_strategy(BackpressureStrategy::RetryUntilDelivered)
                .create()?,
            subscriber: service(incoming)?.subscriber_builder().create()?,
            message: (0..size).map(|i| (i % 251) as u8).collect(),
            filled: arguments.contains_key("changes").then(Vec::new),
            samples,
            origin: Instant::now(),
            sequence: 0,
            deadline: 0,
            greeted: false,
            finished: false,
        })
    }

    fn now(&self) -> i64 {
        self.origin.elapsed().as_nanos() as i64
    }

    fn send(&mut self, sequence: i64, time: i64, last: bool) -> Result<()> {
        let size = self.message.len();
        for (offset, value) in [(0, sequence), (TIME, time), (LAST, last.into()), (size - 8, sequence)] {
            self.message[offset..offset + 8].copy_from_slice(&value.to_ne_bytes());
        }
        let mut loan = self.publisher.loan_slice_uninit(size)?;
        let address = loan.payload().as_ptr() as usize;
        let sample = match &mut self.filled {
            Some(filled) if filled.contains(&address) => {
                let payload = loan.payload_mut();
                for index in (0..BODY).chain(size - 8..size) {
                    payload[index] = MaybeUninit::new(self.message[index]);
                }
                // SAFETY: an earlier send has written all of this chunk.
                unsafe { loan.assume_init() }
            }
            filled => {
                filled.iter_mut().for_each(|addresses| addresses.push(address));
                loan.write_from_slice(&self.message)
            }
        };
        let receivers = sample.send()?;
        if receivers == 0 && sequence != GREETING {
            return Err(format!("message {sequence} was not sent").into());
        }
        Ok(())
    }

    fn poll(&mut self) -> Result<bool> {
        let Some(sample) = self.subscriber.receive()? else { return Ok(false) };
        let payload = sample.payload();
        let (number, tail) = (word(payload, 0), self.message.len() - 8);
        if payload.len() != self.message.len()
            || word(payload, tail) != number
            || (number.count_ones() == 1 && payload[BODY..tail] != self.message[BODY..tail])
        {
            return Err(format!("message {number} is damaged").into());
        }
        // The sample is returned after the answer has left, as in the other workers.
        self.receive(number, word(payload, TIME), word(payload, LAST) != 0)?;
        Ok(true)
    }

    fn receive(&mut self, number: i64, time: i64, last: bool) -> Result<()> {
        if number == GREETING {
            self.greeted = true;
        } else if number == self.sequence + 1 {
            self.sequence = number;
            self.finished = last;
        } else {
            return Err(format!("message {number} came after {}", self.sequence).into());
        }
        if self.two_way && !self.leads {
            self.send(number, time, last)?;
        } else if self.leads && number != GREETING {
            let now = self.now();
            self.samples.push(now - time);
            if !last {
                self.send(number + 1, now, now >= self.deadline || self.samples.len() >= MAX_SAMPLES - 1)?;
            }
        }
        Ok(())
    }

    fn greet(&mut self) -> Result<String> {
        if self.leads {
            self.send(GREETING, 0, false)?;
        }
        self.poll()?;
        Ok(format!("ok {}", i64::from(self.greeted)))
    }

    fn run(&mut self, millis: i64) -> Result<String> {
        let (start, before) = (self.now(), self.sequence);
        self.deadline = start + millis * 1_000_000;
        self.finished = false;
        if self.leads && !self.two_way {
            self.send_stream()?;
        } else {
            if self.leads {
                self.send(before + 1, start, false)?;
            }
            while !self.finished {
                if !self.poll()? {
                    hint::spin_loop();
                }
            }
        }
        Ok(format!("ok {} {}", self.sequence - before, self.now() - start))
    }

    fn send_stream(&mut self) -> Result<()> {
        while self.now() < self.deadline {
            for _ in 0..SENDS_PER_CLOCK_READ {
                self.sequence += 1;
                self.send(self.sequence, 0, false)?;
            }
        }
        self.sequence += 1;
        self.send(self.sequence, 0, true)
    }

    fn move_samples(&mut self, directory: &str) -> Result<String> {
        let bytes: Vec<u8> = self.samples.drain(..).flat_map(i64::to_ne_bytes).collect();
        fs::write(format!("{directory}/samples"), bytes)?;
        Ok("ok".into())
    }
}

/// Reading on a thread of its own bounds every spin without a clock in the measured loops.
fn commands() -> mpsc::Receiver<String> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let _ = io::stdin().lines().map_while(io::Result::ok).try_for_each(|line| sender.send(line));
        drop(sender);
        thread::sleep(EXIT_GRACE);
        process::exit(1);
    });
    receiver
}

fn serve() -> Result<()> {
    let arguments: HashMap<String, String> =
        env::args().filter_map(|pair| pair.split_once('=').map(|(key, value)| (key.into(), value.into()))).collect();
    let directory = &arguments["directory"];
    let mut config = Config::default();
    config.global.set_root_path(&Path::new(directory.as_bytes())?);
    config.global.prefix = FileName::new(arguments["prefix"].as_bytes())?;
    set_log_level(LogLevel::Error);
    let node = NodeBuilder::new()
        .config(&config)
        .signal_handling_mode(SignalHandlingMode::Disabled)
        .create::<ipc::Service>()?;
    let mut exchange = None;
    for line in commands() {
        let words: Vec<&str> = line.split(' ').collect();
        let answer = match (words[0], &mut exchange) {
            ("open", _) => {
                exchange = Some(Exchange::open(&node, &arguments, words[1])?);
                "ok".into()
            }
            ("greet", Some(open)) => open.greet()?,
            ("run", Some(open)) => open.run(words[1].parse()?)?,
            ("samples", Some(open)) => open.move_samples(directory)?,
            _ => return Err(format!("unexpected command {line}").into()),
        };
        println!("{answer}");
    }
    Ok(())
}

fn main() {
    if let Err(failure) = serve() {
        println!("error {failure}");
        process::exit(1);
    }
}
