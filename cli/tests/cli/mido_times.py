"""Prints a JSON line for each MIDI file: its channel and SysEx messages as [seconds, bytes]."""

import json
import sys

import mido


def timed_messages(path: str) -> list[tuple[float, list[int]]]:
    now = 0.0
    messages = []
    for message in mido.MidiFile(path):
        now += message.time
        if not message.is_meta:
            messages.append((now, message.bytes()))
    return messages


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        print(json.dumps(timed_messages(argument)))
