/** The calibrated planner against the built-in one. Times are totals over the held-out twigs. */
export interface PlannerReport {
  /** How many twigs the model was fitted to, and how many it was judged on. */
  trainedOn: number;
  heldOut: number;
  builtInMs: number;
  calibratedMs: number;
  /** With the fastest plan for each. */
  bestMs: number;
  /** Whether the store now plans with the model. */
  isKept: boolean;
}
