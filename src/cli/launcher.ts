#!/usr/bin/env node
/*
 * The build makes this file dist/cli/main.js. It runs the command's bundle with the bytecode that the build made
 * for it, because compiling takes longer than most queries. Another version of Node finds no bytecode, and compiles.
 */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

const bundle = join(__dirname, 'command.js');
const bytecode = join(__dirname, `command-${process.version}-${process.arch}.bytecode`);
const cachedData = existsSync(bytecode) ? readFileSync(bytecode) : undefined;

// The bundle is the text of one function, which takes what a CommonJS module is given.
const run = new Script(readFileSync(bundle, 'utf8'), { filename: bundle, cachedData }).runInThisContext();
run(require, bundle, __dirname);
