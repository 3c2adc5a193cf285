/**
 * One path from the record down, with what is true of the nodes on it. The branches form a tree, the *outline*,
 * from which the default columns, the nested records and the linked tables are all made.
 */
export interface Branch {
  /** The name for a column. Two children of one branch may have the same name. */
  readonly name: string;
  /** The XPath step from the branch above. */
  readonly step: string;
  readonly isAttribute: boolean;
  /** The branches below, by step. Attributes come first, and each kind is in order of first appearance. */
  readonly children: Map<string, Branch>;
  /** Whether some element has more than one of these nodes. */
  repeats: boolean;
  /** Whether some of the elements have child elements. */
  hasElements: boolean;
  /** Whether some of the elements have text of their own, other than indentation. */
  hasText: boolean;
  /** Whether some of the elements have neither an attribute nor a child element. */
  canBeBare: boolean;
  /**
   * Whether the elements are running text with markup in it, or lie inside such text. Their text is given whole,
   * and the elements below them are branches only if they lead to an attribute.
   */
  isProse: boolean;
  /** Whether the limits left out some of the attributes or children. */
  hasRest: boolean;
}

export function newBranch(name: string, step: string): Branch {
  return {
    name,
    step,
    isAttribute: step.startsWith('@'),
    children: new Map(),
    repeats: false,
    hasElements: false,
    hasText: false,
    canBeBare: false,
    isProse: false,
    hasRest: false,
  };
}

/** Whether the limits left out anything at or below a branch. */
export function isCut(branch: Branch): boolean {
  return branch.hasRest || [...branch.children.values()].some(isCut);
}
