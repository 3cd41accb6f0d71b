import { type Text, toText } from "../protocol/bytes.ts";
import { Block } from "./block.ts";
import { describeDoubt } from "./file_charset.ts";
import { type Place, type Problem, warningAt } from "./problem.ts";
import { isComment, type Line, trim } from "./read_lines.ts";
import type { Section } from "./section.ts";
import { SECTIONS, type Settings } from "./sections.ts";
import { describeUnknownKey, describeUnknownSection } from "./unknown_names.ts";

/** Gathers the settings of a main file and of those that it includes. */
export class SettingsReader {
  readonly problems: Problem[] = [];
  readonly blocks: Block[] = [];

  /** `charset` is the value of `FileCharset` with which the files are read. */
  constructor(readonly mainFile: Text, readonly charset: Text) {}

  /** The block of a section that exists once, such as [Global]. It is made at its first use. */
  blockOf(section: Section): Block {
    return this.blocks.find((block) => block.section === section) ??
      this.#addBlock(section, { file: this.mainFile });
  }

  warn(place: Place, message: Text): void {
    this.problems.push(warningAt(place, message));
  }

  /** Warns of the first line that was probably read in the wrong charset: one is enough for a file. */
  checkCharset(file: Text, lines: readonly Line[], counts = (_: Line) => true): void {
    const index = lines.findIndex((line) => line.isDoubtful && counts(line));
    if (index >= 0) this.warn({ file, line: index + 1 }, describeDoubt(this.charset));
  }

  read(file: Text, lines: readonly Line[]): void {
    this.checkCharset(file, lines, ({ text }) => !isComment(text));
    let block: Block | undefined;
    let inUnknownSection = false;
    for (const [index, { text, wasLatin1 }] of lines.entries()) {
      const line = trim(text.replace(/^(?:[ \t]|\xc2\xa0)+/, ""));
      const place = { file, line: index + 1 };
      if (line === "" || isComment(line)) continue;
      if (line.startsWith("[")) {
        block = this.#open(toText(line), place);
        inUnknownSection = !block;
        continue;
      }
      const equals = line.indexOf("=");
      if (equals < 1) {
        // The line is not quoted, as it may hold a password.
        const loud = /^password\b/i.test(line) ? "PASSWORD IGNORED: " : "";
        this.warn(place, `${loud}Expected "Key = value", "[Section]" or a comment`);
        continue;
      }
      const key = toText(line.slice(0, equals)).trim();
      const option = block?.assign(key, trim(line.slice(equals + 1)), place);
      if (!option && (!inUnknownSection || /^password$/i.test(key))) {
        this.warn(place, describeUnknownKey(key, block?.section));
      } else if (option?.secret && wasLatin1) {
        this.warn(place, `"${option.key}" is written in Latin-1, and counts in its UTF-8 form`);
      }
    }
  }

  finish(): Settings {
    const entries = Object.entries<Section>(SECTIONS).map(([property, section]) => {
      if (!section.listedBy) return [property, this.blockOf(section).finish()];
      const blocks = this.blocks.filter((block) => block.section === section);
      return [property, blocks.flatMap((block) => block.finish() ?? [])];
    });
    return Object.fromEntries(entries);
  }

  #open(heading: Text, place: Place): Block | undefined {
    const name = heading.slice(1).replace(/[\]#;].*/s, "").trim();
    const section = Object.values<Section>(SECTIONS)
      .find((section) => section.name.toLowerCase() === name.toLowerCase());
    if (!section) {
      this.warn(place, describeUnknownSection(name));
      return undefined;
    }
    if (heading !== `[${name}]`) this.warn(place, `This line should be just "[${section.name}]"`);
    return section.listedBy ? this.#addBlock(section, place) : this.blockOf(section);
  }

  #addBlock(section: Section, heading: Place): Block {
    const block = new Block(section, heading, this.problems);
    this.blocks.push(block);
    return block;
  }
}
