// @ts-check
import typescript from "typescript-eslint";

export default typescript.config(
  { ignores: ["dist", "target", "test-results"] },
  { files: ["tests/**/*.ts"], extends: [typescript.configs.strict] },
  {
    files: ["web/**/*.ts", "benches/*.ts", "playwright.config.ts"],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
  },
);
