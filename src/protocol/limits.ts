/** The sizes, in bytes, and the counts that no option changes. Most are ngIRCd's. */
export const LIMITS = {
  /** Without tags and without CRLF. */
  line: 510,
  /** Without the leading `@` and the closing space. */
  clientTags: 4094,
  tags: 8189,
  username: 19,
  host: 63,
  realname: 127,
  away: 127,
  channelName: 50,
  channelKey: 64,
  topic: 390,
  kickReason: 255,
  mask: 160,
  /** Of a channel's three lists together. */
  listEntries: 50,
  /** In one MODE command. */
  modeParams: 5,
  modeChanges: 64,
  messageTargets: 25,
  listTerms: 25,
  whoisTargets: 3,
  whowasTargets: 10,
  /** Of a multiline message. The bytes are those of its text, line breaks included. */
  multilineBytes: 4096,
  multilineLines: 32,
  monitoredNicks: 100,
  /** What a list in a short reply has left after the longest server name and nick. */
  replyList: 380,
  /** Remembered for each user; the oldest gives way. */
  invitations: 50,
  /** In the answer to one CHATHISTORY. */
  historyEntries: 500,
  /** In the answer to a user of another server. */
  remoteLines: 1000,
  whowasEntries: 1024,
} as const;
