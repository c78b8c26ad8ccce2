//! A model with a host that counts changes to the project, and saves it at each.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use tactus_engine::{ChannelMessage, Division, HostTransport, Sequence, Tick, Track, format};
use tactus_state::Fields;

use crate::{Command, Model, Modified, News, Processor};

pub struct Rig {
    pub model: Arc<Model>,
    pub processor: Processor,
    pub transport: Option<HostTransport>,
    touches: Arc<AtomicUsize>,
}

/// One short note at the start of four bars, at 100 ticks to the quarter.
pub fn track(key: u8) -> Track {
    let mut track = Track::new();
    track.add(Tick(0), ChannelMessage::note_on(0, key, 100));
    track.add(Tick(10), ChannelMessage::note_off(0, key));
    track.set_end(Tick(1600));
    track
}

pub fn smf(tracks: impl IntoIterator<Item = Track>) -> Vec<u8> {
    format::write_smf(&Sequence::from_tracks(Division::ppq(100), tracks).unwrap())
}

impl Rig {
    pub fn empty() -> Self {
        let (model, processor) = Model::new();
        let touches = Arc::new(AtomicUsize::new(0));
        let (count, weak) = (Arc::clone(&touches), Arc::downgrade(&model));
        model.host().connect(Some(Box::new(move |news| {
            count.fetch_add((news == News::Changed).into(), Ordering::Relaxed);
            // This would hang if the model told its news with a lock held.
            weak.upgrade().map(|model| model.save_state());
        })));
        Self { model, processor, transport: None, touches }
    }

    pub fn with(tracks: impl IntoIterator<Item = Track>) -> Self {
        let rig = Self::empty();
        rig.open(tracks);
        rig.touches();
        rig
    }

    pub fn loading(state: &Fields) -> Self {
        let rig = Self::empty();
        rig.model.load_state(state);
        rig
    }

    pub fn reloaded(&self) -> Self {
        Self::loading(&self.model.save_state())
    }

    /// The same with the parameters too, as a host reopens a project.
    pub fn reopened(&self) -> Self {
        let rig = Self::empty();
        for (new, old) in rig.model.params().iter().zip(self.model.params().iter()) {
            new.set_normalized(old.normalized());
        }
        rig.model.load_state(&self.model.save_state());
        rig.model.wait();
        rig
    }

    pub fn open(&self, tracks: impl IntoIterator<Item = Track>) {
        let bytes = smf(tracks);
        self.send(Command::OpenBytes { name: "test.mid".into(), bytes, play: false });
    }

    pub fn send(&self, command: Command) {
        self.model.send(command).unwrap();
        self.model.wait();
    }

    /// Plays a tenth of a second, with no synth.
    pub fn play(&mut self) {
        self.processor.process(self.transport, 4800, &mut [], |_, _| true);
        self.model.sequencer().poll();
    }

    /// How often the host has heard of a change since the last call.
    pub fn touches(&self) -> usize {
        self.touches.swap(0, Ordering::Relaxed)
    }

    pub fn modified(&self) -> Modified {
        self.model.snapshot().loaded.modified
    }

    pub fn song_name(&self) -> Option<String> {
        Some(self.model.snapshot().loaded.song.as_ref()?.name.clone())
    }

    /// The keys of all notes, track after track.
    pub fn keys(&self) -> Vec<u8> {
        let song = self.model.sequence().unwrap();
        song.tracks().iter().flat_map(Track::notes).map(|note| note.key).collect()
    }
}

impl Drop for Rig {
    /// The sequencer's thread must not be left as the model's last holder.
    fn drop(&mut self) {
        self.model.host().connect(None);
    }
}
