//! The kinds of file that hold a game, and their names.

/// A kind of file that holds a game. Tables may be delimited text or workbooks, and any file may be gzipped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// The JSON game file.
    Game,
    /// A table with a row per tie: plain, CSV, SNAP or KONECT.
    EdgeList,
    /// A square table of values, with names or without.
    Matrix,
    /// A table with a row per person and columns that name friends and foes.
    WishList,
    /// A DIMACS graph, as text or binary.
    Dimacs,
    /// The Graph Modelling Language.
    Gml,
    /// GraphML.
    GraphMl,
    /// A Pajek network.
    Pajek,
    /// A MatrixMarket matrix.
    MatrixMarket,
    /// A METIS graph.
    Metis,
    /// UCINET's DL language.
    Ucinet,
    /// nauty's graph6 or sparse6.
    Graph6,
    /// A clique partitioning instance of CP-Lib.
    CpLib,
    /// An adjacency list of NetworkX, plain or multiline.
    AdjacencyList,
    /// Gephi's GEXF.
    Gexf,
    /// JSON with lists of nodes and edges, as NetworkX and D3 write it.
    NodeLink,
    /// PrefLib's orders or categories, whose alternatives are rooms.
    PrefLib,
}

impl Format {
    /// Each format with its name for `--format`, then its other names.
    pub(crate) const NAMES: [(Self, &str, &[&str]); 17] = [
        (Self::Game, "game", &["json"]),
        (Self::EdgeList, "edges", &["edgelist", "edge-list", "konect"]),
        (Self::Matrix, "matrix", &[]),
        (Self::WishList, "wishes", &["wishlist", "wish-list"]),
        (Self::Dimacs, "dimacs", &["col"]),
        (Self::Gml, "gml", &[]),
        (Self::GraphMl, "graphml", &[]),
        (Self::Pajek, "pajek", &["net"]),
        (Self::MatrixMarket, "mtx", &["matrixmarket", "matrix-market"]),
        (Self::Metis, "metis", &[]),
        (Self::Ucinet, "dl", &["ucinet"]),
        (Self::Graph6, "graph6", &["g6", "sparse6", "s6"]),
        (Self::CpLib, "cplib", &["cp-lib"]),
        (Self::AdjacencyList, "adjlist", &["adjacency-list"]),
        (Self::Gexf, "gexf", &[]),
        (Self::NodeLink, "node-link", &["nodelink"]),
        (Self::PrefLib, "preflib", &[]),
    ];

    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Game => "game file",
            Self::EdgeList => "edge list",
            Self::Matrix => "matrix",
            Self::WishList => "wish list",
            Self::Dimacs => "DIMACS graph",
            Self::Gml => "GML graph",
            Self::GraphMl => "GraphML graph",
            Self::Pajek => "Pajek network",
            Self::MatrixMarket => "MatrixMarket matrix",
            Self::Metis => "METIS graph",
            Self::Ucinet => "UCINET DL file",
            Self::Graph6 => "graph6 or sparse6 graph",
            Self::CpLib => "CP-Lib instance",
            Self::AdjacencyList => "adjacency list",
            Self::Gexf => "GEXF graph",
            Self::NodeLink => "node-link graph",
            Self::PrefLib => "PrefLib file",
        }
    }

    /// Whether a tie has columns or attributes among which `--weight` chooses.
    pub(super) fn has_attributes(self) -> bool {
        matches!(self, Self::EdgeList | Self::AdjacencyList | Self::Gml | Self::GraphMl | Self::Gexf | Self::NodeLink)
    }

    pub(super) fn is_table(self) -> bool {
        matches!(self, Self::EdgeList | Self::Matrix | Self::WishList)
    }
}
