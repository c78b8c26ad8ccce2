//! What the VST3 carries and tells, seen through its own interfaces.

use tactus_engine::{ChannelMessage, Message, SyncOutput, SyncSource, Tick};
use tactus_host::{Input, Told, Transport, Vst3};
use tactus_state::Preset;

use crate::daw::{Daw, Format, sending, vst3};
use crate::material::{drone, notes, preset, scale};
use crate::midi::{Messages, START_GAP, clock, frames_of, time_code};
use crate::rig::{RATE, assert_within_a_frame, frame_of, framed, library_path, peak};
use crate::state::{FIXTURE_PARAMETERS, fixture_contents};

const FRAMES: usize = 3 * RATE / 2;
const HIDDEN: i32 = 1 << 4;
const PROGRAM_CHANGE: i32 = 1 << 15;

fn playing() -> Transport {
    Transport::playing(120.0)
}

fn open(preset: Preset) -> Daw {
    Daw::open(Format::Vst3, &sending(preset).to_json())
}

/// Plays a second and a half with these data events, and gives the messages that were sent.
fn run(preset: Preset, data: Messages) -> Messages {
    let inputs: Vec<_> =
        data.into_iter().map(|(frame, bytes)| (frame, Input::SysEx(bytes))).collect();
    let sent = open(preset).run(playing(), FRAMES, &inputs).sent;
    sent.into_iter().map(|sent| (sent.frame as usize, sent.bytes)).collect()
}

/// The channels of the output that are not silent.
fn sounding(mut daw: Daw) -> Vec<usize> {
    let audio = daw.run(playing(), 4096, &[]).audio;
    (0..audio.len()).filter(|&channel| peak(&audio[channel]) > 0.0).collect()
}

/// As VST3 must carry it: whatever is not SysEx, between `F0` and `F7`.
fn as_sysex(messages: Messages) -> Messages {
    let frame = |bytes: Vec<u8>| {
        if bytes[0] == 0xF0 { bytes } else { [&[0xF0], &bytes[..], &[0xF7]].concat() }
    };
    messages.into_iter().map(|(time, bytes)| (time, frame(bytes))).collect()
}

fn clocked(source: SyncSource, output: SyncOutput) -> Preset {
    let mut preset = preset([scale()]);
    (preset.controls.sync_source, preset.controls.sync_output) = (source, output);
    preset
}

#[test]
fn sysex_can_still_be_read_when_the_block_is_over() {
    let dumps = [0x11, 0x22].map(|byte| [&[0xF0, 0x7D][..], &[byte; 1000], &[0xF7]].concat());
    let mut track = notes(0, [0]);
    track.add(Tick(10), Message::SysEx(&dumps[0]));
    track.add(Tick(20), Message::SysEx(&dumps[1]));
    let sent = run(preset([track]), Vec::new());
    assert_eq!(dumps.map(|dump| frames_of(&sent, &dump)), [[500], [1000]]);
}

#[test]
fn clock_and_time_code_go_out_in_sysex_framing() {
    let sent = run(clocked(SyncSource::HostTime, SyncOutput::MidiClock), Vec::new());
    assert_eq!(frames_of(&sent, &[0xF0, 0xFA, 0xF7]), [0]);
    let pulses = (0..36).map(|pulse| frame_of(f64::from(pulse) / 24.0, 60.0).max(START_GAP));
    assert_within_a_frame(&frames_of(&sent, &[0xF0, 0xF8, 0xF7]), pulses);

    let output = SyncOutput::TimeCode(tactus_engine::FrameRate::Fps25);
    let mut sent = run(clocked(SyncSource::HostTime, output), Vec::new());
    sent.retain(|(_, bytes)| bytes[0] == 0xF0);
    assert_eq!(sent, as_sysex(time_code()));
}

#[test]
fn clock_and_time_code_are_followed_in_sysex_framing() {
    let cases =
        [(SyncSource::MidiClock, clock(), 100.0), (SyncSource::TimeCode, time_code(), 60.0)];
    for (source, messages, bpm) in cases {
        let sent = run(clocked(source, SyncOutput::None), as_sysex(messages));
        assert_within_a_frame(&frames_of(&sent, &[0x90, 61, 100]), [frame_of(1.0, bpm)]);
    }
}

#[test]
fn the_second_class_has_a_bus_for_each_channel_and_so_has_the_first_if_it_is_asked() {
    let state = sending(preset([notes(4, [0])])).to_json();
    let (split, asked) = (vst3(1), vst3(0));
    assert_eq!(split.class, ("Tactus 16 Outs".to_owned(), *b"TactusMidi16Outs"));
    asked.ask_for_buses(17).unwrap();
    for plugin in [split, asked] {
        assert_eq!(sounding(Daw::activate(plugin, &state)), [10, 11]);
    }
}

#[test]
fn a_channel_whose_bus_is_switched_off_sounds_on_the_main_bus() {
    let split = vst3(1);
    split.switch_bus_off(5).unwrap();
    let state = sending(preset([notes(4, [0]), notes(6, [0])])).to_json();
    assert_eq!(sounding(Daw::activate(split, &state)), [0, 1, 14, 15]);
}

#[test]
fn the_tail_is_endless_whenever_a_host_asks() {
    let mut plugin = vst3(0);
    assert_eq!(plugin.tail(), u32::MAX);
    plugin.activate(48_000, 512).unwrap();
    assert_eq!(plugin.tail(), u32::MAX);
}

