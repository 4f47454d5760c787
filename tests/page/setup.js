// Starts the real binary and a real browser, and fails a test if the page reports any error.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { chromium } from "playwright-core";

/** @import { TestContext } from "node:test" */
/** @import { Browser, BrowserContextOptions, Page } from "playwright-core" */

const BINARY = resolve(process.env.ELBOWROOM ?? "target/release/elbowroom");

export const DESKTOP = { viewport: { width: 1280, height: 800 } };
export const PHONE = { viewport: { width: 360, height: 740 }, isMobile: true, hasTouch: true };

/** A user's working folder, and the servers started in it. */
export class Agency {
  folder = mkdtempSync(join(tmpdir(), "elbowroom-"));
  /** @type {import("node:child_process").ChildProcess[]} */
  #servers = [];

  /** @param {Record<string, string>} files */
  write(files) {
    for (const [name, contents] of Object.entries(files)) {
      mkdirSync(dirname(join(this.folder, name)), { recursive: true });
      writeFileSync(join(this.folder, name), contents);
    }
  }

  /** @param {string[]} words */
  command(...words) {
    execFileSync(BINARY, words, { cwd: this.folder, stdio: "pipe" });
  }

  /** @param {string[]} words */
  async serve(...words) {
    const server = spawn(BINARY, ["serve", ...words, "--listen", "127.0.0.1:0"], {
      cwd: this.folder,
      stdio: ["ignore", "pipe", "ignore"],
    });
    this.#servers.push(server);
    for await (const line of createInterface(server.stdout))
      return line.slice(line.indexOf("http"));
    throw new Error("the server did not start");
  }

  close() {
    for (const server of this.#servers) server.kill();
    rmSync(this.folder, { recursive: true });
  }
}

/** The browser that `CHROMIUM` names, or the one on the path. */
export function startBrowser() {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = folders.flatMap((folder) => names.map((name) => join(folder, name)));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  assert.ok(executablePath, "install Chromium, or set CHROMIUM to its path");
  return chromium.launch({ executablePath });
}

/**
 * @param {TestContext} test
 * @param {Browser} browser
 * @param {string} address
 * @param {BrowserContextOptions} device
 * @param {RegExp[]} expected The errors that the test provokes.
 * @returns {Promise<Page>}
 */
export async function openPage(test, browser, address, device = DESKTOP, expected = []) {
  const page = await browser.newPage(device);
  /** @type {string[]} */
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  page.on("request", (request) => {
    if (new URL(request.url()).hostname !== "127.0.0.1") errors.push(`asked for ${request.url()}`);
  });
  test.after(async () => {
    await page.close();
    assert.deepEqual(
      errors.filter((error) => !expected.some((known) => known.test(error))),
      [],
    );
  });
  await page.goto(address);
  await page.locator("#start-up").waitFor({ state: "hidden" });
  return page;
}

/** @type {(page: Page, name: string) => string | null} */
export const inAddress = (page, name) => new URL(page.url()).searchParams.get(name);

/**
 * Waits until the map shows a colour, and gives a point of the page that has it.
 * @param {Page} page
 * @param {string} colour As `#rrggbb`.
 */
export async function findColour(page, colour) {
  const found = await page.waitForFunction(
    (wanted) => {
      const canvas = /** @type {HTMLCanvasElement} */ (document.querySelector("#map"));
      const pixels = canvas.getContext("2d")?.getImageData(0, 0, canvas.width, canvas.height).data;
      const words = new DataView(pixels?.buffer ?? new ArrayBuffer(0));
      const matches = [];
      for (let at = 0; at < words.byteLength; at += 4) {
        if (words.getUint32(at) === wanted) matches.push(at / 4);
      }
      if (matches.length < 20) return undefined;
      const middle = matches[matches.length >> 1];
      const box = canvas.getBoundingClientRect();
      return { x: box.x + (middle % canvas.width), y: box.y + Math.floor(middle / canvas.width) };
    },
    parseInt(`${colour.slice(1)}ff`, 16),
  );
  return /** @type {{ x: number, y: number }} */ (await found.jsonValue());
}
