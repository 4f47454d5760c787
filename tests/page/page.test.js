// Drives the map page in Chromium, as a rider and as a planner.

import assert from "node:assert/strict";
import { createServer } from "node:http";
import { after, before, test } from "node:test";
import { Agency, DESKTOP, PHONE, findColour, inAddress, openPage, startBrowser } from "./setup.js";

/** @import { Page } from "playwright-core" */

const ODD_NAME = '<b>&"';
const MORNING = "2024-05-06T08:00";
const SEATS_FREE = "#74b3d6";
const FULL = "#6b0a2e";
const ASSUMED = "#6f7985";
const PLAIN = "#c3cad1";

/** From A to D, red is quick and full, and blue is slow and empty. Nobody counted green. */
const VILLAGE = {
  "village/pipeline.toml": `timezone = "Europe/Berlin"\noutput = "out"\nnetwork.tables = "."
    counts.files = "counts.csv"\nvehicles.default_capacity = 100`,
  "village/stops.csv": `stop_id,stop_name,lat,lon
A,"<b>&""",50,10\nB,Brücke,50.01,10.02\nX,Mill Lane,49.99,10.02\nD,Dock,50,10.04\nE,Mill End,50,10.06`,
  "village/lines.csv": `line_id,pattern_id,position,stop_id,minutes
<i>red,r,0,A,5\n<i>red,r,1,B,5\n<i>red,r,2,D,
blue,b,0,A,12\nblue,b,1,X,12\nblue,b,2,D,
green,g,0,D,4\ngreen,g,1,E,`,
  "village/counts.csv": `time,line_id,stop_id,vehicle_id,load
2024-05-06 08:00,<i>red,A,1,97\n2024-05-06 08:05,<i>red,B,1,99
2024-05-06 08:00,blue,A,2,10\n2024-05-06 08:12,blue,X,2,5`,
};

const agency = new Agency();
const browser = await startBrowser();
let village = "";
let city = "";

before(async () => {
  agency.write(VILLAGE);
  agency.command("run", "village/pipeline.toml");
  agency.command("demo", "city");
  village = await agency.serve("village/pipeline.toml");
  city = await agency.serve("city/pipeline.toml");
});

after(async () => {
  await browser.close();
  agency.close();
});

/** @type {(page: Page, text: string | RegExp) => Promise<void>} */
const directionsSay = (page, text) => page.locator(".directions", { hasText: text }).waitFor();

