// A new user's first job, in Chromium. FREENEST names the binary, and SCREENSHOTS a folder for a picture of each state.

import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { test } from 'node:test';
import { chromium } from 'playwright-core';

const binary = resolve(process.env.FREENEST ?? '../../target/debug/freenest');
const executablePath = process.env.PATH.split(delimiter).map((folder) => join(folder, 'chromium')).find(existsSync);

const svg = (body) => `<svg xmlns="http://www.w3.org/2000/svg" width="900mm" height="900mm" viewBox="0 0 900 900"><g fill="none" stroke="black">${body}</g></svg>`;
const DRAWINGS = {
  'seat.svg': svg('<circle cx="200" cy="200" r="180"/><rect x="110" y="90" width="180" height="30" rx="12"/>'),
  'leg.svg': svg('<path d="M10 10H330L440 450H360Q230 40 90 450H10Z"/>'),
  'a&lt;b&gt;brace.svg': svg('<path d="M10 10H520V90L300 260H230L10 90Z"/>'),
};

async function open(t, files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'stool-'));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const server = spawn(binary, ['open', '--port', '0', '--no-browser'], { cwd: folder });
  const [address] = await once(createInterface({ input: server.stdout }), 'line');
  const browser = await chromium.launch({ executablePath, args: ['--disable-quic', '--disable-background-networking', '--disable-component-update'] });
  t.after(async () => {
    await browser.close();
    server.kill();
    rmSync(folder, { recursive: true });
  });
  const page = await browser.newPage({ viewport: { width: 1366, height: 720 } });
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('request', (request) => request.url().startsWith(address) || errors.push(request.url()));
  await page.goto(address);
  const shot = (name) => process.env.SCREENSHOTS && page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
  return { folder, page, errors, shot };
}

async function drop(page, files) {
  const dataTransfer = await page.evaluateHandle((all) => {
    const transfer = new DataTransfer();
    for (const [name, text] of Object.entries(all)) transfer.items.add(new File([text], name));
    return transfer;
  }, files);
  await page.dispatchEvent('body', 'drop', { dataTransfer });
}

const placements = (page) => page.evaluate(async () => (await import('./store.js')).state.session.sheets.flatMap((sheet) => sheet.placements));

/** Where on the screen the middle of the last copy of a part is. */
const screenPoint = (page, name) => page.evaluate(async (wanted) => {
  const [{ state, currentSheet }, { view, canvas }, { middleOf }] = await Promise.all(['./store.js', './stage.js', './pose.js'].map((path) => import(path)));
  const placed = currentSheet().placements.findLast(({ part }) => part === wanted);
  const { x, y } = view().transformPoint(new DOMPoint(...middleOf(placed, state.parts.get(wanted))));
  const { left, top } = canvas.getBoundingClientRect();
  return [left + x, top + y];
}, name);

async function search(page, id) {
  await page.click(id);
  await page.waitForSelector('#stop');
  await page.waitForSelector('#nest:enabled');
}

async function setQuantity(page, index, count) {
  const answered = page.waitForResponse(/api\/job/);
  await page.getByLabel('Quantity').nth(index).fill(String(count));
  await page.keyboard.press('Enter');
  await answered;
  await page.getByText(`${count} × `).first().waitFor();
}

