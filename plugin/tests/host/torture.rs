//! A host that does all that a host may, and some that it should not, to 32 instances at once.
//!
//! `TACTUS_TORTURE_SECONDS` is how much audio each instance gives, and `TACTUS_TORTURE_SEED` picks
//! another run. The seed settles what each thread does, though not how the two interleave.

use std::collections::BTreeSet;
use std::path::Path;
use std::time::Duration;
use std::{env, fs, thread};

use fastrand::Rng;
use tactus_engine::{ChannelMessage, Message, RecordChannel, Tempo, Tick, Track};
use tactus_host::{Input, Instance, Parameter, Processor, Transport};
use tactus_state::SongBank;
use tactus_state::parameter::Value;
use tactus_synth::SynthKind;

use crate::guard::{bytes_in_use, guarded};
use crate::material::{PPQ, bank_bytes, preset, scale};
use crate::rig::{alone, instance, peak, save, state_of};

const INSTANCES: usize = 32;
const MAX_BLOCK: usize = 8192;
/// Audio between two visits of the main thread's `activate`.
const ROUND_SECONDS: u64 = 5;
const SAMPLE_RATES: [u32; 10] =
    [1_000, 8_000, 8_000, 11_025, 16_000, 22_050, 44_100, 48_000, 48_000, 96_000];
const ABSURD: [f64; 8] =
    [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 0.0, -120.0, 1e-30, 1e8, 1e300];

#[test]
fn no_host_makes_it_panic_allocate_grow_hold_a_note_or_give_what_is_no_number() {
    // The allocator counts the freed blocks that it caches for each thread as still in use.
    let variables = [("TACTUS_BANK_PATH", ""), ("GLIBC_TUNABLES", "glibc.malloc.tcache_count=0")];
    let said = alone(&variables, || {
        let setting = |name, default| env::var(name).map_or(default, |text| text.parse().unwrap());
        torture(setting("TACTUS_TORTURE_SECONDS", 60), setting("TACTUS_TORTURE_SEED", 1));
    });
    if let Some(summary) = said.as_deref().and_then(|said| said.lines().last()) {
        eprintln!("{summary}");
    }
}

fn torture(seconds: u64, seed: u64) {
    let mut rng = Rng::with_seed(seed);
    let folder = tempfile::tempdir().unwrap();
    let states = states(&mut rng, folder.path());
    let mut instances: Vec<Instance> = (0..INSTANCES).map(|_| instance()).collect();
    let parameters = instances[0].parameters().unwrap();
    let mut tracks: Vec<HostTrack> =
        instances.iter_mut().map(|instance| HostTrack::new(instance, rng.fork())).collect();

    let rounds = seconds.div_ceil(ROUND_SECONDS);
    let mut warm = 0;
    for round in 0..rounds {
        for (instance, track) in instances.iter_mut().zip(&mut tracks) {
            if rng.u8(..3) == 0 {
                let rate =
                    if rng.u8(..50) == 0 { 384_000 } else { rng.choice(SAMPLE_RATES).unwrap() };
                track.reactivate(instance, rate, rng.u8(..4) == 0);
            }
        }
        // The two threads work on one instance at a time, so that they do meet.
        for (instance, track) in instances.iter_mut().zip(&mut tracks) {
            thread::scope(|scope| {
                scope.spawn(|| track.play(&parameters));
                for _ in 0..rng.u8(..4) {
                    thread::sleep(Duration::from_micros(rng.u64(..3000)));
                    // Some of the states are damaged.
                    instance.load_state(rng.choice(&states).unwrap()).ok();
                    save(instance);
                }
            });
            instance.idle().unwrap();
            if rng.u8(..4) == 0 || round + 1 == rounds {
                track.assert_falls_silent(instance);
            }
        }
        if round == rounds / 4 {
            warm = settled_memory(&mut instances, &mut tracks);
        }
    }
    let end = settled_memory(&mut instances, &mut tracks);
    eprintln!("{INSTANCES} instances for {seconds} s each: {warm} bytes in use, and then {end}");
    assert!(end < warm + INSTANCES * 4096, "the memory in use has grown");
    for (instance, track) in instances.iter_mut().zip(&mut tracks) {
        instance.deactivate(track.processor.take().unwrap());
    }
}

/// The memory in use, with every instance in the same condition.
fn settled_memory(instances: &mut [Instance], tracks: &mut [HostTrack]) -> usize {
    for (instance, track) in instances.iter_mut().zip(tracks) {
        instance.load_state(&state_of(preset([scale()]))).unwrap();
        track.reactivate(instance, 48_000, false);
        track.assert_falls_silent(instance);
    }
    // What the audio thread has retired is freed by other threads, in their own time.
    thread::sleep(Duration::from_secs(1));
    bytes_in_use()
}

