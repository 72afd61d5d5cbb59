import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["target/", ".venv/", "dist/", "kernelspec/wheel/", "tests/fuzz/"] },
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-shadow": "error", "no-var": "error", "prefer-const": "error" } },
  { files: ["core/**/*.js"], languageOptions: { sourceType: "script", globals: globals.browser } },
  { files: ["web/**/*.js"], languageOptions: { globals: globals.browser } },
  { files: ["tools/*.mjs"], languageOptions: { globals: globals.node } },
];
