import { defineConfig } from "@playwright/test";
import { chromium } from "./web/browsers.ts";

export default defineConfig({
  testDir: "tests/browser",
  timeout: 180_000,
  expect: { timeout: 20_000 },
  workers: 2,
  fullyParallel: true,
  forbidOnly: true,
  reporter: "list",
  use: { viewport: { width: 1280, height: 800 }, launchOptions: chromium(), actionTimeout: 30_000 },
});
