import { readFileSync, statSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { readCase, writeCase } from '../../src/index.js';
import { scratch, tearflow } from '../helpers/command.js';
import { CHROMIUM } from '../helpers/needs.js';

const file = scratch();

describe.skipIf(!CHROMIUM)('a report page in Chromium', () => {
  let browser;
  beforeAll(async () => void (browser = await chromium.launch({ executablePath: CHROMIUM })));
  afterAll(() => browser.close());

  /** Writes the command's page and opens it. `faults` gathers what it logs, throws or asks the network for. */
  async function open(...args) {
    const out = file('report.html');
    const { status, stderr } = await tearflow(...args, '--out', out);
    expect(status, stderr).toBeLessThan(2);
    const page = await browser.newPage({ offline: true });
    const faults = [];
    page.on('console', (message) => faults.push(message.text()));
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('request', (request) => request.url() === pathToFileURL(out).href || faults.push(request.url()));
    await page.goto(pathToFileURL(out).href);
    return { page, faults, bytes: statSync(out).size };
  }
  const section = (page, title) => page.locator('section', { has: page.locator('h2', { hasText: title }) }).first();

  test.each([
    [
      ['solve', 'grid100'],
      ['Network', 'Convergence', 'Voltage profile'],
    ],
    [
      ['solve', 'stagg5', '--load-scale', '10'],
      ['Network', 'Injections to add'],
    ],
    [
      ['partition', 'grid1k', '--parts', '4'],
      ['Network', 'Work'],
    ],
    [
      ['bench', 'grid1k', '--workers', '1,2', '--repeats', '2'],
      ['speed-up', 'timeline'],
    ],
    [
      ['experiment', 'grid1k', '--workers', '1,2', '--repeats', '2'],
      ['speed-up', 'timeline'],
    ],
    [['loadability', 'stagg5'], ['P-V curve']],
    [['loadability', 'stagg5', '--curve', 'qv', '--bus', '5'], ['Q-V curve']],
    [
      ['nearest', 'stagg5', '--load-scale', '10'],
      ['Largest changes', 'Voltage profile'],
    ],
    [
      ['opf', 'stagg5'],
      ['Marginal prices', 'Objective'],
    ],
    [
      ['contingency', 'grid100'],
      ['Severest outages', 'Lowest voltage'],
    ],
    [
      ['series', 'stagg5', file('profile.csv', 'scale\n1\n0.8\n10\n1.2\n')],
      ['Voltage', 'Losses'],
    ],
  ])('%j draws %j, with no error or request', async (args, titles) => {
    const { page, faults } = await open(...args);
    for (const title of titles) {
      const marks = section(page, title).locator('.map circle, [aria-label=line] path[d], [aria-label=bar] rect');
      expect(await marks.count(), title).toBeGreaterThan(0);
    }
    expect(await page.locator('main').innerHTML()).not.toMatch(/NaN|undefined/);
    expect(faults).toEqual([]);
    await page.close();
  });

  test('a large network opens on its districts, and a click opens one', async () => {
    const { page, faults, bytes } = await open('solve', 'grid10k', '--workers', '2');
    const labels = () => page.locator('.map title').allTextContents();
    expect(bytes).toBeLessThan(5e6);
    expect((await labels()).reduce((total, label) => total + parseInt(label.replace(',', '')), 0)).toBe(10_000);
    expect(await page.locator('.map .tie').count()).toBeGreaterThan(0);
    await page.locator('.map circle').first().click();
    expect((await labels())[0]).toMatch(/^Bus \d+/);
    const fill = () => page.locator('.map circle').first().getAttribute('fill');
    const bySubnetwork = await fill();
    await page.getByText('Colour by voltage').click();
    expect(await fill()).not.toBe(bySubnetwork);
    expect(faults).toEqual([]);
  });

  test('a click on a heading sorts its table', async () => {
    const { page } = await open('solve', 'stagg5', '--load-scale', '2.8');
    const table = section(page, 'Voltages out of range');
    const buses = async () => (await table.locator('td:first-child').allTextContents()).map(Number);
    const rising = (await buses()).sort((a, b) => a - b);
    expect(rising.length).toBeGreaterThan(1);
    await table.getByRole('button', { name: 'Bus' }).click();
    expect(await buses()).toEqual(rising);
    await table.getByRole('button', { name: 'Bus' }).click();
    expect(await buses()).toEqual(rising.reverse());
  });

  test('markup in a name stays text', async () => {
    const name = '</script><img src=x onerror="console.log(1)"><!--';
    const network = await readCase('stagg5');
    await writeCase({ ...network, buses: { ...network.buses, name: Array(5).fill(name) } }, file('named.json'));
    const { page, faults } = await open('solve', file('named.json'), '--load-scale', '2.8');
    expect(readFileSync(file('report.html'), 'utf8')).not.toContain('<img');
    expect(await page.locator('td').allTextContents()).toContain(name);
    expect(await page.locator('img').count()).toBe(0);
    expect(faults).toEqual([]);
  });
});
