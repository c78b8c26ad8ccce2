//! Reads SoundFont 2 banks.

mod modulators;
mod samples;
mod zones;

use std::sync::Arc;

use super::preset::{Layer, Split};
use super::{Bank, BankError, FileBuffer, Preset, SampleData, Warnings, Zone, text, u16_at};
use crate::Patch;
use crate::riff::Chunk;
use samples::Header;
use zones::Level;

pub(super) fn read(file: FileBuffer) -> Result<Bank, BankError> {
    let root = Chunk::root(file.bytes()).ok_or(BankError::NotABank)?;
    let list = |form| root.list(form).ok_or_else(|| absent(&root, form));
    let (sdta, pdta) = (list(b"sdta")?, list(b"pdta")?);
    let smpl = sdta.child(b"smpl").ok_or_else(|| absent(&sdta, b"smpl"))?;
    let name = root.list(b"INFO").and_then(|info| info.child(b"INAM"));
    let name = name.map(|name| text(name.data)).unwrap_or_default();

    let mut warnings = Warnings::default();
    let headers: Vec<Header> = records(&pdta, b"shdr")?.iter().map(Header::read).collect();
    let samples: Vec<_> = headers.iter().map(|header| header.in_place(smpl.data.len())).collect();
    let presets = presets(&pdta, &samples, &mut warnings)?;

    let count = smpl.data.len() / 2;
    let low = sdta.child(b"sm24").filter(|low| low.offset > smpl.offset && low.data.len() >= count);
    let (words, low) = (smpl.range(), low.map(|low| low.range().start));
    Ok(Bank::new(name, presets, SampleData::in_place(file, words, low), warnings))
}

/// Reads the presets and their instruments, less the zones that cannot be played.
fn presets(
    pdta: &Chunk,
    samples: &[Result<super::Sample, String>],
    warnings: &mut Warnings,
) -> Result<Vec<Preset>, BankError> {
    let level = Level::instruments(pdta)?;
    let defaults = Zone::instrument();
    let mut instruments: Vec<Arc<[Split]>> = Vec::new();
    for [header, next] in records::<22>(pdta, b"inst")?.array_windows() {
        let name = text(&header[..20]);
        let mut splits = Vec::new();
        for (zone, index) in level.zones(u16_at(header, 20)..u16_at(next, 20), &defaults) {
            match samples.get(index) {
                Some(Ok(sample)) => splits.push(Split { zone, sample: sample.clone() }),
                Some(Err(fault)) => {
                    warnings.push(format_args!("skipped a region of \"{name}\": {fault}"));
                }
                None => {
                    warnings.push(format_args!("skipped a region of \"{name}\": no sample {index}"))
                }
            }
        }
        instruments.push(splits.into());
    }

    let level = Level::presets(pdta)?;
    let defaults = Zone::preset();
    let mut presets = Vec::new();
    for [header, next] in records::<38>(pdta, b"phdr")?.array_windows() {
        let name = text(&header[..20]);
        let (program, bank) = (u16_at(header, 20), u16_at(header, 22));
        let Ok(program @ 0..128) = u8::try_from(program) else {
            warnings.push(format_args!("skipped \"{name}\": MIDI has no program {program}"));
            continue;
        };
        let mut layers = Vec::new();
        for (zone, index) in level.zones(u16_at(header, 24)..u16_at(next, 24), &defaults) {
            match instruments.get(index) {
                Some(splits) if splits.is_empty() => {}
                Some(splits) => layers.push(Layer { zone, splits: splits.clone() }),
                None => warnings
                    .push(format_args!("skipped a region of \"{name}\": no instrument {index}")),
            }
        }
        if !layers.is_empty() {
            presets.push(Preset { patch: Patch { bank, program }, name, layers });
        }
    }
    Ok(presets)
}

/// The records, of `SIZE` bytes each, of one of the tables in `pdta`.
fn records<'a, const SIZE: usize>(
    pdta: &Chunk<'a>,
    id: &[u8; 4],
) -> Result<&'a [[u8; SIZE]], BankError> {
    Ok(pdta.child(id).ok_or_else(|| absent(pdta, id))?.data.as_chunks().0)
}

/// The error for a chunk that `parent` must have and does not.
fn absent(parent: &Chunk, id: &[u8; 4]) -> BankError {
    let expected = format!("a \"{}\" chunk in the list", text(id));
    BankError::Malformed { offset: parent.offset, expected }
}
