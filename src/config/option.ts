import { canonicalAddress, parseAddressRange } from "../protocol/address.ts";
import { type ByteString, fromText, type Text, toText, truncate } from "../protocol/bytes.ts";
import { trim } from "./read_lines.ts";

/** What a parser may know and say besides the value. Messages follow the key's name. */
interface Reading<T> {
  /** The default, or what an earlier line assigned. */
  readonly previous: T;
  warn(message: Text): void;
  /** Makes the configuration unusable. */
  fail(message: Text): void;
}

/** One key of the file: all that the reader, `--configtest` and the reference know about it. */
export interface Option<T> {
  readonly key: string;
  /** The kind of value, for the reference. */
  readonly kind: string;
  /** Markdown. */
  readonly doc: string;
  readonly default: T;
  /** Describes, in Markdown, a default that depends on the host or on other keys. */
  readonly defaultDoc?: string;
  /** Never shown. */
  readonly secret?: boolean;
  /** Names a file: warn when it can't be read. */
  readonly mustBeReadable?: boolean;
  parse(written: ByteString, reading: Reading<T>): T;
  /** The right-hand sides of its lines in `--configtest`. */
  show(value: T): Text[];
}

type Traits<T> = Partial<Omit<Option<T>, "key" | "doc">>;

/** Stands for a secret in `--configtest`. */
export const MASKED = "<secret>";

/** A literal string that goes on the wire; one longer than `maxBytes` is cut. */
export function bytes(
  key: string,
  doc: string,
  { maxBytes = Infinity, ...traits }: Traits<ByteString> & { maxBytes?: number } = {},
): Option<ByteString> {
  return {
    key,
    doc,
    kind: "string",
    default: "",
    parse(written, { warn }) {
      if (written.length > maxBytes) warn(`is longer than ${maxBytes} bytes, and was cut`);
      return truncate(written, maxBytes);
    },
    show: (value) => [toText(value)],
    ...traits,
  };
}

export function secret(key: string, doc: string): Option<ByteString> {
  return bytes(key, doc, { secret: true });
}

/** A literal string for the host: a user's name, a service's. */
export function text(key: string, doc: string, traits: Traits<Text> = {}): Option<Text> {
  return { key, doc, kind: "string", default: "", parse: toText, show: (v) => [v], ...traits };
}

export function path(key: string, doc: string, traits: Traits<Text> = {}): Option<Text> {
  return text(key, doc, { kind: "path", ...traits });
}

/** A set of characters, such as mode letters, out of `allowed`. */
export function letters(
  key: string,
  doc: string,
  { allowed, ...traits }: Traits<string> & { allowed: string },
): Option<string> {
  return {
    ...text(key, doc),
    parse(written, { warn }) {
      const given = [...new Set(toText(written))];
      const unknown = given.filter((letter) => !`${allowed}+ `.includes(letter)).join("");
      if (unknown) warn(`takes only characters of "${allowed}": "${unknown}" is ignored`);
      return given.filter((letter) => allowed.includes(letter)).join("");
    },
    ...traits,
  };
}

/** Items separated by commas. An empty list means the default. */
export function list(
  key: string,
  doc: string,
  { check, ...traits }: Traits<readonly string[]> & {
    /** Says what is wrong with an item. */
    check?: (item: ByteString) => Text | undefined;
  } = {},
): Option<readonly string[]> {
  const fallback = traits.default ?? [];
  return {
    key,
    doc,
    kind: "list of strings",
    default: fallback,
    parse(written, { warn }) {
      const items = written.split(",").map(trim).filter((item) => item !== "");
      for (const item of items) {
        const complaint = check?.(item);
        if (complaint) warn(complaint);
      }
      return items.length > 0 ? items : fallback;
    },
    show: (items) => [toText(items.join(","))],
    ...traits,
  };
}

export function flag(key: string, doc: string, fallback = false): Option<boolean> {
  return {
    key,
    doc,
    kind: "boolean",
    default: fallback,
    parse: parseBoolean,
    show: (value) => [value ? "yes" : "no"],
  };
}

/** One of a few words. The first is the default, and stands in for any other. */
export function choice<const Word extends string>(
  key: string,
  doc: string,
  words: readonly [Word, ...Word[]],
): Option<Word> {
  return {
    key,
    doc,
    kind: words.join(", "),
    default: words[0],
    parse(written, { warn }) {
      const given = undecorate(written, warn).toLowerCase();
      const word = words.find((it) => it === given);
      if (!word) warn(`should be one of ${words.join(", ")}: read as "${words[0]}"`);
      return word ?? words[0];
    },
    show: (word) => [word],
  };
}

