//! JACK, which brings audio, MIDI and a transport in the same blocks.

use std::sync::Arc;
use std::thread;
use std::time::Duration;

use jack::{
    AsyncClient, AudioOut, Client, ClientOptions, ClientStatus, Control, Frames, MidiIn, MidiOut,
    NotificationHandler, Port, PortFlags, PortSpec, ProcessHandler, ProcessScope, RawMidi,
    TransportState, TransportStatePosition,
};
use tactus_engine::HostTransport;
use tactus_model::{Backend, DeviceChoice, DeviceOffer, DevicesInUse};

use super::midi;
use super::seat::{Opened, Seat, Trouble, unknown};

pub fn offer() -> Result<DeviceOffer, String> {
    let client = client("tactus-list")?;
    Ok(DeviceOffer {
        outputs: Vec::new(),
        midi_inputs: midi_ports(&client, PortFlags::IS_OUTPUT),
        midi_outputs: midi_ports(&client, PortFlags::IS_INPUT),
    })
}

pub fn open(choice: &DeviceChoice, seat: &Arc<Seat>) -> Result<Opened, String> {
    let client = client("tactus")?;
    let (sample_rate, period) = (client.sample_rate(), Some(client.buffer_size()));
    let watcher = ServerWatch { seat: Arc::clone(seat), sample_rate };
    let active = Ports::register(&client, seat).and_then(|it| client.activate_async(watcher, it));
    let active = active.map_err(|error| format!("JACK has refused Tactus: {error}."))?;
    let shortfalls = connect(active.as_client(), choice);
    let in_use = DevicesInUse { backend: Backend::Jack, output: None, sample_rate, period };
    let driver = Driver { active: Some(active), seat: Arc::clone(seat) };
    Ok(Opened { in_use, shortfalls, _driver: Box::new(driver) })
}

fn client(name: &str) -> Result<Client, String> {
    match Client::new(name, ClientOptions::NO_START_SERVER) {
        Ok((client, _)) => Ok(client),
        Err(jack::Error::LibraryError(_)) => Err("JACK is not installed.".to_owned()),
        Err(_) => Err("No JACK server can be reached.".to_owned()),
    }
}

/// Those of other clients. To play into ourselves would be a loop.
fn midi_ports(client: &Client, flags: PortFlags) -> Vec<String> {
    let mut ports = client.ports(None, Some(MidiIn::default().jack_port_type()), flags);
    ports.retain(|port| !port.starts_with("tactus:"));
    ports
}

/// Connects our ports, and says which of the chosen ones could not be.
fn connect(client: &Client, choice: &DeviceChoice) -> Vec<String> {
    let own = |port: &str| format!("{}:{port}", client.name());
    let join = |from: &str, to: &str| client.connect_ports_by_name(from, to).is_ok();
    let flags = PortFlags::IS_INPUT | PortFlags::IS_PHYSICAL;
    let speakers = client.ports(None, Some(AudioOut::default().jack_port_type()), flags);
    for side in 1..=2 {
        let output = own(&format!("output_{side}"));
        if !join(&output, &format!("system:playback_{side}")) {
            speakers.get(side - 1).map(|speaker| join(&output, speaker));
        }
    }
    let lacking = |kind, name: &String, flags| unknown(kind, name, &midi_ports(client, flags));
    let input = choice.midi_input.iter().filter(|name| !join(name, &own("midi_input")));
    let output = choice.midi_output.iter().filter(|name| !join(&own("midi_output"), name));
    let input = input.map(|name| lacking("MIDI input", name, PortFlags::IS_OUTPUT));
    input.chain(output.map(|name| lacking("MIDI output", name, PortFlags::IS_INPUT))).collect()
}

struct Driver {
    active: Option<AsyncClient<ServerWatch, Ports>>,
    seat: Arc<Seat>,
}

impl Drop for Driver {
    fn drop(&mut self) {
        let Some(active) = self.active.take() else { return };
        if self.seat.trouble() == Some(Trouble::Failed) {
            // Leaving a server that has gone can hang.
            return std::mem::forget(active);
        }
        // Time for a block with the seat empty, which ends the notes on the MIDI output.
        let client = active.as_client();
        thread::sleep(Duration::from_secs(3) * client.buffer_size() / client.sample_rate().max(1));
    }
}