/// Random songs on several banks and both synths, and some states that cannot be loaded.
fn states(rng: &mut Rng, folder: &Path) -> Vec<Vec<u8>> {
    fs::write(folder.join("quiet.sf2"), bank_bytes(0.1)).unwrap();
    fs::write(folder.join("cut.sf2"), &bank_bytes(0.1)[..500]).unwrap();
    let mut states = vec![save(&mut instance()), vec![0x55; 100]];
    for index in 0..24 {
        let mut preset = preset((0..rng.usize(..40)).map(|_| random_track(rng)));
        let other = [None, None, Some("quiet.sf2"), Some("cut.sf2"), Some("gone.sf2")][index % 5];
        preset.bank = other.map(|name| folder.join(name)).or(preset.bank);
        preset.song.bank =
            (index % 7 == 0).then(|| SongBank { bytes: bank_bytes(0.5).into(), offset: 0 });
        preset.synth = if index % 8 == 3 { SynthKind::Rustysynth } else { SynthKind::Native };
        let mut state = preset.into_state().unwrap();
        state.parameters.insert("midi_out".to_owned(), Value::Bool(true));
        if let (0, Some(track)) = (index % 3, state.contents.tracks.first_mut()) {
            track.record = Some(RecordChannel::All);
        }
        states.push(state.to_clap());
    }
    states
}

fn random_track(rng: &mut Rng) -> Track {
    let (mut track, channel) = (Track::new(), rng.u8(..16));
    for _ in 0..rng.u8(..60) {
        let tick = Tick(rng.u64(..64 * PPQ));
        match rng.u8(..12) {
            0 => track.add(tick, Message::Tempo(Tempo::from_bpm(20.0 + 400.0 * rng.f64()))),
            1 => track.add(tick, Message::SysEx(&[0xF0, 0x7E, 0x7F, 0x09, 0x01, 0xF7])),
            2..=4 => {
                let bytes = [rng.u8(0xA..=0xE) << 4 | channel, rng.u8(..128), rng.u8(..128)];
                track.add(tick, ChannelMessage::from_bytes(&bytes).unwrap());
            }
            _ => {
                let key = rng.u8(..128);
                track.add(tick, ChannelMessage::note_on(channel, key, rng.u8(1..128)));
                track
                    .add(Tick(tick.0 + rng.u64(..2 * PPQ)), ChannelMessage::note_off(channel, key));
            }
        }
    }
    track
}

/// The host's side of one instance.
struct HostTrack {
    processor: Option<Processor>,
    sample_rate: u32,
    rng: Rng,
    /// The channel and key of each note that the host holds down.
    held: Vec<(u8, u8)>,
    /// The channel and key of each note that the plugin has sent and not ended.
    sounding: BTreeSet<(u8, u8)>,
}

impl HostTrack {
    fn new(instance: &mut Instance, rng: Rng) -> Self {
        let (held, sounding) = Default::default();
        let mut track = Self { processor: None, sample_rate: 0, rng, held, sounding };
        track.reactivate(instance, 22_050, false);
        track
    }

    fn reactivate(&mut self, instance: &mut Instance, sample_rate: u32, many_outputs: bool) {
        if let Some(processor) = self.processor.take() {
            guarded(|| instance.deactivate(processor));
        }
        instance.select_layout(many_outputs.into()).unwrap();
        let mut processor = guarded(|| instance.activate(sample_rate, MAX_BLOCK as u32)).unwrap();
        processor.transport = Some(Transport::playing(120.0));
        (self.processor, self.sample_rate) = (Some(processor), sample_rate);
    }

    fn play(&mut self, parameters: &[Parameter]) {
        let mut left = ROUND_SECONDS as usize * self.sample_rate as usize;
        while left > 0 {
            let frames = match self.rng.u8(..10) {
                0 => self.rng.usize(..3),
                1 => MAX_BLOCK,
                2..=5 => self.rng.usize(..MAX_BLOCK),
                _ => self.rng.usize(..256),
            };
            let count = if self.rng.u16(..400) == 0 { 3000 } else { self.rng.usize(..6) };
            let count = if frames == 0 { count.min(6) } else { count };
            let mut times: Vec<usize> =
                (0..count).map(|_| self.rng.usize(..frames.max(1))).collect();
            times.sort_unstable();
            let inputs: Vec<_> =
                times.into_iter().map(|frame| (frame, self.input(parameters))).collect();
            let processor = self.processor.as_mut().unwrap();
            match self.rng.u8(..100) {
                0 => guarded(|| processor.reset()),
                1 => processor.transport = None,
                2..=5 => processor.limit_sent(self.rng.usize(..4)),
                _ => processor.limit_sent(usize::MAX),
            }
            self.block(frames, &inputs);
            left = left.saturating_sub(frames);
        }
    }

