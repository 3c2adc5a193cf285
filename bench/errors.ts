/** Something the user can put right. It is printed without a stack trace. */
export class UsageError extends Error {}

/** A peer ran past the time limit on one query. */
export class TimeLimitError extends Error {}
