//! R's vectors and lists: borrowed for as long as their owner lives, and made without a jump.

use std::borrow::Cow;
use std::ffi::c_void;
use std::marker::PhantomData;
use std::ops::Deref;

use extendr_api::prelude::{Attributes, GetSexp, Length, List, Rinternals, Robj, Types};
use extendr_api::{AsStrIter, SEXP};
use gendet_core::Result;
use num_complex::Complex64;

use crate::callback::hold_jumps;

// R values are opaque pointers, which the lint does not see.
#[allow(improper_ctypes)]
extern "C" {
    fn DATAPTR_RO(vector: SEXP) -> *const c_void;
    fn Rf_allocVector(kind: u32, length: isize) -> SEXP;
}

/// What an R vector holds.
///
/// # Safety
/// The type must have the layout of an element of the vectors whose `SEXPTYPE` is `KIND`.
pub unsafe trait Element: Copy {
    const KIND: u32;
}

/// An element of a logical vector.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Logical(i32);

impl From<Option<bool>> for Logical {
    fn from(truth: Option<bool>) -> Self {
        Self(truth.map_or(NA_INTEGER, i32::from))
    }
}

impl From<Logical> for i32 {
    fn from(logical: Logical) -> Self {
        logical.0
    }
}

pub const NA_INTEGER: i32 = i32::MIN;

// SAFETY, for each: Rinternals.h gives these codes and layouts.
unsafe impl Element for Logical {
    const KIND: u32 = 10;
}
unsafe impl Element for i32 {
    const KIND: u32 = 13;
}
unsafe impl Element for f64 {
    const KIND: u32 = 14;
}
unsafe impl Element for Complex64 {
    const KIND: u32 = 15;
}

/// An R value that stays alive for `'r`: one that the caller holds, or a part of such a value.
/// extendr's own slices and strings can be given any lifetime at all.
#[derive(Clone)]
pub struct Borrowed<'r> {
    value: Robj,
    owner: PhantomData<&'r Robj>,
}

impl<'r> From<&'r Robj> for Borrowed<'r> {
    fn from(value: &'r Robj) -> Self {
        Self::part(value.clone())
    }
}

impl Deref for Borrowed<'_> {
    type Target = Robj;

    fn deref(&self) -> &Robj {
        &self.value
    }
}

impl<'r> Borrowed<'r> {
    fn part(value: Robj) -> Self {
        Self { value, owner: PhantomData }
    }

    /// As [`field`].
    pub fn field(&self, name: &str) -> Self {
        Self::part(field(self, name))
    }

    /// The elements of a list.
    pub fn items(&self) -> impl Iterator<Item = Self> {
        List::try_from(&self.value).map(|list| list.values()).into_iter().flatten().map(Self::part)
    }

    /// The elements, if they are of this type.
    pub fn slice<T: Element>(&self) -> Option<&'r [T]> {
        if self.sexptype() as u32 != T::KIND {
            return None;
        }
        self.expand()?;
        // SAFETY: the type fits, R does not move its data, and the owner lives for `'r`.
        Some(match self.len() {
            0 => &[],
            length => unsafe { std::slice::from_raw_parts(DATAPTR_RO(self.get()).cast(), length) },
        })
    }

    /// The elements of a character vector. They need not be valid UTF-8, whatever their type says.
    pub fn raw_strings(&self) -> Option<impl ExactSizeIterator<Item = &'r str>> {
        self.expand()?;
        Some(self.as_str_iter()?.map(|text| -> &'r str { text }))
    }

    /// The same, with any bytes that are not UTF-8 replaced.
    pub fn strings(&self) -> Option<Vec<Cow<'r, str>>> {
        Some(self.raw_strings()?.map(|text| String::from_utf8_lossy(text.as_bytes())).collect())
    }

    /// A compact vector, such as `1:n`, allocates its elements when they are first asked for.
    fn expand(&self) -> Option<()> {
        if self.is_altrep() {
            // SAFETY: the action only borrows.
            let expanded = unsafe {
                hold_jumps(|| {
                    DATAPTR_RO(self.get());
                    self.get()
                })
            };
            expanded.ok()?;
        }
        Some(())
    }
}

/// One element of a named list, or `NULL`.
pub fn field(list: &Robj, name: &str) -> Robj {
    let found =
        List::try_from(list).ok().and_then(|list| list.iter().find(|field| field.0 == name));
    found.map_or_else(|| ().into(), |field| field.1)
}

/// A new vector of this `SEXPTYPE`. Fails if R has no room for it.
pub fn allocate(kind: u32, length: usize) -> Result<Robj> {
    if length <= 1 {
        // SAFETY: this is R's thread. Holding a jump would itself take more room than a scalar.
        return Ok(unsafe { Robj::from_sexp(Rf_allocVector(kind, length as isize)) });
    }
    // SAFETY: the action owns nothing.
    unsafe { hold_jumps(|| Rf_allocVector(kind, length as isize)) }
}

/// A new R vector. Use this for any that grows with the input: extendr's `into()` would jump across
/// Rust if R had no room.
pub fn write_vector<T: Element>(
    values: impl IntoIterator<Item = T, IntoIter: ExactSizeIterator>,
) -> Result<Robj> {
    let values = values.into_iter();
    let length = values.len();
    let vector = allocate(T::KIND, length)?;
    // SAFETY: the vector is ours alone, and has room for `length` elements of this type.
    unsafe {
        let start = DATAPTR_RO(vector.get()).cast::<T>().cast_mut();
        (0..length).zip(values).for_each(|(index, value)| start.add(index).write(value));
    }
    Ok(vector)
}

/// Indices that count from 0, as R's, which count from 1.
pub fn write_indices(
    indices: impl IntoIterator<Item = usize, IntoIter: ExactSizeIterator>,
) -> Result<Robj> {
    write_vector(indices.into_iter().map(|index| index as i32 + 1))
}

/// For a fresh value, and an attribute that R accepts on it.
pub fn with_attribute(mut object: Robj, name: &str, value: impl Into<Robj>) -> Robj {
    object.set_attrib(name, value).expect("a valid attribute");
    object
}
