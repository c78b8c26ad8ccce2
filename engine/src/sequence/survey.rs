//! What a song asks of a synth.

use tactus_synth::Survey;

use super::{Message, Sequence};

impl Sequence {
    /// The song's mode, and what it asks for that the native synth does not play.
    pub fn survey(&self) -> Survey {
        let mut survey = Survey::default();
        for (_, port, event) in self.playing_order(|_| true) {
            match event.message {
                Message::Channel(message) => survey.observe(port, message.bytes()),
                Message::SysEx(bytes) => survey.observe(port, bytes),
                _ => {}
            }
        }
        survey
    }
}
