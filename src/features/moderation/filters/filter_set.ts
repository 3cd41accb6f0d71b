import type { ByteString } from "../../../protocol/bytes.ts";
import { PatternSet, visibleText } from "../../../protocol/patterns.ts";
import type { Filter } from "./filter.ts";

/** What the filters have found in a text. */
interface Matches {
  /** Undefined if the text takes too much work to be read to its end. */
  readonly filters: readonly Filter[] | undefined;
  readonly steps: number;
}

/** All filters at one moment, with their patterns compiled together. */
export class FilterSet {
  readonly filters: readonly Filter[];
  /** The kinds of text that any of them covers. */
  readonly kinds: ReadonlySet<string>;
  #patterns: PatternSet | undefined;

  constructor(filters: readonly Filter[]) {
    this.filters = filters;
    this.kinds = new Set(filters.flatMap(({ covers }) => covers));
  }

  /** Compiles the patterns, unless that is done. The first text does it otherwise. */
  compile(): PatternSet {
    return this.#patterns ??= new PatternSet(this.filters.map(({ pattern }) => pattern));
  }

  /** The filters whose pattern a text matches, whatever they cover or exempt. */
  match(bytes: ByteString): Matches {
    if (this.filters.length === 0) return { filters: [], steps: 0 };
    const patterns = this.compile();
    const text = visibleText(bytes);
    // The lines of a multiline message are read both apart, for ^ and $, and as one sentence.
    const whole = text.includes("\n") ? `${text}\n${text.replaceAll("\n", " ")}` : text;
    const filters = patterns.match(whole)?.map((index) => this.filters[index]!);
    return { filters, steps: patterns.steps };
  }
}
