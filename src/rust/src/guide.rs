//! Detguides and minidetguides, in memory and in a store. R has checked every order and column.

use extendr_api::prelude::{extendr, extendr_module, List, Robj};
use gendet_core::formula::guide::{self, Half};
use gendet_core::run::Cost;
use gendet_core::Result;

use crate::boundary::enter;
use crate::callback::call_function;
use crate::formula::saved::{read_subject, read_symbol, write_terms};
use crate::strings::read_paths;
use crate::values::{with_attribute, write_vector};

const TERMS_PER_CALL: usize = 4096;

/// The plus half of an order, or the part of it that column `lead` leads, unless that is 0.
fn plus(order: i32, lead: i32) -> Half {
    Half { order: order as usize, odd: false, lead: (lead as usize).checked_sub(1) }
}

/// For each half, what `make_terms` makes of its columns, a few thousand terms at a time.
#[extendr]
fn guide_halves(order: i32, make_terms: Robj) -> Robj {
    enter(|call| {
        let halves = [false, true].map(|odd| Half { odd, ..plus(order, 0) });
        let each = Cost::new(2e-6, 240.0 + 12.0 * f64::from(order));
        let lists = guide::list_halves(&halves, each, &call.run)?;
        let terms = 2.0 * halves[0].count();
        let job = call.run.job("This guide", Cost::seconds(terms * each.seconds))?;
        let make = |columns: &[i32]| {
            job.advance(TERMS_PER_CALL as f64 / terms)?;
            call_function(&make_terms, &[write_vector(columns.iter().copied())?])
        };
        let half = |columns: Vec<i32>| {
            let made: Result<Vec<_>> =
                columns.chunks(TERMS_PER_CALL * order as usize).map(make).collect();
            made.map(List::from_values)
        };
        Ok(List::from_values(lists.into_iter().map(half).collect::<Result<Vec<_>>>()?).into())
    })
}

#[extendr]
fn guide_parts(order: i32, leads: &[i32]) -> Robj {
    enter(|call| {
        let parts: Vec<Half> = leads.iter().map(|&lead| plus(order, lead)).collect();
        let matrix = |columns: Vec<i32>| {
            let dim = [order - 1, (columns.len() / (order as usize - 1)) as i32];
            call.run.check()?;
            Ok(with_attribute(write_vector(columns)?, "dim", &dim[..]))
        };
        let lists = guide::list_halves(&parts, Cost::default(), &call.run)?;
        Ok(List::from_values(lists.into_iter().map(matrix).collect::<Result<Vec<_>>>()?).into())
    })
}

/// The terms of a formula that so far has none.
#[extendr]
fn guide_collect(formula: Robj, plus: &[i32], minus: &[i32], sorted: bool) -> Robj {
    enter(|call| {
        let (subject, symbol) = (read_subject(&formula)?, read_symbol(&formula)?);
        write_terms(guide::collect(subject, symbol, [plus, minus], sorted, &call.run)?, &call.run)
    })
}

#[extendr]
fn guide_file_bytes(order: i32, lead: i32) -> Robj {
    enter(|_| Ok(guide::predict_bytes(plus(order, lead)).into()))
}

#[extendr]
fn guide_write(paths: Robj, orders: &[i32], leads: &[i32]) -> Robj {
    enter(|call| {
        let halves = orders.iter().zip(leads).map(|(&order, &lead)| plus(order, lead));
        let files: Vec<_> = halves.zip(read_paths(&paths)).collect();
        guide::write_guides(&files, &call.run).map(Into::into)
    })
}

#[extendr]
fn guide_write_max_created(path: Robj, order: i32) -> Robj {
    enter(|_| guide::write_max_created(order as usize, &read_paths(&path)[0]).map(Into::into))
}

/// The columns of both halves of a detguide, or those of one part.
#[extendr]
fn guide_read(path: Robj, order: i32, lead: i32, verified: bool) -> Robj {
    enter(|call| {
        let (path, half, run) = (&read_paths(&path)[0], plus(order, lead), &call.run);
        Ok(match half.lead {
            None => {
                let [plus, minus] = guide::read_detguide(path, half.order, verified, run)?;
                List::from_values([write_vector(plus)?, write_vector(minus)?]).into()
            }
            Some(_) => write_vector(guide::read_part(path, half, verified, run)?)?,
        })
    })
}

extendr_module! {
    mod guide;
    fn guide_halves;
    fn guide_parts;
    fn guide_collect;
    fn guide_file_bytes;
    fn guide_write;
    fn guide_write_max_created;
    fn guide_read;
}
