import { renderManPage } from "../packaging/roff.ts";
import { render as renderOptions } from "./options.ts";

export const page = "docs/man/denircd.conf.5";

const SEE_ALSO = `
## See also

**denircd**(8), which also says where the pages of the manual are.
`;

/** The page on configuration, as a man page. */
export function render(date?: string): string {
  return renderManPage({
    name: "denircd.conf",
    section: 5,
    summary: "configuration of the denircd IRC server",
    markdown: renderOptions().replace(/^# .*/, "# Description") + SEE_ALSO,
  }, date);
}
