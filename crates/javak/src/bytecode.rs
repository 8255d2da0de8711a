//! VM_K: its verifier, its Hoare logic, and the kernel theorem that a checked program earns.

mod calls;
mod contract;
mod encode;
mod outline;
mod reduce;
mod rules;
pub(crate) mod run;
mod soundness;
mod verify;

pub(crate) use calls::CallGraph;
pub(crate) use contract::{Clause, Contract, Demand};
pub(crate) use outline::{Loop, Obligation, Outline, Reasons, Sets, Site};
pub(crate) use rules::Rules;
pub(crate) use soundness::Soundness;
pub(crate) use verify::{verify, verify_signatures};
