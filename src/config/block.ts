import type { ByteString, Text } from "../protocol/bytes.ts";
import type { Option } from "./option.ts";
import { errorAt, type Place, type Problem, warningAt } from "./problem.ts";
import type { Section } from "./section.ts";

/** What the sample configuration has in place of each secret. */
const PLACEHOLDER = /^change[-_ ]?me([-_ ]?too)?$/i;

/** The values of one section, or of one item of a listed section, while they are being read. */
export class Block {
  readonly values: Record<string, unknown> = {};
  readonly #places = new Map<string, Place>();

  constructor(readonly section: Section, readonly heading: Place, readonly problems: Problem[]) {
    for (const [property, option] of Object.entries(section.options)) {
      this.values[property] = option.default;
    }
  }

  /** Whether no key has been assigned. */
  get isEmpty(): boolean {
    return this.#places.size === 0;
  }

  placeOf(property: string): Place {
    return this.#places.get(property) ?? this.heading;
  }

  /** Returns the option that took the value, or undefined for a key that this section lacks. */
  assign(key: Text, written: ByteString, place: Place): Option<unknown> | undefined {
    const { options, olderKeys = [], listedBy, name } = this.section;
    const named = (option: Option<unknown>) => option.key.toLowerCase() === key.toLowerCase();
    const found = [
      ...Object.entries(options),
      ...olderKeys.map(({ successor, option }) => [successor, option] as const),
    ].find(([, option]) => named(option));
    if (!found) return undefined;

    const [property, option] = found;
    const warn = (message: Text) => {
      this.problems.push(warningAt(place, `"${option.key}" ${message}`));
    };
    const earlier = this.#places.get(property);
    // Typically a forgotten heading, or a server password appended to the end of the file.
    if (earlier && listedBy && (option.secret || property === listedBy)) {
      warn(`REPLACES the one on line ${earlier.line} in the same [${name}]: is a heading missing?`);
    }
    // Text pasted from a web page has these. A secret keeps them, as it does in ngIRCd.
    const bare = written.replace(/^(?:\xc2\xa0[ \t]*)+|[ \t]?(?:\xc2\xa0)+$/g, "");
    if (option.secret && bare !== written) warn("starts or ends with a no-break space");
    if (option.secret && PLACEHOLDER.test(written)) {
      warn("is still the sample's, which anyone knows");
    }
    this.values[property] = option.parse(option.secret ? written : bare, {
      previous: this.values[property],
      warn,
      fail: (message) => this.problems.push(errorAt(place, `"${option.key}" ${message}`)),
    });
    this.#places.set(property, place);
    return option;
  }

  /** The final values, or undefined for an item that has to be left out. */
  finish(): Record<string, unknown> | undefined {
    const { name, listedBy, options } = this.section;
    if (listedBy && !this.values[listedBy]) {
      // The sample that ngIRCd ships has such headings, with every key commented out.
      if (this.isEmpty) return undefined;
      const message = `This [${name}] has no "${options[listedBy]?.key}", and is ignored`;
      this.problems.push(warningAt(this.heading, message));
      return undefined;
    }
    // The heading of an unlisted section has no line, so a missing key is reported at the first key.
    const nearest = listedBy ? this.heading : this.#places.values().next().value ?? this.heading;
    const at = (property: string): Place => this.#places.get(property) ?? nearest;
    const derived = this.section.finish?.(this.values, {
      warn: (property, message) => this.problems.push(warningAt(at(property), message)),
      fail: (property, message) => this.problems.push(errorAt(at(property), message)),
    });
    return Object.assign(this.values, derived);
  }
}
