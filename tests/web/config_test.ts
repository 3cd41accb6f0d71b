import assert from "node:assert/strict";
import { certifiedNames, webUrl } from "../../src/config/web_address.ts";
import { load } from "../config/files.ts";

const WEB = "[Global]\nName = irc.test\n[Web]\nPorts = 80\n";
const ACME = "[ACME]\nFolder = acme\nAgreeToTerms = yes\n";

Deno.test("the address that users open follows from the ports, unless URL names it", async () => {
  for (
    const [more, url] of [
      ["", "http://irc.test/"],
      ["SSLPorts = 8443", "https://irc.test:8443/"],
      ["[Global]\nListen = ::1", "http://[::1]/"],
      ["URL = HTTPS://Example.org/chat", "https://example.org/chat/"],
    ]
  ) assert.equal(webUrl((await load(WEB + more)).config).href, url);
});

Deno.test("a certificate is for the host of URL, unless Domains names others", async () => {
  const names = async (more) => certifiedNames((await load(WEB + more)).config);
  assert.deepEqual(await names(ACME), ["irc.test"]);
  assert.deepEqual(await names(`URL = https://chat.test:8443\n${ACME}`), ["chat.test"]);
  assert.deepEqual(await names(`${ACME}Domains = A.test, a.test, b.test`), ["a.test", "b.test"]);
});

Deno.test("settings that can't work are named", async () => {
  for (
    const [text, note] of [
      [`${WEB}URL = chat.test`, /"URL" should be like/],
      [`${WEB}URL = https://a:b@chat.test/`, /"URL" should be like/],
      ["[Web]\nURL = https://chat.test/", /no effect without "Ports"/],
      ["[Web]\nSSLPorts = 443", /TLS ports need both/],
      [`${WEB}[Uploads]\nFolder = up`, /needs "Enabled" in \[Accounts\]/],
      ["[Uploads]\nFolder = up", /needs a port in \[Web\]/],
      [`${WEB}[ACME]\nFolder = acme`, /needs "AgreeToTerms = yes"/],
      [`${WEB}[ACME]\nAgreeToTerms = yes`, /needs a "Folder"/],
      [`${WEB}${ACME}Domains = *.irc.test`, /can't get a certificate for "\*.irc.test"/],
      [`${WEB}URL = https://127.0.0.1\n${ACME}`, /can't get a certificate for "127.0.0.1"/],
      [`${WEB}${ACME}Directory = http://127.0.0.1/`, /starts with "https/],
      [`${WEB}${ACME}Email = root`, /not a mail address/],
      [`${WEB}${ACME}[SSL]\nCertFile = own.pem`, /takes the place of "CertFile"/],
    ]
  ) assert.match((await load(text)).notes.join("\n"), note);
  assert.deepEqual((await load(`${WEB}SSLPorts = 443\n${ACME}[SSL]\nPorts = 6697`)).notes, []);
});
