mod engine;
mod examples;
mod programs;
mod slips;
mod support;
