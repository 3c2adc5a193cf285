/** Something the user can put right. It is printed without a stack trace. */
export class UsageError extends Error {}

/** An engine ran past the time limit. */
export class TimeLimitError extends Error {}

/** A program ended with an error, as a peer does when a document is too large for it. */
export class ProgramError extends Error {}
