//! Holds back the signals that would end the process, while it has temporary files to remove or a write to finish.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex};

use signal_hook::{consts, flag};

use crate::discover::lock;

#[cfg(unix)]
const OTHERS: [i32; 2] = [consts::SIGHUP, consts::SIGXFSZ];
#[cfg(not(unix))]
const OTHERS: [i32; 0] = [];

static ARRIVED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static IS_FREE: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
/// How many `Signals` live. Absent until the handlers are installed.
static HOLDERS: Mutex<Option<usize>> = Mutex::new(None);

/// While one of these lives, the signals only set a flag.
pub struct Signals(());

impl Signals {
    pub const MESSAGE: &str = "a signal stopped bivar";

    pub fn hold() -> io::Result<Signals> {
        let mut holders = lock(&HOLDERS);
        for &signal in consts::TERM_SIGNALS.iter().chain(&OTHERS).filter(|_| holders.is_none()) {
            flag::register_conditional_default(signal, Arc::clone(&IS_FREE))?;
            flag::register(signal, Arc::clone(&ARRIVED))?;
        }
        *holders.get_or_insert(0) += 1;
        IS_FREE.store(false, Ordering::SeqCst);
        Ok(Signals(()))
    }

    pub fn have_arrived() -> bool {
        ARRIVED.load(Ordering::SeqCst)
    }
}

impl Drop for Signals {
    fn drop(&mut self) {
        if let Some(holders) = &mut *lock(&HOLDERS) {
            *holders -= 1;
            IS_FREE.store(*holders == 0, Ordering::SeqCst);
        }
    }
}
