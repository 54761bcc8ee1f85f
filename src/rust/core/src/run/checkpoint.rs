//! A folder of finished blocks. docs/long-jobs.md gives the format.
//!
//! A file appears by renaming, and holds a checksum, so a kill or a power cut can at worst cost
//! the blocks that it caught.

use std::collections::HashSet;
use std::hash::Hasher;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::{fs, io};

use siphasher::sip128::{Hasher128, SipHasher24};

use super::Draft;
use crate::{Error, Result};

const HEADER: &str = "gendet checkpoint format";
const FORMAT: u32 = 1;

/// What file managers leave in any folder.
const LITTER: [&str; 2] = ["desktop.ini", "Thumbs.db"];

/// A hash that is the same on every machine and in every release. Feed it bytes, never integers,
/// whose order and width vary.
#[derive(Default)]
pub struct Fingerprint(SipHasher24);

impl Fingerprint {
    pub fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.0.write(&(bytes.len() as u64).to_le_bytes());
        self.0.write(bytes);
        self
    }

    pub fn doubles(&mut self, values: &[f64]) -> &mut Self {
        values.iter().for_each(|value| self.0.write(&value.to_le_bytes()));
        self
    }

    pub fn hex(&self) -> String {
        let hash = self.0.finish128();
        format!("{:016x}{:016x}", hash.h1, hash.h2)
    }
}

pub struct Checkpoint {
    folder: PathBuf,
    /// The name of the file that marks the folder as this call's.
    label: String,
    /// The stages that had blocks here when the folder was opened.
    begun: HashSet<String>,
}

impl Checkpoint {
    /// Checks that `folder` is new, empty or this call's own. Writes nothing.
    pub fn open(folder: &Path, call: &Fingerprint) -> Result<Self> {
        let label = format!("job-{}.txt", call.hex());
        let checkpoint = Self { folder: folder.into(), label, begun: HashSet::new() };
        let names: Vec<String> = match fs::read_dir(folder) {
            Ok(files) => {
                files.flatten().map(|file| file.file_name().to_string_lossy().into()).collect()
            }
            Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
            Err(error) => return Err(checkpoint.failure("can't be read", &error)),
        };
        let refusal = |problem: &str| {
            Error::storage(format!("The `checkpoint` folder \"{}\" {problem}.", folder.display()))
                .hint("It was left untouched. Give this job a new or empty folder.")
        };
        if names.contains(&checkpoint.label) {
            let label = fs::read_to_string(folder.join(&checkpoint.label)).unwrap_or_default();
            let format = label
                .lines()
                .next()
                .and_then(|line| line.strip_prefix(HEADER)?.trim().parse::<u32>().ok());
            if format.is_some_and(|format| format > FORMAT) {
                return Err(refusal("was written by a later version of gendet"));
            }
        } else if names
            .iter()
            .any(|name| name.starts_with("job-") && name.len() == checkpoint.label.len())
        {
            return Err(refusal(
                "holds another job: its matrix, `exact`, `tol` or `method` differs",
            ));
        } else if let Some(name) = names.iter().find(|name| !is_harmless(name)) {
            return Err(refusal(&format!("is not a checkpoint: it holds \"{name}\"")));
        }
        let stage_of = |name: &String| Some(name.strip_suffix(".block")?.split_once('-')?.0.into());
        Ok(Self { begun: names.iter().filter_map(stage_of).collect(), ..checkpoint })
    }

    pub(super) fn has_blocks(&self) -> bool {
        !self.begun.is_empty()
    }

    /// Makes the folder this call's own.
    pub(super) fn claim(&self) -> Result<()> {
        fs::create_dir_all(&self.folder).map_err(|error| self.failure("can't be made", &error))?;
        let note = "The same call to permanent() resumes from the blocks in this folder.";
        self.write(&self.label, &format!("{HEADER} {FORMAT}\n{note}\n"))
    }

    /// The blocks of one encoded job. A call may run several, such as one for each precision.
    pub(super) fn stage(&self, encoded: &[f64]) -> Stage<'_> {
        Stage { checkpoint: self, name: Fingerprint::default().doubles(encoded).hex() }
    }

    fn write(&self, name: &str, text: &str) -> Result<()> {
        let written = Draft::create(&self.folder.join(name)).and_then(|mut draft| {
            draft.file().write_all(text.as_bytes())?;
            draft.commit()
        });
        written.map_err(|error| {
            self.failure("can't be written to", &error).hint("The blocks saved so far are kept.")
        })
    }

    fn failure(&self, problem: &str, error: &io::Error) -> Error {
        Error::storage(format!(
            "The `checkpoint` folder \"{}\" {problem}: {error}.",
            self.folder.display()
        ))
    }
}

/// A block whose label was lost does no harm: its name holds the fingerprint of all its input.
fn is_harmless(name: &str) -> bool {
    name.starts_with('.') || name.ends_with(".block") || LITTER.contains(&name)
}

pub(super) struct Stage<'a> {
    checkpoint: &'a Checkpoint,
    name: String,
}

impl Stage<'_> {
    pub(super) fn was_begun(&self) -> bool {
        self.checkpoint.begun.contains(&self.name)
    }

    pub(super) fn save(&self, index: usize, part: &[f64]) -> Result<()> {
        let words: Vec<String> =
            part.iter().map(|value| format!("{:016x}", value.to_bits())).collect();
        self.checkpoint.write(
            &self.file(index),
            &format!("{}\n{}\n", words.join(" "), self.checksum(index, part)),
        )
    }

    /// `None` if the block is missing or damaged.
    pub(super) fn load(&self, index: usize, length: usize) -> Option<Vec<f64>> {
        let text = fs::read_to_string(self.checkpoint.folder.join(self.file(index))).ok()?;
        let mut words = text.split_whitespace();
        let read = |word| u64::from_str_radix(word, 16).ok().map(f64::from_bits);
        let part = words.by_ref().take(length).map(read).collect::<Option<Vec<f64>>>()?;
        words.eq([self.checksum(index, &part)]).then_some(part)
    }

    fn file(&self, index: usize) -> String {
        format!("{}-{index:05}.block", self.name)
    }

    fn checksum(&self, index: usize, part: &[f64]) -> String {
        Fingerprint::default().bytes(self.file(index).as_bytes()).doubles(part).hex()
    }
}
