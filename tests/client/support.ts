import { probe, register } from "../../src/client/chat/account.ts";
import { Chat } from "../../src/client/chat/chat.ts";
import { Kept } from "../../src/client/chat/device.ts";
import { submit } from "../../src/client/chat/slash_commands.ts";
import { Reader } from "../../src/client/connection/reader.ts";
import { findConversation } from "../../src/client/state/conversations.ts";
import { INITIAL_STATE } from "../../src/client/state/model.ts";
import { isSpeech } from "../../src/client/state/queries.ts";
import { reduce } from "../../src/client/state/reduce.ts";
import { QUICK_HASH } from "../accounts/support.ts";
import { freePort } from "../support/config_text.ts";
import { startServer } from "../support/server.ts";
import { until } from "../support/waiting.ts";

export const PASSWORD = "a long pässword";

/** The state after these lines from the server. An object among them is an input of another kind. */
export function after(inputs, state = INITIAL_STATE) {
  const reader = new Reader();
  for (const input of inputs) {
    const line = typeof input === "string" && reader.read(input, 0);
    if (line !== undefined) state = reduce(state, line ? { kind: "line", line } : input);
  }
  return state;
}

/** What has been said in a conversation, as `nick: text`. */
export function said(state, name) {
  return findConversation(state, name)?.entries.filter(isSpeech)
    .map(({ nick, text }) => `${nick}: ${text}`) ?? [];
}

/** The web client without its views. `storage` stands for the browser's. */
class TestChat extends Chat {
  constructor(port, storage) {
    const shelf = () => ({
      getItem: (key) => storage.get(key),
      setItem: storage.set.bind(storage),
    });
    super(`ws://127.0.0.1:${port}/`, {
      label: "A test",
      saved: new Kept(shelf, "session", {}),
      unsent: new Kept(shelf, "unsent", { outbox: [] }),
    });
    this.storage = storage;
  }

  at(name) {
    return findConversation(this.state, name);
  }

  said(name) {
    return said(this.state, name);
  }

  /** Opens a conversation as a link does, and waits until it is up to date. */
  async open(name) {
    this.dispatch({ kind: "open", name });
    this.synchronizer.view(name);
    await until(() => this.at(name).isCaughtUp);
  }

  type(name, text, replyTo) {
    return submit({ chat: this, conversation: this.at(name), replyTo, go() {} }, text);
  }

  /** Waits until all is joined, fetched and sent, and the server has nothing more on its way. */
  async settle() {
    await until(() =>
      this.state.isOnline && this.state.conversations.every((it) =>
        it.isCaughtUp || it.membership === "outside"
      ) &&
      this.state.outbox.every(({ status }) => status === "failed")
    );
    await this.request("PING", "settled");
  }
}

/** Accounts and history, in a database in the server's folder. */
export function community(more = "") {
  return (folder) =>
    `[Storage]\nDatabase = ${folder}/chat.db\n[History]\nEnabled = yes\n[Accounts]\nEnabled = yes\n${more}`;
}

/** A daemon with a WebSocket port, and ways to put web clients on it. */
export async function startChatServer(settings = community()) {
  const webPort = freePort();
  const withPort = (folder) => `[WebSocket]\nPorts = ${webPort}\n${settings(folder)}`;

  const server = await startServer(withPort, QUICK_HASH);
  const chats = [];
  const dispose = server[Symbol.asyncDispose].bind(server);
  return Object.assign(server, {
    webPort,
    browser({ port = webPort, storage = new Map() } = {}) {
      chats.push(new TestChat(port, storage));
      return chats.at(-1);
    },
    async guest(nick, place) {
      const chat = server.browser(place);
      await chat.enter({ nick });
      return chat;
    },
    async loggedIn(nick, place) {
      const chat = server.browser(place);
      await chat.enter({ nick, secret: PASSWORD });
      await until(() => chat.device.saved.value.token);
      return chat;
    },
    async registered(nick, place) {
      const chat = server.browser();
      await probe(chat);
      await register(chat, { nick, secret: PASSWORD }, "");
      return await server.loggedIn(nick, place);
    },
    async restart() {
      await server.stop();
      await server.start(withPort, QUICK_HASH);
    },
    async [Symbol.asyncDispose]() {
      chats.forEach((chat) => chat.leave());
      await dispose();
    },
  });
}
