//! Stands in for the output ports that a host leaves out, as Qtractor does all but the main one.
//! nice-plug would read past the host's list, and then give silence.

use std::{ptr, slice};

use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::process::clap_process;

#[derive(Default)]
pub(super) struct Ports {
    /// The list that nice-plug is given, with the main port first.
    list: Vec<clap_audio_buffer>,
    /// Left and right of each stand-in, pointing into `samples`.
    pairs: Vec<[*mut f32; 2]>,
    samples: Vec<f32>,
    max_frames: usize,
}

impl Ports {
    /// For a layout of so many stereo ports. It allocates.
    pub fn new(ports: usize, max_frames: usize) -> Self {
        let stand_ins = ports.saturating_sub(1);
        Self {
            list: Vec::with_capacity(ports),
            pairs: vec![[ptr::null_mut(); 2]; stand_ins],
            samples: vec![0.0; 2 * stand_ins * max_frames],
            max_frames,
        }
    }

    /// Calls `process` with every port there, and mixes the stand-ins into the main pair.
    ///
    /// # Safety
    /// The block must be as CLAP describes it, but for the number of its outputs.
    pub unsafe fn around<T>(
        &mut self,
        block: &clap_process,
        process: impl FnOnce(&clap_process) -> T,
    ) -> T {
        let (count, frames) = (block.audio_outputs_count as usize, block.frames_count as usize);
        if count > self.pairs.len() {
            return process(block);
        }
        let given = match block.audio_outputs.is_null() {
            true => &[],
            // SAFETY: the host's list has as many ports as it says.
            false => unsafe { slice::from_raw_parts(block.audio_outputs, count) },
        };
        let has_room = |main: &&clap_audio_buffer| {
            main.channel_count == 2 && !main.data32.is_null() && frames <= self.max_frames
        };
        let Some(main) = given.first().filter(has_room) else {
            // With no list at all, nice-plug takes the events and plays nothing.
            return process(&clap_process { audio_outputs: ptr::null_mut(), ..*block });
        };

        self.list.clear();
        self.list.extend(given);
        let samples = self.samples.as_mut_ptr();
        for (port, pair) in self.pairs.iter_mut().enumerate().skip(count - 1) {
            *pair = [0, 1].map(|side| samples.wrapping_add((2 * port + side) * self.max_frames));
            self.list.push(clap_audio_buffer { data32: pair.as_mut_ptr(), ..*main });
        }
        let (audio_outputs, audio_outputs_count) = (self.list.as_mut_ptr(), self.list.len() as u32);
        let result = process(&clap_process { audio_outputs, audio_outputs_count, ..*block });

        for channel in 2 * (count - 1)..2 * self.pairs.len() {
            // SAFETY: the main port has two channels of this many frames.
            let sum = unsafe { slice::from_raw_parts_mut(*main.data32.add(channel % 2), frames) };
            let stand_in = &self.samples[channel * self.max_frames..];
            sum.iter_mut().zip(stand_in).for_each(|(sum, sample)| *sum += sample);
        }
        result
    }
}