test("a rider searches by keyboard, picks a route, and can share it", async (t) => {
  const page = await openPage(t, browser, `${village}?at=${MORNING}`);
  await page.getByRole("combobox", { name: "From" }).fill("<b>");
  await page.getByRole("option", { name: ODD_NAME }).waitFor();
  await page.keyboard.press("Enter");
  await page.keyboard.type("doc");
  await page.getByRole("option", { name: "Dock" }).waitFor();
  await page.keyboard.press("Enter");
  await directionsSay(page, /<b>&".*<i>red.*Full, 99%.*Dock/);
  assert.equal(await page.locator("main b, main i").count(), 0);
  await findColour(page, FULL);

  await page.getByRole("button", { name: "Most room" }).click();
  await directionsSay(page, /blue.*Seats free, 10%/);
  const shared = await openPage(t, browser, page.url());
  await directionsSay(shared, "blue");
  assert.equal(await shared.locator("#from").inputValue(), ODD_NAME);
});

test("the slider trades speed against room", async (t) => {
  const page = await openPage(t, browser, `${village}?from=A&to=E&at=${MORNING}`);
  await directionsSay(page, /red.*green.*No data, \d+% assumed/);
  await page.goto(`${village}?from=A&to=D&at=${MORNING}`);
  await page.getByRole("slider").press("End");
  await directionsSay(page, "blue");
  await page.getByRole("slider").press("Home");
  await directionsSay(page, "red");
});

test("clicks on the map choose places, and the back button undoes them", async (t) => {
  const page = await openPage(t, browser, `${village}?at=${MORNING}`);
  const map = await page.locator("#map").boundingBox();
  assert.ok(map);
  await page.mouse.click(map.x + 20, map.y + map.height / 2);
  await page.mouse.click(map.x + map.width - 20, map.y + map.height / 2);
  await directionsSay(page, "End");
  assert.deepEqual([inAddress(page, "from"), inAddress(page, "to")], ["A", "E"]);
  await page.goBack();
  await page.getByText("Choose where to go").last().waitFor();
});

test("no route and an unknown place are explained, a guess is told, and a doubt is asked", async (t) => {
  const page = await openPage(t, browser, `${village}?from=E&to=A`, DESKTOP, [/status of 400/]);
  await page.locator(".problem").waitFor();
  await page.goto(`${village}?from=${encodeURIComponent("<img src=x>")}&to=A`);
  await page.locator(".problem", { hasText: "<img src=x>" }).waitFor();
  await page.goto(`${village}?from=A&to=Doc`);
  await page.locator(".note", { hasText: /"Doc".*Dock/ }).waitFor();
  await page.goto(`${village}?from=A&to=Mill`);
  await page.getByRole("button", { name: "Mill Lane" }).click();
  await directionsSay(page, /blue.*Mill/);
});

test("a planner finds the fullest hop, and opens its line's day", async (t) => {
  const page = await openPage(t, browser, village);
  await page.getByRole("button", { name: "Network", exact: true }).click();
  await findColour(page, ASSUMED);
  await page.getByRole("button", { name: /red.*Brücke → Dock.*99%/ }).click();
  const row = page.getByRole("row", { name: ODD_NAME });
  await row.waitFor();
  assert.deepEqual(await row.locator("td.observed").allInnerTexts(), ["97"]);
  await page.getByRole("button", { name: "16:00" }).click();
  await page.getByRole("heading", { name: "16:00–19:00" }).waitFor();

  await page.goto(`${village}?view=planner`);
  const tip = page.locator("#tip", { hasText: "Seats free" });
  let blue;
  // While the page loads, the map may still move from under the pointer.
  for (let tries = 0; tries < 20 && !(await tip.isVisible()); tries++) {
    blue = await findColour(page, SEATS_FREE);
    await page.mouse.move(blue.x + 1, blue.y);
    await page.mouse.move(blue.x, blue.y);
    await page.waitForTimeout(300);
  }
  assert.ok(blue && (await tip.isVisible()));
  await page.mouse.click(blue.x, blue.y);
  await page.getByRole("rowheader", { name: "Mill" }).waitFor();
  assert.equal(inAddress(page, "line"), "blue");
});

test("a phone fits the page, and fingers pan and pinch the map", async (t) => {
  const page = await openPage(t, browser, village, PHONE);
  const touch = await page.context().newCDPSession(page);
  /** @param {number[][]} steps The fingers' distances from the left, at each step. */
  const swipe = async (...steps) => {
    for (const [index, step] of [...steps, []].entries()) {
      const type = index === 0 ? "touchStart" : step.length ? "touchMove" : "touchEnd";
      const touchPoints = step.map((x, id) => ({ x, y: 200, id }));
      await touch.send("Input.dispatchTouchEvent", { type, touchPoints });
    }
    await page.evaluate(() => new Promise(requestAnimationFrame));
  };
  const start = await findColour(page, PLAIN);
  await swipe([100], [110], [120]);
  assert.equal((await findColour(page, PLAIN)).x, start.x + 20);
  await page.locator("#scale", { hasText: "1 km" }).waitFor();
  await swipe([150, 200], [100, 250], [50, 300]);
  await page.locator("#scale", { hasText: "200 m" }).waitFor();
  assert.equal(inAddress(page, "from"), null);

  for (const query of [`from=A&to=E&at=${MORNING}`, "view=planner&line=blue"]) {
    await page.goto(`${village}?${query}`);
    await page.locator(".directions, .profile").waitFor();
    const overflow = await page.locator("main").evaluate((it) => it.scrollWidth - innerWidth);
    assert.ok(overflow <= 0, query);
  }
});

test("the timetable is used on the dates that it covers", async (t) => {
  const page = await openPage(t, browser, `${city}?view=planner`);
  await page.locator(".hop").first().click();
  const stops = page.getByRole("rowheader");
  await stops.first().waitFor();
  const [from, to] = [await stops.first().innerText(), await stops.last().innerText()];
  const { window } = await (await fetch(`${city}api/v1/status`)).json();
  await page.goto(`${city}?${new URLSearchParams({ from, to, at: `${window[1]}T08:00` })}`);
  await page.locator(".directions time", { hasText: "08:" }).first().waitFor();
  await page.locator("#when").selectOption("Arrive by");
  await page.locator(".directions time", { hasText: "07:" }).first().waitFor();
  await page.locator("#at").fill("1999-05-03T08:00");
  await page.getByText("The timetable covers only").waitFor();
  await page.locator(".directions time").first().waitFor({ state: "detached" });
  assert.equal(await page.locator(".directions time").count(), 0);
});

test("background tiles are drawn from the server that is named", async (t) => {
  const tiles = createServer((request, response) => {
    response.setHeader("content-type", "image/svg+xml");
    response.end('<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"/>');
  });
  await new Promise((listening) => tiles.listen(0, "127.0.0.1", () => listening(undefined)));
  t.after(() => tiles.close());
  const { port } = /** @type {import("node:net").AddressInfo} */ (tiles.address());
  const flags = ["--tiles", `http://127.0.0.1:${port}/{z}/{x}/{y}`, "--tiles-credit", ODD_NAME];
  const page = await openPage(t, browser, await agency.serve("village/pipeline.toml", ...flags));
  // The tile that holds 50° N, 10.03° E.
  await Promise.all([page.waitForResponse(/\/14\/8648\/5556$/), page.reload()]);
  assert.equal(await page.locator("#attribution").innerText(), ODD_NAME);
});

test("an open page follows the server to a new snapshot", async (t) => {
  const page = await openPage(t, browser, `${village}?view=planner`);
  await page.getByText("Brücke → Dock").waitFor();
  const served = async () => (await (await fetch(`${village}healthz`)).json()).snapshot;
  const old = await served();
  agency.write({ "village/stops.csv": VILLAGE["village/stops.csv"].replace("Mill", "New Mill") });
  agency.command("run", "village/pipeline.toml");
  while ((await served()) === old) await page.waitForTimeout(100);
  await page.locator("#line").selectOption("blue");
  await page.getByRole("rowheader", { name: "New Mill" }).waitFor();
});