/** A boolean that the daemon decides where it is unset. */
export function autoFlag(
  key: string,
  doc: string,
  defaultDoc: string,
): Option<boolean | undefined> {
  const plain = flag(key, doc);
  return {
    ...plain,
    default: undefined,
    defaultDoc,
    parse: (written, reading) =>
      /^auto$/i.test(written) ? undefined : parseBoolean(written, reading),
    show: (value) => value === undefined ? ["auto"] : plain.show(value),
  };
}

/** An integer; one outside `min` (0) and `max` becomes the nearer of them. */
export function integer(
  key: string,
  doc: string,
  { min = 0, max = 2 ** 31 - 1, ...traits }: Traits<number> & { min?: number; max?: number } = {},
): Option<number> {
  return {
    key,
    doc,
    kind: "number",
    default: 0,
    parse(written, { warn }) {
      const number = parseInteger(undecorate(written, warn), warn);
      if (number < min) warn(`is too low: using ${min}`);
      if (number > max) warn(`is too high: using ${max}`);
      return Math.min(Math.max(number, min), max);
    },
    show: (value) => [String(value)],
    ...traits,
  };
}

export function ports(
  key: string,
  doc: string,
  traits: Traits<readonly number[]> = {},
): Option<readonly number[]> {
  return {
    key,
    doc,
    kind: "list of numbers",
    default: [],
    parse(written, { warn }) {
      const items = undecorate(written, warn).split(",").map(trim).filter((item) => item !== "");
      return [...new Set(items.map((item) => parsePort(item, warn)))].filter((port) => port > 0);
    },
    show: (value) => [value.join(", ")],
    ...traits,
  };
}

/** One port; 0 for none. */
export function port(key: string, doc: string): Option<number> {
  return integer(key, doc, {
    parse(written, { warn }) {
      const meant = undecorate(written, warn);
      return meant === "" || meant === "0" ? 0 : parsePort(meant, warn);
    },
  });
}

/** Says what is wrong with an IP address. */
export function checkAddress(address: ByteString): Text | undefined {
  if (canonicalAddress(address)) return undefined;
  return `has "${toText(address)}", which is not an IP address`;
}

/** Says what is wrong with an address or a CIDR range. */
export function checkAddressRange(range: ByteString): Text | undefined {
  if (parseAddressRange(range)) return undefined;
  return `has "${toText(range)}", which is no address or CIDR range, and is ignored`;
}

type Warn = Reading<unknown>["warn"];

/** Takes away the comment and the quotes that other formats allow around a boolean or a number. */
function undecorate(written: ByteString, warn: Warn): ByteString {
  const uncommented = trim(written.replace(/(?:[#;]|\/\/).*/s, ""));
  if (uncommented !== written) warn("is followed by a comment, which belongs on its own line");
  const unquoted = trim(fromText(toText(uncommented).replace(/["'“”‘’]/g, "")));
  if (unquoted !== uncommented) warn("is in quotes, which this format doesn't use");
  return unquoted;
}

function parseBoolean(written: ByteString, { warn }: { warn: Warn }): boolean {
  const word = undecorate(written, warn).toLowerCase();
  if (word === "yes" || word === "true") return true;
  if (word === "no" || word === "false") return false;
  if (/^[+-]?\d+$/.test(word)) return Number(word) !== 0;
  const value = word === "on" || Boolean(parseInt(word, 10));
  warn(`should be "yes" or "no": read as "${value ? "yes" : "no"}"`);
  return value;
}

/** As ngIRCd does, takes the leading digits, and 0 where there are none. */
function parseInteger(written: ByteString, warn: Warn): number {
  const number = parseInt(written, 10) || 0;
  if (!/^[+-]?\d+$/.test(written)) warn(`is not a whole number: read as ${number}`);
  return number;
}

function parsePort(written: ByteString, warn: Warn): number {
  const number = parseInt(written, 10);
  if (number >= 1 && number <= 65535) return parseInteger(written, warn);
  warn(`has "${toText(written)}", which is no port from 1 to 65535, and is ignored`);
  return 0;
}
