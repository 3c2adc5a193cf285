/**
 * The whole page is built with these helpers, from elements and text nodes. No string is parsed as markup.
 */

export type Child = Node | string;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

export function button(className: string, onClick: () => void, ...children: Child[]): HTMLButtonElement {
  const made = element('button', className, ...children);
  made.type = 'button';
  made.addEventListener('click', onClick);
  return made;
}

/** An element of index.html. */
export function byId<Type extends HTMLElement = HTMLElement>(id: string): Type {
  return document.getElementById(id) as Type;
}

export function note(...children: Child[]): HTMLElement {
  return element('p', 'note', ...children);
}

/** The class that colours a name as a query spells it. */
export function nameClass(name: string): string {
  return name.startsWith('@') ? 'attribute' : 'tag';
}

/** Gives an element a name that a screen reader speaks and a pointer shows. */
export function labelled<Type extends HTMLElement>(made: Type, label: string): Type {
  made.setAttribute('aria-label', label);
  made.title = label;
  return made;
}
