//! Pictures and tables of a partition.
