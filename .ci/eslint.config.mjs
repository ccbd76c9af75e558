import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { rules: { eqeqeq: ["error", "smart"], "no-eval": "error", "no-var": "error", "prefer-const": "error" } },
  { files: ["**/*.js"], languageOptions: { sourceType: "script", globals: { ...globals.browser, Plotly: "readonly" } } },
  { files: ["**/*.mjs"], languageOptions: { globals: globals.node } },
];
