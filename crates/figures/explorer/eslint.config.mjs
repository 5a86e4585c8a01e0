import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  // The scripts share one scope, which tsc sees whole: it is tsc that finds an undefined name.
  {
    files: ["*.js"],
    languageOptions: { sourceType: "script", globals: globals.browser },
    rules: { "no-undef": "off", "no-unused-vars": ["error", { vars: "local" }] },
  },
  { files: ["*.mjs"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
