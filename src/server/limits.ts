/** Bounds on what a client can make the server hold or send. docs/explorer.md lists them. */

/** The largest size of the request line and the headers together. */
export const MAX_REQUEST_BYTES = 16 * 1024;
/** The largest body of a posted SPARQL query. */
export const MAX_BODY_BYTES = 256 * 1024;
export const MAX_CONNECTIONS = 512;
/** The most requests that may wait for a worker. */
export const MAX_QUEUED = 64;

export const DEFAULT_PAGE_MATCHES = 20;
export const MAX_PAGE_MATCHES = 200;
export const MAX_MATCH_BYTES = 2 * 1024;
export const MAX_SUBTREE_BYTES = 256 * 1024;
export const MAX_SCALAR_BYTES = 64 * 1024;
export const MAX_ANCESTORS = 32;
export const MAX_ITEM_BYTES = 16 * 1024;

export const MAX_CELL_CHARACTERS = 500;
export const MAX_CELL_VALUES = 20;
/** The number of a column's commonest values that are listed. */
export const MAX_VALUES = 50;
/** A longer value is listed, and filtered on, by its start and its length. */
export const MAX_FILTER_CHARACTERS = 300;
/** The number of queries whose default columns a worker remembers. */
export const KEPT_COLUMN_LISTS = 32;
/** The number of downloads whose outcome the server remembers. */
export const KEPT_TICKETS = 64;

export const MAX_TABLE_ROWS = 500;
/** The size limit of a table. A SPARQL result ends with the row that passes it, and an XML table's cells share it. */
export const MAX_TABLE_CHARACTERS = 2 ** 20;
export const MAX_TERM_CHARACTERS = 2_000;

/** A shorter SPARQL result is sent whole, so it frees its worker at once and is not counted as a download. */
export const SMALL_RESULT_CHARACTERS = 2 ** 20;
/** A worker gathers this many characters of a download before it passes them on. */
export const PIECE_CHARACTERS = 32 * 1024;

export const MAX_OUTLINE_PATHS = 5_000;
export const MAX_OUTLINE_NAMES = 5_000;
export const MAX_PATH_CHARACTERS = 1_000;
/** The most paths that are read to choose those of the outline. */
export const MAX_SCANNED_PATHS = 1_000_000;

export const WORKER_BUFFER_PAGES = 4_096;
export const WORKER_CACHE_BYTES = 8 * 2 ** 20;
export const WORKER_HEAP_MB = 1_024;

/** How long a query may overrun `timeoutMs` before its worker is terminated. */
export const OVERRUN_MS = 1_000;
/**
 * How long a query may go on after its client has left. Most end sooner, which saves starting a new worker.
 */
export const ABANDONED_MS = 100;
/** The time allowed for starting a worker and opening the store. */
export const OPENING_MS = 30_000;
/** A worker ends after being idle this long, to release its buffer and the files of an older store. */
export const IDLE_MS = 300_000;
/** How long a client may take to send its request, or leave a download unread. */
export const STALLED_MS = 30_000;
