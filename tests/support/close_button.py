"""Asks an X window to close, as a window manager's close button does: close_button.py WINDOW."""

import ctypes
import struct
import sys

CLIENT_MESSAGE = 33

x11, window = ctypes.CDLL("libX11.so.6"), int(sys.argv[1])
x11.XOpenDisplay.restype = ctypes.c_void_p
display = ctypes.c_void_p(x11.XOpenDisplay(None))
protocols, delete = (x11.XInternAtom(display, name, 0) for name in (b"WM_PROTOCOLS", b"WM_DELETE_WINDOW"))
event = struct.pack("iLiPLLil", CLIENT_MESSAGE, 0, 1, 0, window, protocols, 32, delete).ljust(192, b"\0")
x11.XSendEvent(display, ctypes.c_ulong(window), 0, ctypes.c_long(0), event)
x11.XCloseDisplay(display)
