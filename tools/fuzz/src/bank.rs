//! What must hold for any bytes that are offered as a bank.

use tactus_synth::{Bank, Quality, Route, Strip, StripId, SynthKind};

use crate::assert_plain;

/// Reads `bytes` as a bank of this RIFF type, and plays what comes of them.
pub fn check_bank(form: &[u8; 4], bytes: &[u8]) {
    if bytes.get(8..12) != Some(form) {
        return;
    }
    let bank = match Bank::from_bytes(bytes, 0) {
        Ok(bank) => bank,
        Err(error) => return assert_plain(&error.to_string()),
    };
    assert_plain(bank.name());
    bank.warnings().iter().for_each(|warning| assert_plain(warning));

    let mut synth = tactus_synth::create(SynthKind::Native, &bank, None, 8000).expect("a synth");
    let id = StripId::new(0).expect("a strip");
    let route = Route { port: 0, strip: Some(id) };
    let (mut left, mut right) = ([0.0; 200], [0.0; 200]);
    let qualities = [Quality::Standard, Quality::Best, Quality::Standard];
    for ((patch, name), quality) in bank.instruments().zip(qualities) {
        assert_plain(name);
        synth.set_quality(quality);
        synth.set_strip(id, Strip { patch: Some(patch), ..Strip::default() });
        let steps: [&[[u8; 3]]; 3] = [
            &[[0x90, 0, 1], [0x90, 60, 100], [0x90, 127, 127]],
            &[[0xb0, 1, 127], [0xb0, 2, 127], [0xe0, 127, 127]],
            &[[0xb0, 123, 0], [0xb0, 121, 0]],
        ];
        for messages in steps {
            messages.iter().for_each(|message| synth.send(route, message));
            synth.render(&mut [&mut left, &mut right], 0..200);
            assert!(left.iter().chain(&right).all(|value| value.is_finite()));
        }
    }
}
