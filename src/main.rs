//! The `bivar` command.

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// An editor's server runs for days, and would keep what each load frees: half as much again as it needs.
#[allow(unsafe_code)]
fn return_freed_memory_at_once() {
    /// `mi_option_purge_delay`, which the bindings leave out. mimalloc keeps the numbers of its options.
    const PURGE_DELAY: libmimalloc_sys::mi_option_t = 15;
    // SAFETY: options must be set before a second thread starts, and `main` has started none.
    unsafe { libmimalloc_sys::mi_option_set(PURGE_DELAY, 0) }
}

fn main() -> std::process::ExitCode {
    if std::env::args_os().nth(1).is_some_and(|command| command == "lsp") {
        return_freed_memory_at_once();
    }
    bivar::run_command_line()
}
