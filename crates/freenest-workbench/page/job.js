// The forms of the job, and each part as it was read.

import { edit } from './actions.js';
import { byId, counted, element, make, refill } from './dom.js';
import { drawPart, drawRing, fitted, contextOf, thumbnail } from './draw.js';
import { state } from './store.js';

/**
 * @import { Keys, Table } from './store.js'
 * @import { LayerView, PartView, WarningView } from './types.js'
 * @typedef {{table: string, index?: number, keys: Table}} TableRef
 */

/** More parts of one file than this are behind a summary. */
const MAX_SHOWN = 4;
const GRAINS = { '': 'any', x: 'along X', y: 'along Y' };

/** @param {TableRef} target @param {string} key @param {unknown} value */
const setting = ({ table, index }, key, value) => ({ action: 'set', table, index, key, value });

/** @param {string} label @param {unknown} value @param {(value: ?(string | number)) => void} set @param {string} placeholder */
function input(label, value, set, placeholder = '') {
  const isPlain = value === undefined || typeof value !== 'object';
  const box = make('input', { value: isPlain ? String(value ?? '') : '', placeholder: isPlain ? placeholder : 'see file' });
  box.addEventListener('change', () => {
    const typed = box.value.trim();
    const number = Number(typed.replace(',', '.'));
    set(typed === '' ? null : Number.isFinite(number) ? number : typed);
  });
  return make('label', {}, label, box);
}

/** @param {TableRef} target @param {string} key @param {string} label */
const field = (target, key, label, placeholder = '') => input(label, target.keys[key], (value) => edit(setting(target, key, value)), placeholder);

/** @param {Record<string, string>} options @param {string} value @param {(value: string) => void} set */
function menu(options, value, set) {
  const all = { ...options, [value]: options[value] ?? value };
  const select = make('select', {}, ...Object.entries(all).map(([key, text]) => make('option', { value: key }, text)));
  select.value = value;
  select.addEventListener('change', () => set(select.value));
  return select;
}

/** @param {TableRef} target @param {string} key @param {string} label @param {Record<string, string>} options */
function choice(target, key, label, options, className = '') {
  const set = (/** @type {string} */ value) => edit(setting(target, key, value === '' ? null : Number.isNaN(Number(value)) ? value : Number(value)));
  return make('label', { className }, label, menu(options, String(target.keys[key] ?? ''), set));
}

/** @param {TableRef} target @param {string} key @param {string} label @param {unknown} on */
function checkbox(target, key, label, on = true) {
  const box = make('input', { type: 'checkbox', checked: target.keys[key] === on });
  box.addEventListener('change', () => edit(setting(target, key, box.checked ? on : null)));
  return make('label', { className: 'check' }, box, ` ${label}`);
}

/** @param {TableRef} target */
const removeButton = ({ table, index }) => make('button', { className: 'small', onclick: () => edit({ action: 'remove', table, index }) }, 'Remove');

/** @param {PartView} part @returns {WarningView[]} */
function warningsOf(part) {
  return state.session.draft?.warnings.filter((it) => (it.part ? it.part === part.name : it.file !== null && it.file === part.file)) ?? [];
}

/** @param {PartView} part */
function showDetail(part) {
  const canvas = byId('detail-picture', HTMLCanvasElement);
  const context = contextOf(canvas);
  const view = fitted(canvas, part.bbox, 40);
  const warnings = warningsOf(part);
  context.reset();
  context.setTransform(view);
  drawPart(context, part, 1.5 / view.a);
  for (const [index, { at }] of warnings.entries()) {
    if (at) drawRing(context, view, at, String(index + 1));
  }
  element('detail-title').textContent = part.name;
  element('detail-text').replaceChildren(make('p', {}, part.facts), ...warnings.map(({ text }, index) => make('p', {}, `${index + 1}. ${text}`)));
  byId('detail', HTMLDialogElement).showModal();
}

/** @param {PartView} part */
function partItem(part) {
  const { length } = warningsOf(part);
  const words = make('span', {}, part.name, make('small', {}, part.facts + (length > 0 ? `, ${counted(length, 'warning')}` : '')));
  return make('button', { className: 'item', title: 'Shows it as it was read', onclick: () => showDetail(part) }, thumbnail(part), words);
}

/** @param {Table} keys @param {number} index */
function entry(keys, index) {
  const target = { table: 'part', index, keys };
  const parts = [...state.parts.values()].filter((part) => part.entry === index);
  const name = String(keys.file ?? keys.name ?? 'rectangle');
  const all = make('details', {}, make('summary', {}, `${name}: ${counted(parts.length, 'part')}`));
  all.addEventListener('toggle', () => all.append(...parts.map(partItem)), { once: true });
  const items = parts.length > MAX_SHOWN || parts.length === 0 ? [all] : parts.map(partItem);
  const fields = [field(target, 'quantity', parts.length > 1 ? 'Sets' : 'Quantity', '1'), choice(target, 'grain', 'Grain', GRAINS), removeButton(target)];
  return make('div', { className: 'entry' }, ...items, make('div', { className: 'fields' }, ...fields));
}

