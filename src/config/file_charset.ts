import { type Text, toText } from "../protocol/bytes.ts";
import { type Option, text } from "./option.ts";

/** The value of `FileCharset` that passes text on as it is, as ngIRCd does. */
export const KEEP_BYTES = "bytes";

/** Names that Windows and iconv use, and `TextDecoder` doesn't know. */
const ALIASES = new Map(
  Object.entries({
    cp874: "windows-874",
    cp932: "shift_jis",
    cp936: "gbk",
    cp949: "euc-kr",
    cp950: "big5",
  }),
);

/** The charsets in which a line can't be decoded apart from the lines before it. */
const UNUSABLE = /^(utf-16|iso-2022)/;

/** The option `FileCharset`. Its value is a name that `TextDecoder` takes, `bytes`, or empty. */
export const fileCharset: Option<Text> = text(
  "FileCharset",
  "The charset of those configuration, MOTD, help and key files that are not Unicode, such as " +
    "`cp1251`, `koi8-r` or `shift_jis`. They are converted to UTF-8. With `bytes` nothing is " +
    "converted, as in ngIRCd.",
  {
    defaultDoc: "Latin-1 (Windows-1252), with a warning where the text doesn't look like it",
    parse(written, { fail }) {
      const name = toText(written).toLowerCase();
      if (name === "" || name === KEEP_BYTES) return name;
      const charset = standardName(ALIASES.get(name) ?? name);
      if (charset === undefined) {
        fail(`has "${name}", which is not "${KEEP_BYTES}" or a usable charset, such as "cp1251"`);
      }
      return charset ?? "";
    },
  },
);

function standardName(label: Text): Text | undefined {
  try {
    const { encoding } = new TextDecoder(label);
    return UNUSABLE.test(encoding) ? undefined : encoding;
  } catch {
    return undefined;
  }
}

/** Quotes, dashes and spaces, which stand next to accented letters in any Western text. */
const TYPOGRAPHY = /[«»‹›“”‘’…–—¡¿\u00a0]/g;

/** What other charsets look like when they are read as Windows-1252. */
const SIGNS_OF_ANOTHER_CHARSET = [
  // Bytes that have no character, or one that hardly any text uses: Shift-JIS is full of them.
  /[\u0080-\u009fƒ†‡ˆ˜¤¦¨¸]/,
  // Three in a row, as in Cyrillic, Greek or Chinese, unless they are a ruler of one symbol.
  /(?!([¯°·•×÷¬±§])\1\1)(?<![¯°·•×÷¬±§])[^\0-\x7f]{3}/,
  // A word of two accented letters and no other.
  /(?<!\p{L})[À-ÖØ-öø-ÿ]{2}(?!\p{L})/u,
  // A symbol or an accented capital inside a word, as in Latin-2, DOS and Macintosh text.
  /\p{L}[‚„‰¢-¬®-³¶¹¼-¾÷]\p{L}|[‚±³¶¹¼¾]\p{L}{2}|\p{Ll}{2}[‚¹±À-ÖØ-ÞŠŽŸ]/u,
];

/** Whether a line that was read as Windows-1252 looks like Western text. */
export function looksWestern(line: Text): boolean {
  const plain = line.replace(TYPOGRAPHY, " ");
  return !SIGNS_OF_ANOTHER_CHARSET.some((sign) => sign.test(plain));
}

/** The warning for a line whose charset is in doubt. It doesn't quote the line, which may be secret. */
export function describeDoubt(charset: Text): Text {
  return charset
    ? `This line is not valid ${charset}, which "FileCharset" names`
    : "This line is not UTF-8, and doesn't look like the Latin-1 that it was read as. Name its " +
      `charset with "FileCharset" in [Global], or set that to "${KEEP_BYTES}"`;
}
