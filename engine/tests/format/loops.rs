//! Loop points, in songs of 1000 ticks.

use std::ops::Range;

use tactus_engine::{ChannelMessage, Message, MetaKind, format};

use crate::files::*;

fn marked(events: &[(u64, Message<'_>)]) -> Option<Range<u64>> {
    let song = read(&format::write_smf(&sequence(events, 1000)));
    song.marked_loop.map(|marked| marked.start.0..marked.end.0)
}

fn marker(tick: u64, name: &str) -> (u64, Message<'_>) {
    (tick, Message::Meta(MetaKind::MARKER, name.as_bytes()))
}

fn cc(tick: u64, number: u8) -> (u64, Message<'static>) {
    (tick, ChannelMessage::controller(3, number, 0).into())
}

#[test]
fn markers_in_any_case_give_the_loop() {
    for (start, end) in
        [("loopStart", "loopEnd"), ("LOOPSTART", "loopend"), ("Loop Start", "loop_end")]
    {
        assert_eq!(marked(&[marker(100, start), marker(700, end)]), Some(100..700));
    }
    assert_eq!(marked(&[marker(100, "loopStart")]), Some(100..1000));
    assert_eq!(marked(&[marker(700, "loopEnd")]), Some(0..700));
    assert_eq!(marked(&[marker(100, "the loop starts soon")]), None);
}

#[test]
fn controller_111_is_the_start_unless_110_came_before_it() {
    assert_eq!(marked(&[cc(300, 111)]), Some(300..1000));
    assert_eq!(marked(&[cc(100, 110), cc(300, 111)]), Some(100..300));
    assert_eq!(marked(&[cc(300, 111), cc(400, 110)]), Some(300..1000));
    assert_eq!(marked(&[cc(100, 110)]), None);
}

#[test]
fn controllers_116_and_117_give_the_loop_and_markers_outrank_them() {
    let controllers = [cc(0, 110), cc(50, 111), cc(200, 116), cc(600, 117)];
    assert_eq!(marked(&controllers), Some(200..600));
    assert_eq!(marked(&[&controllers[..], &[marker(5, "loopStart")]].concat()), Some(5..1000));
}

#[test]
fn a_loop_point_at_the_very_end_means_no_loop() {
    for point in [cc(1000, 111), cc(1000, 116), marker(1000, "loopStart"), marker(1000, "loopEnd")]
    {
        assert_eq!(marked(&[point]), None);
    }
    assert_eq!(marked(&[cc(999, 111)]), None);
    assert_eq!(marked(&[cc(990, 111)]), Some(990..1000));
    assert_eq!(marked(&[marker(0, "loopStart"), marker(1000, "loopEnd")]), Some(0..1000));
}
