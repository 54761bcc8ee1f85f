//! The one way to call back into R, on R's own thread.
//!
//! R leaves by a long jump on an error, an interrupt or a failed allocation, and that would skip
//! Rust's destructors. So the jump is held while Rust unwinds, and `signal_outcome()` lets it go on.

use std::cell::RefCell;
use std::ffi::c_void;

use extendr_api::prelude::{GetSexp, Language, Rinternals, Robj, Symbol};
use extendr_api::SEXP;
use gendet_core::{Error, Result};

// R values are opaque pointers, which the lint does not see.
#[allow(improper_ctypes)]
extern "C" {
    static R_BaseEnv: SEXP;
    static R_NilValue: SEXP;
    fn R_CheckUserInterrupt();
    fn Rf_eval(code: SEXP, environment: SEXP) -> SEXP;
    /// In entrypoint.c.
    fn gendet_hold_jumps(
        action: extern "C" fn(*const c_void) -> SEXP,
        data: *const c_void,
        jumped: *mut i32,
    ) -> SEXP;
}

thread_local! {
    static HELD_JUMP: RefCell<Option<Robj>> = const { RefCell::new(None) };
}

/// The value of `action`, which calls R's C API. Fails if R jumps out of it, or has jumped before.
///
/// # Safety
/// `action` must return an R value, and neither panic nor own anything that has a destructor.
pub unsafe fn hold_jumps<F: Fn() -> SEXP + Copy>(action: F) -> Result<Robj> {
    #[allow(improper_ctypes_definitions)]
    extern "C" fn perform<F: Fn() -> SEXP>(action: *const c_void) -> SEXP {
        // SAFETY: the pointer is that of `action`, which outlives this call.
        unsafe { (*action.cast::<F>())() }
    }
    if HELD_JUMP.with_borrow(Option::is_some) {
        return Err(Error::interrupted());
    }
    let mut jumped = 0;
    let result =
        Robj::from_sexp(gendet_hold_jumps(perform::<F>, (&raw const action).cast(), &mut jumped));
    if jumped == 0 {
        return Ok(result);
    }
    HELD_JUMP.set(Some(result));
    Err(Error::interrupted())
}

/// The jump that is being held, if any. R can be called again after this.
pub fn take_jump() -> Option<Robj> {
    HELD_JUMP.take()
}

/// Fails if the user has interrupted R, or a time limit has passed.
pub fn check_interrupt() -> Result<()> {
    // SAFETY: the action owns nothing.
    let checked = unsafe {
        hold_jumps(|| {
            R_CheckUserInterrupt();
            R_NilValue
        })
    };
    checked.map(drop)
}

/// Calls an R function with these values.
pub fn call_function(function: &Robj, arguments: &[Robj]) -> Result<Robj> {
    let parts: Vec<Robj> =
        std::iter::once(function.clone()).chain(arguments.iter().map(quoted)).collect();
    let code = Language::from_values(parts);
    // SAFETY: `code` is protected, and the action only borrows it.
    unsafe { hold_jumps(|| Rf_eval(code.get(), R_BaseEnv)) }
}

/// Calls one of the package's own R functions.
pub fn call_package(name: &str, arguments: &[Robj]) -> Result<Robj> {
    let function = Language::from_values(
        [":::", "gendet", name].map(|name| Robj::from(Symbol::from_string(name))),
    );
    call_function(&function.into(), arguments)
}

/// A value that is itself R code must arrive unevaluated.
fn quoted(value: &Robj) -> Robj {
    if value.is_symbol() || value.is_language() {
        return Language::from_values([Symbol::from_string("quote").into(), value.clone()]).into();
    }
    value.clone()
}