/** @param {Table} keys @param {number} index @param {Table[]} all */
function stock(keys, index, all) {
  const target = { table: 'stock', index, keys };
  const removal = all.length > 1 ? [removeButton(target)] : [];
  if (keys.rack !== undefined) return make('div', { className: 'fields' }, field(target, 'rack', 'Offcut rack'), ...removal);
  const size = Array.isArray(keys.size) ? keys.size : [];
  const side = (/** @type {number} */ axis) => input(axis ? 'Width' : 'Length', size[axis], (value) => edit(setting(target, 'size', size.with(axis, value))));
  const form = size.length > 0 ? [side(0), side(1)] : [make('span', { className: 'wide' }, String(keys.file ?? (keys.roll ? 'roll' : 'round blank')))];
  return make('div', { className: 'fields entry' }, ...form, field(target, 'thickness', 'Thickness'), field(target, 'material', 'Material'),
    field(target, 'quantity', 'In stock', 'any'), field(target, 'cost', 'Cost'), choice(target, 'grain', 'Grain', { ...GRAINS, '': 'longer side', none: 'none' }),
    field(target, 'density', 'kg/m³'), ...removal);
}

/** @param {LayerView[]} readings Those of one layer. @param {Keys} keys */
function layer(readings, keys) {
  const [{ name }] = readings;
  const lists = ['cut_layers', 'mark_layers'];
  const target = { table: 'import', keys: {} };
  const set = (/** @type {string} */ selected) => edit(...lists.map((key) => {
    const names = [...(keys.import?.[key] ?? []).filter((other) => other !== name), ...(key === selected ? [name] : [])];
    return setting(target, key, names.length > 0 ? names : null);
  }));
  const select = menu({ '': 'by its name', cut_layers: 'cut through', mark_layers: 'not cut out' }, lists.find((key) => keys.import?.[key]?.includes(name)) ?? '', set);
  const lines = readings.map(({ words, reason, colour }) => {
    const line = make('small', { title: reason }, words);
    line.style.borderColor = colour;
    return line;
  });
  return make('label', { className: 'layer' }, make('span', {}, name, ...lines), select);
}

/** @param {Keys} keys @returns {HTMLElement[]} */
function settings(keys) {
  const stocks = keys.stock ?? [];
  const nest = { table: 'nest', keys: keys.nest ?? {} };
  const addButton = (/** @type {string} */ text, /** @type {Table} */ own) =>
    make('button', { className: 'small', onclick: () => edit({ action: 'add', table: 'stock', keys: own }) }, text);
  const addButtons = [addButton('Add sheet', { size: stocks[0]?.size ?? [2440, 1220], thickness: stocks[0]?.thickness ?? null, material: stocks[0]?.material ?? null })];
  if (stocks.every(({ rack }) => rack === undefined)) addButtons.push(addButton('Add rack', { rack: 'offcuts' }));
  const machines = { '': 'none: no G-code', ...Object.fromEntries(state.session.machines.map((name) => [name, name])) };
  const layers = state.session.draft?.layers ?? [];
  const names = [...new Set(layers.map(({ name }) => name))];
  return [
    make('section', {}, make('h2', {}, `Stock, ${keys.units ?? 'mm'}`, make('span', { className: 'group' }, ...addButtons)), ...stocks.map(stock)),
    make('section', {}, make('h2', {}, 'Machine and rules'),
      make('div', { className: 'fields' }, choice({ table: '', keys }, 'machine', 'Machine', machines, 'wide'), field(nest, 'gap', 'Gap', 'auto'),
        field(nest, 'margin', 'Margin', 'auto'), choice(nest, 'rotation', 'Rotation', { '': 'free', 90: 'by 90°', 180: 'by 180°', 0: 'none' })),
      checkbox(nest, 'mirror', 'Parts may lie face down'), checkbox(nest, 'common_line', 'Common-line cutting'), checkbox(nest, 'cuts', 'Guillotine cuts, for a saw', 'guillotine'),
      checkbox({ table: 'import', keys: keys.import ?? {} }, 'strict', 'Strict: write nothing if a feature is not made, or an input is in doubt')),
    make('section', { hidden: names.length === 0 }, make('h2', {}, 'Layers'), ...names.map((name) => layer(layers.filter((it) => it.name === name), keys))),
  ];
}

export function showJob() {
  /** @type {?Keys} */
  const keys = state.session.keys;
  element('add').hidden = !keys;
  refill(element('entries'), keys ? (keys.part ?? []).map(entry) : [...state.parts.values()].map(partItem));
  const fixed = make('section', { className: 'quiet' }, 'This is an output folder. Open its job file to change parts or stock.');
  refill(element('settings'), keys ? settings(keys) : [fixed]);
}
