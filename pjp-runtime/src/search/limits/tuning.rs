//! The numbers that trade one cost for another. None of them bears on whether a result is right.

use std::time::Duration;

pub(crate) struct Tuning {
    // Reporting and limits
    /// Progress is reported this often, which is as fast as a person reads it.
    pub report_interval: Duration,
    /// How long the last replay may go on past the time limit, so that a plan found in time is not lost.
    pub grace: Duration,
    /// A search that takes longer than this has kept its user waiting, and says why if it knows.
    pub slow: Duration,
    /// Reading the clock costs as much as a node, so limits are checked once in this many tries.
    pub tries_per_check: u32,
    /// An analysis may pause after this many actions or variables, each of which costs more than a node.
    pub items_per_pause: usize,
    /// A search may pause after this many states of a long history that it must first follow.
    pub states_per_pause: usize,
    /// No machine in use gains from more threads than this.
    #[cfg(feature = "threads")]
    pub most_threads: usize,
    /// How long a thread stays awake for the others. In a virtual machine, waking takes as long as a round.
    #[cfg(feature = "threads")]
    pub spin_time: Duration,

    // Analysis
    /// How many beliefs deep a group is followed into a graph of possibilities. Each level multiplies the work.
    pub group_depth: u32,
    /// A first observation with more values than this has too many cases to pay.
    pub values_of_an_unknown: u32,
    /// With more cases than this, a summary is dearer than the history that it stands for.
    pub cases: usize,
    /// The precondition index reads this many variables at each node. The rest rule out little.
    pub indexed_variables: usize,
    /// That index has a mask for each value, so it leaves out wider ranges than this.
    pub indexed_values: f64,
    /// That index stops at this many words, which still fit a cache.
    pub index_words: usize,
    /// The largest range whose values are sorted into classes: one byte of a key.
    pub classed_values: u32,
    /// Observations that nest deeper get no summary. They are not cached, so nesting costs exponentially.
    pub observation_depth: u32,
    /// Beliefs get no summary if their table of places would have more entries than this, or 32 MiB.
    pub places: usize,
    /// After this many rounds the chains of causes are long, and everything is taken to matter.
    pub relevance_rounds: usize,
    /// How many others an action is compared with, which keeps the comparison linear.
    pub compared_actions: usize,
    /// How many gates the search for symmetry may visit: a few tenths of a second.
    pub symmetry_work: usize,
    /// How often colours are refined for one key. More seldom merges further nodes.
    pub refinements: usize,

    // Estimates
    /// Each value that outsiders may have seen doubles a projection, so they follow only this many.
    pub spoken_values: usize,
    /// A projection with more states than this takes longer to build than it saves.
    pub projection_states: usize,
    /// The work for all projections together: some tens of milliseconds.
    pub projection_work: usize,
    /// How many orders of sharing out costs are tried. More seldom raise the bound.
    pub tried_orders: u64,
    /// Distances are cut off here, so that each fits a byte.
    pub far: u32,
    /// How many facts are tried as a potential. Each costs one more sharing out.
    pub potentials: usize,
    /// A variable with more values than this is a quantity, and gives no facts.
    pub fact_values: u32,
    /// Pairs of facts take quadratic room, so a task with more facts gets no estimate.
    pub facts: usize,
    /// A task gets no estimate if its facts times its actions are more than this.
    pub fact_work: usize,
    /// A pattern with more cells than this would pass `projection_states`.
    pub pattern_cells: usize,
    /// A summary with more further cases than this makes each state of a projection too dear.
    pub pattern_cases: usize,
    /// A pattern takes in preconditions while its variables have at most this many joint values.
    pub extended_pattern: usize,
    /// The most entries of one dense table, or 2 MiB.
    pub table_entries: usize,

