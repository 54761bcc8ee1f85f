//! What an entry or a result can be.

mod crt;
mod double_double;
mod exact;
mod float;
mod float_modulus;
mod integers;
mod modular;
mod multimodular;
mod scaled;
mod text;

pub use crt::Crt;
pub use double_double::{DoubleDouble, Twofold};
pub use exact::{common_multiple, exact_double, round_ratio, split_double, twofold_ratio};
pub use float::{
    exponent_of, is_integer, is_na, ldexp, power_of_two, Float, INTEGER_LIMIT, NA, UNIT_ROUNDOFF,
};
pub use float_modulus::FloatModulus;
pub use integers::Integers;
pub use modular::{enough_primes, primes_below, Modulus};
pub use multimodular::{too_few_primes, Image, Multimodular};
pub use scaled::Scaled;
pub use text::{parse_number, NotANumber};
