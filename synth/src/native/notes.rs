//! What note-ons and note-offs do: which voices start, glide, ring on and end.

use super::NativeSynth;
use super::bus::Bus;
use super::channel::{Channel, HeldKey};
use super::voice::{Context, Glide, Note, Stage, Voice};
use crate::Patch;
use crate::midi::controller as cc;
use crate::midi::settings::{KeySetting, PartSetting};

/// The most voices of one note, which bounds the work of a note-on whatever the bank.
const MOST_LAYERS: usize = 128;

impl NativeSynth {
    pub(super) fn note_off(&mut self, bus: Bus, key: u8) {
        let channel = &mut self.channels[bus.channel().index()];
        let earlier = channel.let_go(bus, key);
        if let Some(held) = earlier.filter(|held| held.bus == bus && channel.is_on(cc::LEGATO))
            && self.slur(bus, key, held.key, false)
        {
            return;
        }
        let channel = &self.channels[bus.channel().index()];
        self.pool.on_key(bus, key, |voice| {
            if !voice.rings_on {
                lift_key(voice, channel);
            }
        });
        if let Some(HeldKey { bus, key, velocity }) = earlier {
            self.note_on(bus, key, velocity, true);
        }
    }

    /// `resumed` is for a key that was down all along in mono mode.
    pub(super) fn note_on(&mut self, bus: Bus, key: u8, velocity: u8, resumed: bool) {
        let id = bus.channel();
        let is_kit = match self.strips[bus.strip()].patch {
            Some(patch) => patch.bank == Patch::DRUM_BANK,
            None => self.parts.request(id.port(), id.number()).is_kit,
        };
        let channel = &mut self.channels[id.index()];
        let Some(sensed) = channel.settings.velocity(key, velocity) else { return };
        if is_kit {
            channel.strike(key);
            if channel.parameters.drum(key).get(KeySetting::NoteOn) != 0 {
                self.strike(Note { bus, key, velocity: sensed, ..Note::default() }, true);
            }
            return;
        }

        let (named, mono) = (channel.portamento_source(), channel.is_mono());
        let tied = named.or(channel.last_key().filter(|_| channel.is_on(cc::LEGATO)));
        if mono {
            channel.hold(HeldKey { bus, key, velocity });
        }
        if tied.is_some_and(|from| from != key && self.slur(bus, from, key, named.is_some())) {
            return;
        }
        let channel = &mut self.channels[id.index()];
        let glide = channel.strike(key).map_or_else(Glide::default, |from| {
            Glide::new(f32::from(from) - f32::from(key), channel.glide_time() * self.clock.rate)
        });
        if mono {
            self.cut_others(bus, None);
        }
        self.strike(Note { bus, key, velocity: sensed, resumed, glide, ..Note::default() }, false);
    }

    /// Moves the sounding note of one key to another, with no new attack. Tells whether there was
    /// one. A note that portamento control has `named` may be one that a pedal holds.
    fn slur(&mut self, bus: Bus, from: u8, to: u8, named: bool) -> bool {
        let last_stage = if named { Stage::Sustained } else { Stage::KeyDown };
        let mut newest = None;
        self.pool.on_key(bus, from, |voice| {
            newest = newest.max(Some(voice.note.serial).filter(|_| voice.stage <= last_stage));
        });
        let Some(serial) = newest else { return false };
        let channel = &mut self.channels[bus.channel().index()];
        let glides = channel.strike(to).is_some();
        let frames = if glides { channel.glide_time() * self.clock.rate } else { 0.0 };
        self.pool.on_key(bus, from, |voice| {
            if voice.note.serial == serial {
                voice.slur(to, frames);
            }
        });
        self.changed |= 1 << bus.channel().index();
        if channel.is_mono() {
            self.cut_others(bus, Some(serial));
        }
        true
    }

    /// Leaves a channel with no note that is held, but for the one with this serial number.
    fn cut_others(&mut self, bus: Bus, serial: Option<u32>) {
        self.pool.on_channel(bus.channel(), |voice| {
            if Some(voice.note.serial) != serial && voice.stage < Stage::Ending {
                voice.cut(&self.clock);
            }
        });
    }

    /// Starts the voices of a note, of which what its message says is filled in.
    fn strike(&mut self, mut note: Note, is_kit: bool) {
        let Note { bus, key, velocity, .. } = note;
        let (channel, strip) = (&self.channels[bus.channel().index()], &self.strips[bus.strip()]);
        self.pool.on_key(bus, key, |voice| {
            match (channel.settings.get(PartSetting::Overlap), is_kit) {
                (0, _) => voice.cut(&self.clock),
                (_, true) => voice.end(),
                (_, false) => lift_key(voice, channel),
            }
        });

        let Some((scale_key, nearest_key)) = channel.shift(key, is_kit) else { return };
        let request = self.parts.request(bus.channel().port(), bus.channel().number());
        let sound = match strip.patch {
            Some(patch) => self.banks.nearest(patch, nearest_key),
            None => self.banks.requested(request, nearest_key, velocity),
        };
        let Some(sound) = sound else { return };
        let Some(preset) = self.banks.at(sound.bank).and_then(|it| it.number_of(sound.preset))
        else {
            return;
        };
        let obeys_note_off = || match channel.parameters.drum(key).given(KeySetting::NoteOff) {
            Some(switch) => switch != 0,
            None => request.drum_obeys_note_off(key),
        };
        self.notes_struck = self.notes_struck.wrapping_add(1);
        (note.bank, note.preset, note.serial, note.soft) =
            (sound.bank, preset, self.notes_struck, channel.is_on(cc::SOFT));
        (note.drum, note.is_one_shot) = (sound.is_drum, sound.is_drum && !obeys_note_off());
        (note.sounding_key, note.scale_key) =
            (sound.key, if is_kit { sound.key } else { scale_key });

        let context = Context { channel, strip, clock: &self.clock };
        let layers = self.pool.polyphony().min(MOST_LAYERS);
        for region in sound.preset.regions(sound.key, velocity).take(layers) {
            let class = self.pool.add(&self.clock, |voice| voice.start(region, note, context));
            let Some(class) = class.filter(|&class| class != 0) else { continue };
            self.pool.on_classes(bus.channel(), |voice| {
                if voice.note.serial != note.serial && voice.exclusive_class == class {
                    voice.cut(&self.clock);
                }
            });
        }
        self.has_new_voices = true;
    }
}

/// Ends a voice whose key is up, unless a pedal holds it.
pub(super) fn lift_key(voice: &mut Voice, channel: &Channel) {
    if channel.is_on(cc::SUSTAIN) || voice.is_latched && channel.is_on(cc::SOSTENUTO) {
        voice.stage = voice.stage.max(Stage::Sustained);
    } else {
        voice.end();
    }
}
