import { reasonOf } from "../../log/error_text.ts";

export class UnreadableFile extends Error {}

/** A file that an [SSL] option names. Its errors name the option and the path. */
export class PemFile {
  constructor(readonly name: string, readonly text: string) {}

  static async read(option: string, path: string): Promise<PemFile> {
    const name = `${option} "${path}"`;
    try {
      return new PemFile(name, await Deno.readTextFile(path));
    } catch (error) {
      throw new UnreadableFile(`Can't read ${name}: ${reasonOf(error)}`, { cause: error });
    }
  }

  /** The blocks whose label ends in `kind`, of which there must be one. */
  blocks(kind: "CERTIFICATE" | "PRIVATE KEY" | "CRL"): [string, ...string[]] {
    const pattern = new RegExp(`-----BEGIN ([A-Z0-9 ]*${kind})-----.*?-----END \\1-----`, "gs");
    const [first, ...others] = this.text.replaceAll("\r", "").match(pattern) ?? [];
    if (!first) throw new Error(`${this.name} holds no ${kind} in PEM form`);
    return [first, ...others];
  }

  /** Each such block, as `parser` reads it. */
  parse<T>(kind: "CERTIFICATE" | "CRL", parser: (pem: string) => T): T[] {
    return this.blocks(kind).map((block) => {
      try {
        return parser(block);
      } catch (error) {
        throw new Error(`${this.name} holds a damaged ${kind}: ${reasonOf(error)}`, {
          cause: error,
        });
      }
    });
  }
}
