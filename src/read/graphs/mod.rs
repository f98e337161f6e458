//! The formats of graph and network programs, a reader to a file.

pub(super) mod cplib;
mod declared;
pub(super) mod dimacs;
pub(super) mod gexf;
pub(super) mod gml;
pub(super) mod graph6;
pub(super) mod graphml;
pub(super) mod matrix_market;
pub(super) mod metis;
pub(super) mod node_link;
pub(super) mod pajek;
mod relations;
pub(super) mod ucinet;
pub(super) mod weight;
