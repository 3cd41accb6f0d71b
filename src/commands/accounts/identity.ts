import type { ByteString } from "../../protocol/bytes.ts";
import type { Account } from "../../store/accounts.ts";

/** Who a client has proved to be: a built-in account as it was then, or a name that PAM accepted. */
export type Identity = Account | { readonly name: ByteString; readonly id?: undefined };
