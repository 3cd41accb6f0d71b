import { createPrivateKey, type KeyObject } from "node:crypto";
import { reasonOf } from "../../log/error_text.ts";
import { fromText } from "../../protocol/bytes.ts";
import type { PemFile } from "./pem_file.ts";

/** Reads a key, and decrypts it if need be. `option` is the name of the setting with the password. */
export async function readPrivateKey(
  file: PemFile,
  password?: string,
  option = "KeyFilePassword",
): Promise<KeyObject> {
  const [pem] = file.blocks("PRIVATE KEY");
  const encrypted = /BEGIN ENCRYPTED|Proc-Type: 4,ENCRYPTED/.test(pem);
  if (!encrypted) {
    try {
      return createPrivateKey(pem);
    } catch (error) {
      throw new Error(`${file.name} holds a damaged key: ${reasonOf(error)}`, { cause: error });
    }
  }
  if (!password) throw new Error(`${file.name} is encrypted, and ${option} is not set`);
  try {
    return await decrypt(pem, password);
  } catch (error) {
    throw new Error(`${option} doesn't decrypt ${file.name}`, { cause: error });
  }
}

async function decrypt(pem: string, passphrase: string): Promise<KeyObject> {
  try {
    return createPrivateKey({ key: pem, passphrase });
  } catch {
    // The runtime lacks PKCS #8 with triple DES, which is what `openssl req` 3.0 writes.
    // @ts-types="@types/node-forge"
    const { default: { pki } } = await import("node-forge");
    const info = pki.decryptPrivateKeyInfo(
      pki.encryptedPrivateKeyFromPem(pem),
      fromText(passphrase),
    );
    return createPrivateKey(pki.privateKeyInfoToPem(info));
  }
}
