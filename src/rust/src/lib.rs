//! The binding between R and gendet-core: R values in, R values out, no mathematics.
//!
//! Every function that R calls runs its body in [`boundary::enter`], and its caller in R passes
//! the result through `signal_outcome()`.

use extendr_api::extendr_module;

mod answers;

mod assignment;

mod batches;

mod boundary;

mod callback;

mod cluster;

mod determinant;

mod dot;

mod exact;

mod formula;

mod guide;

mod host;

mod info;

mod input;

mod options;

mod permanent;

mod pfaffian;

mod product;

mod records;

mod strings;

mod values;

extendr_module! {
    mod gendet;

    use assignment;

    use determinant;

    use dot;

    use formula;

    use guide;

    use info;

    use input;

    use options;

    use permanent;

    use pfaffian;

    use product;
}
