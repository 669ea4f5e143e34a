/** The tuning numbers of simulation, which gives evidence and proves nothing. */

/** Following trajectories. */
export const SIMULATION = {
  tolerance: 1e-3, // Within this share of the level set's half-width, a state has converged.
  mostSteps: 50_000, // Bounds the time that one trajectory takes.
  patience: 500, // Steps with no new least L, after which a trajectory is stuck.
  startTries: 5000, // Draws from the domain's bounding box, before a ray is followed inwards.
  thinShare: 0.05, // An ellipsoid with less of its bounding box than this is drawn from directly.
  allCornersUpTo: 4, // With more unknowns, the worst corner is sought one at a time.
  firstBatch: 8, // Trajectories between two looks at whether the study was cancelled, at first
  largestBatch: 256, // and at most, once they prove quick.
}

/** Simulating a continuous plant's differential equation in place of its step. */
export const TRUE_FLOW = {
  tolerance: 1e-5, // One Runge–Kutta step must agree with two to this share of the way it goes,
  floor: 1e-10, // or to this share of the state's scale.
  mostHalvings: 8, // Enough for any plant that 100 of Euler's substeps keep stable. A jump uses all.
  lossTolerance: 1e-3, // Enough to tell lost starts: the two steps are then within a fifteenth of this.
  starts: 64, // They find a loss of a twentieth of the domain 19 times in 20.
  leastGain: 1e-6, // L must fall by this share to count as progress, which a limit cycle soon cannot.
  work: 25_000_000, // Operations for all starts: about a third of a second.
}

/** Settling time and peak input, as a result reports them. */
export const RESPONSE = {
  band: 0.02, // The usual 2 % of the start's deviation.
  rest: 0.05, // A trajectory is followed to this share of the band, since it may swing out again.
  work: 4e6, // Operations for each start, so that an answer takes a second at worst.
  corners: 16, // All corners up to four states; beyond that, this many at random.
  smallShare: 0.1, // Starts this near to rest seldom saturate, and so show the gain itself.
}