    // Nodes
    /// What each thread may remember of pictures and steps: a small share of the default memory.
    pub cached_bytes: usize,
    /// All threads together remember at most one in this many of the bytes that the search may take.
    pub cached_share: usize,
    /// An arena that has grown to this size belongs to a large search.
    pub outgrown_arena: usize,
    /// The arena of a large search reserves this much. Allocators grow so large a block in place, where doubling would leave holes.
    pub reserved_arena: usize,
    /// Efforts count nodes that have summaries alone. One with a tree of pictures takes this much longer.
    pub price_of_pictures: u64,
    /// A node with a graph or a trail takes this much longer.
    pub price_of_histories: u64,
    /// Each so many cases of a summary take as long as a node with summaries alone.
    pub cases_per_price: u64,
    /// So many bytes of a key, effects and parts of the goal take as long as a node with summaries alone.
    pub size_per_price: u64,
    /// Reading a node for one successor, and listing and queueing its moves, takes this much.
    pub price_of_a_survey: u64,

    // Optimal search
    /// A job of `bfs` tries about this many actions, which hides the cost of handing it over.
    pub bfs_job: usize,
    /// A job of A* has about this many bytes of successors, which stay in the cache. With dear nodes it has fewer,
    /// so that it ends well within a slice.
    pub job_bytes: usize,
    /// Below this many nodes threads cost more than they save.
    pub small_search: usize,
    /// A batch is at most one in this many of the nodes expanded at its bound. So an exact
    /// estimate leads straight down, and a poor one soon gives batches that threads can share.
    pub dive: usize,
    /// Where steps may lower the cost no plan is final, so the search stores this many more nodes.
    pub labels_after_a_plan: usize,
    /// A task that is solved within this effort is not worth symmetry or an estimate.
    pub effort_before_preprocessing: u64,
    /// A task that is then solved within this effort is not worth a search from the goal backwards.
    pub forward_effort: u64,
    /// The search from the goal backwards gets this effort: some tenths of a second.
    pub backward_effort: u64,
    /// What tests have for `forward_effort`, so that either search may end first.
    pub eager_turn: u64,
    /// The search from the goal backwards pays only with this many leaves.
    pub least_leaves: usize,
    /// The search from the goal backwards lists all cores first, and gives up at this many.
    pub cores: usize,

    // Fast search
    /// The effort of each search's first turn: a few milliseconds, for a first plan within a frame.
    pub first_turn: u64,
    /// The work for the projections that `fast` builds at once: under a millisecond.
    pub opening_work: usize,
    /// Each round has this many times the last one's effort, so starting again wastes a third at most.
    pub turn_growth: u64,
    /// From a turn of this effort on, building an estimate is a small part of the time.
    pub turn_with_preprocessing: u64,
    /// Symmetry and an estimate take about this much for each effect of each move, and for each part of the
    /// goal times each move. They are not worth it just to improve a plan if that is more than improving takes.
    pub preprocessing_per_item: u64,
    /// A goal with this many parts is climbed before anything else is tried, and also in the order of its parts.
    pub many_parts: usize,
    /// The plan for a goal of many parts is improved with this many times less effort. The steps of such a plan fit many orders, among
    /// which beams and proofs are lost.
    pub thrift: u64,
    /// `fast` gives up before a turn of this effort, which takes about a minute.
    pub last_turn: u64,
    /// `fast` spends this much on proving a plan best, which settles small tasks.
    pub proving_effort: u64,
    /// `fast` spends this much on each way of improving a plan: some tenths of a second.
    pub improving_effort: u64,
    /// A climb weighs a part of the goal that holds at the start this much, as it may not come back.
    pub kept_part: u32,
    /// A climb is stuck after so many tries for each move that applies, unless its turn allows more.
    pub tries_per_move: u64,
    /// A turn allows about this many climbs, so that the weights of the parts can settle.
    pub climbs_per_turn: u64,
    /// Relaxed plans get this many times the effort of the others. Where they apply, they are the best guide.
    pub guided_share: u64,
    /// The width of the first beam, which takes a few milliseconds.
    pub first_beam: usize,
    /// What a node's rank in a beam loses for each better one with the same real state.
    pub crowding: u32,
    /// What a node's rank in a beam loses for each unmet part of the goal, where a step of the estimate counts 1. Both are fitted
    /// to tasks in which beliefs multiply the nodes of one state.
    pub unmet_part: u32,
    /// Each beam that shortens a plan is this many times wider, so the last takes most of the effort.
    pub widening: u64,
    /// The weights of the searches that cheapen a plan, from nearly greedy to nearly exact.
    pub greeds: [f64; 4],
    /// The table of seen facts has 2 to the power of this many bits, which fit a cache.
    pub novelty_bits: u32,
    /// A changed fact is paired with this many bytes of a key at most, to bound a node's cost.
    pub novelty_partners: usize,
    /// So many changed facts of a node are looked at.
    pub novelty_changes: usize,
    /// How many turns in a row preferred moves get after progress. It is LAMA's number.
    pub boost: i64,
    /// A relaxation follows a term of two variables if they have at most this many pairs of values.
    pub relaxed_pairs: usize,
    /// A climb builds at most this many successors at once, which share the cost of reading their parent.
    pub compared_at_once: usize,
    /// The steps that may go into saying why there is no policy. So many take well under a second.
    pub policy_advice_effort: u64,
    /// How many parts of a relaxation are evaluated in the time of one node.
    pub relaxed_parts_per_node: usize,
    /// The largest circuit in which a goal that has no plan is traced to its cause. It is only
    /// advice, and this takes some 30 MB.
    pub traced_gates: usize,
    /// How many actions that can never apply join that circuit. Their number grows as a power of
    /// the objects, and they only make the last link more telling.
    pub traced_actions: usize,
    /// How many values of a variable are told apart there. It is enough for the places of a map.
    pub traced_values: usize,
    /// How many gates are evaluated until those values settle, which takes about 0.2 s.
    pub tracing_work: usize,
}

