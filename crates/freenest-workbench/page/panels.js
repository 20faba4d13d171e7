// Everything round the stage that follows the layout.

import { book } from './actions.js';
import { button, byId, counted, element, make, refill } from './dom.js';
import { drawSheet, fitted, contextOf, thumbnail } from './draw.js';
import { steps, takeFromTray } from './layout.js';
import { canvas, faultyOn } from './stage.js';
import { canEdit, changed, selectedPlacement, state, tray } from './store.js';

/** @import { DraftSheet, WrittenView } from './types.js' */

/** The longest that a list beside the stage gets. */
const MAX_LISTED = 60;

/** @param {number} sheet @param {number} placement */
function goTo(sheet, placement) {
  Object.assign(state, { sheet, selected: placement });
  changed('layout');
}

/** @param {DraftSheet} sheet @param {number} index */
function tab(sheet, index) {
  const stock = state.session.draft?.stocks[sheet.stock];
  const picture = make('canvas', { width: 192, height: 96 });
  if (stock) drawSheet(contextOf(picture), sheet, fitted(picture, stock.bbox, 2), faultyOn(index));
  const area = sheet.placements.reduce((sum, { part }) => sum + (state.parts.get(part)?.area ?? 0), 0);
  const filled = stock && !stock.isRoll ? `, ${((100 * area) / stock.area).toFixed(1)}%` : '';
  const className = state.session.flaws.some((flaw) => flaw.sheet === index) ? 'faulty' : '';
  const made = make('button', { className, title: stock?.description ?? '', ariaCurrent: String(index === state.sheet), onclick: () => goTo(index, -1) },
    picture, `Sheet ${index + 1}${sheet.repeat > 1 ? ` ×${sheet.repeat}` : ''}${filled}`);
  made.dataset.sheet = String(index);
  return made;
}

function showSheets() {
  const { sheets } = state.session;
  const spare = make('button', { className: 'quiet', tabIndex: -1, title: 'Page Down on the last sheet does the same' }, 'Drop a part here', make('span', {}, 'for a new sheet'));
  spare.dataset.sheet = String(sheets.length);
  refill(element('sheets'), sheets.length > 0 ? [...sheets.map(tab), spare] : []);
}

function showFaults() {
  const { flaws } = state.session;
  element('faults').hidden = flaws.length === 0;
  const items = flaws.slice(0, MAX_LISTED).map(({ sheet, placements, message }) =>
    make('button', { className: 'item', onclick: () => goTo(sheet, placements.at(-1) ?? -1) }, message));
  refill(element('faults'), [make('h2', {}, counted(flaws.length, 'fault')), make('small', {}, 'Move the parts, or press Settle.'), ...items]);
}

function showTray() {
  const waiting = tray();
  const items = waiting.slice(0, MAX_LISTED).map(({ part, count }) => {
    const onclick = () => {
      takeFromTray(part);
      canvas.focus();
    };
    return make('button', { className: 'item', title: 'Puts one on the sheet', disabled: !canEdit(), onclick }, thumbnail(part), `${count} × ${part.name}`);
  });
  const note = waiting.length === 0 ? 'Drag a part here to take it off its sheet.' : waiting.length > MAX_LISTED ? `and ${waiting.length - MAX_LISTED} more` : '';
  refill(element('tray'), [make('h2', {}, 'Tray'), ...items, make('small', {}, note)]);
}

/** @param {WrittenView} written @returns {HTMLElement[]} */
function result({ folder, notMade, lines, programs, hasRack }) {
  const link = (/** @type {string} */ file, text = file) => make('a', { href: `out/${encodeURIComponent(file)}`, target: '_blank' }, text);
  return [
    make('h2', { className: notMade.length > 0 ? 'fault' : '' }, notMade.length > 0 ? 'Written, with features not made' : 'Verified and written'),
    make('ul', { id: 'not-made', className: 'fault' }, ...notMade.slice(0, MAX_LISTED).map((text) => make('li', {}, text))),
    make('p', { id: 'folder' }, folder),
    make('p', { className: 'links' }, link('report.html', 'Report'), link('labels.html', 'Labels'), ...programs.slice(0, MAX_LISTED).map((file) => link(file))),
    make('dl', {}, ...lines.slice(0, MAX_LISTED).flatMap(({ heading, text }) => [make('dt', {}, heading), make('dd', {}, text)])),
    make('button', { hidden: !hasRack, title: 'Takes used offcuts out of the rack, and puts new ones in', onclick: book }, 'Book as cut'),
  ];
}

function showButtons() {
  const { draft, sheets, flaws, isSearching, isSaved, keys } = state.session;
  const hasParts = sheets.some(({ placements }) => placements.length > 0);
  const selected = selectedPlacement();
  /** @type {Record<string, unknown>} */
  const needs = {
    nest: draft, rest: hasParts && tray().length > 0, settle: flaws.length > 0,
    undo: steps.undo.length > 0 && draft, redo: steps.redo.length > 0 && draft, save: !isSaved,
    write: hasParts && flaws.length === 0, play: hasParts && draft?.machine,
    turn: selected, flip: selected, pin: selected, 'to-tray': selected,
  };
  for (const [id, need] of Object.entries(needs)) button(id).disabled = !need || !canEdit();
  button('nest').hidden = isSearching;
  button('stop').hidden = !isSearching;
  button('save').hidden = !keys;
  button('pin').textContent = selected?.pinned ? 'Unpin' : 'Pin';
  element('progress').hidden = !isSearching;
  byId('forms', HTMLFieldSetElement).disabled = isSearching;
  document.body.ariaBusy = String(!canEdit());
}

export function showPanels() {
  const { draft, sheets, written, file } = state.session;
  const selected = selectedPlacement();
  showButtons();
  showSheets();
  showFaults();
  showTray();
  element('title').textContent = draft?.name ?? file;
  element('selection').textContent = selected ? `${selected.part}, ${selected.rotation.toFixed(1)}°` : sheets.length > 0 ? 'Drag a part, or select one with ] and [' : '';
  element('empty').hidden = sheets.length > 0;
  element('empty').textContent = draft ? 'Set the quantities, the stock and the machine.\nThen press Nest.' : 'Drop drawings or a part list here.\nDXF, SVG, STL, CSV or a workbook';
  element('result').hidden = !written;
  refill(element('result'), written ? result(written) : []);

  const warnings = written ? [] : (draft?.causes ?? []);
  element('warnings').hidden = warnings.length === 0;
  const items = warnings.slice(0, MAX_LISTED).map(({ text, isSerious }) => make('li', { className: isSerious ? '' : 'quiet' }, text));
  element('warnings').replaceChildren(make('h2', {}, counted(warnings.length, 'warning')), make('ul', {}, ...items));
}
