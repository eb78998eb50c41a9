//! The native tests, in one program so that they link once.

mod analyses;
mod cases;
mod cli;
mod convex;
mod equations;
mod frozen;
mod import;
mod links;
mod operating;
mod priorities;
mod properties;
mod readers;
mod records;
mod reports;
mod restrictions;
mod rules;
mod schematic;
mod showing;
mod storage_genes;
mod support;
mod swarms;
mod truthful;
mod validation;
mod why;
