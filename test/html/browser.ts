/** One Chromium tab that opens local pages, and notes whatever they log, throw or ask for. */
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium, type Page } from 'playwright-core';

export interface Tab {
  readonly page: Page;
  /** Console messages, exceptions, dialogues, and requests for anything but the page. */
  readonly incidents: string[];
  open(html: string): Promise<void>;
  close(): Promise<void>;
}

function findChromium(): string {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const onPath = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
    folders.map((folder) => join(folder, name)),
  );
  const found = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));
  if (!found) throw new Error('These tests need Chromium: put it on PATH, or its path in CHROMIUM.');
  return found;
}

export async function openTab(): Promise<Tab> {
  const browser = await chromium.launch({ executablePath: findChromium(), args: ['--disable-gpu', '--disable-quic'] });
  const page = await browser.newPage({ viewport: { width: 1400, height: 900 }, offline: true });
  const folder = mkdtempSync(join(tmpdir(), 'microfold-html-'));
  const url = pathToFileURL(join(folder, 'report.html'));
  const incidents: string[] = [];
  page.on('console', (message) => incidents.push(message.text()));
  page.on('pageerror', (error) => incidents.push(String(error)));
  page.on('request', (request) => request.url() === url.href || incidents.push(request.url()));
  page.on('dialog', (dialog) => {
    incidents.push(dialog.message());
    return dialog.dismiss();
  });
  return {
    page,
    incidents,
    async open(html) {
      writeFileSync(url, html);
      await page.goto(url.href);
    },
    async close() {
      await browser.close();
      rmSync(folder, { recursive: true });
    },
  };
}
