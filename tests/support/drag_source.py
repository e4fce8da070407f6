"""A small window that offers one file for dragging, as a file manager does. It ends after the drop."""

import sys
from pathlib import Path

import gi

gi.require_versions({"Gtk": "3.0", "Gdk": "3.0"})
from gi.repository import Gdk, Gtk  # noqa: E402

button = Gtk.Button(label="file")
button.drag_source_set(Gdk.ModifierType.BUTTON1_MASK, [], Gdk.DragAction.COPY)
button.drag_source_add_uri_targets()
button.connect("drag-data-get", lambda _, __, data, *___: data.set_uris([Path(sys.argv[1]).as_uri()]))
button.connect("drag-end", Gtk.main_quit)
window = Gtk.Window(title="drag source")
window.add(button)
window.move(1300, 830)
window.show_all()
Gtk.main()
