//! A saved state with every parameter and field that the first fixtures lack.

use tactus_engine::format::{self, TextEncoding};
use tactus_engine::{
    Controls, Landing, Landings, LoopCount, Message, MetaKind, Rate, RateBasis, RatePath,
    RatePoint, SongSettings, Tick, TrackSettings,
};
use tactus_host::Input;
use tactus_state::{BankLayer, Contents, EarlierSong, EmbeddedSong};

use crate::daw::{Daw, vst3};
use crate::material::{PPQ, drone, scale, sequence};
use crate::rig::{contents, framed, instance, save};

const STATE: &[u8] = include_bytes!("fixtures/playlist.clap-state");

/// None is a default but Rate Memory, without which the state would have no rate path.
const PARAMETERS: [(&str, &str); 19] = [
    ("Tempo Rate", "50.0%"),
    ("Transpose", "-2 st"),
    ("MTC Real Time", "On"),
    ("Limiter", "On"),
    ("Song Effects", "Off"),
    ("Metronome", "On"),
    ("Metronome Level", "25%"),
    ("Count-in", "2 bars"),
    ("Trainer Step", "4.0%"),
    ("Trainer Target", "200.0%"),
    ("Song", "2"),
    ("Section", "1"),
    ("Change", "Next Bar"),
    ("At Song End", "Repeat List"),
    ("Song by MIDI", "Program Changes"),
    ("Section by MIDI", "Keys"),
    ("Control Channel", "9"),
    ("Quality", "Best"),
    ("Rate Memory", "On"),
];

/// A song with a lyric that is not UTF-8, which the user has chosen to read as Cyrillic.
fn sung() -> EmbeddedSong {
    let mut track = scale();
    track.add(Tick(0), Message::Meta(MetaKind::LYRIC, b"@@@"));
    let mut bytes = format::write_smf(&sequence([track]));
    let lyric = bytes.windows(3).position(|it| it == b"@@@").unwrap();
    bytes[lyric..lyric + 3].copy_from_slice(b"\xE4\xEE\xEC");
    let mut song = EmbeddedSong::new("sung.mid", format::read(&bytes).unwrap());
    song.info.encoding = Some(TextEncoding::from_id("windows-1251").unwrap());
    song.info.original_text.decode(&mut song.sequence, song.info.encoding);
    song
}

fn settings(change: fn(&mut SongSettings)) -> SongSettings {
    let mut settings = SongSettings::default();
    change(&mut settings);
    settings
}

fn expected() -> Contents {
    let held = format::read(&format::write_smf(&sequence([drone()]))).unwrap();
    let other = Contents {
        song: Some(EmbeddedSong::new("held.mid", held)),
        modified: Some(false),
        tracks: vec![TrackSettings::default()],
        settings: settings(|it| {
            (it.transpose, it.loop_end, it.loop_count) =
                (5, Some(Tick(4 * PPQ)), LoopCount::Times(2));
        }),
        ..Contents::default()
    };
    let Controls { start_offset, loop_start, loop_end, loop_count, .. } = Controls::default();
    let basis = RateBasis { counts_beats: true, start_offset, loop_start, loop_end, loop_count };
    let point = |host, song, ends| RatePoint { host, song, rate: 0.5, ends };
    let landing = Landing { host: 8.0, song: 0, section: 0 };
    Contents {
        song: Some(sung()),
        modified: Some(true),
        before_take: Some(EarlierSong { sequence: sequence([drone()]), is_in_file: true }),
        tracks: vec![TrackSettings::default()],
        settings: settings(|it| (it.transpose, it.rate) = (-2, Rate::from_factor(0.5))),
        other_songs: vec![other.to_fields()],
        place: 1,
        landings: Landings { first_song: 1, counts_beats: true, points: vec![landing] },
        rate_path: RatePath::new(basis, vec![point(0.0, 0.0, false), point(4.0, 2.0, true)])
            .unwrap(),
        layers: vec![BankLayer { path: "/banks/Piano.sf2".into(), offset: 8 }],
        ..Contents::default()
    }
}

#[test]
fn a_state_with_a_playlist_loads_whole_in_both_formats() {
    let mut clap = instance();
    clap.load_state(STATE).unwrap();
    let mut daw = Daw::activate(vst3(0), &STATE[8..]);
    for (name, text) in PARAMETERS {
        assert_eq!([clap.text(name).unwrap(), daw.text(name)], [text; 2]);
    }
    for state in [save(&mut clap), framed(&daw.save())] {
        assert_eq!(contents(&state), expected());
    }
}

#[test]
fn a_key_that_is_set_while_no_blocks_run_stays_with_its_song() {
    let transpose_after = |state: &[u8]| {
        let mut reloaded = instance();
        reloaded.load_state(state).unwrap();
        reloaded.text("Transpose").unwrap()
    };
    let mut clap = instance();
    clap.load_state(STATE).unwrap();
    clap.set("Transpose", "7").unwrap();
    assert_eq!(transpose_after(&save(&mut clap)), "+7 st");

    let plugin = vst3(0);
    plugin.load_state(&STATE[8..]).unwrap();
    let Ok(Input::Parameter(id, value)) = plugin.change("Transpose", "7") else { panic!() };
    plugin.show_value(id, value).unwrap();
    assert_eq!(transpose_after(&framed(&plugin.save_state().unwrap())), "+7 st");
}
