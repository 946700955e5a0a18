// Lint rules for all of the repository's JavaScript. Run eslint from the repository's root.
import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["target/", "editors/vscode/dist/", "tests/fixtures/", "tests/semantics/"] },
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error" } },
  { files: ["{corpus,npm}/**/*.{js,mjs,cjs}"], languageOptions: { globals: globals.node } },
  // Scripts under src/ and tests/ run in Node.js, in the HTML report's page, or partly in each.
  { files: ["{src,tests}/**/*.{js,mjs,cjs}"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
