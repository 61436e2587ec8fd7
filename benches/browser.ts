// The browser's part of the benchmark. `speed FILE WORKERS [MODEL]` or `page FILE TOO_LARGE_FILE`; the figures come out as JSON.

import { copyFileSync, readFileSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { chromium as playwright } from "@playwright/test";
import { App, example } from "../tests/browser/app.ts";
import { chromium } from "../web/browsers.ts";
import { host } from "../web/host.ts";

const [mode, file = "", option = "", model] = process.argv.slice(2);
const [site, browser] = [await host("dist", "/"), await playwright.launch(chromium())];

async function visit(query: string): Promise<App> {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  // tsx keeps function names by way of a helper, which the page does not have.
  await page.addInitScript("window.__name = (value) => value");
  const app = await new App(page).visit(site.url + query);
  await page.getByText("Ready for use offline").waitFor();
  return app;
}

/** Milliseconds from the change of a field until the page has settled, timed inside the page. */
async function timed(app: App, change: () => Promise<unknown>): Promise<number> {
  const timer = await app.page.evaluateHandle(() => ({
    done: new Promise<number>((resolve) => {
      const main = document.querySelector("main") ?? document.body;
      const picked = (): void => {
        const start = performance.now();
        new MutationObserver(() => {
          if (main.ariaBusy === "false") resolve(performance.now() - start);
        }).observe(main, { attributeFilter: ["aria-busy"] });
      };
      addEventListener("change", picked, { capture: true, once: true });
    }),
  }));
  await change();
  return timer.evaluate((own) => own.done);
}

const load = (app: App, path: string) => timed(app, () => app.page.locator("input[type=file]").first().setInputFiles(path));

/** Milliseconds from the pick of a file until a section, or its preview, has been drawn. */
async function untilFirstSection(app: App, path: string): Promise<number> {
  const timer = await app.page.evaluateHandle(() => ({
    done: new Promise<number>((resolve) => {
      const picked = (): void => {
        const start = performance.now();
        const observer = new MutationObserver(() => {
          resolve(performance.now() - start);
          observer.disconnect();
        });
        observer.observe(document.querySelector("main") ?? document.body, { subtree: true, attributeFilter: ["data-painted-width"] });
      };
      addEventListener("change", picked, { capture: true, once: true });
    }),
  }));
  await load(app, path);
  return timer.evaluate((own) => own.done);
}

async function speed(): Promise<Record<string, number>> {
  const app = await visit(`?workers=${option}`);
  const loading = await load(app, file);
  const time = model === undefined ? loading : await timed(app, () => app.field("Model").selectOption({ label: model }));
  copyFileSync(await app.export("Results (CSV)"), file.replace(/csv$/, "page"));
  return { seconds: time / 1000 };
}

/** The peak resident memory of the page's process with its workers, and how much of that is Chromium's own code. */
async function peakMegabytes(): Promise<[number, number]> {
  const { processInfo } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
  const statuses = processInfo.filter(({ type }) => type === "renderer").map(({ id }) => readFileSync(`/proc/${String(id)}/status`, "utf8"));
  const read = (status: string, name: string): number => Number(new RegExp(`${name}:\\s*(\\d+)`).exec(status)?.[1]) / 1000;
  const [largest = ""] = statuses.sort((a, b) => read(b, "VmHWM") - read(a, "VmHWM"));
  return [read(largest, "VmHWM"), read(largest, "RssFile")];
}

async function slowed(): Promise<App> {
  const app = await visit("");
  await (await app.page.context().newCDPSession(app.page)).send("Emulation.setCPUThrottlingRate", { rate: 4 });
  return app;
}

/** The times from each move of a layer until its figure has been drawn anew. */
async function dragTimes(): Promise<number[]> {
  const app = await slowed();
  await app.example("SIPEX Wenner soundings");
  const { x, y } = await app.grip();
  const times = await app.page.evaluateHandle(() => {
    const [all, canvas]: [number[], HTMLCanvasElement | null] = [[], document.querySelector("canvas")];
    const context = canvas?.getContext("2d");
    let start = 0;
    canvas?.addEventListener("pointermove", () => (start = performance.now()));
    // A drawing begins by setting this, and has ended by the next microtask.
    const set = (): void => {
      queueMicrotask(() => all.push(performance.now() - start));
    };
    if (context) Object.defineProperty(context, "imageSmoothingEnabled", { set });
    return all;
  });
  await app.page.mouse.move(x, y);
  await app.page.mouse.down();
  for (let step = 0; step < 30; step++) {
    await app.page.mouse.move(x + 10 + 2 * step, y);
    await app.page.waitForTimeout(100);
  }
  const all = await times.jsonValue();
  await app.page.close();
  return all.sort((a, b) => a - b);
}

async function untilShortSection(): Promise<number> {
  const app = await slowed();
  const time = await untilFirstSection(app, example("ramp"));
  await app.page.close();
  return time;
}

async function page(): Promise<Record<string, number>> {
  const [drags, shortSection, app] = [await dragTimes(), await untilShortSection(), await slowed()];
  const tasks = await app.page.evaluateHandle(() => {
    const all = [0];
    new PerformanceObserver((list) => all.push(...list.getEntries().map(({ duration }) => duration))).observe({ type: "longtask" });
    return all;
  });
  const longSection = await untilFirstSection(app, file);
  await app.saved();
  const { x, y } = await app.place(app.figure("Section").locator("canvas"), 0.5, 0.3);
  const zoom = await app.button("Zoom in").boundingBox();
  for (let step = 0; step < 4; step++) {
    await app.page.mouse.click((zoom?.x ?? 0) + 20, (zoom?.y ?? 0) + 20);
    await app.page.mouse.move(x, y);
    await app.page.mouse.down();
    await app.page.mouse.move(x - 150, y, { steps: 10 });
    await app.page.mouse.up();
    await app.page.waitForTimeout(500);
  }
  const longest = Math.max(...(await tasks.jsonValue()));
  await app.export("Project file");
  const [megabytes, browserCode] = await peakMegabytes();

  await app.field("Model").selectOption({ label: "Ice and platelet layer over water" });
  await app.page.waitForTimeout(2000);
  const cancel = await app.button("Cancel").evaluate(async (button: HTMLElement) => {
    const start = performance.now();
    button.click();
    while (button.isConnected) await new Promise((resolve) => setTimeout(resolve));
    return performance.now() - start;
  });
  await app.idle();
  const refusal = await load(app, option);
  await app.messages.getByText("The command line").waitFor();
  const files = readdirSync("dist", { recursive: true, encoding: "utf8" }).map((path) => join("dist", path));
  const bytes = files.filter((path) => statSync(path).isFile()).reduce((sum, path) => sum + gzipSync(readFileSync(path)).length, 0);
  return {
    "a dragged layer is redrawn, median, ms": drags[drags.length >> 1] ?? NaN,
    "first section of 505 stations, ms": shortSection,
    "first section of 300,000 stations, ms": longSection,
    "longest main-thread task with 300,000 stations, ms (0 is none over 50)": longest,
    "peak memory of the page with its workers, MB": megabytes,
    "of that, Chromium's own shared code, MB": browserCode,
    "cancel, ms": cancel,
    "3,000,000 stations are refused, ms": refusal,
    "download, gzipped, kB": bytes / 1000,
  };
}

try {
  console.log(JSON.stringify(await (mode === "speed" ? speed() : page())));
} finally {
  await browser.close();
  site.close();
}
