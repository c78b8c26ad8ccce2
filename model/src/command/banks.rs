//! Opens banks, and gives the sequencer the synth that goes with them.

use std::path::{self, Path, PathBuf};
use std::sync::Arc;

use tactus_state::BankLayer;
use tactus_synth::{Bank, BankChoice, BankProblem, BankStack, SynthKind};

use super::files::cannot;
use crate::inner::{Inner, Outcome, Project, Ticket};
use crate::loaded::{BankInfo, BankOrigin, Layer, log};
use crate::lock;
use crate::paths::file_name;

/// The first bank and a song's own take the other two places in the stack.
const MAX_LAYERS: usize = BankStack::MAX_BANKS - 2;

impl Inner {
    pub fn activate(&self, sample_rate: u32) {
        let mut project = lock(&self.project);
        if self.loaded.get().bank.is_none() {
            self.show_bank(BankChoice::load(project.bank.as_deref()));
        }
        if project.sample_rate.replace(sample_rate) != Some(sample_rate) {
            self.make_synth(&project);
        }
    }

    pub(super) fn open_bank(&self, ticket: Ticket, path: &Path) -> Outcome {
        let Some((path, bank)) = self.read_bank(ticket, path)? else { return Ok(()) };
        self.change_sound(ticket, |project| {
            project.bank = Some(path.clone());
            let bank = Some(BankInfo { bank, path: Some(path), origin: BankOrigin::Chosen });
            self.loaded.update(|loaded| (loaded.bank, loaded.missing_bank) = (bank, None));
        })
    }

    pub(super) fn add_layer(&self, ticket: Ticket, path: &Path) -> Outcome {
        if self.loaded.get().layers.len() >= MAX_LAYERS {
            let cause = format!("no more than {MAX_LAYERS} banks can lie over the first");
            return Err(cannot("add", &file_name(path), cause));
        }
        let Some((path, bank)) = self.read_bank(ticket, path)? else { return Ok(()) };
        self.change_layers(ticket, |layers| {
            layers.push(Layer { path, offset: 0, bank: Some(bank) })
        })
    }

    pub(super) fn replace_layer(&self, ticket: Ticket, index: usize, path: &Path) -> Outcome {
        let Some((path, bank)) = self.read_bank(ticket, path)? else { return Ok(()) };
        self.change_layers(ticket, |layers| {
            if let Some(layer) = layers.get_mut(index) {
                (layer.path, layer.bank) = (path, Some(bank));
            }
        })
    }

    pub(super) fn remove_layer(&self, ticket: Ticket, index: usize) -> Outcome {
        self.change_layers(ticket, |layers| {
            drop((index < layers.len()).then(|| layers.remove(index)))
        })
    }

    pub(super) fn move_layer(&self, ticket: Ticket, from: usize, to: usize) -> Outcome {
        self.change_layers(ticket, |layers| {
            if from.max(to) < layers.len() {
                let layer = layers.remove(from);
                layers.insert(to, layer);
            }
        })
    }

    pub(super) fn offset_layer(&self, ticket: Ticket, index: usize, offset: u8) -> Outcome {
        self.change_layers(ticket, |layers| {
            layers.get_mut(index).into_iter().for_each(|layer| layer.offset = offset.min(127));
        })
    }

    /// Loads a state's layers. One that is missing keeps its place, and plays nothing.
    pub fn restore_layers(&self, saved: Vec<BankLayer>) {
        let layers = saved.into_iter().take(MAX_LAYERS).map(|BankLayer { path, offset }| {
            let choice = BankChoice::load(Some(&path));
            choice.problem.iter().for_each(|problem| self.tell_of(problem, "Playing without it"));
            Layer { path, offset, bank: choice.problem.is_none().then_some(choice.bank) }
        });
        let layers = layers.collect();
        self.loaded.update(|loaded| loaded.layers = layers);
    }

