//! The thread that owns the open devices. Some drivers must be closed where they were opened.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use tactus_model::{
    Backend, Command, DeviceChoice, DeviceOffer, DeviceRequest, DeviceSetup, DevicesInUse, Model,
    Processor,
};

use super::seat::{Opened, Seat, Trouble};
use super::{dummy, jack, midi, native, offer};

/// How often the keeper looks for trouble, which the audio thread cannot wake it for.
const WATCH: Duration = Duration::from_millis(250);
/// How often it looks for devices that have come or gone.
const SEARCH: Duration = Duration::from_secs(2);

pub enum Request {
    Choose(DeviceChoice, Sender<Result<DevicesInUse, String>>),
    FromWindow(DeviceRequest),
    /// The sender is dropped when all is closed.
    Close(Sender<()>),
}

pub struct Keeper {
    model: Arc<Model>,
    /// Here while no device has it.
    processor: Option<Box<Processor>>,
    /// The rate that the processor was last made ready for.
    sample_rate: Option<u32>,
    open: Option<(Arc<Seat>, Opened)>,
    /// The last choice that worked, as it was made.
    chosen: DeviceChoice,
    /// The same with the backend that it came to, which is the one to open again. While a JACK
    /// server restarts, its user would not want us on the sound card.
    settled: Option<DeviceChoice>,
    offer: DeviceOffer,
    /// Whether the dummy stands in for the chosen audio device.
    is_standing_in: bool,
    /// Whether the chosen MIDI input and output were there when they were last opened.
    midi_found: [bool; 2],
    /// What was last reported, which is taken back once it no longer holds.
    complaint: Option<String>,
}

impl Keeper {
    pub fn new(model: Arc<Model>, processor: Processor) -> Self {
        Self {
            model,
            processor: Some(Box::new(processor)),
            sample_rate: None,
            open: None,
            chosen: DeviceChoice::default(),
            settled: None,
            offer: DeviceOffer::default(),
            is_standing_in: false,
            midi_found: [false; 2],
            complaint: None,
        }
    }

    pub fn run(mut self, requests: &Receiver<Request>, remember: impl Fn(&DeviceChoice, &Model)) {
        let mut searched = Instant::now();
        loop {
            match requests.recv_timeout(WATCH) {
                Ok(Request::Choose(choice, answer)) => drop(answer.send(self.choose(choice))),
                Ok(Request::FromWindow(DeviceRequest::List)) => self.list(),
                Ok(Request::FromWindow(DeviceRequest::Choose(choice))) => match self.choose(choice)
                {
                    Ok(_) => remember(&self.chosen, &self.model),
                    Err(error) => self.complain(Some(error)),
                },
                Ok(Request::Close(_done)) => return self.close(),
                Err(RecvTimeoutError::Disconnected) => return self.close(),
                Err(RecvTimeoutError::Timeout) => {}
            }
            match self.open.as_ref().and_then(|(seat, _)| seat.trouble()) {
                Some(Trouble::Changed) => self.reopen(),
                Some(Trouble::Failed) => self.stand_in("The audio device has stopped."),
                None if searched.elapsed() >= SEARCH => self.search(),
                None => continue,
            }
            searched = Instant::now();
        }
    }

    fn choose(&mut self, choice: DeviceChoice) -> Result<DevicesInUse, String> {
        // The old goes first, since the new may be the same device, and that may take one user only.
        self.close();
        let in_use = self.open_chosen(choice.clone()).inspect_err(|_| self.reopen())?;
        self.chosen = choice;
        self.show();
        Ok(in_use)
    }

    fn list(&mut self) {
        // If no audio device could be opened, the user is to see which there are.
        let is_wanted = |&it: &Backend| it != Backend::Dummy || self.chosen.backend.is_some();
        let backend = self.settled.as_ref().and_then(|it| it.backend).filter(is_wanted);
        self.offer = offer(backend.unwrap_or(Backend::Native)).unwrap_or_default();
        self.show();
    }

    fn show(&self) {
        if let Some((_, Opened { in_use, .. })) = &self.open {
            let (chosen, offer) = (self.chosen.clone(), self.offer.clone());
            self.model.show_devices(DeviceSetup { chosen, in_use: in_use.clone(), offer });
        }
    }

