//! What nice-plug tells a host of the plugin.

use std::cell::Cell;
use std::sync::Arc;

use nice_plug::prelude::{
    AsyncExecutor, AudioIOLayout, AuxiliaryBuffers, Buffer, ClapFeature, ClapPlugin, MidiConfig,
    NonZeroU32, Plugin, PluginState, PortNames, ProcessContext, ProcessStatus,
    RemoteControlsContext, RemoteControlsPage, RemoteControlsSection, TaskExecutor, Vst3Plugin,
    Vst3SubCategory, new_nonzero_u32,
};
use tactus_model::{Model, Processor};

use crate::gui::Opener;
use crate::saved::{Saved, check_state};

/// One instance of the plugin, as nice-plug holds it.
pub struct Tactus {
    model: Arc<Model>,
    /// Here until the CLAP or VST3 layer takes it, which runs the blocks itself.
    processor: Option<Processor>,
}

/// What a format's layer needs of the instance inside nice-plug's wrapper.
pub(crate) struct Parts {
    pub model: Arc<Model>,
    pub processor: Processor,
    pub executor: AsyncExecutor<Tactus>,
}

thread_local! {
    /// Where [`build`] waits for the parts. It is no more than a pointer, since a value that needs
    /// dropping would keep the library loaded for as long as the host's thread lives.
    #[allow(clippy::missing_const_for_thread_local, reason = "on MinGW it misses the `const`")]
    static WANTED: Cell<*mut Option<Parts>> = const { Cell::new(std::ptr::null_mut()) };
}

/// Makes one of nice-plug's wrappers, and takes the parts of the instance that it makes. A wrapper
/// offers no way to its instance afterwards.
pub(crate) fn build<W>(wrapper: impl FnOnce() -> W) -> Option<(W, Parts)> {
    let mut parts = None;
    WANTED.set(&raw mut parts);
    let wrapper = wrapper();
    WANTED.take();
    Some((wrapper, parts?))
}

impl Default for Tactus {
    fn default() -> Self {
        let (model, processor) = Model::new();
        Self { model, processor: Some(processor) }
    }
}

const STEREO: NonZeroU32 = new_nonzero_u32(2);

impl Plugin for Tactus {
    const NAME: &'static str = "Tactus";
    const VENDOR: &'static str = "Tactus";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");

    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &[
        AudioIOLayout { main_output_channels: Some(STEREO), ..AudioIOLayout::const_default() },
        AudioIOLayout {
            main_output_channels: Some(STEREO),
            aux_output_ports: &[STEREO; 16],
            names: PortNames {
                layout: Some("16 Channels and Effects"),
                aux_outputs: &[
                    "Channel 1",
                    "Channel 2",
                    "Channel 3",
                    "Channel 4",
                    "Channel 5",
                    "Channel 6",
                    "Channel 7",
                    "Channel 8",
                    "Channel 9",
                    "Channel 10",
                    "Channel 11",
                    "Channel 12",
                    "Channel 13",
                    "Channel 14",
                    "Channel 15",
                    "Channel 16",
                ],
                ..PortNames::const_default()
            },
            ..AudioIOLayout::const_default()
        },
    ];

    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;
    const MIDI_OUTPUT: MidiConfig = MidiConfig::MidiCCs;

    type Editor = Opener;
    type SysExMessage = ();
    type BackgroundTask = Box<dyn FnOnce() + Send>;

    fn task_executor(&mut self) -> TaskExecutor<Self> {
        Box::new(|task| task())
    }

    fn params(&self) -> Arc<dyn nice_plug::prelude::Params> {
        Arc::new(Saved(Arc::clone(&self.model)))
    }

    /// Every wrapper calls this once, as the last step of being made.
    #[expect(unsafe_code)]
    fn editor(&mut self, executor: AsyncExecutor<Self>) -> Option<Opener> {
        // SAFETY: it is null but while `build` waits further up this thread's stack.
        if let Some(wanted) = unsafe { WANTED.take().as_mut() } {
            let model = Arc::clone(&self.model);
            *wanted = self.processor.take().map(|processor| Parts { model, processor, executor });
        }
        Some(Opener::new(Arc::clone(&self.model)))
    }

    fn filter_state(state: &mut PluginState) {
        check_state(state);
    }

    /// Never called: the layers do not pass blocks on to nice-plug.
    fn process(
        &mut self,
        _: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        _: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        ProcessStatus::KeepAlive
    }
}

impl ClapPlugin for Tactus {
    const CLAP_ID: &'static str = "tactus.player";
    const CLAP_DESCRIPTION: Option<&'static str> =
        Some("Plays MIDI files and tone sequences in time with the host");
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] =
        &[ClapFeature::Instrument, ClapFeature::Sampler, ClapFeature::Stereo];

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        let params = self.model.params();
        context.add_section("Tactus", |section| {
            section.add_page("Playback", |page| {
                page.add_param(&params.rate);
                page.add_param(&params.transpose);
                page.add_param(&params.gain);
                page.add_param(&params.play);
                page.add_param(&params.loop_on);
                page.add_param(&params.loop_count);
                page.add_param(&params.reverb);
                page.add_param(&params.chorus);
            });
            for (name, switches) in [("Mute", &params.mute), ("Solo", &params.solo)] {
                section.add_page(name, |page| switches.iter().for_each(|s| page.add_param(s)));
            }
        });
    }
}

impl Vst3Plugin for Tactus {
    const VST3_CLASS_ID: [u8; 16] = tactus_state::VST3_CLASS_ID;
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Instrument, Vst3SubCategory::Sampler];
}
