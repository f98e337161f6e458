//! Games as formulas, and models as partitions.
