/** Writes rows as a Parquet file. This module and hyparquet-writer are loaded only when one is asked for. */

import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { writeMetadata } from 'hyparquet-writer/src/metadata.js';
import type { Shard } from '../../support/shard.js';
import { type Column, type Row, type Rows, TEXT } from '../rows.js';
import type { Leaf } from './leaf.js';
import { StructNode } from './schema-nodes.js';

type RowGroup = Parameters<typeof writeMetadata>[1]['row_groups'][number];

export interface ParquetSettings {
  readonly shard: Shard | undefined;
  /** Keeps every value of the XML as text. */
  readonly isRaw: boolean;
  /** A row group ends once its values take about this much memory. A table smaller than this is read only once. */
  readonly groupBytes?: number;
}

/** Some bytes of the file, with the number of rows that they complete. */
export interface ParquetPiece {
  readonly bytes: Uint8Array;
  readonly rows: number;
}

/** The bytes `PAR1`, with which the file starts and ends. */
const MAGIC = 0x31524150;
/** DuckDB's own row groups have this many rows. */
const GROUP_ROWS = 122_880;
/** V8 lets its heap grow to several times what is live, so a group's values cost much more than this. */
const GROUP_BYTES = 12 << 20;
const BYTES_BETWEEN_PAUSES = 8 << 20;
const PAUSE: ParquetPiece = { bytes: new Uint8Array(), rows: 0 };
/** Readers refuse a file with no column, so a table that has none gets this one, with nulls. */
const PLACEHOLDER: Column = { name: 'text', shape: TEXT };

/**
 * Reads all the rows to find the columns' types, so that all the shards of a table have one schema.
 * Returns the batches if they took less than `keptBytes`.
 */
function* survey(
  root: StructNode,
  batches: Iterable<readonly Row[]>,
  keptBytes: number,
): Generator<ParquetPiece, (readonly Row[])[] | undefined> {
  let pausedAt = 0;
  let kept: (readonly Row[])[] | undefined = [];
  let bytes = 0;
  for (const batch of batches) {
    for (const row of batch) bytes += root.survey(row);
    if (bytes < keptBytes) kept?.push(batch);
    else kept = undefined;
    if (bytes - pausedAt < BYTES_BETWEEN_PAUSES) continue;
    pausedAt = bytes;
    yield PAUSE;
  }
  return kept;
}

function withPlaceholder(source: Rows): Rows {
  return {
    columns: [PLACEHOLDER],
    notes: source.notes,
    *batches(shard) {
      for (const batch of source.batches(shard)) yield batch.map(() => [null]);
    },
  };
}

function writeGroup(writer: ByteWriter, leaves: readonly Leaf[], rows: number): RowGroup {
  const start = writer.offset;
  const columns = leaves.map((leaf) => leaf.write(writer));
  return {
    columns,
    num_rows: BigInt(rows),
    total_byte_size: columns.reduce(
      (sum, { meta_data }) => sum + (meta_data?.total_uncompressed_size ?? 0n),
      0n,
    ),
    total_compressed_size: BigInt(writer.offset - start),
  };
}

/**
 * Yields the file a row group at a time, and then its footer. While it looks for the types it yields empty pieces,
 * so that the caller has a chance to stop.
 */
export function* parquetPieces(table: Rows, settings: ParquetSettings): Generator<ParquetPiece> {
  const { shard, isRaw, groupBytes = GROUP_BYTES } = settings;
  const source = table.columns.length > 0 ? table : withPlaceholder(table);
  const root = new StructNode(source.columns, isRaw);
  const kept = yield* survey(root, source.batches(), shard ? 0 : groupBytes);
  const { schema, leaves } = root.layOutAsRoot();

  const writer = new ByteWriter();
  const groups: RowGroup[] = [];
  let rows = 0;
  let bytes = 0;
  const takePiece = (): ParquetPiece => {
    const piece = { bytes: Buffer.from(writer.getBuffer()), rows };
    // The writer goes on counting offsets from the start of the file.
    writer.index = 0;
    rows = 0;
    bytes = 0;
    return piece;
  };

  writer.appendUint32(MAGIC);
  for (const batch of kept ?? source.batches(shard)) {
    for (const row of batch) {
      bytes += root.add(row, 0);
      if (++rows < GROUP_ROWS && bytes < groupBytes) continue;
      groups.push(writeGroup(writer, leaves, rows));
      yield takePiece();
    }
  }
  if (rows > 0) groups.push(writeGroup(writer, leaves, rows));
  const num_rows = groups.reduce((sum, group) => sum + group.num_rows, 0n);
  writeMetadata(writer, {
    version: 2,
    created_by: 'xmltape',
    schema,
    num_rows,
    row_groups: groups,
    metadata_length: 0,
  });
  writer.appendUint32(MAGIC);
  yield takePiece();
}
