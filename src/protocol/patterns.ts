// The regular expressions of filters. They are RE2's, which take time in proportion to the text.

import type { RE2Set } from "re2js";
import defer * as re2js from "re2js";
import { type ByteString, type Text, toText } from "./bytes.ts";

/** The greatest size of one pattern, as `sizeOfPattern` gives it. `a{100}` has about 100. */
export const MAX_PATTERN_SIZE = 500;

/** The greatest size of all patterns from one source, since they are compiled together. */
export const MAX_TOTAL_SIZE = 10_000;

/**
 * The most work that one text may cause. A step is one look at one instruction, and is needed only
 * where the automaton meets something that it hasn't cached.
 */
export const MAX_MATCH_STEPS = 300_000;

/** What the parser's search for other cases adds to the size, for a class such as `\pL`. */
const UNICODE_CLASS_SIZE = 40;

/** The same for a range such as `[a-z]`: so many of its characters add one to the size. */
const RANGE_WIDTH_PER_SIZE = 200;

/** The greater number in `{3}` or `{1,3}`. */
const COUNT = /(?<!\\x)\{(?:\d+,)?(\d+),?\}/g;

/** One character of a pattern, or one escape. */
const PATTERN_CHARACTER = /\\x\{[\da-fA-F]+\}|\\.|./gsu;

const COLOURS = String.raw`\x03(?:\d\d?(?:,\d\d?)?)?|\x04(?:[\da-f]{6}(?:,[\da-f]{6})?)?`;
const STYLES = String.raw`[\x02\x0f\x11\x16\x1d-\x1f]`;
const ZERO_WIDTH = String.raw`[\xad\u034f\u200b-\u200f\u2060-\u2064\ufeff]`;
const INVISIBLE = new RegExp(`${COLOURS}|${STYLES}|${ZERO_WIDTH}`, "gi");

/** A text as its readers see it: without colours, styles and characters that have no width. */
export function visibleText(bytes: ByteString): Text {
  return toText(bytes).replace(INVISIBLE, "");
}

function emptySet(): RE2Set {
  const { CASE_INSENSITIVE, DOTALL, MULTILINE } = re2js.RE2JS;
  return new re2js.RE2Set(re2js.RE2Set.UNANCHORED, CASE_INSENSITIVE | DOTALL | MULTILINE);
}

/** What is wrong with a pattern, in words that follow "The pattern". */
export function faultOfPattern(pattern: ByteString): Text | undefined {
  try {
    if (sizeOfPattern(pattern) > MAX_PATTERN_SIZE) {
      return "is too large: use smaller counts in {}, narrower ranges and fewer \\p classes";
    }
    return new PatternSet([pattern]).match("")?.length ? "matches even an empty text" : undefined;
  } catch (error) {
    if (!(error instanceof re2js.RE2JSException)) throw error;
    // The library quotes the pattern with the flags that it has put before it.
    return `is invalid: ${error.message.replace("(?m)(?s)(?i)", "")}`;
  }
}

/** A part of a pattern as the library has parsed it, with its counts written out. */
interface PatternNode {
  readonly subs?: readonly PatternNode[] | null;
  readonly runes?: ArrayLike<number> | null;
  readonly op: number;
}

/**
 * The work of compiling a pattern, in about the time of one instruction. It is found without
 * compiling, which takes seconds for `(…){1000}`, and counting stops past `MAX_PATTERN_SIZE`.
 * It throws for an invalid pattern.
 */
export function sizeOfPattern(pattern: ByteString): number {
  const source = visibleText(pattern);
  let size = sizeOfClasses(source);
  // The parser itself is slow to write out large counts.
  const counts = source.matchAll(COUNT).reduce((sum, [, count]) => sum + Number(count), 0);
  if (size + counts > MAX_PATTERN_SIZE) return size + counts;
  const set = emptySet();
  // A literal has an instruction for each character. The library doesn't export its kinds of node,
  // so this sample shows which kind a literal is.
  set.add("ab");
  set.add(source);
  const [literal, root] = set.regexps as PatternNode[];
  const waiting = [root!];
  while (waiting.length > 0 && size <= MAX_PATTERN_SIZE) {
    const { op, runes, subs } = waiting.pop()!;
    size += op === literal!.op ? runes!.length : 1;
    waiting.push(...subs ?? []);
  }
  return size;
}

/**
 * What a pattern's classes and ranges add to its size. It is counted before parsing, because the
 * parser visits each of their characters to find its other cases.
 */
function sizeOfClasses(source: Text): number {
  const characters = source.match(PATTERN_CHARACTER) ?? [];
  const codeOf = (character = "\0"): number =>
    character.startsWith("\\x{") ? parseInt(character.slice(3), 16) : character.codePointAt(0)!;
  return characters.reduce((size, character, index) => {
    if (character === "\\p" || character === "\\P") return size + UNICODE_CLASS_SIZE;
    if (character !== "-") return size;
    const width = codeOf(characters[index + 1]) - codeOf(characters[index - 1]);
    return width > 0 ? size + Math.floor(width / RANGE_WIDTH_PER_SIZE) : size;
  }, 0);
}

/** Ends a match from within the library. */
const TOO_COSTLY = new Error("The text takes too many steps");

/** Many patterns as one automaton, which reads a text once for all of them. */
export class PatternSet {
  /** The work of the latest `match`. */
  steps = 0;
  readonly #set: RE2Set;

  /** Takes valid patterns that are no larger than `MAX_PATTERN_SIZE`. */
  constructor(patterns: readonly ByteString[]) {
    this.#set = emptySet();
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
   * Makes `match` count its steps, and give up past the limit. Even in linear time, a few unlucky
   * patterns take 200 ms for a long message. The library has no limit on work, so this wraps the
   * two methods in which its automaton does any: `stepOrReset` looks at a state's instructions, and
   * `closure` follows the branches from them. They are undocumented, so the library's version is
   * pinned, and tests fail if either count is lost.
   */
  #countSteps(): void {
    const automaton = this.#set.dfa!;
    const advance = automaton.stepOrReset.bind(automaton);
    const followBranches = automaton.closure.bind(automaton);
    // One character takes up to three passes over much the same instructions. The longest counts.
    let longestPass = 0;
    automaton.stepOrReset = (state, ...rest) => {
      longestPass = state.nfaStates.length;
      const next = this.steps <= MAX_MATCH_STEPS && advance(state, ...rest);
      this.steps += longestPass;
      // Without a next state the library would start again with an engine that can't be counted.
      if (!next) throw TOO_COSTLY;
      return next;
    };
    automaton.closure = (...params) => {
      const reached = followBranches(...params);
      longestPass = Math.max(longestPass, reached.pcs.length);
      return reached;
    };
  }
}
