// The main job in WebKit. A driven session is a private one, so its storage is that of Safari's private tabs.

import { example, expect, test } from "./app.ts";
import { WebKit } from "./webkit.ts";

/** Runs in the page. Gives the number of different bytes in the first canvas, and the median once it is final. */
function shown() {
  const canvas = document.querySelector("canvas");
  const colours = new Set(canvas?.getContext("2d")?.getImageData(0, 0, canvas.width, canvas.height).data).size;
  const isBusy = document.querySelector("[aria-busy=true]") !== null;
  const median = /Median\D*([\d.]+)/i.exec(document.querySelector("main")?.innerText ?? "")?.[1];
  return { isDrawn: colours > 100, median: isBusy ? null : Number(median ?? 0), stored: document.querySelector("#stored")?.textContent };
}

test("in WebKit a file is inverted and drawn, and its project survives a reload", async ({ site }) => {
  const [browser, slowly] = [new WebKit(), { timeout: 90_000 }];
  try {
    console.log(`WebKitGTK ${await browser.start()}`);
    await browser.visit(site.url);
    await expect.poll(() => browser.evaluate(() => document.querySelector("main")?.getAttribute("aria-busy")), slowly).toBe("false");
    await browser.pick(example("ramp"));
    // The ramp's ice grows evenly from 0 to 10 m.
    const result = { isDrawn: true, median: expect.closeTo(5, 0), stored: "Saved on this device" };
    await expect.poll(() => browser.evaluate(shown), slowly).toEqual(result);
    const before = await browser.evaluate(shown);
    await browser.reload();
    await expect.poll(() => browser.evaluate(shown), slowly).toEqual(before);
  } finally {
    browser.stop();
  }
});
