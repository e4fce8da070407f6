//! Live endpoints other than a pod's own calls.

mod route;

pub(crate) use route::Authorities;
pub use route::Route;
