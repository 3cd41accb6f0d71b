import type { Text } from "../protocol/bytes.ts";
import type { Option } from "./option.ts";

export type Options = Readonly<Record<string, Option<unknown>>>;

type ValuesOf<O extends Options> = { readonly [P in keyof O]: O[P]["default"] };

/** Reports on one block, at the line that set `property`, or else at its heading. */
export interface Findings<P> {
  warn(property: P, message: Text): void;
  fail(property: P, message: Text): void;
}

/**
 * A key that later releases of ngIRCd replaced. Its value goes to the property of the newer key.
 */
interface OlderKey<P> {
  readonly option: Option<unknown>;
  readonly successor: P;
}

export interface Section<O extends Options = Options, Derived = unknown> {
  /** As written between the brackets. */
  readonly name: string;
  /** Markdown. */
  readonly doc: string;
  /** In the order of `--configtest`, each under its property in the configuration. */
  readonly options: O;
  readonly olderKeys?: readonly OlderKey<keyof O & string>[];
  /**
   * Makes each heading start an item of a list. A block that leaves this property empty is left
   * out. Without it, all blocks of the section assign to the same values.
   */
  readonly listedBy?: keyof O & string;
  /** Checks a complete block, and returns values that follow from others or replace them. */
  finish?(values: ValuesOf<O>, findings: Findings<keyof O & string>): Derived;
}

type Finished<O extends Options, Derived> = [Derived] extends [void] ? ValuesOf<O>
  : ValuesOf<O> & Readonly<Derived>;

/** A section together with the type that it has in the configuration. */
type SectionOf<Value> = Section & { readonly value?: Value };

/** A section that exists once. */
export function section<O extends Options, Derived = void>(
  definition: Section<O, Derived> & { listedBy?: undefined },
): SectionOf<Finished<O, Derived>> {
  return definition as Section;
}

/** A section with a block for each item. */
export function listSection<O extends Options, Derived = void>(
  definition: Section<O, Derived> & { listedBy: keyof O },
): SectionOf<readonly Finished<O, Derived>[]> {
  return definition as Section;
}
