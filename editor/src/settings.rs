//! The settings that are set once and left alone.

use egui::Ui;
use nice_plug::prelude::Param;
use tactus_model::{ClockOut, Command};
use tactus_synth::SynthKind;

use super::desk::Desk;
use super::form::{self, CONTROL_WIDTH, SEGMENTS, row, slider, switch};
use super::widgets::{self, Dial, menu};

const GUTTER: f32 = 12.0;
pub const WIDTH: f32 = 2.0 * form::WIDTH + GUTTER;

pub fn show(ui: &mut Ui, desk: &Desk) {
    if super::devices::show(ui, desk) {
        return;
    }
    ui.spacing_mut().item_spacing.x = GUTTER;
    ui.columns_const(|[left, right]| {
        playback(left, desk);
        menu::separator(left);
        midi_out(left, desk);
        sound(right, desk);
    });
}

fn playback(ui: &mut Ui, desk: &Desk) {
    let params = desk.params();
    menu::heading(ui, "Playback");
    switch(ui, desk, "Chase notes", "After a jump, sound the notes under way", &params.chase_notes);
    start_offset(ui, desk);
    let tip = "Under an automated rate, let a locate land where playing up to there did";
    switch(ui, desk, "Rate memory", tip, &params.rate_memory);
    form::choice(ui, desk, "Recording", CONTROL_WIDTH, &params.record_mode);
}

fn sound(ui: &mut Ui, desk: &Desk) {
    let params = desk.params();
    menu::heading(ui, "Sound");
    switch(ui, desk, "Built-in sound", "Turn off to hear only other instruments", &params.sound);
    let chosen =
        SynthKind::ALL.iter().position(|&kind| kind == desk.snapshot.loaded.synth).unwrap_or(0);
    let names = ["Native", "rustysynth"];
    if let Some(index) = widgets::segments(&mut row(ui, "Synth"), &names, chosen, SEGMENTS) {
        desk.send(Command::SetSynth(SynthKind::ALL[index]));
    }
    form::choice(ui, desk, "Quality", CONTROL_WIDTH, &params.quality);
    slider(ui, desk, "Reverb", "The level of the reverb", &params.reverb);
    slider(ui, desk, "Chorus", "The level of the chorus", &params.chorus);
    let tip = "Play the effects that the song sets up. Off, it has the standard reverb and chorus";
    switch(ui, desk, "Song effects", tip, &params.song_effects);
    let tip = "Keep loud songs under full scale, and leave all others as they are";
    switch(ui, desk, "Limiter", tip, &params.limiter);
    slider(ui, desk, "Polyphony", "The most voices that sound at once", &params.polyphony);
}

fn midi_out(ui: &mut Ui, desk: &Desk) {
    menu::heading(ui, "MIDI out");
    let tip = "Let the song play other instruments";
    switch(ui, desk, "Send the song", tip, &desk.params().midi_out);
    sync_output(ui, desk);
}

/// Drags in whole beats; any other value can be typed.
fn start_offset(ui: &mut Ui, desk: &Desk) {
    let param = &desk.params().start_offset;
    let dial = Dial {
        text: param.to_string(),
        value: param.value().into(),
        range: param.preview_plain(0.0).into()..=param.preview_plain(1.0).into(),
        speed: 1.0 / 8.0,
        ..Dial::new("Start offset", "The host beat on which the song starts", CONTROL_WIDTH)
    };
    let change = dial.show(&mut row(ui, "Start offset"));
    desk.apply(param, change, |beats| beats.round() as f32);
}

/// One parameter holds both the kind of sync and, for time code, the frame rate.
fn sync_output(ui: &mut Ui, desk: &Desk) {
    const KINDS: [ClockOut; 3] = [ClockOut::Off, ClockOut::MidiClock, ClockOut::Fps25];
    const RATES: [ClockOut; 4] =
        [ClockOut::Fps24, ClockOut::Fps25, ClockOut::Fps2997Drop, ClockOut::Fps30];
    let param = &desk.params().clock_out;
    let mut choose = |name, names: &[&str], values: &[ClockOut], chosen| {
        let clicked = widgets::segments(&mut row(ui, name), names, chosen, SEGMENTS);
        if let Some(index) = clicked.filter(|&index| index != chosen) {
            desk.set(param, values[index]);
        }
    };
    let kind = KINDS.iter().position(|&kind| kind == param.value()).unwrap_or(2);
    choose("Send sync", &["Off", "Clock", "MTC"], &KINDS, kind);
    if let Some(rate) = RATES.iter().position(|&rate| rate == param.value()) {
        choose("Frame rate", &["24", "25", "29.97", "30"], &RATES, rate);
        let tip = "Send time code at the speed of a clock, whatever the song's";
        switch(ui, desk, "MTC in real time", tip, &desk.params().mtc_real_time);
    }
}
