//! Banks of instruments. Every format is read into one model, that of SoundFont 2.04.

mod builder;
mod error;
mod generator;
mod modulator;
mod preset;
mod sample;
mod sf2;

pub(crate) use builder::BankBuilder;
pub use error::BankError;
use error::Warnings;
pub(crate) use generator::{Generator, Generators};
pub(crate) use modulator::{Curve, Input, MAX_MODULATORS, Modulator, Source, Target};
pub(crate) use preset::{Preset, Region, Zone};
use sample::FileBuffer;
pub(crate) use sample::{LoopMode, PADDING, Sample, SampleData, Span};

use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use crate::Patch;

/// A set of instruments, whole in memory and never changed, so that synths can share it.
pub struct Bank {
    name: String,
    /// Sorted by patch, with no patch twice.
    presets: Vec<Preset>,
    data: SampleData,
    warnings: Vec<String>,
}

impl Bank {
    fn new(name: String, mut presets: Vec<Preset>, data: SampleData, warnings: Warnings) -> Self {
        presets.sort_by_key(|preset| preset.patch);
        presets.dedup_by_key(|preset| preset.patch);
        Self { name, presets, data, warnings: warnings.into_lines() }
    }

    /// Loads a bank file.
    pub fn open(path: impl AsRef<Path>) -> Result<Arc<Self>, BankError> {
        let mut file = std::fs::File::open(path)?;
        let length = file.metadata()?.len() as usize;
        let mut buffer = FileBuffer::new(length).ok_or(BankError::OUT_OF_MEMORY)?;
        file.read_exact(buffer.bytes_mut())?;
        sf2::read(buffer).map(Arc::new)
    }

    /// The name that the bank gives itself.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What was wrong in the bank and passed over, a sentence each.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Every preset, sorted by patch.
    pub(crate) fn presets(&self) -> &[Preset] {
        &self.presets
    }

    /// The preset at exactly this patch.
    pub(crate) fn preset(&self, patch: Patch) -> Option<&Preset> {
        let index = self.presets.binary_search_by_key(&patch, |preset| preset.patch).ok()?;
        self.presets.get(index)
    }

    pub(crate) fn data(&self) -> &SampleData {
        &self.data
    }
}

/// A name from a bank file: up to the first NUL, UTF-8 or else Latin-1, with no control characters.
fn text(bytes: &[u8]) -> String {
    let bytes = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
    let bytes = &bytes[..bytes.len().min(256)];
    let text = match str::from_utf8(bytes) {
        Ok(text) => text.to_owned(),
        Err(_) => bytes.iter().copied().map(char::from).collect(),
    };
    text.replace(char::is_control, " ").trim().to_owned()
}

/// The little-endian number at `offset`, or 0 past the end.
fn u16_at(bytes: &[u8], offset: usize) -> u16 {
    bytes.get(offset..).and_then(<[u8]>::first_chunk).copied().map_or(0, u16::from_le_bytes)
}

/// The little-endian number at `offset`, or 0 past the end.
fn u32_at(bytes: &[u8], offset: usize) -> u32 {
    bytes.get(offset..).and_then(<[u8]>::first_chunk).copied().map_or(0, u32::from_le_bytes)
}