    /// Opens a choice, and keeps it if that works.
    fn open_chosen(&mut self, choice: DeviceChoice) -> Result<DevicesInUse, String> {
        let seat = Arc::new(Seat::empty());
        let opened = match choice.backend {
            Some(Backend::Jack) => jack::open(&choice, &seat),
            Some(Backend::Native) => native::open(&choice, &seat),
            Some(Backend::Dummy) => dummy::open(&choice, &seat),
            None => open_any(&choice, &seat),
        }?;
        let in_use = opened.in_use.clone();
        self.complain(Some(opened.shortfalls.join(" ")).filter(|text| !text.is_empty()));
        self.move_to(seat, opened);
        let choice = DeviceChoice { backend: Some(in_use.backend), ..choice };
        (self.midi_found, self.is_standing_in) = (midi_found(&choice), false);
        self.settled = Some(choice);
        Ok(in_use)
    }

    fn reopen(&mut self) {
        self.close();
        if let Some(Err(error)) = self.settled.clone().map(|choice| self.open_chosen(choice)) {
            self.stand_in(&error);
        }
    }

    /// Goes on in silence, so that the window still works, until the device is back.
    fn stand_in(&mut self, cause: &str) {
        self.close();
        let choice = DeviceChoice { sample_rate: self.sample_rate, ..DeviceChoice::default() };
        let seat = Arc::new(Seat::empty());
        if let Ok(opened) = dummy::open(&choice, &seat) {
            self.move_to(seat, opened);
        }
        self.is_standing_in = true;
        self.complain(Some(format!("{cause} There is no sound until it is back.")));
    }

    fn search(&mut self) {
        let Some(choice) = self.settled.clone() else { return };
        if self.is_standing_in {
            self.open_chosen(choice).ok();
        } else if midi_found(&choice) != self.midi_found {
            self.reopen();
        }
    }

    fn move_to(&mut self, seat: Arc<Seat>, opened: Opened) {
        self.close();
        let Some(mut processor) = self.processor.take() else { return };
        let rate = opened.in_use.sample_rate;
        let last_rate = self.sample_rate.replace(rate);
        if last_rate != Some(rate) {
            if last_rate.is_some() {
                self.keep_place();
            }
            processor.activate(rate.into());
        }
        seat.fill(processor);
        self.open = Some((seat, opened));
        self.show();
    }

    /// A processor that is activated begins at the model's start, and plays if Play is on.
    fn keep_place(&self) {
        let (model, sequencer) = (&self.model, self.model.sequencer());
        // It is refused where another clock leads, which then tells the place itself.
        if model.send(Command::Seek(sequencer.tick_position())).is_ok() {
            model.set(&model.params().play, sequencer.is_running());
        }
    }

    fn close(&mut self) {
        if let Some((seat, _closes_when_dropped)) = self.open.take() {
            self.processor = Some(seat.vacate());
        }
    }

    fn complain(&mut self, complaint: Option<String>) {
        let last = std::mem::replace(&mut self.complaint, complaint.clone());
        match complaint {
            Some(complaint) => self.model.report(complaint),
            None if last.is_some() && self.model.snapshot().loaded.error == last => {
                self.model.send(Command::DismissError).ok();
            }
            None => {}
        }
    }
}

/// The window is worth having even in silence, and says why there is no sound.
fn open_any(choice: &DeviceChoice, seat: &Arc<Seat>) -> Result<Opened, String> {
    jack::open(choice, seat).or_else(|_| native::open(choice, seat)).or_else(|error| {
        let mut opened = dummy::open(choice, seat)?;
        opened.shortfalls.insert(0, format!("There is no sound. {error}"));
        Ok(opened)
    })
}

/// Whether the chosen MIDI input and output are there. No driver tells when one comes or goes.
/// JACK's connections are left to its users.
fn midi_found(choice: &DeviceChoice) -> [bool; 2] {
    let is_found = |name: &Option<String>, names: fn() -> Vec<String>| {
        choice.backend != Some(Backend::Jack)
            && name.as_ref().is_some_and(|it| names().contains(it))
    };
    [
        is_found(&choice.midi_input, midi::input_names),
        is_found(&choice.midi_output, midi::output_names),
    ]
}
