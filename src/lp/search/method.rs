//! The methods that a search may start with.

/// The first rung.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Method {
    /// For a network's program, at any size.
    Interior,
    /// The same with long strides, where the program is large.
    Striding,
    /// With a factor of the whole matrix, for programs that are long and thin, or small and dense.
    Direct,
    /// No path: the simplex method from the start.
    Simplex,
}

/// What to do where the whole factor of [`Method::Direct`] would be too dense.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Fallback {
    pub most_multiplications: f64,
    pub method: Method,
}
