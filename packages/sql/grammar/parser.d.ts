/** The parser that scripts/build-grammar.js generates. Any rule may be the start rule. */
export function parse(text: string, options: { startRule: string; [setting: string]: unknown }): unknown;
