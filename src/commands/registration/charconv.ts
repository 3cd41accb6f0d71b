import { openCharset } from "../../net/charset.ts";
import { upperCase } from "../../protocol/fold_case.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { command } from "../command.ts";

export const charconv = command({
  name: "CHARCONV",
  params: { min: 1, max: 1 },
  penalty: 1,
  help: "CHARCONV <charset>\n" +
    "Talk in another character set, such as ISO-8859-1 or KOI8-R. The server translates from\n" +
    "and to UTF-8 for you. CHARCONV UTF-8 ends that.",
  async run({ ircd, session, reply }, [name]) {
    if (/^utf-?8$/i.test(name)) {
      session.charset = undefined;
    } else {
      const charset = await openCharset(name);
      if (!charset || ircd.config.options.utf8Only) return reply(errors.unknownCharset());
      session.charset = charset;
    }
    reply(replies.charsetSet(upperCase(name)));
  },
});
