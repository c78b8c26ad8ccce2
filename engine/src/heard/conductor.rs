//! What a player does not send: tempo, meter, key, names, lyrics and markers, laid along the passes.

use super::Rendition;
use super::passes::{Allowance, Pass, Passes};
use crate::playback::Trainer;
use crate::{Division, Error, Event, Message, MetaKind, Sequence, Tempo, Tick, Track, format};

const FOUR_FOUR: &[u8] = &[4, 2, 24, 8];

/// Fills the tracks, or with `only` the one track. Gives the division of what is written, and how
/// many of its ticks stand for one of the song's.
pub(super) fn write(
    rendition: &Rendition,
    song: &Sequence,
    passes: &Passes,
    only: Option<usize>,
    tracks: &mut [Track],
    losses: &mut Vec<String>,
) -> Result<(Division, u64), Error> {
    if tracks.is_empty() {
        return Ok((song.division(), 1));
    }
    let mut allowance = Allowance::new(passes);
    let (division, tempos) = tempos(rendition, song, passes, &mut allowance)?;
    let slowest = tempos.iter().fold(0.0, |slowest, &(_, micros)| f64::max(slowest, micros));
    let stretch = (slowest / Tempo::MAX_MICROS).ceil().max(1.0) as u64;
    let last = passes.last();
    if last.place(Tick(last.to)).saturating_mul(stretch) > Tick::MAX.0 {
        return Err(Error::LoopTooLong);
    }
    if stretch > 1 {
        losses.push(format!("no file has so slow a tempo, so each beat is written as {stretch}"));
    }
    if tempos.iter().any(|&(_, micros)| micros < stretch as f64) {
        losses.push("a tempo is slowed to the fastest that a file can have".into());
    }
    if division != song.division() {
        losses.push("SMPTE time has no tempo, so the song is written in beats".into());
    }

    let mut writer = MetaWriter { tracks, stretch, transpose: rendition.controls.transpose };
    let mut metas = metas(song, only);
    if passes.looped.is_some() {
        let all = metas.len();
        metas.retain(|meta| !format::is_loop_marker(Message::Meta(meta.kind, meta.data)));
        if passes.wraps > 0 && metas.len() < all {
            losses.push("the loop is written out, so the file's loop markers are left out".into());
        }
    }
    writer.write_metas(song, &metas, passes, &mut allowance)?;
    writer.write_loop_markers(passes, losses);
    writer.tracks[0].merge(tempos.into_iter().map(|(tick, micros)| Event {
        tick: Tick(tick * stretch),
        message: Message::Tempo(Tempo::from_mpq(micros / stretch as f64)),
    }));
    for (track, source) in writer.tracks.iter_mut().zip(song.tracks()) {
        let end = if only.is_some() { song.length() } else { source.end() };
        track.set_end(Tick(last.place(end) * stretch));
    }
    Ok((division, stretch))
}

/// The division to write, and each tick where the tempo changes with its microseconds a quarter.
fn tempos(
    rendition: &Rendition,
    song: &Sequence,
    passes: &Passes,
    allowance: &mut Allowance,
) -> Result<(Division, Vec<(u64, f64)>), Error> {
    let rate = rendition.controls.rate.factor();
    let trainer = Trainer::new(&rendition.controls, rate);
    let rate_of = |pass: &Pass| rate * trainer.speed(pass.index);
    let own = song.division();
    let (division, quarter_scale) = match own {
        Division::Ppq(_) => (own, 1.0),
        Division::Smpte(..) if passes.iter().all(|pass| rate_of(&pass) == 1.0) => {
            return Ok((own, Vec::new()));
        }
        Division::Smpte(..) => {
            let ticks = own.ticks_per_quarter().round();
            (Division::ppq(ticks as u16), ticks / own.ticks_per_quarter())
        }
    };
    let map = song.tempo_map();
    let changes: Vec<_> = map.changes().collect();
    let mut tempos: Vec<(u64, f64)> = Vec::new();
    for pass in passes.iter() {
        let set = rendition.tempo.filter(|_| pass.index == 0 && own.follows_tempo());
        let first = (Tick(pass.from), set.map_or(map.tempo_at(Tick(pass.from)), Tempo::settable));
        let later = &changes[changes.partition_point(|(tick, _)| tick.0 <= pass.from)..];
        for &(tick, tempo) in
            [&first].into_iter().chain(later).take_while(|it| it.0.0 < pass.beyond)
        {
            let micros = tempo.mpq() * quarter_scale / rate_of(&pass);
            tempos.pop_if(|last| last.0 == pass.place(tick));
            if tempos.last().is_none_or(|last| last.1 != micros) {
                allowance.spend(&pass, passes, 0)?;
                tempos.push((pass.place(tick), micros));
            }
        }
    }
    Ok((division, tempos))
}

/// A meta event, with the track that it is written to.
#[derive(Clone, Copy)]
struct Meta<'a> {
    tick: Tick,
    track: usize,
    kind: MetaKind,
    data: &'a [u8],
}

