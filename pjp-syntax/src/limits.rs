//! How large a task may be. `docs/language.md` lists these.

/// The largest file, in bytes.
pub const FILE_SIZE: usize = 16 << 20;
/// The most `?variables` in scope at once.
pub const BOUND: usize = 64;
/// The highest degree of `poly`.
pub const DEGREE: usize = 8;
/// The most types.
pub const TYPES: usize = 1_000;
/// The most problems in one macro call.
pub const PROBLEMS: usize = 100;

/// The limits that are lower where the task is compiled.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limits {
    /// Nested lists and links of query strings.
    pub nesting: usize,
    /// Objects, and symbols.
    pub objects: usize,
    /// State variables.
    pub variables: usize,
    /// Ground actions that the unchanging facts allow.
    pub actions: usize,
    /// Combinations of arguments tried in finding those.
    pub candidates: usize,
    /// Operations in one formula once its quantifiers and groups are written out.
    pub formula: u64,
    /// Operations in all ground actions together.
    pub ground: u64,
    /// Terms and formulas as they are written, which is what the macro generates code for.
    pub written: usize,
}

impl Limits {
    /// For tasks read at run time.
    pub const FILES: Self = Self {
        nesting: 200,
        objects: 50_000,
        variables: 1_000_000,
        actions: 1_000_000,
        candidates: 20_000_000,
        formula: 2_000_000,
        ground: 100_000_000,
        written: 1_000_000,
    };

    /// For `domain!`.
    pub const MACRO: Self = Self {
        nesting: 64,
        objects: 2_000,
        variables: 20_000,
        actions: 200_000,
        candidates: 1_000_000,
        written: 10_000,
        ..Self::FILES
    };
}
