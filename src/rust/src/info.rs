//! What `gendet_info()` reports.

use extendr_api::prelude::{extendr, extendr_module, list, Robj};
use gendet_core::run::{Backend, Settings};

use crate::boundary::enter;
use crate::options::settings;

#[extendr]
fn current_settings() -> Robj {
    enter(|_| {
        let Settings { threads, backend, max_hours, max_gb } = settings()?;
        let kernels: Vec<&str> = Backend::available().map(Backend::name).collect();
        Ok(list!(
            simd = backend.name(),
            kernels = kernels,
            threads = threads as i32,
            max_hours = max_hours,
            max_gb = max_gb,
            compiler = env!("GENDET_COMPILER")
        )
        .into())
    })
}

extendr_module! {
    mod info;
    fn current_settings;
}
