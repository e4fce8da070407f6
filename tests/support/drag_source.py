"""A small window to drag one thing from. It ends after the drop: drag_source.py file|link|text WHAT..."""

import sys
from pathlib import Path

import gi

gi.require_versions({"Gtk": "3.0", "Gdk": "3.0"})
from gi.repository import Gdk, Gtk  # noqa: E402

kind, what, *more = sys.argv[1:]
button = Gtk.Button(label="file")
button.drag_source_set(Gdk.ModifierType.BUTTON1_MASK, [], Gdk.DragAction.COPY)
if kind == "text":
    button.drag_source_add_text_targets()
    button.connect("drag-data-get", lambda _, __, data, *___: data.set_text(what, -1))
else:
    uris = [Path(path).as_uri() for path in [what, *more]] if kind == "file" else [what]
    button.drag_source_add_uri_targets()
    button.connect("drag-data-get", lambda _, __, data, *___: data.set_uris(uris))
button.connect("drag-end", Gtk.main_quit)
window = Gtk.Window(title="drag source")
window.add(button)
window.move(1300, 830)
window.show_all()
Gtk.main()
