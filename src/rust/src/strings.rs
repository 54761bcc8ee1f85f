//! Text and paths, to and from R.

use std::borrow::Cow;
use std::ffi::c_char;
use std::path::PathBuf;

use extendr_api::prelude::{GetSexp, Robj};
use extendr_api::SEXP;
use gendet_core::run::{Cost, Run};
use gendet_core::Result;

use crate::callback::hold_jumps;
use crate::values::{allocate, Borrowed};

const STRSXP: u32 = 16;
const CE_UTF8: i32 = 1;
const STRINGS_PER_CALL: usize = 1024;
const SECONDS_PER_STRING: f64 = 1e-6;
const CROWDING_FROM: usize = 200_000;

// R values are opaque pointers, which the lint does not see.
#[allow(improper_ctypes)]
extern "C" {
    static R_NaString: SEXP;
    fn Rf_mkCharLenCE(text: *const c_char, length: i32, encoding: i32) -> SEXP;
    fn SET_STRING_ELT(vector: SEXP, index: isize, text: SEXP);
}

pub fn read_strings(text: &Robj) -> Option<Vec<Cow<'_, str>>> {
    Borrowed::from(text).strings()
}

pub fn read_string(text: &Robj) -> Option<String> {
    read_strings(text).filter(|all| all.len() == 1)?.pop().map(Cow::into_owned)
}

/// From what `native_path()` made: the system's own bytes, which on Windows are UTF-8.
pub fn read_paths(text: &Robj) -> Vec<PathBuf> {
    #[cfg(unix)]
    let path = |text: &str| {
        <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(text.as_bytes()).into()
    };
    #[cfg(not(unix))]
    let path = |text: &str| String::from_utf8_lossy(text.as_bytes()).into_owned().into();
    Borrowed::from(text).raw_strings().into_iter().flatten().map(path).collect()
}

/// A character vector, as a job: R hashes every string, which for millions of them takes seconds.
pub fn write_strings(items: impl ExactSizeIterator<Item = String>, run: &Run) -> Result<Robj> {
    // R's table of strings grows only when most of its slots are in use. Terms that are anagrams
    // of each other reach 1 slot in 32, so it never would, and the time would be quadratic.
    // Strings that are thrown away make it grow first.
    let count = items.len();
    if count > CROWDING_FROM {
        let scattered = |index| format!("{:07x}", (index as u32).wrapping_mul(0x9E37_79B1) >> 4);
        write_as_job((0..2 * count).map(scattered), run)?;
    }
    write_as_job(items, run)
}

fn write_as_job(items: impl ExactSizeIterator<Item = String>, run: &Run) -> Result<Robj> {
    let count = items.len() as f64;
    let job = run.job("Making these strings", Cost::seconds(count * SECONDS_PER_STRING))?;
    write_in_parts(items.map(Some), &|| job.advance(STRINGS_PER_CALL as f64 / count))
}

/// A character vector, in which `None` is `NA`.
pub fn write_optional_strings(
    items: impl ExactSizeIterator<Item = Option<String>>,
) -> Result<Robj> {
    write_in_parts(items, &|| Ok(()))
}

fn write_in_parts(
    mut items: impl ExactSizeIterator<Item = Option<String>>,
    after_each: &dyn Fn() -> Result<()>,
) -> Result<Robj> {
    let count = items.len();
    let vector = allocate(STRSXP, count)?;
    for start in (0..count).step_by(STRINGS_PER_CALL) {
        let part: Vec<_> = items.by_ref().take(STRINGS_PER_CALL).collect();
        set_strings(&vector, start, &part)?;
        after_each()?;
    }
    Ok(vector)
}

fn set_strings(vector: &Robj, start: usize, part: &[Option<String>]) -> Result<()> {
    // SAFETY: the action only borrows, and R checks the indices.
    let filled = unsafe {
        hold_jumps(|| {
            for (index, item) in (start..).zip(part) {
                let text = item.as_ref().map_or(R_NaString, |text| {
                    Rf_mkCharLenCE(text.as_ptr().cast(), text.len() as i32, CE_UTF8)
                });
                SET_STRING_ELT(vector.get(), index as isize, text);
            }
            vector.get()
        })
    };
    filled.map(drop)
}
