//! The data that the frozen tests share. It does not depend on what they test.

pub mod forms;
pub mod table;
