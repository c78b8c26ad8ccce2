//! FLAC, with `flac-codec`.

use std::io::{self, Seek, Write};

use flac_codec::encode::{self, FlacSampleWriter};

use super::{LoopPoints, Sink, to_integers};
use crate::{Error, Options};

/// The format has no place for loop points that its readers agree on.
pub fn write(
    file: &mut (impl Write + Seek),
    &Options { depth, sample_rate, .. }: &Options,
    produce: impl FnOnce(Sink<'_>) -> Result<LoopPoints, Error>,
) -> Result<(), Error> {
    let full_scale =
        depth.full_scale().ok_or_else(|| io::Error::other("FLAC has no floating point"))?;
    let mut writer =
        FlacSampleWriter::new(file, encode::Options::default(), sample_rate, depth as u32, 2, None)
            .map_err(refusal)?;
    let (mut is_empty, mut samples) = (true, Vec::new());
    produce(&mut |frames| {
        is_empty &= frames.is_empty();
        to_integers(frames, full_scale, &mut samples);
        writer.write(&samples).map_err(refusal)
    })?;
    // A length of zero means that it is not known, so the shortest file has one frame.
    if is_empty {
        writer.write(&[0, 0]).map_err(refusal)?;
    }
    writer.finalize().map_err(refusal)
}

fn refusal(error: flac_codec::Error) -> Error {
    match error {
        flac_codec::Error::Io(error) => error.into(),
        other => io::Error::other(other.to_string()).into(),
    }
}
