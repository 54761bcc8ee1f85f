//! Many small R values in one step. Made one by one through extendr, the results of a batch of
//! small problems would take several times as long as their solutions.

use std::ffi::{c_char, c_void, CStr};

use extendr_api::prelude::{GetSexp, Length, Robj, Types};
use extendr_api::SEXP;
use gendet_core::Result;

use crate::callback::hold_jumps;
use crate::values::Element;

const LIST: u32 = 19;

// R values are opaque pointers, which the lint does not see.
#[allow(improper_ctypes)]
extern "C" {
    fn DATAPTR_RO(vector: SEXP) -> *const c_void;
    fn Rf_allocVector(kind: u32, length: isize) -> SEXP;
    fn Rf_install(name: *const c_char) -> SEXP;
    fn Rf_protect(value: SEXP) -> SEXP;
    fn Rf_setAttrib(value: SEXP, name: SEXP, attribute: SEXP) -> SEXP;
    fn Rf_shallow_duplicate(value: SEXP) -> SEXP;
    fn Rf_unprotect(count: i32);
    fn SET_VECTOR_ELT(list: SEXP, index: isize, value: SEXP) -> SEXP;
    fn VECTOR_ELT(list: SEXP, index: isize) -> SEXP;
}

/// What becomes of one element of a template.
#[derive(Clone, Copy)]
pub enum Field<'a> {
    Unchanged,
    Doubles(&'a [f64]),
    /// They count from 0, and R's will count from 1.
    Indices(&'a [usize]),
    /// A list like the template's, of two vectors of such indices.
    IndexPair([&'a [usize]; 2]),
    Object(&'a Robj),
}

/// A list of copies of the list `template`, each with its own `fields`. Its attribute `name` is the
/// element of the list `attributes` that has its place, or else the only one.
pub fn write_records<const N: usize>(
    template: &Robj,
    fields: &[[Field; N]],
    name: &CStr,
    attributes: &Robj,
) -> Result<Robj> {
    let last = attributes.len().saturating_sub(1);
    assert!(template.len() == N && (attributes.len() == 1 || attributes.len() == fields.len()));
    // SAFETY: the action only borrows, and each new value is in the protected list before the next
    // is allocated. R's accessors check their types and bounds, and an error is a jump.
    unsafe {
        hold_jumps(|| {
            let name = Rf_install(name.as_ptr());
            let records = Rf_protect(Rf_allocVector(LIST, fields.len() as isize));
            for (index, fields) in fields.iter().enumerate() {
                let record = Rf_shallow_duplicate(template.get());
                SET_VECTOR_ELT(records, index as isize, record);
                Rf_setAttrib(record, name, VECTOR_ELT(attributes.get(), index.min(last) as isize));
                fields.iter().zip(0..).for_each(|(&field, place)| set_field(record, place, field));
            }
            Rf_unprotect(1);
            records
        })
    }
}

/// # Safety
/// `record` must be a protected list, within [`hold_jumps`].
unsafe fn set_field(record: SEXP, place: isize, field: Field) {
    match field {
        Field::Unchanged => {}
        Field::Doubles(values) => set_vector(record, place, values.iter().copied()),
        Field::Indices(values) => set_vector(record, place, values.iter().map(|&i| i as i32 + 1)),
        Field::IndexPair([first, second]) => {
            let pair = Rf_shallow_duplicate(VECTOR_ELT(record, place));
            SET_VECTOR_ELT(record, place, pair);
            set_field(pair, 0, Field::Indices(first));
            set_field(pair, 1, Field::Indices(second));
        }
        Field::Object(value) => {
            SET_VECTOR_ELT(record, place, value.get());
        }
    }
}

/// # Safety
/// As for [`set_field`].
unsafe fn set_vector<T: Element>(
    list: SEXP,
    place: isize,
    values: impl ExactSizeIterator<Item = T>,
) {
    let vector = Rf_allocVector(T::KIND, values.len() as isize);
    SET_VECTOR_ELT(list, place, vector);
    let start = DATAPTR_RO(vector).cast::<T>().cast_mut();
    values.enumerate().for_each(|(index, value)| start.add(index).write(value));
}

/// A list of `count` copies of the vector `template`, which between them hold `values`.
pub fn write_slices<T: Element>(values: &[T], template: &Robj, count: usize) -> Result<Robj> {
    let length = template.len();
    assert!(template.sexptype() as u32 == T::KIND);
    assert!(values.len() == length * count);
    // SAFETY: as in `write_records`. Each copy is ours alone, and has room for `length` elements.
    unsafe {
        hold_jumps(|| {
            let slices = Rf_protect(Rf_allocVector(LIST, count as isize));
            for index in 0..count {
                let slice = Rf_shallow_duplicate(template.get());
                SET_VECTOR_ELT(slices, index as isize, slice);
                if length > 0 {
                    let start = DATAPTR_RO(slice).cast::<T>().cast_mut();
                    start.copy_from_nonoverlapping(values.as_ptr().add(index * length), length);
                }
            }
            Rf_unprotect(1);
            slices
        })
    }
}
