//! The one way in from R.
//!
//! Nothing may jump across a Rust frame. Errors, warnings, panics and any jump that was held
//! therefore go back as data, for `signal_outcome()` to signal.

use std::cell::RefCell;
use std::panic::{catch_unwind, AssertUnwindSafe};

use extendr_api::prelude::{list, Robj};
use gendet_core::run::Run;
use gendet_core::{Error, ErrorKind, Result};

use crate::callback::take_jump;
use crate::host::RHost;
use crate::options;
use crate::values::with_attribute;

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
    let jump = take_jump();
    host.close(matches!(attempt, Ok(Ok(_))));
    let outcome =
        match (jump.or(take_jump()), attempt.unwrap_or_else(|panic| Err(from_panic(&*panic)))) {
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
        ErrorKind::NotANumber => "not_a_number",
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