impl Meta<'_> {
    /// Whether it tells of the whole song or track, and so is written once wherever playing goes.
    fn is_heading(&self) -> bool {
        match self.kind {
            MetaKind::TRACK_NAME | MetaKind::COPYRIGHT => true,
            MetaKind::TEXT if format::is_tag(self.data) => true,
            MetaKind::CUE_POINT if self.data.starts_with(format::XF_LYRICS) => true,
            MetaKind::TEXT | MetaKind::LYRIC | MetaKind::MARKER | MetaKind::CUE_POINT => false,
            MetaKind::TIME_SIGNATURE | MetaKind::KEY_SIGNATURE | MetaKind::SEQUENCER_SPECIFIC => {
                false
            }
            _ => self.tick == Tick::ZERO,
        }
    }
}

/// In the order of playing. Ports are left to whoever writes the messages.
fn metas(song: &Sequence, only: Option<usize>) -> Vec<Meta<'_>> {
    let mut metas = Vec::new();
    for (index, track) in song.tracks().iter().enumerate() {
        let is_another = only.is_some_and(|only| only != index);
        for event in track.events() {
            let Message::Meta(kind, data) = event.message else { continue };
            let names_track = [MetaKind::TRACK_NAME, MetaKind::INSTRUMENT_NAME].contains(&kind);
            if kind != MetaKind::PORT && !(is_another && names_track) {
                let track = if only.is_some() { 0 } else { index };
                metas.push(Meta { tick: event.tick, track, kind, data });
            }
        }
    }
    metas.sort_by_key(|meta| meta.tick);
    metas
}

/// The tracks that are being written.
struct MetaWriter<'a> {
    tracks: &'a mut [Track],
    stretch: u64,
    transpose: i8,
}

impl MetaWriter<'_> {
    fn write_metas(
        &mut self,
        song: &Sequence,
        metas: &[Meta<'_>],
        passes: &Passes,
        allowance: &mut Allowance,
    ) -> Result<(), Error> {
        let (headings, timed): (Vec<Meta<'_>>, Vec<_>) =
            metas.iter().partition(|it| it.is_heading());
        headings.iter().for_each(|meta| self.add(0, meta));
        let signatures = [MetaKind::TIME_SIGNATURE, MetaKind::KEY_SIGNATURE]
            .map(|kind| timed.iter().filter(|meta| meta.kind == kind).collect::<Vec<_>>());
        let bars = song.bar_map();
        let is_bar_line = |tick| bars.bar_at(Tick(tick)).start == Tick(tick);
        let mut before: Option<Pass> = None;
        for pass in passes.iter() {
            // A loop that ends in mid-bar would put every later bar line in the wrong place.
            let cuts_bar = before.is_some_and(|it| !is_bar_line(it.to) && is_bar_line(pass.from));
            for (all, is_meter) in signatures.iter().zip([true, false]) {
                let last_before = |tick| all[..all.partition_point(|it| it.tick.0 < tick)].last();
                let had = before.and_then(|before| last_before(before.beyond)).map(|it| it.data);
                let kind = MetaKind::TIME_SIGNATURE;
                let usual = Meta { tick: Tick::ZERO, track: 0, kind, data: FOUR_FOUR };
                let needed = last_before(pass.from + 1).copied();
                let needed =
                    needed.or(Some(&usual).filter(|_| is_meter && (had.is_some() || cuts_bar)));
                if let Some(meta) = needed
                    && (meta.tick.0 < pass.from || std::ptr::eq(meta, &usual))
                    && (had != Some(meta.data) || is_meter && cuts_bar)
                {
                    allowance.spend(&pass, passes, meta.data.len())?;
                    self.add(pass.at, meta);
                }
            }
            let later = &timed[timed.partition_point(|meta| meta.tick.0 < pass.from)..];
            for meta in later.iter().take_while(|meta| meta.tick.0 < pass.beyond) {
                allowance.spend(&pass, passes, meta.data.len())?;
                self.add(pass.place(meta.tick), meta);
            }
            before = Some(pass);
        }
        Ok(())
    }

    fn write_loop_markers(&mut self, passes: &Passes, losses: &mut Vec<String>) {
        let Some(looped) = passes.looped.as_ref().filter(|_| passes.wraps == 0) else { return };
        let pass = passes.last();
        losses.push("the endless loop is written once, between loop markers".into());
        if looped.start < pass.from {
            losses.push("the part of the loop before the start is left out".into());
        }
        for (tick, data) in [(looped.start, &b"loopStart"[..]), (looped.end, b"loopEnd")] {
            let marker = Meta { tick: Tick(tick), track: 0, kind: MetaKind::MARKER, data };
            self.add(pass.place(marker.tick), &marker);
        }
    }

    fn add(&mut self, tick: u64, meta: &Meta<'_>) {
        let (track, tick) = (&mut self.tracks[meta.track], Tick(tick * self.stretch));
        match (meta.kind, meta.data) {
            (MetaKind::KEY_SIGNATURE, &[sharps, mode]) if self.transpose % 12 != 0 => {
                // A semitone is seven steps round the circle of fifths, here from five flats.
                let steps = i32::from(sharps as i8) + 7 * i32::from(self.transpose);
                let sharps = (steps + 5).rem_euclid(12) - 5;
                track.add(tick, Message::Meta(meta.kind, &[sharps as u8, mode]));
            }
            _ => track.add(tick, Message::Meta(meta.kind, meta.data)),
        }
    }
}
