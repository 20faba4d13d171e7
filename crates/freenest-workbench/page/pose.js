// A placement mirrors a part's Y if asked, turns it about its drawing's origin, and then shifts it.

/** @import { Point } from './store.js' */
/** @import { PartView, Placement } from './types.js' */

/** @param {Placement} placed @returns {DOMMatrix} */
export function matrixOf({ x, y, rotation, mirror }) {
  return new DOMMatrix().translateSelf(x, y).rotateSelf(rotation).scaleSelf(1, mirror ? -1 : 1);
}

/** Where the middle of a part's box lies. @param {Placement} placed @param {PartView} part @returns {Point} */
export function middleOf(placed, { bbox: [left, bottom, right, top] }) {
  const { x, y } = matrixOf(placed).transformPoint({ x: (left + right) / 2, y: (bottom + top) / 2 });
  return [x, y];
}

/** @param {Placement} placed @param {PartView} part @param {Point} middle */
export function centreOn(placed, part, [x, y]) {
  const [nowX, nowY] = middleOf(placed, part);
  placed.x += x - nowX;
  placed.y += y - nowY;
}

/** Turns or flips a part where it lies. @param {Placement} placed @param {PartView} part @param {number} degrees @param {boolean} flips */
export function turn(placed, part, degrees, flips) {
  const middle = middleOf(placed, part);
  placed.rotation = ((flips ? -placed.rotation : placed.rotation) + degrees + 360) % 360;
  placed.mirror = placed.mirror !== flips;
  centreOn(placed, part, middle);
}
