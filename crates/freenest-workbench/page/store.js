// What the page knows. Lengths are in millimetres, with Y up.

/**
 * @import { DraftSheet, PartView, Placement, SessionView } from './types.js'
 * @typedef {[number, number]} Point
 * @typedef {[number, number, number, number]} Box
 * @typedef {Record<string, unknown>} Table
 * @typedef {Table & {nest?: Table, import?: Record<string, string[]>, stock?: Table[], part?: Table[]}} Keys
 * @typedef {'job' | 'layout' | 'picture'} Change
 */

export const state = {
  /** @type {SessionView} */
  session: {
    file: '', keys: null, isSaved: true, machines: [], draft: null, jobError: null,
    messages: [], sheets: [], flaws: [], isSearching: false, written: null,
  },
  /** @type {Map<string, PartView>} */
  parts: new Map(),
  /** The index of the sheet that is shown. */
  sheet: 0,
  /** The index of the selected placement on it, or -1. */
  selected: -1,
  isBusy: false,
};

/** @type {((change: Change) => void)[]} */
const listeners = [];

/** @param {(change: Change) => void} listener */
export function listen(listener) {
  listeners.push(listener);
}

/** Each kind of change includes those after it: the job, the layout, the picture. @param {Change} change */
export function changed(change) {
  state.sheet = Math.max(0, Math.min(state.sheet, state.session.sheets.length - 1));
  state.selected = selectedPlacement() ? state.selected : -1;
  for (const listener of listeners) listener(change);
}

/** @param {SessionView} session */
export function setSession(session) {
  state.session = session;
  state.parts = new Map(session.draft?.parts.map((part) => [part.name, part]));
  changed('job');
}

/** @returns {DraftSheet | undefined} */
export function currentSheet() {
  return state.session.sheets[state.sheet];
}

/** @returns {Placement | undefined} */
export function selectedPlacement() {
  return currentSheet()?.placements[state.selected];
}

/** @returns {boolean} */
export function canEdit() {
  return !state.isBusy && !state.session.isSearching;
}

/** The parts that are ordered and on no sheet. @returns {{part: PartView, count: number}[]} */
export function tray() {
  const left = new Map([...state.parts.values()].map((part) => [part.name, part.required]));
  for (const { placements, repeat } of state.session.sheets) {
    for (const { part } of placements) left.set(part, (left.get(part) ?? 0) - repeat);
  }
  return [...state.parts.values()].map((part) => ({ part, count: left.get(part.name) ?? 0 })).filter(({ count }) => count > 0);
}
