//! What the browser is open for.

use std::path::PathBuf;
use std::sync::LazyLock;

use tactus_engine::format::EXTENSIONS;
use tactus_model::Command;
use tactus_model::paths::LIST_EXTENSIONS;

pub const BANK_EXTENSIONS: &[&str] = &["sf2", "sf3", "dls"];
static SONGS_AND_LISTS: LazyLock<Vec<&str>> =
    LazyLock::new(|| [EXTENSIONS, LIST_EXTENSIONS].concat());

pub enum Task {
    Open(Purpose),
    /// In one of one or two ways.
    Save {
        ways: Vec<Destination>,
        chosen: usize,
    },
}

/// What a file is opened as.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    Song,
    Bank,
    /// A bank to lay over the others.
    Layer,
    /// The bank of the layer at this index, whose file is missing.
    MissingLayer(usize),
    /// Songs, folders and lists to add.
    Playlist,
}

/// A file that is to be written, once the user has said where.
pub struct Destination {
    title: &'static str,
    /// The file name to offer.
    pub(super) name: String,
    /// The first is added to a name that has none of them.
    extensions: &'static [&'static str],
    /// What this way of saving is called, and what it means, if there is another.
    pub(super) way: [&'static str; 2],
    command: Box<dyn FnOnce(PathBuf) -> Command>,
}

impl Destination {
    pub fn new(
        title: &'static str,
        name: impl Into<String>,
        extensions: &'static [&'static str],
        command: impl FnOnce(PathBuf) -> Command + 'static,
    ) -> Self {
        Self { title, name: name.into(), extensions, way: ["", ""], command: Box::new(command) }
    }

    pub(super) fn command(self, path: PathBuf) -> Command {
        (self.command)(path)
    }
}

impl Task {
    pub fn is_saving(&self) -> bool {
        self.destination().is_some()
    }

    pub fn is_for_a_bank(&self) -> bool {
        matches!(self, Self::Open(Purpose::Bank | Purpose::Layer | Purpose::MissingLayer(_)))
    }

    pub fn takes_several(&self) -> bool {
        matches!(self, Self::Open(Purpose::Playlist))
    }

    pub fn destination(&self) -> Option<&Destination> {
        match self {
            Self::Open(_) => None,
            Self::Save { ways, chosen } => ways.get(*chosen),
        }
    }

    pub fn title(&self) -> &'static str {
        match self {
            Self::Open(Purpose::Song) => "Open a song",
            Self::Open(Purpose::Bank | Purpose::MissingLayer(_)) => "Open a bank",
            Self::Open(Purpose::Layer) => "Add a bank",
            Self::Open(Purpose::Playlist) => "Add songs",
            Self::Save { ways, chosen } => ways[*chosen].title,
        }
    }

    /// Of the files to list.
    pub fn extensions(&self) -> &'static [&'static str] {
        match self {
            Self::Open(Purpose::Song) => EXTENSIONS,
            Self::Open(Purpose::Bank | Purpose::Layer | Purpose::MissingLayer(_)) => {
                BANK_EXTENSIONS
            }
            Self::Open(Purpose::Playlist) => &SONGS_AND_LISTS,
            Self::Save { ways, chosen } => ways[*chosen].extensions,
        }
    }
}
