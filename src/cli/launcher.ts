#!/usr/bin/env node
/*
 * The build makes this file dist/cli/main.js. It runs the command's bundle with the bytecode that the build made
 * for it, because compiling takes longer than most queries. Another version of Node finds no bytecode, and compiles.
 */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';

/** `rdf query` has a bundle of its own, which holds the SPARQL engine and nothing for XML. */
const name = process.argv[2] === 'rdf' && process.argv[3] === 'query' ? 'rdf-query' : 'command';

/**
 * Returns the bytecode if it is whole and was made from this source. Its file starts with the CRC-32 of the two.
 * V8 itself compares only the source's length, and crashes on damaged bytecode.
 */
function readBytecode(source: Buffer): Buffer | undefined {
  try {
    const file = readFileSync(join(__dirname, `${name}-${process.version}-${process.arch}.bytecode`));
    const bytecode = file.subarray(4);
    return file.readUInt32LE(0) === crc32(bytecode, crc32(source)) ? bytecode : undefined;
  } catch {
    // Bytecode only saves time, so a missing, empty or unreadable file is no error.
    return undefined;
  }
}

const bundle = join(__dirname, `${name}.js`);
const source = readFileSync(bundle);

// The bundle is the text of one function, which takes what a CommonJS module is given.
const script = new Script(source.toString(), { filename: bundle, cachedData: readBytecode(source) });
script.runInThisContext()(require, bundle, __dirname);
