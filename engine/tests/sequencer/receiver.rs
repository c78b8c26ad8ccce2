//! A MIDI device, modelled from the specifications and apart from the engine's own bookkeeping.

use std::collections::BTreeMap;

use tactus_engine::synth::{controller_default, nrpn_default};

use crate::rig::Sent;
use crate::songs::{GM_ON, GS_RESET, XG_ON};

/// The settings of a device. One at its default is left out, so that equal states compare equal.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Receiver {
    /// By port, channel, and a name.
    pub values: BTreeMap<(u8, u8, String), Vec<u8>>,
    /// How many times each port, channel and key is down.
    pub notes: BTreeMap<(u8, u8, u8), i32>,
    selects_nrpn: BTreeMap<(u8, u8), ()>,
}

impl Receiver {
    pub fn after(sent: &[Sent]) -> Self {
        let mut receiver = Self::default();
        sent.iter().for_each(|sent| receiver.take(sent.port, &sent.bytes));
        receiver.notes.retain(|_, count| *count != 0);
        // Which kind is selected shows only where a parameter number is.
        for ((port, channel), ()) in std::mem::take(&mut receiver.selects_nrpn) {
            if [98, 99].iter().any(|&number| receiver.controller(port, channel, number) != 127) {
                receiver.values.insert((port, channel, "selects NRPN".into()), Vec::new());
            }
        }
        receiver
    }

    pub fn controller(&self, port: u8, channel: u8, number: u8) -> u8 {
        self.values
            .get(&(port, channel, format!("cc {number}")))
            .map_or(controller_default(number), |value| value[0])
    }

    fn set(&mut self, port: u8, channel: u8, name: String, value: &[u8], default: &[u8]) {
        if value == default {
            self.values.remove(&(port, channel, name));
        } else {
            self.values.insert((port, channel, name), value.to_vec());
        }
    }

    fn take(&mut self, port: u8, bytes: &[u8]) {
        let channel = bytes[0] & 0x0F;
        match *bytes {
            [0x90..=0x9F, key, 1..=127] => {
                *self.notes.entry((port, channel, key)).or_default() += 1
            }
            [0x80..=0x9F, key, _] => *self.notes.entry((port, channel, key)).or_default() -= 1,
            [0xB0..=0xBF, number, value] => self.control(port, channel, number, value),
            [0xC0..=0xCF, program] => {
                let patch = [
                    self.controller(port, channel, 0),
                    self.controller(port, channel, 32),
                    program,
                ];
                self.set(port, channel, "program".into(), &patch, &[0; 3]);
            }
            [0xD0..=0xDF, pressure] => {
                self.set(port, channel, "pressure".into(), &[pressure], &[0])
            }
            [0xE0..=0xEF, low, high] => {
                self.set(port, channel, "bend".into(), &[low, high], &[0, 64])
            }
            _ if [GM_ON, GS_RESET, XG_ON].contains(&bytes) => {
                self.values.retain(|(other, ..), _| *other != port);
                self.selects_nrpn.retain(|(other, _), ()| *other != port);
                self.set(port, 0, "standard".into(), bytes, GS_RESET);
            }
            // XG's part volume is another way to say controller 7.
            [0xF0, 0x43, 0x10, 0x4C, 8, part, 0x0B, volume, 0xF7] => {
                self.control(port, part, 7, volume)
            }
            [0xF0, 0x7F, 0x7F, 4, 1, low, high, 0xF7] => {
                self.set(port, 0, "master volume".into(), &[low, high], &[])
            }
            _ => {}
        }
    }

    fn control(&mut self, port: u8, channel: u8, number: u8, value: u8) {
        match number {
            6 | 38 => self.enter_data(port, channel, number, value),
            121 => {
                for number in [1, 11, 64, 65, 66, 67, 98, 99, 100, 101] {
                    self.control(port, channel, number, controller_default(number));
                }
                self.take(port, &[0xE0 | channel, 0, 64]);
                self.take(port, &[0xD0 | channel, 0]);
            }
            126 | 127 => self.set(port, channel, "mono".into(), &[number], &[127]),
            120.. => {}
            _ => self.set(
                port,
                channel,
                format!("cc {number}"),
                &[value],
                &[controller_default(number)],
            ),
        }
        match number {
            98 | 99 => drop(self.selects_nrpn.insert((port, channel), ())),
            100 | 101 => drop(self.selects_nrpn.remove(&(port, channel))),
            _ => {}
        }
    }

    fn enter_data(&mut self, port: u8, channel: u8, number: u8, value: u8) {
        let nrpn = self.selects_nrpn.contains_key(&(port, channel));
        let [high, low] =
            (if nrpn { [99, 98] } else { [101, 100] }).map(|n| self.controller(port, channel, n));
        let default = match (nrpn, high, low) {
            (_, 127, 127) => return,
            (true, ..) => [nrpn_default(high), 0],
            (_, 0, 0) => [2, 0],
            (_, 0, 1 | 2) => [64, 0],
            _ => [0, 0],
        };
        let name = format!("{} {high} {low}", if nrpn { "nrpn" } else { "rpn" });
        let old = self.values.get(&(port, channel, name.clone())).map_or(default[0], |old| old[0]);
        self.set(
            port,
            channel,
            name,
            &if number == 6 { [value, 0] } else { [old, value] },
            &default,
        );
    }
}