    /// Gives nothing if the ticket is void.
    fn read_bank(
        &self,
        ticket: Ticket,
        path: &Path,
    ) -> Result<Option<(PathBuf, Arc<Bank>)>, String> {
        let name = file_name(path);
        if !self.begin(ticket, &name) {
            return Ok(None);
        }
        let path = path::absolute(path).map_err(|error| cannot("open", &name, error))?;
        let bank = Bank::open_with_progress(&path, |done| self.show_busy(&name, Some(done)))
            .map_err(|error| cannot("open", &name, error))?;
        Ok(Some((path, bank)))
    }

    fn change_layers(&self, ticket: Ticket, change: impl FnOnce(&mut Vec<Layer>)) -> Outcome {
        self.change_sound(ticket, |_| self.loaded.update(|loaded| change(&mut loaded.layers)))
    }

    pub(super) fn use_default_bank(&self, ticket: Ticket) -> Outcome {
        const NAME: &str = "the default bank";
        if !self.begin(ticket, NAME) {
            return Ok(());
        }
        let choice = BankChoice::load_with_progress(None, |done| self.show_busy(NAME, Some(done)));
        self.change_sound(ticket, |project| {
            project.bank = None;
            self.show_bank(choice);
        })
    }

    pub(super) fn set_synth(&self, ticket: Ticket, kind: SynthKind) -> Outcome {
        self.change_sound(ticket, |_| self.loaded.update(|loaded| loaded.synth = kind))
    }

    fn change_sound(&self, ticket: Ticket, change: impl FnOnce(&mut Project)) -> Outcome {
        let changed = self.change(ticket, |project| {
            self.loaded.update(|loaded| loaded.error = None);
            change(project);
            self.make_synth(project);
        });
        if changed.is_some() {
            self.host.touch();
        }
        Ok(())
    }

    pub fn show_bank(&self, mut choice: BankChoice) {
        let problem = choice.problem.take();
        problem
            .iter()
            .for_each(|problem| self.tell_of(problem, &format!("Playing {choice} instead")));
        self.loaded.update(|loaded| {
            loaded.bank = Some(choice.into());
            loaded.missing_bank = problem.map(|problem| problem.path);
        });
    }

    fn tell_of(&self, problem: &BankProblem, outcome: &str) {
        let message = format!("Cannot open the bank {problem}. {outcome}.");
        // The editor has a place of its own for a bank that is merely gone.
        if problem.is_missing() { log(&message) } else { self.loaded.report(message) }
    }

    /// Takes up the bank of a song that has begun. The native synth has done so by itself.
    pub fn follow_song_bank(&self, project: &Project) {
        match self.loaded.get().synth {
            SynthKind::Native => _ = self.stack_banks(),
            SynthKind::Rustysynth => self.make_synth(project),
        }
    }

    /// Stacks the banks, and makes a synth of them. Where the chosen engine cannot play, the native
    /// one does.
    pub fn make_synth(&self, project: &Project) {
        let (users, loaded) = (self.stack_banks(), self.loaded.get());
        let (Some(rate), Some(_)) = (project.sample_rate, &loaded.bank) else { return };
        let create = |kind| {
            // The sequencer gives the native synth each song's own bank.
            let stack = if kind == SynthKind::Native { &users } else { &loaded.stack };
            tactus_synth::create_stacked(kind, stack, rate)
        };
        let synth = create(loaded.synth).or_else(|error| {
            self.loaded.report(format!("Cannot use this synth: {error}"));
            create(SynthKind::Native)
        });
        if let Ok(synth) = synth {
            self.sequencer.set_synth(synth);
        }
    }

    /// Shows the banks as they play, and gives those of them that are not the song's own.
    fn stack_banks(&self) -> BankStack {
        let mut users = BankStack::default();
        self.loaded.update(|loaded| {
            let first = loaded.bank.iter().map(|first| (Arc::clone(&first.bank), 0));
            let layers =
                loaded.layers.iter().filter_map(|layer| Some((layer.bank.clone()?, layer.offset)));
            users = first.chain(layers).collect();
            loaded.stack = users.clone();
            loaded.song_bank.iter().for_each(|own| loaded.stack.push(Arc::clone(own), 0));
            loaded.withdraw_offer_in_use();
        });
        users
    }
}
