// The page as a user meets it, and a fixture that serves dist/ under a sub-path and fails on any error or foreign request.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { test as base, expect, type Locator, type Page } from "@playwright/test";
import { host, type Host } from "../../web/host.ts";

export type Row = Record<string, string>;

export function parse(csv: string): Row[] {
  const [header = [], ...rows] = csv.trim().split("\n").filter((line) => !line.startsWith("#")).map((line) => line.split(","));
  return rows.map((cells) => Object.fromEntries(header.map((name, i) => [name.trim(), cells[i] ?? ""])));
}

export const numbers = (rows: Row[], name: string) => rows.map((row) => Number.parseFloat(row[name] ?? ""));
export const example = (name: string) => `assets/examples/${name}.csv`;
export const command = (...flags: string[]) =>
  parse(execFileSync(process.env["ICESONDE"] ?? "target/debug/icesonde", flags, { encoding: "utf8", stdio: "pipe", maxBuffer: 1e9 }));

/** The ramp's stations over and over, on one line. */
export function longSurvey(stations: number): string {
  const [header = "", ...rows] = readFileSync(example("ramp"), "utf8").trim().split("\n");
  const row = (i: number) => `1,${String(i)},${String(i)},0,${rows[i % rows.length]?.split(",").slice(4).join(",") ?? ""}\n`;
  return `${header}\n${Array.from({ length: stations }, (_, i) => row(i)).join("")}`;
}

/** Runs in the page, until it has followed any link, no part of it is busy, and every canvas in view is up to date. */
export async function untilIdle() {
  const isPainted = (canvas: HTMLCanvasElement) => !canvas.checkVisibility() || canvas.dataset["paintedWidth"] === String(canvas.clientWidth);
  const isIdle = () =>
    location.hash === "" &&
    document.querySelector("main") !== null &&
    document.querySelector("[aria-busy=true]") === null &&
    [...document.querySelectorAll("canvas")].every(isPainted);
  while (!isIdle()) await new Promise(requestAnimationFrame);
}

export class App {
  constructor(readonly page: Page) {}

  async visit(url: string) {
    await this.page.goto(url);
    await this.idle();
    return this;
  }

  async reload() {
    await this.page.reload();
    await this.idle();
  }

  async idle() {
    await this.page.evaluate(untilIdle);
  }

  /** Waits for the engine's answer to the last action, and not for the inversion that follows it. */
  async answered() {
    await expect(this.page.locator(".app")).not.toHaveClass(/busy/);
  }

  async readyOffline() {
    await expect(this.page.locator("#offline")).toHaveText("Ready for use offline");
  }

  async saved() {
    await this.idle();
    await expect(this.page.locator("#stored")).toHaveText("Saved on this device");
  }

  button(name: string | RegExp) {
    return this.page.getByRole("button", { name, exact: true }).last();
  }

  async press(name: string | RegExp) {
    await this.button(name).click();
    await this.idle();
  }

  /** A view, by way of its step. */
  async open(step: string, view: string) {
    await this.press(new RegExp(`^\\d ${step}$`));
    await this.press(view);
  }

  async example(name: string) {
    await this.press("Icesonde: first screen");
    await this.page.locator(".card", { has: this.page.getByText(name, { exact: true }) }).click();
    await this.idle();
  }

  /** Drops files on the page: paths, or names with their text. */
  async drop(...files: (string | [string, string])[]) {
    const contents = files.map((file) =>
      typeof file === "string" ? ([basename(file), readFileSync(file).toString("base64")] as const) : ([file[0], Buffer.from(file[1]).toString("base64")] as const),
    );
    const dataTransfer = await this.page.evaluateHandle((all) => {
      const transfer = new DataTransfer();
      for (const [name, text] of all) transfer.items.add(new File([Uint8Array.from(atob(text), (c) => c.charCodeAt(0))], name));
      return transfer;
    }, contents);
    await this.page.locator("main").dispatchEvent("drop", { dataTransfer });
    await this.idle();
  }

  /** Picks a file, and does not wait for its results. */
  async pick(name: string, text: string) {
    await this.page.locator("input[type=file]").first().setInputFiles({ name, mimeType: "text/csv", buffer: Buffer.from(text) });
    await expect(this.page.getByRole("heading", { level: 1 })).toHaveText(name);
  }

  field(label: string) {
    return this.page.getByLabel(label, { exact: true }).first();
  }

  async type(label: string, text: string) {
    await this.field(label).fill(text);
    await this.field(label).press("Enter");
    await this.idle();
  }

  async choose(label: string, option: string) {
    await this.page.getByRole("combobox", { name: label, exact: true }).first().selectOption({ label: option });
    await this.idle();
  }

  async download(start: () => Promise<unknown>) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), start()]);
    return download.path();
  }

  async export(what: string) {
    await this.press("Export");
    return this.download(() => this.button(what).click());
  }

  async results() {
    return parse(readFileSync(await this.export("Results (CSV)"), "utf8"));
  }

  async link() {
    await this.press("Share");
    return this.field("Link").inputValue();
  }

  figure(title: string) {
    return this.page.locator("figure", { has: this.page.locator("figcaption", { hasText: title }) }).first();
  }

  /** The numbers behind a plot. */
  async plotted(title: string) {
    const toggle = this.figure(title).getByRole("button", { name: /^Save this figure/ });
    await toggle.click();
    const rows = parse(readFileSync(await this.download(() => this.button("Save as CSV").click()), "utf8"));
    await toggle.click();
    return rows;
  }

  /** A place on a canvas, from shares of its width and height. */
  async place(canvas: Locator, across: number, down: number) {
    await this.idle();
    await canvas.scrollIntoViewIfNeeded();
    const box = await canvas.boundingBox();
    if (box === null) throw new Error("the canvas is not in the page");
    return { x: box.x + across * box.width, y: box.y + down * box.height };
  }

  /** Where the grip of the half-space is drawn: the lowest dark ring in the model's panel. */
  async grip() {
    await this.idle();
    const canvas = this.figure("Sounding").locator("canvas");
    const [across, down] = await canvas.evaluate((element: HTMLCanvasElement): [number, number] => {
      const { data, width, height } = element.getContext("2d")?.getImageData(0, 0, element.width, element.height) ?? new ImageData(1, 1);
      for (let y = Math.round(0.8 * height); y > 0; y--) {
        for (let x = Math.round(0.68 * width); x < width; x++) {
          if (data[4 * (y * width + x)] === 0x14 && data[4 * (y * width + x) + 1] === 0x21) return [x / width, y / height - 0.012];
        }
      }
      throw new Error("no grip is drawn");
    });
    return this.place(canvas, across, down);
  }

  get messages() {
    return this.page.locator(".messages");
  }
}

export const test = base.extend<{ site: Host; app: App; tolerated: RegExp }>({
  tolerated: [/^$/, { option: true }],
  site: async ({}, use) => {
    const site = await host(process.env["ICESONDE_SITE"] ?? "dist", "/some/sub-path/");
    await use(site);
    site.close();
  },
  app: async ({ page, context, site, tolerated }, use) => {
    const faults: string[] = [];
    context.on("weberror", (error) => faults.push(error.error().message));
    context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    context.on("request", (request) => /^http/.test(request.url()) && !request.url().startsWith(site.url) && faults.push(`foreign ${request.url()}`));
    await use(await new App(page).visit(site.url));
    expect(faults.filter((fault) => !tolerated.test(fault))).toEqual([]);
  },
});

export { expect };
