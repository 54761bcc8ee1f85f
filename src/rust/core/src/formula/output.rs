//! Text on its way to a file or to R, in parts.

use std::io::{self, Write};
use std::path::Path;

use flate2::write::GzEncoder;
use flate2::Compression;

use crate::run::{describe_bytes, Draft, Run};
use crate::{Error, Result};

/// Small enough to stay in the cache.
pub const BUFFER_BYTES: usize = 1 << 17;

type Sink<'a> = dyn FnMut(&[u8]) -> Result<()> + Send + 'a;

/// Text on its way somewhere. Append to `bytes`, and call `spill` often.
pub struct Output<'a> {
    pub bytes: Vec<u8>,
    sink: &'a mut Sink<'a>,
}

impl<'a> Output<'a> {
    /// Sends all that `fill` writes to `sink`.
    pub fn send(
        sink: &'a mut Sink<'a>,
        fill: &mut dyn FnMut(&mut Output) -> Result<()>,
    ) -> Result<()> {
        let mut output = Self { bytes: Vec::new(), sink };
        fill(&mut output)?;
        (output.sink)(&output.bytes)
    }

    #[inline]
    pub fn text(&mut self, text: &str) {
        self.bytes.extend_from_slice(text.as_bytes());
    }

    #[inline]
    pub fn number(&mut self, number: u64) {
        append_number(number, &mut self.bytes);
    }

    /// Appends much text without copying it.
    pub fn pass_on(&mut self, bytes: &[u8]) -> Result<()> {
        if !self.bytes.is_empty() {
            (self.sink)(&std::mem::take(&mut self.bytes))?;
        }
        (self.sink)(bytes)
    }

    #[inline]
    pub fn spill(&mut self) -> Result<()> {
        if self.bytes.len() >= BUFFER_BYTES {
            (self.sink)(&self.bytes)?;
            self.bytes.clear();
        }
        Ok(())
    }
}

#[inline]
pub fn append_number(number: u64, bytes: &mut Vec<u8>) {
    bytes.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

/// Refuses files that are past the limit. `what` starts the refusal.
pub fn admit_files(what: &str, bytes: f64, run: &Run) -> Result<()> {
    if bytes <= run.max_bytes() {
        return Ok(());
    }
    let max_gb = run.max_bytes() / 1e9;
    Err(Error::too_large(format!("{what} would take {} of disk.", describe_bytes(bytes)))
        .hint(format!("The limit is {max_gb} GB. `options(gendet.max_gb = )` lifts it.")))
}

pub fn is_compressed(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("gz"))
}

pub fn write_failure(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::storage(format!("Can't write \"{}\": {cause}.", path.display()))
        .hint("Check that its folder exists, may be written to, and has room.")
}

/// Replaces the file at `path` with what `fill` writes, unless anything fails.
pub fn write_file(path: &Path, fill: &mut dyn FnMut(&mut Output) -> Result<()>) -> Result<()> {
    let failure = |cause: io::Error| write_failure(path, cause);
    let mut draft = Draft::create(path).map_err(failure)?;
    draft.remove_abandoned();
    let file = draft.file();
    if is_compressed(path) {
        let mut encoder = GzEncoder::new(file, Compression::new(2));
        Output::send(&mut |bytes| encoder.write_all(bytes).map_err(failure), fill)?;
        encoder.finish().map_err(failure)?;
    } else {
        Output::send(&mut |bytes| file.write_all(bytes).map_err(failure), fill)?;
    }
    draft.commit().map_err(failure)
}
