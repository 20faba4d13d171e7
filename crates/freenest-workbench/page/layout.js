// Changes to the layout by hand, and their undoing.

import { request, enqueue } from './api.js';
import { showMessage } from './dom.js';
import { centreOn, turn } from './pose.js';
import { canEdit, changed, selectedPlacement, currentSheet, state } from './store.js';

/** @import { Flaw, PartView, Placement, DraftSheet } from './types.js' */

const MAX_UNDO_STEPS = 100;

/** Earlier and undone layouts, as JSON. They outlast a reload. @type {{undo: string[], redo: string[]}} */
export const steps = JSON.parse(sessionStorage.getItem('steps') ?? '{"undo": [], "redo": []}');

addEventListener('pagehide', () => {
  try {
    sessionStorage.setItem('steps', JSON.stringify(steps));
  } catch {
    sessionStorage.removeItem('steps');
  }
});

/** Saves the layout as it stands for Undo. */
export function pushUndo() {
  steps.undo = [...steps.undo.slice(1 - MAX_UNDO_STEPS), JSON.stringify(state.session.sheets)];
  steps.redo = [];
}

let lastRevision = 0;

/** Shows the layout, and has it kept and checked. */
export function commit() {
  const revision = ++lastRevision;
  state.session.written = null;
  showMessage('');
  changed('layout');
  return enqueue(async () => {
    if (revision !== lastRevision) return;
    /** @type {Flaw[]} */
    const flaws = await request('POST', 'layout', { sheets: state.session.sheets });
    if (revision === lastRevision) state.session.flaws = flaws;
    changed('layout');
  });
}

let isChecking = false;
let isCheckDue = false;

/** Checks the shown sheet during a drag, one request at a time. */
export async function check() {
  isCheckDue = isChecking;
  if (isChecking) return;
  isChecking = true;
  const [sheet, revision] = [state.sheet, lastRevision];
  /** @type {Flaw[]} */
  const flaws = await request('POST', 'flaws', { sheets: state.session.sheets, sheet }).catch(() => []);
  isChecking = false;
  if (revision !== lastRevision) return;
  state.session.flaws = [...state.session.flaws.filter((flaw) => flaw.sheet !== sheet), ...flaws];
  changed('picture');
  if (isCheckDue) check();
}

/** @param {'undo' | 'redo'} direction */
export function undoOrRedo(direction) {
  const layout = canEdit() ? steps[direction].pop() : undefined;
  if (layout === undefined) return;
  steps[direction === 'undo' ? 'redo' : 'undo'].push(JSON.stringify(state.session.sheets));
  /** @type {DraftSheet[]} */
  const sheets = JSON.parse(layout);
  // The job may have lost parts or stock since.
  for (const sheet of sheets) sheet.placements = sheet.placements.filter(({ part }) => state.parts.has(part));
  state.session.sheets = sheets.filter(({ stock }) => state.session.draft?.stocks[stock]);
  commit();
}

/** A sheet that is cut several times is changed on one piece alone, so the others become a sheet of their own.
 * @param {number} index */
export function splitRepeat(index) {
  const sheet = state.session.sheets[index];
  if (!sheet || sheet.repeat === 1) return;
  state.session.sheets.push({ ...structuredClone(sheet), repeat: sheet.repeat - 1 });
  sheet.repeat = 1;
}

/** @param {(placed: Placement, part: PartView) => void} change */
function changeSelected(change) {
  const placed = selectedPlacement();
  const part = placed && state.parts.get(placed.part);
  if (!placed || !part || !canEdit()) return;
  pushUndo();
  splitRepeat(state.sheet);
  change(placed, part);
  commit();
}

/** @param {number} across @param {number} up */
export const nudge = (across, up) => changeSelected((placed) => Object.assign(placed, { x: placed.x + across, y: placed.y + up }));
/** @param {number} degrees */
export const turnSelected = (degrees) => changeSelected((placed, part) => turn(placed, part, degrees, false));
export const flipSelected = () => changeSelected((placed, part) => turn(placed, part, 0, true));
export const pinSelected = () => changeSelected((placed) => (placed.pinned = !placed.pinned));
export const selectedToTray = () => changeSelected(() => moveSelected(null));
/** @param {number} step */
export const selectedToSheet = (step) => changeSelected(() => moveSelected(Math.max(0, state.sheet + step)));

/** To another sheet, to a new one if there is none at that index, or with null to the tray. @param {?number} target */
export function moveSelected(target) {
  const [placed] = currentSheet()?.placements.splice(state.selected, 1) ?? [];
  state.selected = -1;
  if (placed && target !== null) put(placed, target);
}

/** @param {Placement} placed @param {number} target */
function put(placed, target) {
  const { sheets } = state.session;
  const stock = state.parts.get(placed.part)?.stocks.find((index) => state.session.draft?.stocks[index].description) ?? 0;
  state.sheet = target < sheets.length ? target : sheets.push({ stock, repeat: 1, placements: [] }) - 1;
  splitRepeat(state.sheet);
  state.selected = sheets[state.sheet].placements.push(placed) - 1;
}

/** From the tray to the middle of the shown sheet, or of one of its own material. @param {PartView} part */
export function takeFromTray(part) {
  if (!canEdit()) return;
  pushUndo();
  const { sheets } = state.session;
  const suits = (/** @type {DraftSheet | undefined} */ sheet) => sheet !== undefined && part.stocks.includes(sheet.stock);
  const target = suits(currentSheet()) ? state.sheet : sheets.findLastIndex(suits);
  const placed = { part: part.name, x: 0, y: 0, rotation: 0, mirror: part.faceDown };
  put(placed, target < 0 ? sheets.length : target);
  centreSelected();
  commit();
}

export function centreSelected() {
  const placed = selectedPlacement();
  const part = placed && state.parts.get(placed.part);
  const stock = state.session.draft?.stocks[currentSheet()?.stock ?? 0];
  if (placed && part && stock) centreOn(placed, part, [stock.bbox[2] / 2, stock.bbox[3] / 2]);
}
