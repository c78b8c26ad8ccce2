//! Reads DLS banks, levels 1 and 2, into the SoundFont model.

mod articulation;
mod condition;
mod wave;

use super::fields::{info_name, required, u16_at, u32_at};
use super::preset::MAX_REGIONS;
use super::{Address, Bank, BankBuilder, BankError, Generator, Sample, Zone};
use crate::Patch;
use crate::midi::bank_select::{GM2_DRUMS, GM2_MELODY};
use crate::riff::Chunk;
use articulation::Articulation;
use wave::{Playback, Pool};

/// The bit of an instrument's bank field that makes it a drum kit.
const DRUMS: u32 = 1 << 31;

/// In bytes. However it is divided into waves, a `u32` can index its points and their padding.
const MAX_POOL: usize = 1 << 30;

pub(super) fn read(root: &Chunk) -> Result<Bank, BankError> {
    let (list, waves) = (required(root, b"lins")?, required(root, b"wvpl")?);
    if waves.data.len() > MAX_POOL {
        return Err(BankError::TooLarge("a DLS bank may hold 1 GiB of waves"));
    }
    let mut builder = BankBuilder::new();
    let pool = Pool::read(&waves, root.child(b"ptbl"), &mut builder);

    let mut instruments: Vec<_> = lists(&list, &[b"ins "]).collect();
    // A SoundFont patch has one bank number where DLS has two. Where that makes instruments
    // collide, the one that needs no second number has the patch, and the other its address.
    instruments.sort_by_key(|ins| ins.child(b"insh").map(|insh| u32_at(insh.data, 4) & 0x7f));
    for instrument in instruments {
        let name = info_name(&instrument);
        let (Some(header), Some(regions)) = (instrument.child(b"insh"), instrument.list(b"lrgn"))
        else {
            builder.warnings.push(format_args!("skipped \"{name}\": it has no header or regions"));
            continue;
        };
        let global = Articulation::read(&instrument).unwrap_or_default();
        let mut zones = Vec::new();
        for list in lists(&regions, &[b"rgn ", b"rgn2"]) {
            match region(&list, &global, &pool) {
                Ok(_) if zones.len() == MAX_REGIONS => {
                    let cause = format_args!("it has over {MAX_REGIONS}");
                    builder.warnings.skipped_region(&name, cause);
                }
                Ok(zone) => zones.push(zone),
                Err(fault) => builder.warnings.skipped_region(&name, fault),
            }
        }
        if !zones.is_empty() {
            let address = address(header.data);
            builder.preset(patch(address), &name, zones);
            if address.low != 0 || address.is_kit && address.high != 0 {
                builder.address(address);
            }
        }
    }
    Ok(builder.finish(&info_name(root)))
}

/// The lists of these types in `parent`, less those whose condition rules them out.
fn lists<'a>(parent: &Chunk<'a>, forms: &[&[u8; 4]]) -> impl Iterator<Item = Chunk<'a>> {
    parent.children().filter(|list| {
        list.form().is_some_and(|form| forms.contains(&&form))
            && list.child(b"cdl ").is_none_or(|cdl| condition::holds(cdl.data))
    })
}

fn address(header: &[u8]) -> Address {
    let locale = u32_at(header, 4);
    let [high, low, program] = [locale >> 8, locale, u32_at(header, 8)].map(|it| it as u8 & 0x7f);
    Address { is_kit: locale & DRUMS != 0 || high == GM2_DRUMS, high, low, program }
}

fn patch(Address { is_kit, high, low, program }: Address) -> Patch {
    let bank = match high {
        _ if is_kit => Patch::DRUM_BANK,
        0 | GM2_MELODY => low.into(),
        _ => high.into(),
    };
    Patch { bank, program }
}

fn region(list: &Chunk, global: &Articulation, pool: &Pool) -> Result<(Zone, Sample), String> {
    let header = list.child(b"rgnh").ok_or("it has no header")?.data;
    let link = list.child(b"wlnk").ok_or("it names no wave")?.data;
    let wave = pool.wave(u32_at(link, 8))?;

    // What a region has takes the place of the wave's or the instrument's, whole.
    let playback = list.child(b"wsmp").map_or(wave.playback, |wsmp| Playback::read(wsmp.data));
    let own = Articulation::read(list);
    let zone = own.as_ref().unwrap_or(global).zone(playback.gain, playback.cents);

    let [low_key, high_key, low_velocity, high_velocity] =
        [0, 2, 4, 6].map(|at| u16_at(header, at).min(127) as u8);
    // Level 1 has no velocity ranges, and some writers leave the field at zero.
    let high_velocity = if high_velocity == 0 { 127 } else { high_velocity };
    let zone = zone
        .keys(low_key..=high_key)
        .velocities(low_velocity..=high_velocity)
        .set(Generator::ExclusiveClass, u16_at(header, 10) as i16)
        .set(Generator::SampleModes, playback.sample_modes);
    let sample = Sample { root_key: playback.key, ..wave.sample.clone() };
    Ok((zone, sample.with_loop(playback.loop_start..playback.loop_end)))
}
