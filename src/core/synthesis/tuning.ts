/**
 * The tuning numbers of synthesis. They decide what is tried, never whether it counts as proved.
 */

/** How much a study spends. `planProved` scales these to the plant. */
export const PLAN = {
  reach: [8, 4, 2.2], // By states, like the next three: rays reach this multiple of the set's radius.
  crowd: [1, 1, 2, 3], // Multiplies the optimiser's population, which must grow with the unknowns.
  largestMargin: [1e-3, 1e-3, 2e-3, 2e-3, 4e-3], // More states need more room for a proof.
  boxes: [1e5, 4e5, 1e6], // The budget of a design's first proof.
  marginShare: 0.2, // Of the regulator's own rate of decrease, so that the margin can be met.
  mostStatesWithPieces: 3, // Above this, a tree of pieces is too large to build.
  cheapOperations: 200, // A plant of up to this many operations gets the whole budget.
  full: 0.995, // A level set with this share of the box leaves nothing to search for.
  enoughToGrow: [0.75, 0.2], // In one and two states, growth takes over from this share of the box,
  enoughForTable: [0.75, 0.02], // or from this one where a table is likely to converge,
  longStep: 0.04, // as it is where a step at rest can move a state by this share of its deviation.
  enoughUnsteered: [0.75, 0.1], // With no input, nothing makes up for the blur of a long chain of boxes.
  legs: 3, // A long search is proved this often on the way, so that stopping it loses little.
  mostEvaluations: 70_000, // Candidates in one stage, which bounds its time.
  mostStatesToBranch: 6, // Above this, branching alone proves next to nothing.
  // The work is some minutes in all. Each repair doubles the boxes, so there are few.
  proofs: { proofWork: 3e10, work: 6e10, renewedWork: 0.2, wellProved: 0.97, repairs: 2 },
}

/** The same where the level set is only a target for tubes. A second of CPU is about 3·10⁸ of work. */
export const MODEST = {
  searchWork: 3e9, // Operations at sampled states, over all candidates,
  candidateWork: 600, // plus this for each entry of a candidate's matrices.
  perUnknown: 60, // Candidates for each state and each number that is searched for, at most.
  firstWork: 3e6, // Operations of the plant times states squared, over the designs of the first proof.
  neighbourhoodWeights: [1, 2], // Powers of a neighbourhood's volume in the score: with the gain free, and given.
  proofs: { proofWork: 6e8, work: 9e8, renewedWork: 1, wellProved: 0.5, repairs: 1 },
}

/** The loop of search, proof and repair. */
export const LOOP = {
  worthwhile: 1.01, // A more elaborate design must be better by this factor.
  asAsked: 1.25, // A design of the degree that the user asked for is preferred by this factor.
  progress: 1.002, // A degree that gains less than this factor is the last one tried.
  keptCounterexamples: 24, // From one proof, so that they do not displace all the earlier ones.
  largestNeighbourhood: 0.7, // One that takes more of the level set's volume is no result.
  volumeBoxes: 2000, // Enough to compare level sets by. The one that is kept is measured again.
  exactWorth: 2, // Reaching the equilibrium itself is worth this many times the volume.
  leastNeighbourhood: 0.25, // Of the sampled one's level: further in, states hardly move.
}

/** The descent to a common Lyapunov function. It is short, since the fastest L is often a sliver. */
export const COMMON = {
  difference: 2 ** -22, // For the loop's matrix, as a share of each state's scale.
  rounds: 10, // Each adds the worst corners that it finds,
  steps: 8, // and then takes this many steps,
  stride: 0.4, // none of which changes L by more than this share.
  blur: 0.15, // Modes within this share of the rate count as the slowest too.
}

/** The fit of L to a band of levels, when nothing was proved from the linearisation. */
export const BAND = {
  degrees: [[2, 4], [2, 4, 6], [2, 4], [2, 4], [2], [2]], // By states. In more, too few samples fall in a level set.
  // The whole box comes first. A narrow band can pass round a limit cycle; a small set escapes what lies far out.
  bands: [
    { scale: 1, hole: 0.1 },
    { scale: 1, hole: 0.55 },
    { scale: 0.4, hole: 0.3 },
    { scale: 0.12, hole: 0.3 },
  ],
  escape: { starts: 8, steps: 5000, from: 0.01 }, // Trajectories from this share of the box, which show a fit to be futile.
  samplesPerState: 2000, // Random states,
  surfaceEvery: 8, // of which one in this many lies on the box's surface.
  leastSamples: 100, // A level set that holds fewer is too thin to be judged by them.
  mostUnknowns: 2, // The corners of this many are tried. The search that follows tries the rest.
  higherTerms: 0.3, // Their weight at the start. From 0, the descent could not move them.
  rounds: 40, // Each finds the band afresh,
  worstSteps: 100, // and descends on this many steps, those in which L falls least.
  otherSteps: 150, // It also watches this many from the rest of the band.
  stride: 0.2, // Longer steps move the band from under the descent.
  nearMiss: 0.25, // A fit that leaves this share of the first rise of L is still searched from.
  enough: 0.6, // A level set of this share of the box's width, in each state, ends the fits.
  blur: 0.3, // As a share of the spread of their ratios.
  perUnknown: 100, // Candidates for each free number, in the search that goes on from a fit.
  mostEvaluations: 3000, // And in all, since the fit has done most of the work.
}

