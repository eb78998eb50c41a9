//! Compiles and runs the frozen program. It rebuilds structs from their own fields on purpose.

#[allow(clippy::map_identity)]
#[path = "frozen/program-1.rs"]
mod program_1;