test('drawings become a verified nest that was changed by hand', async (t) => {
  const { folder, page, errors, shot } = await open(t);
  await page.getByText('Drop drawings').waitFor();
  await shot('1-empty');
  await drop(page, { ...DRAWINGS, 'open.svg': svg('<path d="M10 10L300 40L20 200"/>') });
  await page.getByRole('alert').getByText('no closed outline').waitFor();
  assert.equal(await page.locator('#entries .entry').count(), 3);
  assert.ok(await page.locator('#entries').getByText('a&lt;b&gt;brace').isVisible());
  await shot('2-refused');
  await setQuantity(page, 0, 3);
  await setQuantity(page, 1, 6);
  await page.getByLabel('Machine').selectOption('vacuum-router');
  await page.locator('#entries .item').first().click();
  await shot('3-detail');
  await page.keyboard.press('Escape');
  await page.selectOption('#seconds', '3');
  await search(page, '#nest');
  assert.equal((await placements(page)).length, 10);

  await page.mouse.move(...(await screenPoint(page, 'seat')));
  await page.mouse.down();
  await page.mouse.move(...(await screenPoint(page, 'a&lt;b&gt;brace')), { steps: 8 });
  await page.waitForFunction(async () => (await import('./store.js')).state.session.flaws.length > 0);
  await page.mouse.up();
  await page.locator('#faults').getByText('too close').first().waitFor();
  assert.ok(await page.isDisabled('#write'));
  await shot('4-fault');
  await page.click('#settle');
  await page.waitForSelector('#write:enabled');
  assert.equal((await placements(page)).length, 10);

  await page.mouse.click(...(await screenPoint(page, 'seat')));
  const kept = page.waitForResponse(/api\/layout/);
  await page.keyboard.press('p');
  await kept;
  const pinned = (await placements(page)).filter((placed) => placed.pinned);
  assert.equal(pinned.length, 1);
  await page.keyboard.press('ArrowRight');
  const undone = page.waitForResponse((response) => response.request().postData()?.includes(String(pinned[0].x)) ?? false);
  await page.keyboard.press('Control+z');
  await undone;
  await page.reload();
  await page.waitForSelector('#write:enabled');
  assert.deepEqual((await placements(page)).filter((placed) => placed.pinned), pinned);

  await drop(page, { 'shelf.svg': svg('<rect x="10" y="10" width="400" height="150"/>') });
  await page.locator('#tray').getByText('shelf').waitFor();
  await page.selectOption('#seconds', '3');
  await search(page, '#rest');
  await page.click('#nest');
  await page.waitForSelector('#stop');
  await shot('5-searching');
  await page.click('#stop');
  await page.click('#write');
  await page.getByText('Verified and written').waitFor();
  await page.click('#play');
  await page.locator('#time').fill('600');
  assert.match(await page.textContent('#clock'), /^0:0\d:\d\d of 0:\d\d:\d\d$/);
  await shot('6-written');

  const out = join(folder, await page.textContent('#folder'));
  assert.match(execFileSync(binary, ['verify', out]).toString(), /G-code of 1 sheet pass/);
  const written = JSON.parse(readFileSync(join(out, 'nest.json'))).sheets[0].placements;
  assert.equal(written.length, 11);
  assert.deepEqual(written.filter((placed) => placed.pinned), pinned);
  assert.match(readFileSync(join(folder, 'job.toml'), 'utf8'), /machine = "vacuum-router"[^]*quantity = 6/);
  assert.deepEqual(errors, []);
});

test('a part among 500 can be dragged', async (t) => {
  const job = '[[stock]]\nsize = [2440, 1220]\n[nest]\ngap = 4\n[[part]]\nfile = "clip.svg"\nquantity = 500\n';
  const clip = svg('<path d="M10 10H70A12 12 0 0 1 82 22V50Q45 70 10 50Z"/><circle cx="25" cy="25" r="5"/>');
  const { page, errors, shot } = await open(t, { 'job.toml': job, 'clip.svg': clip });
  await page.waitForSelector('#nest:enabled');
  const firstLayout = await page.evaluate(async () => {
    const started = performance.now();
    document.getElementById('nest').click();
    while (!document.querySelector('#sheets canvas')) await new Promise(requestAnimationFrame);
    return performance.now() - started;
  });
  await page.click('#stop');
  await page.waitForSelector('#write:enabled');

  const [x, y] = await screenPoint(page, 'clip');
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.evaluate(() => {
    window.frameTimes = [];
    const note = (time) => window.frameTimes.push(time) && requestAnimationFrame(note);
    requestAnimationFrame(note);
  });
  await page.mouse.move(500, 400, { steps: 120 });
  const times = await page.evaluate(() => window.frameTimes);
  await page.mouse.up();
  await page.locator('#faults').getByText('too close').first().waitFor();
  await shot('7-many');
  assert.equal((await placements(page)).length, 500);
  assert.deepEqual(errors, []);

  const gaps = times.slice(1).map((time, index) => time - times[index]).sort((a, b) => a - b);
  const at = (share) => gaps[Math.floor(share * gaps.length)].toFixed(1);
  t.diagnostic(`first layout ${firstLayout.toFixed(0)} ms; frames while dragging: median ${at(0.5)} ms, 95% within ${at(0.95)} ms`);
});

test('a new job is strict, and says what is not made once that is turned off', async (t) => {
  const { folder, page, errors, shot } = await open(t);
  await page.getByText('Drop drawings').waitFor();
  await drop(page, { 'side.svg': svg('<rect x="10" y="10" width="600" height="400"/><g id="POCKET_5MM"><rect x="30" y="40" width="560" height="2"/></g>') });
  await page.locator('#tray').getByText('side').waitFor();
  await page.getByLabel('Machine').selectOption('linuxcnc-router');
  await page.selectOption('#seconds', '3');
  await page.click('#nest');
  await page.waitForSelector('#write:enabled');
  await page.click('#write');
  await page.getByRole('alert').getByText(/`side`, layer POCKET_5MM: not made[^]*turn off Strict/).waitFor();
  assert.ok(!existsSync(join(folder, 'out')));
  await shot('8-strict');

  await page.getByLabel('Strict').uncheck();
  await page.click('#write');
  await page.locator('#not-made').getByText('POCKET_5MM').waitFor();
  assert.doesNotMatch(await page.textContent('#side'), /verified/i);
  await shot('9-not-made');
  assert.deepEqual(errors, []);
});
