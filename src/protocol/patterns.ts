// The regular expressions of filters. They are RE2's, which take time in proportion to the text.

import type { RE2Set } from "re2js";
import defer * as re2js from "re2js";
import { type ByteString, type Text, toText } from "./bytes.ts";

/** The most instructions that one pattern may compile to. `a{100}` has about 100. */
export const MAX_PATTERN_SIZE = 500;

/**
 * The most work that one text may cause. A step is one look at one instruction, and is needed only
 * where the automaton meets something that it hasn't cached.
 */
export const MAX_MATCH_STEPS = 300_000;

const COLOURS = String.raw`\x03(?:\d\d?(?:,\d\d?)?)?|\x04(?:[\da-f]{6}(?:,[\da-f]{6})?)?`;
const STYLES = String.raw`[\x02\x0f\x11\x16\x1d-\x1f]`;
const ZERO_WIDTH = String.raw`[\xad\u034f\u200b-\u200f\u2060-\u2064\ufeff]`;
const INVISIBLE = new RegExp(`${COLOURS}|${STYLES}|${ZERO_WIDTH}`, "gi");

/** A text as its readers see it: without colours, styles and characters that have no width. */
export function visibleText(bytes: ByteString): Text {
  return toText(bytes).replace(INVISIBLE, "");
}

function flags(): number {
  const { CASE_INSENSITIVE, DOTALL, MULTILINE } = re2js.RE2JS;
  return CASE_INSENSITIVE | DOTALL | MULTILINE;
}

/** What is wrong with a pattern, in words that follow "The pattern". */
export function faultOfPattern(pattern: ByteString): Text | undefined {
  try {
    const compiled = re2js.RE2JS.compile(visibleText(pattern), flags());
    if (compiled.programSize() > MAX_PATTERN_SIZE) return "is too large: use smaller counts in {}";
    return compiled.test("") ? "matches even an empty text" : undefined;
  } catch (error) {
    if (!(error instanceof re2js.RE2JSException)) throw error;
    // The library quotes the pattern with the flags that it has put before it.
    return `is invalid: ${error.message.replace("(?m)(?s)(?i)", "")}`;
  }
}

/** Ends a match from within the library. */
const TOO_COSTLY = new Error("The text takes too many steps");

/** Many patterns as one automaton, which reads a text once for all of them. */
export class PatternSet {
  /** The work of the latest `match`. */
  steps = 0;
  readonly #set: RE2Set;

  /** Takes patterns in which `faultOfPattern` finds nothing. */
  constructor(patterns: readonly ByteString[]) {
    this.#set = new re2js.RE2Set(re2js.RE2Set.UNANCHORED, flags());
    for (const pattern of patterns) this.#set.add(visibleText(pattern));
    this.#set.compile();
    this.#countSteps();
  }

  /** The indexes of the patterns that a text matches. Undefined if that takes too many steps. */
  match(text: Text): number[] | undefined {
    this.steps = 0;
    try {
      return this.#set.match(text);
    } catch (error) {
      if (error === TOO_COSTLY) return undefined;
      throw error;
    }
  }

  /**
   * Linear time is not yet a short time: a few unlucky patterns take 200 ms for a long message. The
   * library has no limit on work, so this wraps the one method in which its automaton does any.
   */
  #countSteps(): void {
    const automaton = this.#set.dfa!;
    const advance = automaton.stepOrReset.bind(automaton);
    automaton.stepOrReset = (state, ...rest) => {
      this.steps += state.nfaStates.length;
      const next = this.steps <= MAX_MATCH_STEPS && advance(state, ...rest);
      // Without a next state the library would start again with an engine that can't be counted.
      if (!next) throw TOO_COSTLY;
      return next;
    };
  }
}
