// Small helpers. Text only ever enters the page as text.

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
export function byId(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no #${id}`);
  return found;
}

/** @param {string} id @returns {HTMLElement} */
export const element = (id) => byId(id, HTMLElement);

/** @param {string} id @returns {HTMLButtonElement} */
export const button = (id) => byId(id, HTMLButtonElement);

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Partial<HTMLElementTagNameMap[K]>} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[K]}
 */
export function make(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Replaces what an element holds, and leaves the keyboard's focus at the same place in it.
 * @param {HTMLElement} parent @param {Node[]} children */
export function refill(parent, children) {
  const controls = () => [...parent.querySelectorAll('button, input, select')];
  const focused = document.activeElement ? controls().indexOf(document.activeElement) : -1;
  parent.replaceChildren(...children);
  const again = controls()[focused];
  if (again instanceof HTMLElement) again.focus();
}

/** Shows a message until it is closed or the next step is taken. @param {string} text */
export function showMessage(text) {
  element('message-text').textContent = text;
  element('message').hidden = text === '';
}

/** @param {number} count @param {string} noun @returns {string} */
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? '' : 's'}`;
