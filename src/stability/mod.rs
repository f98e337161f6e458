//! Single-agent deviations, stability and dynamics.
