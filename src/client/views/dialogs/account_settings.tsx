import { useState } from "preact/hooks";
import { chat, dialog, hasEntered, report, state, tell } from "../../browser/app.ts";
import { turnNotificationsOff } from "../../browser/notifications.ts";
import {
  accountTerms,
  listDevices,
  register,
  revokeToken,
  setEmail,
  verify,
} from "../../chat/account.ts";
import { dayName } from "../../text/words.ts";
import { CodeField, EmailField, NewPasswordField, PasswordField } from "../account_fields.tsx";
import { closeDialog, Dialog } from "../parts/dialog.tsx";
import { Form, Switch } from "../parts/form.tsx";
import { useAnswer } from "../parts/hooks.ts";

async function logOut(): Promise<void> {
  await turnNotificationsOff().catch(() => {});
  await chat.logOut();
  closeDialog();
  hasEntered.value = false;
}

/** The part of the settings that is about the account, or about getting one. */
export function AccountSettings() {
  const { account, offered, staysOnline } = state.value;
  const { canRegister, isBuiltIn, sendsMail } = accountTerms(state.value);
  return (
    <>
      {!account && canRegister && <Registration />}
      {account && isBuiltIn && (
        <section>
          <h3>Account</h3>
          {offered.has("draft/persistence") && (
            <Switch
              label="Stay in my channels"
              hint="Others see you as away while no device is connected"
              isOn={!!staysOnline}
              onChange={(isOn) => report(chat.request("PERSISTENCE", "SET", isOn ? "ON" : "OFF"))}
            />
          )}
          <Devices />
          {sendsMail && <EmailChange />}
          <PasswordChange />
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

/** The dialog that takes the code for a new e-mail address. */
export function ConfirmEmail() {
  async function confirm({ code = "" }: Record<string, string>): Promise<void> {
    await verify(chat, { nick: chat.state.account! }, code.trim());
    closeDialog();
    tell("Your e-mail address is confirmed");
  }
  return (
    <Dialog title="Confirm your e-mail address">
      <Form action="Confirm" onSubmit={confirm}>
        <CodeField />
      </Form>
    </Dialog>
  );
}

function Registration() {
  const { needsEmail, sendsMail } = accountTerms(state.value);
  const { nick } = state.value;
  const [needsCode, setNeedsCode] = useState(false);
  async function proceed({ secret, email = "", code = "" }: Record<string, string>) {
    if (needsCode) await verify(chat, { nick }, code.trim());
    else if ((await register(chat, { nick, secret }, email)).needsCode) return setNeedsCode(true);
    tell(`The name ${nick} is yours`);
    if (email) dialog.value = <ConfirmEmail />;
  }
  return (
    <section>
      <h3>Keep your name</h3>
      <p class="muted">An account keeps the name {nick} for you, on all your devices.</p>
      <Form key={needsCode} action={needsCode ? "Confirm" : "Create account"} onSubmit={proceed}>
        {needsCode ? <CodeField /> : (
          <>
            <NewPasswordField />
            {sendsMail && <EmailField isRequired={needsEmail} />}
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

function EmailChange() {
  async function change({ email = "", old = "" }: Record<string, string>): Promise<void> {
    const answer = await setEmail(chat, email, old);
    if (!answer.includes(email)) throw new Error(answer);
    dialog.value = <ConfirmEmail />;
  }
  return (
    <details>
      <summary>Change e-mail address</summary>
      <Form action="Send a code" onSubmit={change}>
        <EmailField isRequired />
        <PasswordField label="Password" name="old" />
      </Form>
    </details>
  );
}

function PasswordChange() {
  async function change({ old = "", secret = "" }: Record<string, string>): Promise<void> {
    await chat.changePassword(old, secret);
    closeDialog();
    tell("Your password is changed, and your other devices are logged out");
  }
  return (
    <details>
      <summary>Change password</summary>
      <Form action="Change password" onSubmit={change}>
        <PasswordField label="Present password" name="old" />
        <NewPasswordField />
      </Form>
    </details>
  );
}
