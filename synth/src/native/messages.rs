//! What MIDI messages do to channels and voices.

use super::NativeSynth;
use super::bus::{Bus, ChannelId};
use super::channel::Channel;
use super::notes::lift_key;
use super::voice::Stage;
use crate::midi::effects::Registers;
use crate::midi::settings::{KeySettings, PartSetting};
use crate::midi::sysex::{Command, PartCommand};
use crate::midi::{CHANNELS, Message, controller as cc};

impl NativeSynth {
    pub(super) fn receive(&mut self, bus: Bus, message: Message) {
        let channel = &mut self.channels[bus.channel().index()];
        match message {
            Message::NoteOn { key, velocity } => return self.note_on(bus, key, velocity, false),
            Message::NoteOff { key } => return self.note_off(bus, key),
            Message::Program(_) => return self.reset_kit(bus.channel()),
            Message::KeyPressure { key, value } => channel.set_key_pressure(key, value),
            Message::ChannelPressure(value) => channel.pressure = value,
            Message::Bend(value) => channel.bend = value,
            Message::Controller { number, value } => self.control(bus.channel(), number, value),
        }
        self.changed |= 1 << bus.channel().index();
    }

    pub(super) fn obey(&mut self, port: u8, command: Command) {
        let index = usize::from(port);
        match command {
            Command::Part(number, command) => {
                return self.obey_part(ChannelId::new(port, number), command);
            }
            Command::Effect(make, effect, setting) => {
                Registers::update(
                    &mut self.song_effects[index][effect as usize],
                    make,
                    effect,
                    setting,
                );
                self.is_wired = false;
                return;
            }
            Command::Unplayed(_) => return,
            Command::KeyTuning { tuning, key, cents } => {
                self.tunings[index].set(tuning, key, cents)
            }
            Command::Reset(_) => self.reset_port(port),
            _ => {}
        }
        for id in (0..CHANNELS as u8).map(|number| ChannelId::new(port, number)) {
            let channel = &mut self.channels[id.index()];
            match command {
                Command::Reset(_) => *channel = Channel::new(id),
                Command::MasterVolume(volume) => channel.master.gain = volume * volume,
                Command::MasterTuning(cents) => channel.master.tuning = cents,
                Command::MasterKeyShift(semitones) => channel.master.key_shift = semitones,
                Command::Drum { setup, key, setting, value } if setup == channel.drum_setup => {
                    channel.parameters.set_drum(key, setting, value);
                }
                Command::ResetDrums(setup) if setup == channel.drum_setup => {
                    channel.parameters.reset_drums()
                }
                Command::KeyTuning { tuning, key, cents }
                    if tuning == channel.parameters.tuning_id() =>
                {
                    channel.keys[usize::from(key)] = cents;
                }
                _ => continue,
            }
            self.changed |= 1 << id.index();
        }
    }

    /// All of a reset but the channels' own part in it.
    fn reset_port(&mut self, port: u8) {
        self.tunings[usize::from(port)].clear();
        (self.song_effects[usize::from(port)], self.is_wired) = (Default::default(), false);
        for number in 0..CHANNELS as u8 {
            self.pool.on_channel(ChannelId::new(port, number), |voice| {
                voice.end();
                voice.is_detached = true;
            });
        }
    }

    /// A program change undoes the settings of single drums. One that rings keeps its own.
    fn reset_kit(&mut self, id: ChannelId) {
        let parameters = &mut self.channels[id.index()].parameters;
        self.pool.on_channel(id, |voice| {
            voice.is_detached |=
                voice.note.drum && *parameters.drum(voice.note.key) != KeySettings::DEFAULT;
        });
        parameters.reset_drums();
    }

    fn obey_part(&mut self, id: ChannelId, command: PartCommand) {
        let channel = &mut self.channels[id.index()];
        match command {
            PartCommand::Drums(setup) => channel.drum_setup = setup.unwrap_or(channel.drum_setup),
            PartCommand::KeyShift(semitones) => channel.key_shift = semitones,
            PartCommand::BendRange(semitones) => channel.parameters.set_bend_range(semitones),
            PartCommand::FineTuning(bytes) => channel.parameters.set_fine_tuning(bytes),
            PartCommand::ScaleTuning { class, cents } => channel.scale[usize::from(class)] = cents,
            PartCommand::Set(setting, value) => {
                use PartSetting::{Dry, Equalizer, Insertion};
                channel.settings.set(setting, value);
                self.is_wired &= !matches!(setting, Dry | Equalizer | Insertion);
            }
            PartCommand::Tone(setting, value) => channel.parameters.tone.set(setting, value),
            PartCommand::Drum { key, setting, value } => {
                channel.parameters.set_drum(key, setting, value)
            }
            PartCommand::Assign(control, destination, value) => {
                channel.assignments.set(control, destination, value);
            }
            PartCommand::Message(message) => self.receive(Bus::new(None, id), message),
        }
        self.changed |= 1 << id.index();
    }

    fn control(&mut self, id: ChannelId, number: u8, value: u8) {
        let channel = &mut self.channels[id.index()];
        let (was_on, tuning) = (channel.is_on(number), channel.parameters.tuning_id());
        channel.control(number, value);
        if channel.parameters.tuning_id() != tuning {
            channel.keys =
                *self.tunings[usize::from(id.port())].get(channel.parameters.tuning_id());
        }
        let pool = &mut self.pool;
        match number {
            cc::SOSTENUTO if channel.is_on(number) && !was_on => {
                pool.on_channel(id, |voice| voice.is_latched = voice.stage == Stage::KeyDown);
            }
            cc::SUSTAIN | cc::SOSTENUTO | cc::RESET_CONTROLLERS => {
                pool.on_channel(id, |voice| {
                    if voice.stage == Stage::Sustained {
                        lift_key(voice, channel);
                    }
                });
            }
            cc::ALL_SOUND_OFF => pool.on_channel(id, |voice| voice.cut(&self.clock)),
            cc::ALL_NOTES_OFF | cc::OMNI_OFF..=cc::POLY => {
                pool.on_channel(id, |voice| lift_key(voice, channel));
            }
            _ => {}
        }
    }
}
