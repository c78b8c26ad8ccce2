//! What a host is told of the plugin, and where its calls go.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use nice_plug::prelude::{
    ActivateContext, AsyncExecutor, AudioIOLayout, AuxiliaryBuffers, Buffer, BufferConfig,
    ClapFeature, ClapPlugin, MidiConfig, NonZeroU32, Plugin, PluginState, PortNames,
    ProcessContext, ProcessStatus, RemoteControlsContext, RemoteControlsPage,
    RemoteControlsSection, TaskExecutor, Vst3Plugin, Vst3SubCategory, new_nonzero_u32,
};

use crate::editor::Editor;
use crate::midi::Raw;
use crate::params::check_state;
use crate::processor::Processor;
use crate::{ClockOut, Model, Params, Sync};

/// How the standalone begins. The default is how a plugin does.
#[derive(Clone, Debug, Default)]
pub struct Launch {
    /// Songs and banks to open, in order.
    pub files: Vec<PathBuf>,
    /// The Sync parameter.
    pub sync: Sync,
    /// The Clock Out parameter.
    pub clock_out: ClockOut,
    /// The MIDI Out parameter.
    pub midi_out: bool,
    /// The Play parameter.
    pub play: bool,
    /// Whether to run with no editor.
    pub no_window: bool,
}

static LAUNCH: OnceLock<Launch> = OnceLock::new();

/// Sets how every later instance begins, since nice-plug makes them with no arguments. Only the
/// first call counts.
pub fn launch(launch: Launch) {
    LAUNCH.get_or_init(|| launch);
}

/// One instance of the plugin.
pub struct Tactus {
    model: Arc<Model>,
    params: Arc<Params>,
    processor: Processor,
}

impl Default for Tactus {
    fn default() -> Self {
        let launch = LAUNCH.get().cloned().unwrap_or_default();
        let (model, player) = Model::new();
        let params = Arc::new(Params::launched(Arc::clone(&model), &launch));
        if !launch.files.is_empty() {
            launch.files.into_iter().for_each(|file| model.open(file));
            // Else a song would begin on the default bank while its own is still loading.
            model.wait();
        }
        let processor = Processor::new(player, Arc::clone(&model), Arc::clone(&params));
        Self { model, params, processor }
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
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;
    /// Events in one block, beyond which nice-plug allocates. It holds every controller of every
    /// channel twice over; only the part that is used takes memory.
    const INPUT_EVENT_CAPACITY: usize = 8192;

    type Editor = Editor;
    type SysExMessage = Raw;
    /// The one task asks for the model: a wrapper offers no other way to its plugin.
    type BackgroundTask = Arc<OnceLock<Arc<Model>>>;

    fn task_executor(&mut self) -> TaskExecutor<Self> {
        let model = Arc::clone(&self.model);
        Box::new(move |answer| drop(answer.set(Arc::clone(&model))))
    }

    fn params(&self) -> Arc<dyn nice_plug::prelude::Params> {
        self.params.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Editor> {
        let wanted = LAUNCH.get().is_none_or(|launch| !launch.no_window);
        wanted.then(|| Editor::new(Arc::clone(&self.params), Arc::clone(&self.model)))
    }

    fn filter_state(state: &mut PluginState) {
        check_state(state);
    }

    fn activate(
        &mut self,
        _: &AudioIOLayout,
        config: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        self.processor.activate(config);
        true
    }

    fn reset(&mut self) {
        self.processor.reset();
    }

    fn process(
        &mut self,
        main: &mut Buffer,
        aux: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        self.processor.process(main, aux, context);
        // A host must not put it to sleep in a rest, since no input would wake it.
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
        let params = &self.params;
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
