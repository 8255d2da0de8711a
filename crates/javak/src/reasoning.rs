//! How implications between assertions get their kernel proofs.

mod bounds;
mod context;
mod quantifier;
mod question;
mod relevance;
mod search;

pub(crate) use bounds::Bounds;
pub(crate) use context::{
    Context, assumed, backward, cases, cite, conclude, decide, forward, open,
};
pub(crate) use quantifier::Quantifier;
pub(crate) use search::Stuck;
