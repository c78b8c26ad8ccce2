//! Songs and sections, chosen by automation and by MIDI, through both formats.

use tactus_engine::{Message, MetaKind, Tick};
use tactus_host::{Input, Told, Transport};
use tactus_state::SongBank;

use crate::daw::{Daw, FORMATS, Format, sending};
use crate::material::{PPQ, bank_bytes, notes, preset, set_of};
use crate::rig::{Played, RATE, peak};

/// Frames, at the host's 120 BPM.
const BEAT: usize = RATE / 2;

/// Song `n` has a note on each beat, on channel `n`. The third is kept an octave up.
fn open(format: Format) -> Daw {
    let mut songs = [0, 1, 2].map(|channel| preset([notes(channel, 0..12)]));
    songs[2].controls.transpose = 12;
    let mut state = set_of(songs);
    state.parameters.extend(sending(preset([])).parameters);
    Daw::open(format, &state.to_json())
}

/// The beat, channel and key of each note. Every note must lie exactly on a beat.
fn struck(played: &Played) -> Vec<(usize, u8, u8)> {
    let notes = played.sent.iter().filter(|sent| sent.bytes[0] & 0xF0 == 0x90);
    let notes = notes.inspect(|sent| assert_eq!(sent.frame as usize % BEAT, 0, "{sent:?}"));
    notes.map(|sent| (sent.frame as usize / BEAT, sent.bytes[0] & 0x0F, sent.bytes[1])).collect()
}

fn automation(daw: &mut Daw, changes: &[(usize, &str, &str)]) -> Vec<(usize, Input)> {
    changes.iter().map(|&(frame, name, text)| (frame, daw.change(name, text))).collect()
}

#[test]
fn an_automated_song_lands_on_the_next_bar_in_its_own_key_and_a_bounce_repeats() {
    for format in FORMATS {
        let mut daw = open(format);
        let lane = automation(
            &mut daw,
            &[(0, "Change", "Next Bar"), (0, "Song", "1"), (2 * BEAT + 77, "Song", "3")],
        );
        let [first, second] = [(); 2].map(|()| {
            daw.reset();
            daw.run(Transport::playing(120.0), 6 * BEAT, &lane)
        });
        let expected = [(0, 0, 60), (1, 0, 61), (2, 0, 62), (3, 0, 63), (4, 2, 72), (5, 2, 73)];
        assert_eq!(struck(&first), expected, "{format:?}");
        assert!(first.audio == second.audio, "{format:?}");
        let Input::Parameter(transpose, _) = daw.change("Transpose", "0") else { unreachable!() };
        let is_told =
            daw.told().iter().any(|told| matches!(told, Told::Value(id, _) if *id == transpose));
        assert!(is_told && daw.text("Transpose") == "+12 st", "{format:?}");
    }
}

#[test]
fn in_a_reopened_project_a_locate_lands_where_the_set_was_when_it_was_played() {
    for format in FORMATS {
        let mut daw = open(format);
        let lane = automation(&mut daw, &[(3 * BEAT, "Song", "2"), (7 * BEAT, "Song", "3")]);
        daw.run(Transport::playing(120.0), 9 * BEAT, &lane);
        let mut daw = Daw::open(format, &daw.save());
        let there = automation(&mut daw, &[(0, "Song", "2")]);
        let played = daw.run(Transport::playing(120.0).at(5.0), 2 * BEAT, &there);
        assert_eq!(struck(&played), [(0, 1, 62), (1, 1, 63)], "{format:?}");
    }
}

#[test]
fn a_program_change_or_a_key_on_the_control_channel_chooses_the_song_and_does_not_sound() {
    for format in FORMATS {
        for (control, message) in [("Program Changes", [0xCF, 1, 0]), ("Keys", [0x9F, 25, 100])] {
            let mut daw = open(format);
            let mut inputs =
                automation(&mut daw, &[(0, "Change", "Next Beat"), (0, "Song by MIDI", control)]);
            inputs.push((BEAT + 5000, Input::Midi(message)));
            let played = daw.run(Transport::playing(120.0), 3 * BEAT, &inputs);
            assert_eq!(struck(&played), [(0, 0, 60), (1, 0, 61), (2, 1, 60)], "{format:?}");
            assert_eq!(crate::rig::peak(&played.audio[0][BEAT + 12_000..2 * BEAT]), 0.0);
        }
    }
}

