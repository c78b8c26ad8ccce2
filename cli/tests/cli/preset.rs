//! `tactus preset`.

use tactus_engine::Tick;
use tactus_state::parameter::{Value, Values};
use tactus_state::{Contents, Fields, SavedState};
use tactus_synth::SynthKind;

use crate::support::*;

#[derive(serde::Deserialize)]
struct Json {
    params: Values,
    fields: Fields,
}

/// The state in the preset of `duet.mid`, and what the program said.
fn preset(options: &str) -> (SavedState, String) {
    let folder = Folder::new();
    let said = folder.succeed(&format!("preset duet.mid -o out.vstpreset {options}")).stderr;
    let file = folder.read("out.vstpreset");
    // The header has 48 bytes, and ends with the offset of the list that follows the data.
    assert_eq!(&file[..4], b"VST3");
    let list = u64::from_le_bytes(file[40..48].try_into().expect("eight bytes")) as usize;
    let Json { params, fields } = serde_json::from_slice(&file[48..list]).expect("JSON");
    let contents = Contents::from_fields(&fields).expect("the plugin's fields");
    (SavedState { parameters: params, contents }, said)
}

#[test]
fn a_preset_embeds_the_song_and_follows_the_host() {
    let (state, said) = preset("");
    let song = state.contents.song.unwrap();
    assert_eq!((song.sequence.tracks(), &song.info.name[..]), (&duet()[..], "duet.mid"));
    assert_eq!((state.contents.bank, &said[..]), (None, ""));
    assert_eq!(state.parameters["sync"], Value::String("host_tempo".into()));
}

#[test]
fn the_options_become_the_plugins_parameters() {
    let options = "--rate 200 --transpose -3 --gain -6 --no-effects --loop 100:300 --loop-count 2 \
                   --mute 2 --sync internal --start 50 --synth rustysynth --limiter \
                   --no-song-effects --mtc-real-time --encoding sjis --quality best";
    let (state, _) = preset(options);
    for (id, value) in [
        ("rate", Value::F32(1.0)),
        ("transpose", Value::I32(-3)),
        ("gain", Value::F32(-6.0)),
        ("reverb", Value::F32(0.0)),
        ("loop", Value::Bool(true)),
        ("loop_start", Value::F32(1.0)),
        ("loop_end", Value::F32(3.0)),
        ("loop_count", Value::I32(2)),
        ("play", Value::Bool(true)),
        ("limiter", Value::Bool(true)),
        ("song_effects", Value::Bool(false)),
        ("quality", Value::String("best".into())),
        ("mtc_real_time", Value::Bool(true)),
    ] {
        assert_eq!(state.parameters[id], value, "{id}");
    }
    let mutes: Vec<_> = state.contents.tracks.iter().map(|track| track.mute).collect();
    assert_eq!(mutes, [false, true]);
    assert_eq!((state.contents.start, state.contents.synth), (Tick(50), SynthKind::Rustysynth));
    assert_eq!(state.contents.song.unwrap().info.encoding.unwrap().id(), "Shift_JIS");
}

#[test]
fn the_practice_options_become_parameters_too() {
    let options = "--metronome --metronome-level 25 --count-in 2 --loop 0:100 --loop-count 3 \
                   --rate 50 --trainer-step 10 --trainer-target 200";
    let (state, _) = preset(options);
    for (id, value) in [
        ("metronome", Value::Bool(true)),
        ("metronome_level", Value::F32(25.0)),
        ("count_in", Value::I32(2)),
        ("trainer_step", Value::F32(10.0)),
        ("trainer_target", Value::F32(1.0)),
    ] {
        assert_eq!(state.parameters[id], value, "{id}");
    }
}

#[test]
fn a_missing_bank_keeps_its_whole_path_with_a_warning() {
    let (state, said) = preset("--soundfont elsewhere.sf2");
    let bank = state.contents.bank.unwrap();
    assert!(bank.is_absolute() && bank.ends_with("elsewhere.sf2") && said.contains("is missing"));
}

#[test]
fn further_banks_become_layers_with_their_offsets() {
    let contents = preset("--soundfont a.sf2 --soundfont b.sf2 --soundfont c.dls@8").0.contents;
    let [second, third] = &contents.layers[..] else { panic!("{:?}", contents.layers) };
    assert!(contents.bank.unwrap().ends_with("a.sf2"));
    assert!(second.path.ends_with("b.sf2") && third.path.ends_with("c.dls"));
    assert_eq!((second.offset, third.offset), (0, 8));
}

#[test]
fn a_tempo_chooses_a_clock_on_which_it_is_heard() {
    for (options, clock) in [("--tempo 90", "host_time"), ("--tempo 90 --start 100", "internal")] {
        assert_eq!(preset(options).0.parameters["sync"], Value::String(clock.into()));
    }
}
