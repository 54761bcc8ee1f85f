//! The `gendet.*` options. They are read here because reading them in R would take longer than a
//! small determinant does.

use std::ffi::{c_char, CStr};
use std::sync::OnceLock;

use extendr_api::prelude::{extendr, extendr_module, Rinternals, Robj};
use extendr_api::SEXP;
use gendet_core::run::{Backend, Settings};
use gendet_core::{Error, Result};

const MAX_THREADS: f64 = 1024.0;

// R values are opaque pointers, which the lint does not see.
#[allow(improper_ctypes)]
extern "C" {
    static R_NilValue: SEXP;
    fn Rf_install(name: *const c_char) -> SEXP;
    fn Rf_GetOption1(name: SEXP) -> SEXP;
}

/// The process that loaded the package, and the threads that it uses by default.
static LOADED: OnceLock<(u32, usize)> = OnceLock::new();

pub fn settings() -> Result<Settings> {
    let defaults = Settings::default();
    let is_count = |x: f64| (1.0..=MAX_THREADS).contains(&x) && x.fract() == 0.0;
    let threads = number(c"gendet.threads", "a whole number from 1 to 1024", is_count)?;
    let limit = |name| number(name, "a positive number", |x| x > 0.0);
    Ok(Settings {
        threads: threads.map_or_else(default_threads, |threads| threads as usize),
        backend: backend()?.unwrap_or(defaults.backend),
        max_hours: limit(c"gendet.max_hours")?.unwrap_or(defaults.max_hours),
        max_gb: limit(c"gendet.max_gb")?.unwrap_or(defaults.max_gb),
    })
}

fn option(name: &CStr) -> Option<Robj> {
    // SAFETY: this is R's thread, and neither function runs R code.
    unsafe {
        let value = Rf_GetOption1(Rf_install(name.as_ptr()));
        (value != R_NilValue).then(|| Robj::from_sexp(value))
    }
}

fn number(name: &CStr, expected: &str, valid: impl Fn(f64) -> bool) -> Result<Option<f64>> {
    let read = |value: Robj| {
        let number = value
            .as_real()
            .or_else(|| value.as_integer().map(f64::from))
            .filter(|&x| valid(x) && !value.is_object());
        number.ok_or_else(|| {
            Error::input(format!("The option `{}` must be {expected}.", name.to_string_lossy()))
        })
    };
    option(name).map(read).transpose()
}

fn backend() -> Result<Option<Backend>> {
    let Some(value) = option(c"gendet.simd").filter(|value| value.as_str() != Some("auto")) else {
        return Ok(None);
    };
    let chosen = Backend::available().find(|backend| value.as_str() == Some(backend.name()));
    chosen.map(Some).ok_or_else(|| {
        let names: Vec<String> =
            Backend::available().map(|backend| format!("\"{}\"", backend.name())).collect();
        Error::input(
            "The option `gendet.simd` must name a kernel that this processor and this build have.",
        )
        .hint(format!("Use \"auto\", {}.", names.join(", ")))
    })
}

/// A forked child shares the machine with its siblings. So does a worker, for which future sets
/// `mc.cores` to 1.
fn default_threads() -> usize {
    let threads =
        LOADED.get().filter(|loaded| loaded.0 == std::process::id()).map_or(1, |loaded| loaded.1);
    let allowed = number(c"mc.cores", "", |cores| cores >= 1.0).ok().flatten();
    allowed.map_or(threads, |cores| threads.min(cores as usize))
}

/// Called once, when the package loads.
#[extendr]
fn limit_default_threads(most: f64) {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    LOADED.get_or_init(|| (std::process::id(), cores.min(most as usize).max(1)));
}

extendr_module! {
    mod options;
    fn limit_default_threads;
}
