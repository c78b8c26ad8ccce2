//! The two chunks in which Yamaha's XF may keep a song's credits and lyrics, apart from its tracks.

use super::DEVICE_NAME;
use crate::format::lyrics::XF_LYRICS;
use crate::format::text::texts_of;
use crate::format::{Error, Limit};
use crate::{Event, Message, MetaKind, Sequence, Tick, Track};

/// The information header and the karaoke messages. Both hold events as a track does.
pub(super) const CHUNK_IDS: [[u8; 4]; 2] = [*b"XFIH", *b"XFKM"];

/// Moves the meta events of the chunks into the first track, where XF also allows them. If that
/// has plain lyrics for other players, they get a track of their own.
pub(super) fn merge(sequence: &mut Sequence, chunks: &[Track]) -> Result<(), Error> {
    // Words after the end would make the song longer than other players have it.
    let length = sequence.length();
    let events = chunks.iter().flat_map(Track::events).filter_map(|event| match event.message {
        // Neither may move the notes of that track to another port.
        Message::Meta(kind, _) if ![MetaKind::PORT, DEVICE_NAME].contains(&kind) => {
            Some(Event { tick: event.tick.min(length), ..event })
        }
        _ => None,
    });
    let has_lyrics = |track: &Track| texts_of(track, MetaKind::LYRIC).next().is_some();
    let brings_lyrics = chunks.iter().any(has_lyrics);
    let index = match sequence.tracks().first() {
        _ if events.clone().next().is_none() => return Ok(()),
        Some(first) if !(brings_lyrics && has_lyrics(first)) => 0,
        _ => sequence.add_track(Track::new()).map_err(|_| Error::OverLimit(Limit::Tracks))?,
    };
    // Outside their chunk, the lyrics need a header to say which marks they use.
    let has_header =
        |chunk| texts_of(chunk, MetaKind::CUE_POINT).any(|(_, c)| c.starts_with(XF_LYRICS));
    let needs_header = brings_lyrics && !chunks.iter().any(has_header);
    if let Ok(track) = sequence.track_mut(index) {
        if needs_header {
            track.add(
                Tick::ZERO,
                Message::Meta(MetaKind::CUE_POINT, &[XF_LYRICS, b":1:0:L1"].concat()),
            );
        }
        track.merge(events);
    }
    Ok(())
}
