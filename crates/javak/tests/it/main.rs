mod by_hand;
mod bytecode;
mod contracts;
mod generator;
mod language;
mod mutation;
mod running;
mod support;
