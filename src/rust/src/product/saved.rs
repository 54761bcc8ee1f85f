//! A `gendet_product`, to and from the core's. As with a formula, nothing in it is trusted.
//! docs/stored-formats.md gives its layout.
//!
//! The entries of a matrix cross in the same way, but are never saved. They have a constant each,
//! and share their factors: `sizes` counts each entry's powers, and `places` says of which factors.

use extendr_api::prelude::{list, List, Rinternals, Robj};
use gendet_core::formula::product::{Product, Products};
use gendet_core::formula::Unknowns;
use gendet_core::run::Run;
use gendet_core::Result;

use crate::formula::saved::{
    integers, read_coefficient, read_listed, read_subject, strings, unreadable, write_terms,
};
use crate::strings::write_strings;
use crate::values::{write_indices, write_vector, Borrowed};

pub fn read_products(product: &Robj) -> Result<Products<'_>> {
    let (subject, saved) = (read_subject(product)?, Borrowed::from(product));
    let read_factor = |factor| {
        let names = strings(&factor, "unknowns")?.into_iter().map(Into::into);
        read_listed(subject, Unknowns::Named(names.collect()), &factor)
    };
    let factors: Vec<_> = saved.field("factors").items().map(read_factor).collect::<Result<_>>()?;
    let (constants, powers) = (strings(&saved, "constant")?, integers(&saved, "powers")?);
    let (sizes, places): (Vec<usize>, Vec<usize>) = if saved.field("sizes").is_null() {
        (vec![factors.len()], (0..factors.len()).collect())
    } else {
        let from = |name, first: usize| {
            Ok(integers(&saved, name)?
                .iter()
                .map(|&it| (it as u32 as usize).wrapping_sub(first))
                .collect())
        };
        (from("sizes", 0)?, from("places", 1)?)
    };
    if [places.len(), sizes.iter().sum()] != [powers.len(); 2] {
        return Err(unreadable("powers"));
    }
    let constants: Option<Vec<_>> = constants.iter().map(|text| read_coefficient(text)).collect();
    let constants = constants.filter(|all| all.len() == sizes.len());
    let mut powers = places.into_iter().zip(powers.iter().copied());
    let item =
        |(constant, size)| Product { constant, powers: powers.by_ref().take(size).collect() };
    let items = constants.ok_or_else(|| unreadable("constant"))?.into_iter().zip(sizes).map(item);
    Products::new(factors, items.collect())
}

/// A single product's factors are in its own order, so it needs no `sizes` or `places`.
pub fn write_products(Products { factors, items, .. }: Products, run: &Run) -> Result<Robj> {
    let factors =
        factors.into_iter().map(|factor| run.check().and_then(|()| write_terms(factor, run)));
    let (places, powers): (Vec<_>, Vec<_>) =
        items.iter().flat_map(|item| item.powers.iter().copied()).unzip();
    Ok(list!(
        constant = write_strings(items.iter().map(|item| item.constant.to_string()), run)?,
        factors = List::from_values(factors.collect::<Result<Vec<_>>>()?),
        powers = write_vector(powers)?,
        sizes = write_vector(items.iter().map(|item| item.powers.len() as i32))?,
        places = write_indices(places)?
    )
    .into())
}
