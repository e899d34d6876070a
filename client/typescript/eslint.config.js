import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

export default defineConfig(
  globalIgnores(["build", "dist", "src/generated/openapi.ts"]),
  js.configs.recommended,
  { rules: { eqeqeq: "error", "prefer-const": "error" } },
  {
    files: ["**/*.ts"],
    extends: [typescript.configs.strictTypeChecked, typescript.configs.stylisticTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
    },
  },
  {
    // The package runs in browsers too, and Express's types bring Node's globals into view.
    files: ["src/**"],
    rules: {
      "no-restricted-globals": ["error", "Buffer", "process", "global", "setImmediate"],
      "no-restricted-imports": ["error", { patterns: ["node:*"] }],
    },
  },
  { files: ["test/**"], languageOptions: { globals: globals.nodeBuiltin } },
);
