mod engine;
mod examples;
mod programs;
mod support;
