import { Fault } from './fault.js';
import { MAX_NAME_BYTES, MAX_NAMESPACES_IN_SCOPE, MAX_PREFIXES, tooLong, tooMany } from './limits.js';

export const XML_NAMESPACE = 'http://www.w3.org/XML/1998/namespace';
const XMLNS_NAMESPACE = 'http://www.w3.org/2000/xmlns/';
const MAX_REUSED_PREFIXES = 64;

/** A prefix and its current URI. Each name points at its binding, so resolving a name is one field read. */
export interface Binding {
  readonly prefix: string;
  /** Undefined while the prefix is not declared. */
  uri: string | undefined;
}

interface Shadowed {
  binding: Binding;
  uri: string | undefined;
  /** The depth of the element whose declaration hides `uri`. */
  depth: number;
}

/** The namespaces in scope, under the rules of Namespaces in XML 1.0. */
export class Namespaces {
  private readonly bindings = new Map<string, Binding>();
  private readonly shadowed: Shadowed[] = [];

  constructor() {
    this.binding('').uri = '';
    this.binding('xml').uri = XML_NAMESPACE;
  }

  /**
   * Whether another document can reuse this object: no declaration is in scope, and few prefixes are known.
   */
  get isReusable(): boolean {
    return this.shadowed.length === 0 && this.bindings.size <= MAX_REUSED_PREFIXES;
  }

  binding(prefix: string): Binding {
    let binding = this.bindings.get(prefix);
    if (binding === undefined) {
      binding = { prefix, uri: undefined };
      this.bindings.set(prefix, binding);
    }
    return binding;
  }

  /** Binds a prefix until the element at `depth` ends. A fault is reported at `at`. */
  declare(prefix: string, uri: string, depth: number, at: number): void {
    const problem = declarationProblem(prefix, uri);
    if (problem !== undefined) throw new Fault(at, problem);
    if (Buffer.byteLength(uri) > MAX_NAME_BYTES) throw tooLong(at, 'this namespace URI', MAX_NAME_BYTES);
    if (this.shadowed.length === MAX_NAMESPACES_IN_SCOPE) {
      throw tooMany(at, 'namespace declarations in scope', MAX_NAMESPACES_IN_SCOPE);
    }
    const binding = this.binding(prefix);
    if (this.bindings.size > MAX_PREFIXES) throw tooMany(at, 'distinct prefixes', MAX_PREFIXES);
    this.shadowed.push({ binding, uri: binding.uri, depth });
    binding.uri = uri;
  }

  /** Undoes the declarations of the element at `depth`. */
  leave(depth: number): void {
    const { shadowed } = this;
    while (shadowed.length > 0 && shadowed[shadowed.length - 1].depth === depth) {
      const { binding, uri } = shadowed.pop() as Shadowed;
      binding.uri = uri;
    }
  }
}

function declarationProblem(prefix: string, uri: string): string | undefined {
  if (prefix === 'xmlns') return 'the prefix xmlns is reserved and cannot be declared';
  if (prefix === 'xml') {
    return uri === XML_NAMESPACE ? undefined : `the prefix xml can only stand for ${XML_NAMESPACE}`;
  }
  if (uri === XML_NAMESPACE) return `the namespace ${uri} is reserved for the prefix xml`;
  if (uri === XMLNS_NAMESPACE) return `the namespace ${uri} is reserved and cannot be declared`;
  if (prefix !== '' && uri === '') return `the prefix ${prefix} cannot be declared with an empty namespace`;
  return undefined;
}