#[test]
fn after_a_state_is_loaded_the_host_is_told_to_read_the_values_and_not_to_save() {
    let mut preset = preset([scale()]);
    preset.controls.transpose = 7;
    let mut daw = open(preset);
    daw.run(playing(), RATE, &[]);
    assert_eq!((daw.told(), daw.text("Transpose")), (vec![Told::AllValues], "+7 st".to_owned()));
}

#[test]
fn a_state_that_is_refused_is_reported_as_a_failure() {
    for state in [&b"no JSON"[..], br#"{"version":"0","params":{},"fields":{}}"#] {
        let plugin = vst3(0);
        assert!(plugin.load_state(state).is_err());
        assert_eq!(plugin.told(), []);
    }
}

#[test]
fn the_first_bounce_plays_through_the_end_of_a_cycle_that_the_host_still_reports() {
    let mut daw = open(preset([notes(0, 0..4)]));
    let plugin = daw.as_vst3().unwrap();
    plugin.offline = true;
    plugin.activate(RATE as u32, 8192).unwrap();
    let played = daw.run(Transport { cycle: Some((0.0, 2.0)), ..playing() }, FRAMES, &[]);
    assert_eq!(played.keys(0x90), [60, 61, 62]);
}

/// What a take holds of these inputs, beside a note that makes it one.
fn recorded(mut daw: Daw, inputs: &[Input]) -> Vec<ChannelMessage> {
    let record = daw.change("Record", "On");
    let note = Input::Midi([0x90, 72, 90]);
    let inputs = inputs.iter().map(|input| (1000, input.clone()));
    let inputs: Vec<_> = [(0, record), (600, note)].into_iter().chain(inputs).collect();
    daw.run(Transport { recording: true, ..playing() }, 2048, &inputs);
    let sequence = daw.contents().song.unwrap().sequence;
    let messages = sequence.tracks()[1].channel_messages().map(|(_, message)| message);
    messages.filter(|message| message.channel() > 0).collect()
}

#[test]
fn a_program_change_comes_in_by_mapping_or_by_unit_and_after_the_bank_of_its_frame() {
    let mut daw = open(preset([drone()]));
    let plugin = daw.as_vst3().unwrap();
    assert_eq!(plugin.program_by_unit(3), plugin.mapped(3, 130));
    let messages = [[0xB3, 0, 8], [0xC3, 40, 0]];
    let expected = [ChannelMessage::controller(3, 0, 8), ChannelMessage::program(3, 40)];
    assert_eq!(recorded(daw, &messages.map(Input::Midi)), expected);
}

#[test]
fn every_value_of_a_controller_and_the_middle_of_the_wheel_come_in_as_they_were_sent() {
    let values = (0..128).map(|value| [0xB1, 11, value]);
    let messages: Vec<_> = values.chain([[0xE1, 0x7F, 0x3F], [0xE1, 0, 0x40]]).collect();
    let inputs: Vec<_> = messages.iter().copied().map(Input::Midi).collect();
    let recorded = recorded(open(preset([drone()])), &inputs);
    assert!(recorded.iter().map(ChannelMessage::bytes).eq(messages.iter().map(|bytes| &bytes[..])));
}

#[test]
fn the_parameters_keep_their_ids_and_places_and_the_hidden_ones_rest_at_their_default() {
    let plugin = vst3(0);
    let parameters = plugin.parameters().unwrap();
    let shown = parameters.iter().filter(|(_, flags)| flags & HIDDEN == 0);
    let clap = crate::rig::instance().parameters().unwrap();
    assert!(
        shown.map(|(one, _)| (one.id, &one.name)).eq(clap.iter().map(|one| (one.id, &one.name)))
    );

    // The first release had 83 parameters, and then 130 hidden ones for each channel.
    for (index, (parameter, flags)) in (0..2080).zip(&parameters[83..]) {
        assert_eq!((parameter.id, flags & HIDDEN), ((1 << 31) - 2080 + index, HIDDEN));
        assert_eq!(plugin.mapped((index / 130) as u8, (index % 130) as u8), Some(parameter.id));
    }
    assert!(parameters.iter().all(|(one, _)| plugin.value(one.id) == one.default));
}

#[test]
fn ardour_is_offered_no_programs_to_list_as_presets() {
    for (host, programs) in [("Ardour", 0), ("Cubase", 16)] {
        let parameters = Vst3::load(&library_path(), 0, host).unwrap().parameters().unwrap();
        assert_eq!(
            parameters.iter().filter(|(_, flags)| flags & PROGRAM_CHANGE != 0).count(),
            programs
        );
    }
}

#[test]
fn the_first_releases_vst3_state_loads_whole() {
    let file: &[u8] = include_bytes!("fixtures/0.1.0.vstpreset");
    let plugin = vst3(0);
    assert_eq!(&file[8..40], format!("{:032X}", u128::from_be_bytes(plugin.class.1)).as_bytes());
    let mut daw = Daw::activate(plugin, &file[48..file.len() - 28]);
    assert_eq!(daw.contents(), fixture_contents());

    let mut clap = crate::rig::instance();
    clap.load_state(&framed(&daw.save())).unwrap();
    for (name, text) in FIXTURE_PARAMETERS {
        assert_eq!([clap.text(name).unwrap(), daw.text(name)], [text; 2]);
    }
}

#[test]
fn a_hidden_parameter_reads_the_number_that_it_shows() {
    for (name, typed, steps) in
        [("MIDI Ch. 2 Program", 40, 127), ("MIDI Ch. 2 Pitch Bend", 9000, 16_383)]
    {
        let change = vst3(0).change(name, &typed.to_string()).unwrap();
        assert!(
            matches!(change, Input::Parameter(_, it) if it == f64::from(typed) / f64::from(steps))
        );
    }
}
