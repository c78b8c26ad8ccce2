//! Songs and time.

#![allow(dead_code)]

mod error;
pub mod format;
mod sequence;
mod units;

pub use error::Error;
pub use sequence::{
    Action, Bar, BarMap, ChannelMessage, Division, Event, FrameRate, Message, MetaKind, Note,
    Sequence, TempoMap, Track,
};
pub use units::{Rate, Tempo, Tick};
