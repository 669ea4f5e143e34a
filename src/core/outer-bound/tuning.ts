/** The tuning numbers of the ceiling. They decide how tight it is, never whether it holds. */

/** Its budget is a share of growth's. */
export const CEILING = {
  mostStates: 3, // In more, the cells that can be afforded rule out next to nothing.
  nearShare: 0.1, // A ceiling within this share of the proved volume is said to be near it.
  inputHalvings: [0, 10, 4, 3], // By the number of states, from 0: the most halvings of the inputs.
  fewestGuessedCells: 3000, // Before, cells are too wide for a forecast, and too few to pay for compiling it.
  mostLeaves: 1024, // Successors that meet more leaves than this are taken to meet a hopeful one.
  operationsBetweenLooks: 200_000, // At whether it was cancelled: some milliseconds.
  trialShare: 0.4, // Of the budget, for all the coarse games that look for the worst constants.
  leastWork: 5e6, // For any game, as a coarser one tells little.
  otherCorners: 2, // The most corners besides the worst that are played again, on finer cells,
  otherShare: 0.25, // each with this share of the budget,
  otherGain: 0.01, // if their coarse game took this share off the ceiling.
  workPerOperation: 2, // The cost of one operation on intervals, in the units of `workPerBox`.
  workPerLeaf: 8, // Likewise for each leaf that a successor box waits on.
  boxesPerGuess: 1.8, // A cell with dear inputs counts as this many of growth's boxes, or a run waits long for its ceiling.
}