/** The search on samples. */
export const SEARCH = {
  inputWeights: [1, 0.03, 30, 1e4], // Of the LQR designs that it starts from, gentle and harsh.
  rememberedFailures: 200, // Failing states that are carried from one round to the next.
  widestSpread: 0.5, // The optimiser's first step size, which is halved while it is too wide.
  probes: 6, // Random steps that test one step size.
  keptScore: 0.4, // A step size fits when half of its probes keep this share of the score.
  finalAudits: 4, // Runs of the falsifier on the best design of a round.
  earlier: [0.8, 0.5, 0.01], // How far through a round's records lie those to fall back on.
  negligible: 1e-3, // A neighbourhood within this share of each range gains little by shrinking.
  sweep: 200, // Steps across a constant's range, in search of a value that is unstable.
  notable: 1.002, // A candidate is announced when its volume has grown by this factor.
  linearReserve: 2, // The linear loop keeps this many margins, or higher-order terms undo it.
  strides: [47, 7, 1], // Sparse passes come first, as one true failure spares all states above it.
  mostAxesWithAllCorners: 4, // With more unknowns, only the corner uphill of L is tried.
  // Where climbers walk, from the neighbourhood's level (0) to the set's (1).
  contours: [1, 1, 0.6, 1, 0.3, 1, 0.8, 1, 0.1, 1, 0.01, 1],
  mostFindings: 6, // Failing states from one run of the falsifier, as each takes up a ray.
  // The best input: a lattice for 1 or 2 inputs, else scattered points; then step halvings.
  inputEfforts: {
    quick: { lattice: [17, 5], scattered: 40, halvings: 7 },
    thorough: { lattice: [129, 13], scattered: 200, halvings: 12 },
  },
  slanted: 1.6, // Shearing pays once the upright ellipsoid is this many times as large.
  shearDigits: 3, // Enough to set it upright, and few enough to keep the formula short.
}

/** Where samples lie along a ray. */
export const RAYS = {
  innermost: 1e-4, // The first shell, as a share of the ray: there the loop is all but linear.
  lawReach: 0.02, // Within this share, the smooth law itself has to hold.
  outside: [1.03, 1.1, 1.2, 1.35, 1.6, 2, 3, 5], // Past the box, where the set must not come back.
  between: [0.1, 0.25, 0.5, 0.75, 1], // Likewise, from a ray's end to the box's surface.
}

/** The piecewise affine law. */
export const PIECES = {
  mostCells: 4000, // Bounds the size of the law, and the time to build it.
  mostWork: 6e9, // Likewise in arithmetic, about forty seconds: what is unsettled by then lowers the level.
  boxesPerStateAndTry: 1500, // Past this, cutting a cell is cheaper than proving it whole.
  finest: [1e-4, 2e-3, 2e-2], // By states: a cell's least width over its distance from rest.
  near: 1e-2, // Nearer than this share of the level set's radius, cells get no finer.
  refits: 2, // A piece is fitted again this often, with the counterexample to the last one.
  below: 0.999, // The level stays this far under a state that no piece can serve.
  roomyNeighbourhood: 1.2, // Pieces aim at this multiple of the level that samples suggest.
  leastNeighbourhood: 1e-4, // As a share of the level, since a smaller one takes many cells.
  sides: [9, 5, 3], // By states: lattice points along each side of a box.
  slack: 0.5, // Pieces may give up this share of the search's margin.
  reweightings: 4, // Least-squares fits, each with more weight on the points that failed.
  ridge: 1e-4, // Keeps at 0 the slopes that the points leave open.
}

/** Telling why a search failed. */
export const DIAGNOSIS = {
  moves: [2 ** -24, 2 ** -36], // Off the equilibrium, as shares of each scale.
  steeper: 4, // A slope that grows by this factor from the one move to the other is not finite.
  independent: 1e-9, // A direction is new when this share of it lies outside those before.
  marginal: 1e-7, // Of the size of A − I. A repeated eigenvalue is known no better.
  probes: 100, // Random states for each question.
  circular: 1e-3, // Two states keep to a circle when steps miss it by less than this share.
  shares: [0.9, 0.5, 0.2, 0.05, 0.01], // Along a line, where a typed L is tried.
  leastReach: 0.3, // Of a scale. Nearer in, the error alone may keep any L from falling.
  noFall: 1e-12, // A smaller relative fall is rounding.
}

/** The forecast of time and memory. */
export const COST = {
  sampleSeconds: 3e-10, // For each operation at each sampled state.
  boxSeconds: 3e-8, // For each operation on each box of a proof.
  usualBoxes: 0.01, // The share of its budget that a proof usually needs.
  usualGrowth: 0.4, // Likewise for growth, which also has two cores.
  freeInputCost: 3, // Seeking the best input makes a sample this many times as dear.
  modestSeconds: 1, // The proof of a level set that is only a target for tubes.
  recoverySeconds: 0.26, // Times the states squared: the outer law, the region's volume and the box of starts.
  baseMegabytes: 150, // What the program holds before a study begins.
}
