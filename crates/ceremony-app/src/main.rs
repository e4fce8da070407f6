//! `keyloupe-ceremony`: the window, or with arguments the commands for rehearsals and recovery.

mod commands;

use std::alloc::System;
use std::process::ExitCode;

use zeroizing_alloc::ZeroAlloc;

#[global_allocator]
static ALLOCATOR: ZeroAlloc<System> = ZeroAlloc(System);

fn main() -> ExitCode {
    // Before anything is read. Whether it worked is one of the checks.
    keyloupe_ceremony_core::forbid_core_dumps();
    commands::run()
}
