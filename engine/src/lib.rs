//! Songs and time.
