//! The one way in from R, and the one way to call back.
//!
//! Nothing may jump across a Rust frame. Errors, warnings and panics therefore go back as data,
//! for `signal_outcome()` to signal. A jump out of R code that we call (an error, an interrupt, an exiting
//! handler) is held while Rust unwinds, and `signal_outcome()` then lets it go on.

use std::cell::RefCell;
use std::panic::{catch_unwind, AssertUnwindSafe};

use extendr_api::prelude::{Attributes, GetSexp, Language, List, Rinternals, Robj, Symbol};
use extendr_api::{list, SEXP};
use gendet_core::run::Run;
use gendet_core::{Error, ErrorKind, Result};

use crate::host::RHost;
use crate::options;

// R values are opaque pointers, which the lint does not see.
#[allow(improper_ctypes)]
extern "C" {
    /// In entrypoint.c.
    fn gendet_eval_holding_jumps(code: SEXP, jumped: *mut i32) -> SEXP;
}

thread_local! {
    static HELD_JUMP: RefCell<Option<Robj>> = const { RefCell::new(None) };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Warning {
    Accuracy,
    Range,
}

/// One call from R.
pub struct Call {
    pub run: Run,
    warnings: RefCell<Vec<(Warning, String)>>,
}

impl Call {
    /// Keeps the first warning of each class. As in an error, each further line is a hint.
    pub fn warn(&self, class: Warning, message: String) {
        let mut warnings = self.warnings.borrow_mut();
        if warnings.iter().all(|warning| warning.0 != class) {
            warnings.push((class, message));
        }
    }
}

/// Runs `body`, and returns its value, or a `gendet_outcome` if there is something to signal.
pub fn enter(body: impl FnOnce(&Call) -> Result<Robj>) -> Robj {
    let host = RHost::default();
    let attempt = catch_unwind(AssertUnwindSafe(|| {
        let call = Call {
            run: Run::new(options::settings()?, host.clone()),
            warnings: RefCell::default(),
        };
        Ok((body(&call)?, call.warnings.take()))
    }));
    let jump = HELD_JUMP.take();
    host.close();
    let outcome =
        match (jump.or(HELD_JUMP.take()), attempt.unwrap_or_else(|panic| Err(from_panic(&*panic))))
        {
            (Some(jump), _) => list!(jump = jump),
            (None, Err(error)) => {
                list!(error = error_class(error.kind), message = error.message.replace('\0', "\\0"))
            }
            (None, Ok((value, warnings))) if warnings.is_empty() => return value,
            (None, Ok((value, warnings))) => {
                let (classes, messages): (Vec<_>, Vec<_>) = warnings
                    .into_iter()
                    .map(|(class, message)| (warning_class(class), message))
                    .unzip();
                list!(value = value, warnings = classes, message = messages)
            }
        };
    with_attribute(outcome.into(), "class", "gendet_outcome")
}

/// Calls an R function with these values. Only on R's own thread.
pub fn call_function(function: &Robj, arguments: &[Robj]) -> Result<Robj> {
    let parts: Vec<Robj> =
        std::iter::once(function.clone()).chain(arguments.iter().map(quoted)).collect();
    evaluate(&Language::from_values(parts).into())
}

/// Fails if the user has interrupted R, or a time limit has passed.
pub fn check_interrupt() -> Result<()> {
    evaluate(&().into()).map(drop)
}

fn evaluate(code: &Robj) -> Result<Robj> {
    if HELD_JUMP.with_borrow(Option::is_some) {
        return Err(Error::interrupted());
    }
    let mut jumped = 0;
    // SAFETY: `code` is protected, the C function always returns, and its result is protected at once.
    let result = unsafe { Robj::from_sexp(gendet_eval_holding_jumps(code.get(), &mut jumped)) };
    if jumped == 0 {
        return Ok(result);
    }
    HELD_JUMP.set(Some(result));
    Err(Error::interrupted())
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

/// For a fresh value, and an attribute that R accepts on it.
pub fn with_attribute(mut object: Robj, name: &str, value: impl Into<Robj>) -> Robj {
    object.set_attrib(name, value).expect("a valid attribute");
    object
}

/// One element of a named list that our own R code made.
pub fn field(list: &Robj, name: &str) -> Robj {
    let found =
        List::try_from(list).ok().and_then(|list| list.iter().find(|field| field.0 == name));
    found.map_or_else(|| ().into(), |field| field.1)
}

fn from_panic(panic: &(dyn std::any::Any + Send)) -> Error {
    let reason = panic
        .downcast_ref::<String>()
        .map(String::as_str)
        .or_else(|| panic.downcast_ref::<&str>().copied());
    Error::new(
        ErrorKind::Internal,
        format!("gendet met a bug of its own: {}.", reason.unwrap_or("no reason given")),
    )
    .hint("Please report it, with the input and the output of `gendet_info()`.")
}

fn error_class(kind: ErrorKind) -> &'static str {
    match kind {
        ErrorKind::Input => "input",
        ErrorKind::Shape => "shape",
        ErrorKind::TooLarge => "too_large",
        ErrorKind::Infeasible => "infeasible",
        ErrorKind::Storage => "storage",
        ErrorKind::Interrupted | ErrorKind::Internal => "internal",
    }
}

fn warning_class(warning: Warning) -> &'static str {
    match warning {
        Warning::Accuracy => "accuracy",
        Warning::Range => "range",
    }
}
