//! One line on a terminal that says how far a long search has come.

use std::io::{self, IsTerminal, Write};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use bireach_certificates::printable;
use bireach_solver::Progress;

const QUIET_START: Duration = Duration::from_secs(1);
const BETWEEN_DRAWS: Duration = Duration::from_millis(100);
const ERASE_LINE: &str = "\r\x1b[K";

/// The line. Dropping it erases it.
pub(crate) struct ProgressLine {
    start: Instant,
    last_drawn: Mutex<Option<Instant>>,
}

impl ProgressLine {
    /// `None` unless standard error is a terminal that can erase a line.
    pub(crate) fn on_terminal(start: Instant) -> Option<Self> {
        let capable = std::env::var_os("TERM").is_none_or(|name| name != "dumb");
        (capable && io::stderr().is_terminal())
            .then(|| ProgressLine { start, last_drawn: Mutex::new(None) })
    }

    pub(crate) fn update(&self, progress: &Progress) {
        let Ok(mut last_drawn) = self.last_drawn.try_lock() else { return };
        let elapsed = self.start.elapsed();
        if elapsed < QUIET_START || last_drawn.is_some_and(|at| at.elapsed() < BETWEEN_DRAWS) {
            return;
        }
        *last_drawn = Some(Instant::now());
        let open = match progress.open_pairs {
            Some(pairs) if progress.open_queries == 0 => format!("open pairs: {pairs}"),
            _ => format!("open queries: {}", progress.open_queries),
        };
        let line = format!("{} s, {open}; {}", elapsed.as_secs(), printable(&progress.attempt));
        // A line that wraps could not be erased.
        let fitting: String = line.chars().take(terminal_width() - 1).collect();
        let _ = io::stderr().write_all(format!("{ERASE_LINE}{fitting}").as_bytes());
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        if self.last_drawn.get_mut().is_ok_and(|drawn| drawn.is_some()) {
            let _ = io::stderr().write_all(ERASE_LINE.as_bytes());
        }
    }
}

fn terminal_width() -> usize {
    #[cfg(unix)]
    if let Ok(size) = rustix::termios::tcgetwinsize(io::stderr())
        && size.ws_col > 0
    {
        return size.ws_col.into();
    }
    80
}
