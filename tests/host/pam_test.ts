import assert from "node:assert/strict";
import { pamFolder } from "./pam_folder.ts";

const SERVICE = { ngircd: "auth required pam_permit.so\n" };

Deno.test("unset, PAM is off without the service's file", async () => {
  await using folder = await pamFolder(SERVICE);
  assert.equal(await folder.open("[Options]\nPAMServiceName = absent"), undefined);
});

Deno.test("unset, PAM never displaces a Password", async () => {
  await using folder = await pamFolder(SERVICE);
  assert.equal(await folder.open("Password = closed"), undefined);
});

Deno.test("PAM = no overrides the service's file", async () => {
  await using folder = await pamFolder(SERVICE);
  assert.equal(await folder.open("[Options]\nPAM = no"), undefined);
});