struct ServerWatch {
    seat: Arc<Seat>,
    sample_rate: Frames,
}

impl NotificationHandler for ServerWatch {
    #[expect(unsafe_code, reason = "JACK allows here only what a signal handler may do")]
    unsafe fn shutdown(&mut self, _: ClientStatus, _: &str) {
        self.seat.raise(Trouble::Failed);
    }

    fn sample_rate(&mut self, _: &Client, sample_rate: Frames) -> Control {
        if sample_rate != self.sample_rate {
            self.seat.raise(Trouble::Changed);
        }
        Control::Continue
    }
}

/// What JACK's audio thread owns.
struct Ports {
    seat: Arc<Seat>,
    audio: [Port<AudioOut>; 2],
    midi_input: Port<MidiIn>,
    midi_output: Port<MidiOut>,
    /// Whether the processor was there for the last block.
    has_played: bool,
}

impl Ports {
    fn register(client: &Client, seat: &Arc<Seat>) -> Result<Self, jack::Error> {
        let audio = |name| client.register_port(name, AudioOut::default());
        Ok(Self {
            seat: Arc::clone(seat),
            audio: [audio("output_1")?, audio("output_2")?],
            midi_input: client.register_port("midi_input", MidiIn::default())?,
            midi_output: client.register_port("midi_output", MidiOut::default())?,
            has_played: false,
        })
    }
}

impl ProcessHandler for Ports {
    fn process(&mut self, client: &Client, scope: &ProcessScope) -> Control {
        let mut outputs = self.audio.each_mut().map(|port| port.as_mut_slice(scope));
        let mut writer = self.midi_output.writer(scope);
        let mut send = |frame: usize, bytes: &[u8]| {
            writer.write(&RawMidi { time: frame as Frames, bytes }).is_ok()
        };
        let has_played = self.seat.play(|processor| {
            for message in self.midi_input.iter(scope) {
                processor.inbox().midi(message.time, message.bytes);
            }
            let report = client.transport().query().ok();
            let transport = report.map(|report| transport(&report, client.sample_rate()));
            processor.process(transport, scope.n_frames() as usize, &mut outputs, &mut send);
        });
        if !has_played {
            outputs.iter_mut().for_each(|output| output.fill(0.0));
            for message in midi::farewell().take_while(|_| self.has_played) {
                send(0, &message);
            }
        }
        self.has_played = has_played;
        Control::Continue
    }
}

/// JACK always has a frame. It has bars and a tempo while some client is its timebase master.
fn transport(report: &TransportStatePosition, sample_rate: Frames) -> HostTransport {
    let meter = report.pos.bbt();
    // Masters disagree on what the tempo counts where a beat is not a quarter note.
    let beats = meter.filter(|meter| meter.sig_denom == 4.0).map(|meter| {
        // Bars and beats are counted from 1.
        let bars = (meter.bar as f64 - 1.0) * f64::from(meter.sig_num);
        bars + meter.beat as f64 - 1.0 + meter.tick as f64 / meter.ticks_per_beat
    });
    HostTransport {
        playing: report.state == TransportState::Rolling,
        bpm: meter.map(|meter| meter.bpm),
        beats,
        seconds: Some(f64::from(report.pos.frame()) / f64::from(sample_rate)),
        ..HostTransport::default()
    }
}

#[cfg(test)]
mod tests {
    use jack::{TransportBBT, TransportPosition};

    use super::*;

    #[test]
    fn half_way_through_beat_2_of_bar_3_in_waltz_time_is_beat_7_and_a_half() {
        let mut pos = TransportPosition::default();
        pos.set_frame(24_000);
        let mut meter = TransportBBT::default();
        meter.with_timesig(3.0, 4.0).with_ticks_per_beat(100.0).with_bbt(3, 2, 50).with_bpm(90.0);
        pos.set_bbt(Some(meter)).unwrap();
        let transport =
            transport(&TransportStatePosition { pos, state: TransportState::Rolling }, 48_000);
        assert_eq!(
            (transport.beats, transport.bpm, transport.seconds),
            (Some(7.5), Some(90.0), Some(0.5))
        );
    }
}
