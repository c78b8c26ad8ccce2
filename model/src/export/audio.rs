//! Renders the song into audio files, on a worker of its own.

use std::fs;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{self, Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use tactus_engine::LoopCount;
use tactus_export::{Error, Extent, Job, Options, Recipe, Reporter, Written};

use super::hearing::{Hearing, with_remarks};
use crate::command::cannot;
use crate::inner::Inner;
use crate::paths::file_name;
use crate::{AudioExport, ExportPart, ExportProgress, Model, Worker, lock};

/// Runs one export at a time. Dropping it calls that off and waits, which takes one block.
pub(crate) struct Exporter {
    is_cancelled: Arc<AtomicBool>,
    worker: Worker,
}

impl Exporter {
    pub fn new() -> Self {
        Self { is_cancelled: Arc::default(), worker: Worker::new("tactus-export") }
    }

    pub fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }
}

impl Drop for Exporter {
    fn drop(&mut self) {
        self.cancel();
    }
}

impl Model {
    /// Waits for an export of audio to end.
    pub fn wait_for_export(&self) {
        self.exporter.worker.wait();
    }

    pub(crate) fn export_audio(&self, export: AudioExport) {
        let name = file_name(&export.path);
        let Some(hearing) = Hearing::of(self) else {
            return self.report(cannot("export", &name, "there is no song"));
        };
        let mut is_free = false;
        self.inner.loaded.update(|loaded| {
            is_free = loaded.export.is_none();
            loaded.export.get_or_insert(ExportProgress { name: name.clone(), percent: 0 });
        });
        if !is_free {
            return self.report(cannot("export", &name, "another export is under way"));
        }
        self.exporter.is_cancelled.store(false, Ordering::Relaxed);
        let run = Run {
            inner: Arc::clone(&self.inner),
            is_cancelled: Arc::clone(&self.exporter.is_cancelled),
            done: Mutex::default(),
            remarks: Mutex::new(hearing.remark_on_tempo().into_iter().collect()),
        };
        self.exporter.worker.queue(move || {
            let inner = &run.inner;
            match catch_unwind(AssertUnwindSafe(|| run.render(&hearing, &export))) {
                Ok(Ok(notice)) => inner.notify(with_remarks(notice, &lock(&run.remarks))),
                Ok(Err(Error::Cancelled)) => {
                    inner.notify(format!("Cancelled the export of {name}"))
                }
                Ok(Err(error)) => inner.loaded.report(cannot("export", &name, error)),
                Err(_) => {
                    inner.loaded.report(cannot("export", &name, "Tactus failed on this song"))
                }
            }
            inner.loaded.update(|loaded| loaded.export = None);
        });
    }
}

/// One export under way.
struct Run {
    inner: Arc<Inner>,
    is_cancelled: Arc<AtomicBool>,
    /// From 0 to 1.
    done: Mutex<f64>,
    remarks: Mutex<Vec<String>>,
}

impl Reporter for Run {
    fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
    }

    /// Each update draws a frame, so there is one for each whole percent.
    fn advance(&self, fraction: f64) {
        let mut done = lock(&self.done);
        let [before, percent] = [*done, *done + fraction].map(|done| (done * 100.0) as u8);
        *done += fraction;
        if percent != before {
            self.inner.loaded.update(|loaded| {
                loaded.export.iter_mut().for_each(|export| export.percent = percent.min(100));
            });
        }
    }

    fn warn(&self, warning: &str) {
        let mut remarks = lock(&self.remarks);
        if !remarks.iter().any(|remark| remark == warning) {
            remarks.push(warning.into());
        }
    }
}

impl Run {
    /// Gives the notice.
    fn render(&self, hearing: &Hearing, export: &AudioExport) -> Result<String, Error> {
        let job = Job::new(self.recipe(hearing, export)?, self)?;
        if export.part == ExportPart::Stems {
            return self.write_stems(&job, &hearing.file_stem(), export);
        }
        self.remark_on(&job.write_mix(&export.path)?);
        Ok(format!("Exported {}", file_name(&export.path)))
    }

    fn recipe(&self, hearing: &Hearing, export: &AudioExport) -> Result<Recipe, Error> {
        let extent = if export.part == ExportPart::Loop { Extent::Loop } else { Extent::SONG };
        let mut recipe = Recipe {
            song: hearing.song()?,
            rendition: hearing.rendition.clone(),
            synth: hearing.loaded.synth,
            banks: hearing.loaded.stack.clone(),
            options: Options { extent, ..export.options },
        };
        let count = &mut recipe.rendition.controls.loop_count;
        if *count == LoopCount::Forever && extent != Extent::Loop {
            *count = LoopCount::Times(1);
            self.warn("the endless loop is played twice");
        }
        let controls = &recipe.rendition.controls;
        let counts_in = controls.count_in_bars > 0 && extent != Extent::Loop;
        if export.part != ExportPart::Stems && (controls.metronome || counts_in) {
            self.warn("it has the metronome's clicks");
        }
        recipe.leave_out_last_silence()?;
        if let ExportPart::Track(track) = export.part {
            recipe.song = tactus_export::alone(&recipe.song, track)?;
            recipe.rendition.let_play(track);
        }
        Ok(recipe)
    }

    /// They are made in a hidden folder, which gets its name once all are whole.
    fn write_stems(
        &self,
        job: &Job<'_>,
        song: &str,
        export: &AudioExport,
    ) -> Result<String, Error> {
        let wanted = path::absolute(&export.path)?;
        let parent = wanted.parent().ok_or(io::Error::from(io::ErrorKind::InvalidInput))?;
        let hidden = tempfile::Builder::new().prefix(".tactus-").tempdir_in(parent)?;
        let stems = job.stems()?;
        for stem in &stems {
            let name = format!("{song}{}.{}", stem.name, export.options.container.extension());
            self.remark_on(&job.write_stem(stem, &hidden.path().join(name))?);
        }
        let path = unused(&wanted);
        fs::rename(hidden.path(), &path)?;
        let plural = if stems.len() == 1 { "" } else { "s" };
        Ok(format!("Exported {} stem{plural} into {}", stems.len(), file_name(&path)))
    }

    fn remark_on(&self, written: &Written) {
        if written.limited_by.is_some() {
            self.warn("its loudest peaks were limited");
        }
        if written.peak == 0.0 {
            self.warn("a file is silent");
        }
    }
}

/// The path, or the first like it with a number that nothing has.
fn unused(wanted: &Path) -> PathBuf {
    let (mut path, mut number) = (wanted.to_owned(), 1);
    while path.symlink_metadata().is_ok() {
        number += 1;
        path = wanted.with_file_name(format!("{} ({number})", file_name(wanted)));
    }
    path
}
