import { useState } from "preact/hooks";
import { chat, hasEntered, report, state, tell } from "../../browser/app.ts";
import { turnNotificationsOff } from "../../browser/notifications.ts";
import { accountTerms, listDevices, register, revokeToken, verify } from "../../chat/account.ts";
import { dayName } from "../../text/words.ts";
import { CodeField, EmailField, NewPasswordField } from "../account_fields.tsx";
import { closeDialog } from "../parts/dialog.tsx";
import { Field, Form } from "../parts/form.tsx";
import { useAnswer } from "../parts/hooks.ts";

async function logOut(): Promise<void> {
  await turnNotificationsOff().catch(() => {});
  await chat.logOut();
  closeDialog();
  hasEntered.value = false;
}

/** The part of the settings that is about the account, or about getting one. */
export function AccountSettings() {
  const { account } = state.value;
  const { canRegister, isBuiltIn, needsEmail } = accountTerms(state.value);
  return (
    <>
      {!account && canRegister && <Registration needsEmail={needsEmail} />}
      {account && isBuiltIn && (
        <section>
          <h3>Account</h3>
          <Devices />
          <PasswordChange account={account} />
        </section>
      )}
      <section class="buttons">
        <button type="button" class="button danger" onClick={() => report(logOut())}>
          Log out
        </button>
      </section>
    </>
  );
}

function Registration({ needsEmail }: { needsEmail: boolean }) {
  const { nick } = state.value;
  const [needsCode, setNeedsCode] = useState(false);
  async function proceed({ secret, email = "", code = "" }: Record<string, string>) {
    if (needsCode) await verify(chat, { nick }, code.trim());
    else if ((await register(chat, { nick, secret }, email)).needsCode) return setNeedsCode(true);
    tell(`The name ${nick} is yours`);
  }
  return (
    <section>
      <h3>Keep your name</h3>
      <p class="muted">An account keeps the name {nick} for you, on all your devices.</p>
      <Form key={needsCode} action={needsCode ? "Confirm" : "Create account"} onSubmit={proceed}>
        {needsCode ? <CodeField /> : (
          <>
            <NewPasswordField />
            <EmailField isRequired={needsEmail} />
          </>
        )}
      </Form>
    </section>
  );
}

function Devices() {
  const [devices = [], refresh] = useAnswer(() => listDevices(chat));
  const ownId = chat.device.saved.value.token?.id;
  return (
    <>
      {devices.map(({ id, label, lastUsed }) => (
        <div class="item" key={id}>
          <p>
            {label}{" "}
            <small>{id === ownId ? "This device" : `Last used: ${dayName(lastUsed)}`}</small>
          </p>
          {id !== ownId && (
            <button
              type="button"
              class="button"
              onClick={() => report(revokeToken(chat, id).then(refresh))}
            >
              Revoke
            </button>
          )}
        </div>
      ))}
    </>
  );
}

function PasswordChange({ account }: { account: string }) {
  // A new password ends every token, so this device logs in with it to get a new one.
  async function change({ old = "", secret = "" }: Record<string, string>): Promise<void> {
    await chat.request("ACCOUNT", "PASSWORD", old, secret);
    await chat.enter({ ...chat.credentials, nick: account, secret });
    closeDialog();
    tell("Your password is changed, and your other devices are logged out");
  }
  return (
    <details>
      <summary>Change password</summary>
      <Form action="Change password" onSubmit={change}>
        <Field
          label="Present password"
          name="old"
          type="password"
          autocomplete="current-password"
          required
        />
        <NewPasswordField />
      </Form>
    </details>
  );
}
