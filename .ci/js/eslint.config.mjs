import js from "@eslint/js";

export default [js.configs.recommended, {
    rules: {
        "no-undef": "off", // tsc knows the globals of browsers and of Node
        eqeqeq: "error",
        "prefer-const": "error",
        "no-eval": "error",
        // Users' text must never be parsed as markup.
        "no-restricted-properties": ["error", ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map(property => ({ property }))],
    },
}];
