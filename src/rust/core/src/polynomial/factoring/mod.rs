//! Greatest common divisors, and the factors that they find.
//!
//! | step                                  | method                                   | file       |
//! | ------------------------------------- | ---------------------------------------- | ---------- |
//! | is there a common divisor at all?     | images in one unknown, modulo a prime    | [`images`] |
//! | the divisor, where its shape is plain | contents and trial division              | [`gcd`]    |
//! | the divisor, otherwise                | Zippel's sparse interpolation            | [`zippel`] |
//! | contents and repeated factors         | Yun's square-free decomposition          | [`split`]  |
//! | rational roots                        | roots modulo a prime, and Newton lifting | [`roots`]  |
//! | linear factors                        | tangent planes at those roots            | [`linear`] |
//!
//! Random points decide only the time taken: each divisor is proved by exact division. There is no
//! complete factorisation into irreducible polynomials.

mod costs;
mod gcd;
mod images;
mod linear;
mod roots;
mod split;
mod zippel;

#[cfg(test)]
mod tests;
