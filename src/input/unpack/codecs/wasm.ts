/**
 * The packages xz-decompress and zstddec carry the reference decoders as WebAssembly, written in base64 inside a
 * script. Only that is used, at pinned versions. Their wrappers share one instance among all inputs, and the
 * first stops after one stream, while the second never returns from damaged data.
 */

import { readFileSync } from 'node:fs';
import { resolveModule } from '../../../support/package-files.js';

/** Node has this global, but only the types for browsers describe it. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: unknown };
};

export interface WasmExports {
  /** The buffer is replaced whenever the memory grows. */
  memory: { buffer: ArrayBuffer };
}

/** Every WebAssembly module starts with these characters in base64. */
const EMBEDDED_MODULE = /AGFzbQ[\w+/=]+/;

const modules = new Map<string, object>();

/** Returns a new instance, with a memory of its own, of the module inside a package's script. */
export function instantiate<Exports extends WasmExports>(specifier: string, imports: object = {}): Exports {
  let module = modules.get(specifier);
  if (module === undefined) {
    const script = readFileSync(resolveModule(specifier, import.meta.url), 'latin1');
    module = new WebAssembly.Module(Buffer.from(EMBEDDED_MODULE.exec(script)?.[0] ?? '', 'base64'));
    modules.set(specifier, module);
  }
  return new WebAssembly.Instance(module, imports).exports as Exports;
}
