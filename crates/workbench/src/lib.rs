//! The use cases that the desktop app and the command line share.
