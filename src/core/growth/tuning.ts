/**
 * The tuning numbers of growth. They decide how much is found; the table's checker decides what is
 * proved.
 */

/** What growth spends. The lists go by the number of states, from 0 up to 4. */
export const BUDGET = {
  defaultWork: [0, 2e7, 3.5e8, 5e8, 1.2e8], // In operations of the plant's tape.
  uncertainWork: 1.36, // A box costs this much more under unknowns, beyond their own operations.
  mostDefaultBoxes: [0, 1e4, 8e5, 1e6, 2e5], // The most that this work may buy.
  withReserve: 2, // In two states this many times as much often ends the work, and spares an outer law.
  fewestDefaultBoxes: 500, // So that even a costly plant grows a little.
  defaultMegabytes: 2048, // Leaves a laptop room for other work.
  ceilingShare: 0.5, // The ceiling's share of growth's boxes,
  ceilingSeconds: 0.4, // and of its seconds.
  worthOfABox: 2e-7, // The share of the volume that one more box must gain.
  secondsPerWork: 1e-8, // For the forecast only.
}

/** When growth stops by itself. */
export const STOPPING = {
  // The shares of the default budget that are spent first: less where little of the box is left.
  patience: { nearlyFull: 0.01, going: 0.1, waiting: 0.3 },
  nearlyFull: 0.95, // Of the state box.
  going: { gain: 1.05, joined: 0.1 }, // Growth has got going at this factor of volume or share of boxes.
  forgoneShare: 0.003, // A last depth, a third of all the work, ends when it has less than this left to gain,
  fewestForecastBoxes: 20_000, // unless it is cheap anyway.
  halfway: { worth: 5, budget: 0.4 }, // Boxes then gain this many times their worth, or fill this share.
  // A share of what the last halving of each axis gained is then still to come. A gain above the
  // steady share of the volume came through a passage, and says nothing of the next.
  toCome: { share: 0.25, steady: 0.04 },
  lingeringShare: 0.5, // If more of the latest boxes are wider than a step, growth has not converged.
  flood: 2.5, // A depth that multiplies the boxes by this much is given up
  floodWorth: 4e-7, // if each gains a smaller share of the volume than this.
}

/** How work is dealt to threads, in operations of a tape. */
export const BATCHES = {
  batchWork: 2_000_000, // Some tens of milliseconds, which bounds the wait for a cancellation.
  partWork: 50_000, // A fraction of a millisecond: the least that is worth sending to a thread.
  largestBatch: 4096, // In cells, however cheap they are.
  partsPerThread: 4, // More than one, so that a slow part leaves no thread idle.
}

/** Cells, their commands and their successors. */
export const GROWTH = {
  narrowestShare: 2 ** -26, // The narrowest cell, as a share of the level set's width
  narrowestRelative: 2 ** -40, // and of the largest value on its axis, to stay above rounding.
  // By inputs: steps from u* to each limit. One state can afford more.
  gridSteps: { oneState: [0, 14, 2, 1], more: [0, 3, 1, 1] },
  lawBits: 4, // The inner law's command keeps this many bits of u − u*, so that cells share it.
  effortWeight: 0.25, // Of a command's distance from u*, beside that from the next command.
  mostLeaves: 2048, // A successor box over more leaves is too coarse to be worth following.
  longestStay: 2 ** 20, // The most steps for which a cell may hold a state.
  scoutHalvings: { oneState: 8, more: 3 }, // Of the inputs, in the search for a cell's own command.
  thoroughCells: 8000, // With more cells than this, the forecast alone says which to halve.
  mostInheritingStates: 2, // In more, cells stay so coarse that a half may need a command of its own.
  forecastRows: 512, // Pairs of a cell and a command in one run of the kernel, which fit the cache.
  forecastTrust: 0.98, // This share of a forecast box must be clear before a proof is tried.
  mostDerivatives: 20_000, // A longer forecast takes more time to compile than it saves.
  scoutsPerCell: 8, // Scouting goes on at a depth while each success takes no more tries.
  indexDepth: 16, // Searches of the tree start from an index of its first so many levels,
  fewestIndexedCells: 8000, // once it has enough cells to pay for keeping that up to date.
  secondsBetweenPictures: 0.25, // Often enough to look live.
  pictureDepth: 14, // A live picture has at most 2 to this power leaves.
}

/** Enclosing the successors of a cell under all inputs. */
export const REACH = {
  pushedUnknowns: 3, // Taken to their ends, each doubling the work; any others are left at 0.
  widestSpread: 3, // Inputs are halved only while they spread successors over more cells.
  mostSteps: 128, // Successors are followed for at most this many steps,
  farthestMove: 64, // while they have moved no more than this many cells
  widestFollowed: { halved: 4, whole: 12 }, // and spread over no more, as they soon get loose.
  overhead: 25, // The cost of an enclosure besides its tape, in operations.
  mostGuards: 16, // Operands that are watched for leaving their operator's domain.
}
