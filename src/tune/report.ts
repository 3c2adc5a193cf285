/** Compares the calibrated planner with the built-in one. Times are totals over the held-out twigs. */
export interface PlannerReport {
  /** The number of twigs that the model was fitted to. `heldOut` is the number that it was evaluated on. */
  trainedOn: number;
  heldOut: number;
  builtInMs: number;
  calibratedMs: number;
  /** The total time if the fastest plan were chosen for every twig. */
  bestMs: number;
  /** Whether the store now plans with the model. */
  isKept: boolean;
}
