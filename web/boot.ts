// Starts the app, or says plainly why this browser cannot.

/** The smallest wasm module that uses a vector instruction. */
const VECTOR_TEST = [0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 10, 1, 8, 0, 65, 0, 253, 15, 253, 98, 11];
/** The same for a reference type: it declares a function that takes an `externref`. */
const REFERENCE_TEST = [0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 1, 111, 0];

/** Chrome before 97 knows both, but does not know the word by which our content security policy allows wasm. */
function compiles(bytes: number[]): boolean {
  try {
    const module = new Uint8Array(bytes);
    return WebAssembly.validate(module) && new WebAssembly.Module(module) instanceof WebAssembly.Module;
  } catch {
    return false;
  }
}

function missingFeature(): string | undefined {
  if (!compiles(VECTOR_TEST)) return "WebAssembly with SIMD";
  if (!compiles(REFERENCE_TEST)) return "WebAssembly with reference types";
  return typeof HTMLDialogElement === "function" ? undefined : "dialog windows";
}

function fail(text: string): void {
  const message = document.getElementById("loading") ?? document.body.appendChild(document.createElement("p"));
  message.id = "loading";
  message.setAttribute("role", "alert");
  message.textContent = text;
}

const missing = missingFeature();
if (missing !== undefined) {
  fail(`This browser cannot run Icesonde, which needs ${missing}. Use Safari 16.4, Chrome 97, Firefox 98 or later.`);
} else {
  const app = new URL("app.js", import.meta.url).href;
  (import(app) as Promise<{ default: () => Promise<unknown> }>)
    .then((module) => module.default())
    .catch((error: unknown) => {
      fail(`Icesonde could not start (${String(error)}). Check the connection, and reload the page.`);
    });
}