pub(crate) const TUNING: Tuning = Tuning {
    report_interval: Duration::from_millis(100),
    grace: Duration::from_millis(100),
    slow: Duration::from_secs(1),
    tries_per_check: 128,
    items_per_pause: 16,
    states_per_pause: 256,
    #[cfg(feature = "threads")]
    most_threads: 256,
    #[cfg(feature = "threads")]
    spin_time: Duration::from_millis(20),
    group_depth: 2,
    values_of_an_unknown: 32,
    cases: 1024,
    indexed_variables: 128,
    indexed_values: 64.0,
    index_words: 1 << 20,
    classed_values: 256,
    observation_depth: 6,
    places: 1 << 22,
    relevance_rounds: 48,
    compared_actions: 64,
    symmetry_work: 4_000_000,
    refinements: 8,
    spoken_values: 4,
    projection_states: 4096,
    projection_work: 150_000,
    tried_orders: 24,
    far: 200,
    potentials: 3,
    fact_values: 64,
    facts: 2048,
    fact_work: 4_000_000,
    pattern_cells: 24,
    pattern_cases: 32,
    extended_pattern: 128,
    table_entries: 1 << 18,
    cached_bytes: 512 << 20,
    cached_share: 4,
    outgrown_arena: 256 << 10,
    reserved_arena: 64 << 20,
    price_of_pictures: 7,
    price_of_histories: 40,
    cases_per_price: 16,
    size_per_price: 32,
    price_of_a_survey: 6,
    bfs_job: 4096,
    job_bytes: 64 << 10,
    small_search: 8192,
    dive: 8,
    labels_after_a_plan: 100_000,
    effort_before_preprocessing: 20_000,
    forward_effort: 100_000,
    backward_effort: 4_000_000,
    eager_turn: 4,
    least_leaves: 8,
    cores: 4096,
    first_turn: 10_000,
    opening_work: 2_000,
    turn_growth: 4,
    turn_with_preprocessing: 100_000,
    preprocessing_per_item: 8,
    many_parts: 12,
    thrift: 8,
    last_turn: 100_000_000,
    proving_effort: 40_000,
    improving_effort: 600_000,
    kept_part: 3,
    tries_per_move: 12,
    climbs_per_turn: 4,
    guided_share: 4,
    first_beam: 16,
    crowding: 8,
    unmet_part: 3,
    widening: 3,
    greeds: [4.0, 1.5, 0.5, 0.1],
    novelty_bits: 23,
    novelty_partners: 256,
    novelty_changes: 8,
    boost: 1000,
    relaxed_pairs: 256,
    compared_at_once: 64,
    policy_advice_effort: 50_000,
    relaxed_parts_per_node: 100,
    traced_gates: 200_000,
    traced_actions: 20_000,
    traced_values: 256,
    tracing_work: 10_000_000,
};