    fn input(&mut self, parameters: &[Parameter]) -> Input {
        let rng = &mut self.rng;
        let wild =
            |rng: &mut Rng, sane| if rng.u8(..8) == 0 { rng.choice(ABSURD).unwrap() } else { sane };
        match rng.u8(..40) {
            0 => {
                let [bpm, beats, seconds, from, to] = [300.0, 64.0, 32.0, 8.0, 16.0].map(|most| {
                    let sane = most * rng.f64();
                    wild(rng, sane)
                });
                let (playing, recording) = (rng.u8(..6) > 0, rng.u8(..4) == 0);
                let cycle = rng.bool().then_some((from, to));
                Input::Transport(Transport { playing, recording, bpm, beats, seconds, cycle })
            }
            1..=8 => {
                let among = if rng.u8(..4) == 0 { parameters.len() } else { 19 };
                let parameter = &parameters[rng.usize(..among)];
                // Small values are the ones that put loop points inside a song.
                let power = rng.choice([1, 1, 12]).unwrap();
                let sane = match &parameter.name[..] {
                    "Start Offset" => 0.5 + (rng.f64() - 0.5) / 1000.0,
                    _ => parameter.max * rng.f64().powi(power),
                };
                Input::Parameter(parameter.id, wild(rng, sane))
            }
            9 => Input::SysEx(
                (0..rng.usize(..700)).map(|_| rng.u8(..)).skip_while(|&b| b < 0xF0).collect(),
            ),
            10..=14 => Input::Midi([
                rng.choice([0xF1, 0xF2, 0xF8, 0xF8, 0xFA, 0xFB, 0xFC, 0xFF, 0x12]).unwrap(),
                rng.u8(..),
                rng.u8(..),
            ]),
            15..=22 => Input::Midi([rng.u8(0xA0..0xF0), rng.u8(..128), rng.u8(..128)]),
            23..=30 => {
                let (channel, key) = (rng.u8(..16), rng.u8(..128));
                self.held.push((channel, key));
                Input::Midi([0x90 | channel, key, rng.u8(1..128)])
            }
            _ => {
                let (channel, key) = self.held.pop().unwrap_or((0, 0));
                Input::Midi([0x80 | channel, key, 0])
            }
        }
    }

    /// Gives the block's highest sample.
    fn block(&mut self, frames: usize, inputs: &[(usize, Input)]) -> f32 {
        let processor = self.processor.as_mut().unwrap();
        guarded(|| processor.process(frames, inputs)).unwrap();
        for sent in processor.sent() {
            match sent.bytes[..] {
                [status @ 0x90..=0x9F, key, _] => self.sounding.insert((status & 0x0F, key)),
                [status @ 0x80..=0x8F, key, _] => self.sounding.remove(&(status & 0x0F, key)),
                _ => false,
            };
        }
        (0..processor.channels()).map(|channel| peak(processor.output(channel))).fold(0.0, f32::max)
    }

    /// Stops the host and lets go of its keys and pedals. It sends no All Notes Off, which would
    /// hide a stuck note.
    fn assert_falls_silent(&mut self, instance: &mut Instance) {
        let stopped = Transport { playing: false, ..Transport::playing(120.0) };
        let settings = [("Sync", "Host Tempo"), ("Reverb", "0"), ("Chorus", "0"), ("Gain", "0")];
        let settings = settings.map(|(name, text)| instance.change(name, text).unwrap());
        let keys = self.held.drain(..).map(|(channel, key)| [0x80 | channel, key, 0]);
        let pedals = (0xB0..=0xBF).flat_map(|status| [[status, 64, 0], [status, 66, 0]]);
        let inputs = settings.into_iter().chain([Input::Transport(stopped)]);
        let inputs: Vec<_> =
            inputs.chain(keys.chain(pedals).map(Input::Midi)).map(|i| (0, i)).collect();

        self.processor.as_mut().unwrap().limit_sent(usize::MAX);
        self.block(1, &inputs);
        let blocks = 60 * self.sample_rate as usize / MAX_BLOCK;
        assert!((0..blocks).any(|_| self.block(MAX_BLOCK, &[]) < 1e-6), "a voice is stuck");
        assert_eq!(self.sounding, BTreeSet::new(), "notes that were sent are stuck");
        self.processor.as_mut().unwrap().transport = Some(Transport::playing(120.0));
    }
}
