"""Acts as a screen reader on a session bus of its own: starts the program in the arguments, presses
its "Try the example", and prints the role and name of each control that then has one. With
READER_WAITS_FOR set, it first waits for the program to print those words."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator

from gi import require_version

require_version("Atspi", "2.0")
from gi.repository import Atspi, Gio, GLib  # noqa: E402


def walk(node: Atspi.Accessible | None) -> Iterator[Atspi.Accessible]:
    if node is not None:
        node.clear_cache()
        yield node
        for index in range(node.get_child_count()):
            yield from walk(node.get_child_at_index(index))


def find(name: str) -> Atspi.Accessible:
    deadline = time.monotonic() + 60
    while time.monotonic() < deadline:
        try:
            for node in walk(Atspi.get_desktop(0)):
                if node.get_name() == name:
                    return node
        except GLib.Error:
            pass  # A control went away while it was being read.
        time.sleep(0.1)
    raise TimeoutError(f"no control is named {name}")


def announce_screen_reader() -> None:
    bus = Gio.bus_get_sync(Gio.BusType.SESSION)
    on = GLib.Variant("(ssv)", ("org.a11y.Status", "IsEnabled", GLib.Variant("b", True)))
    address = ("org.a11y.Bus", "/org/a11y/bus", "org.freedesktop.DBus.Properties", "Set")
    bus.call_sync(*address, on, None, Gio.DBusCallFlags.NONE, -1)


announce_screen_reader()
with subprocess.Popen(sys.argv[1:], stdout=subprocess.PIPE, text=True) as program:
    try:
        if words := os.environ.get("READER_WAITS_FOR"):
            next(line for line in program.stdout or [] if words in line)
        find("Try the example").do_action(0)
        find("Mute, track 2")
        for control in walk(find("Tactus")):
            print(f"{control.get_role_name()}: {control.get_name()}")
    finally:
        program.kill()