#[test]
fn a_section_is_chosen_by_its_parameter_or_a_key_on_either_clock() {
    let mut marked = notes(0, 0..12);
    for (beat, name) in [(4, b"Verse"), (8, b"Outro")] {
        marked.add(Tick(beat * PPQ), Message::Meta(MetaKind::MARKER, name));
    }
    for (format, sync) in FORMATS.into_iter().zip(["Internal", "Host Tempo"]) {
        let mut daw = Daw::open(format, &sending(preset([marked.clone()])).to_json());
        let settings = [
            (0, "Sync", sync),
            (0, "Play", "On"),
            (0, "Change", "Next Beat"),
            (0, "Section by MIDI", "Keys"),
        ];
        let mut inputs = automation(&mut daw, &[&settings[..], &[(100, "Section", "3")]].concat());
        inputs.push((2 * BEAT + 100, Input::Midi([0x9F, 61, 100])));
        let keys = daw.run(Transport::playing(120.0), 5 * BEAT, &inputs).keys(0x90);
        assert_eq!(keys, [60, 68, 69, 64, 65], "{format:?}");
    }
}

#[test]
fn a_count_in_clicks_a_bar_before_the_song_and_the_trainer_speeds_each_pass_up() {
    let mut daw = Daw::open(Format::Clap, &sending(preset([notes(0, 0..1)])).to_json());
    let settings = [
        ("Sync", "Internal"),
        ("Play", "On"),
        ("Count-in", "1 bar"),
        ("Loop", "On"),
        ("Trainer Step", "25"),
        ("Trainer Target", "150"),
    ];
    let inputs = automation(&mut daw, &settings.map(|(name, text)| (0, name, text)));
    let played = daw.run(Transport::playing(120.0), 7 * BEAT + 4000, &inputs);
    assert!(
        played.audio[0][..4 * BEAT].chunks(BEAT).all(|beat| crate::rig::peak(&beat[..500]) > 0.1)
    );
    let beats = [4.0, 5.0, 5.0 + 1.0 / 1.25, 5.8 + 1.0 / 1.5, 5.8 + 2.0 / 1.5];
    crate::rig::assert_within_a_frame(&played.onsets(), beats.map(|beat| beat * BEAT as f64));
}

#[test]
fn each_song_sounds_through_its_own_bank_from_its_first_frame() {
    const LEVELS: [Option<f64>; 5] = [None, Some(0.5), Some(0.25), Some(0.125), None];
    for format in FORMATS {
        let state = set_of(LEVELS.map(|level| {
            let mut song = preset([notes(0, 0..4)]);
            song.song.bank = level.map(|it| SongBank { bytes: bank_bytes(it).into(), offset: 0 });
            song
        }));
        let mut daw = Daw::open(format, &state.to_json());
        let songs = ["1", "2", "3", "4", "5", "2"].into_iter().enumerate();
        let lane: Vec<_> = songs.map(|(beat, song)| (beat * BEAT, "Song", song)).collect();
        let lane = automation(&mut daw, &lane);
        let [first, second] = [(); 2].map(|()| {
            daw.reset();
            daw.run(Transport::playing(120.0), 6 * BEAT, &lane).audio.swap_remove(0)
        });
        let onsets: Vec<_> = first.chunks(BEAT).map(|beat| peak(&beat[..200])).collect();
        let eighths: Vec<_> = onsets.iter().map(|it| (8.0 * it / onsets[0]).round()).collect();
        assert_eq!(eighths, [8.0, 4.0, 2.0, 1.0, 8.0, 4.0], "{format:?}");
        assert!(first == second, "{format:?}");
    }
}
