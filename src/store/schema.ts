/**
 * Migration N takes format N - 1 to N. Add to the end, and never change one that was released.
 * `BYTES` and `INTEGER` become each database's byte string and 64-bit integer; times are in ms.
 */
export const MIGRATIONS: readonly string[] = [
  `CREATE TABLE store (identity BYTES NOT NULL, secret BYTES NOT NULL);

  CREATE TABLE accounts (
    id BYTES NOT NULL PRIMARY KEY,
    folded BYTES NOT NULL UNIQUE,
    name BYTES NOT NULL,
    created INTEGER NOT NULL,
    salt BYTES NOT NULL,
    iterations INTEGER NOT NULL,
    stored_key BYTES NOT NULL,
    server_key BYTES NOT NULL
  );
  CREATE TABLE fingerprints (
    fingerprint BYTES NOT NULL PRIMARY KEY,
    account BYTES NOT NULL REFERENCES accounts ON DELETE CASCADE
  );
  CREATE INDEX fingerprints_by_account ON fingerprints (account);

  CREATE TABLE history (
    msgid BYTES NOT NULL,
    conversation BYTES NOT NULL,
    incarnation BYTES NOT NULL,
    time INTEGER NOT NULL,
    kind INTEGER NOT NULL,
    least_rank INTEGER NOT NULL,
    sender BYTES,
    payload BYTES,
    digest BYTES,
    witness BYTES,
    copy_of BYTES,
    PRIMARY KEY (msgid, conversation)
  );
  CREATE INDEX history_in_order ON history (conversation, incarnation, time, msgid);
  CREATE INDEX history_by_age ON history (time);
  CREATE INDEX history_by_digest ON history (digest, time) WHERE digest IS NOT NULL;

  CREATE TABLE correspondents (
    owner BYTES NOT NULL,
    peer BYTES NOT NULL,
    name BYTES NOT NULL,
    conversation BYTES NOT NULL,
    PRIMARY KEY (owner, peer)
  );
  CREATE INDEX correspondents_by_peer ON correspondents (peer);

  CREATE TABLE markers (
    account BYTES NOT NULL,
    target BYTES NOT NULL,
    time INTEGER NOT NULL,
    PRIMARY KEY (account, target)
  );

  CREATE TABLE bans (
    server BYTES NOT NULL,
    folded BYTES NOT NULL,
    mask BYTES NOT NULL,
    reason BYTES NOT NULL,
    expires INTEGER,
    PRIMARY KEY (server, folded)
  );

  CREATE TABLE channels (
    server BYTES NOT NULL,
    folded BYTES NOT NULL,
    state BYTES NOT NULL,
    PRIMARY KEY (server, folded)
  );
  CREATE TABLE configured_channels (server BYTES NOT NULL PRIMARY KEY, blocks BYTES NOT NULL)`,

  `CREATE TABLE correspondent_nicks (
    owner BYTES NOT NULL,
    folded BYTES NOT NULL,
    nick BYTES NOT NULL,
    peer BYTES NOT NULL,
    PRIMARY KEY (owner, folded)
  );

  CREATE TABLE dormant_channels (
    server BYTES NOT NULL,
    folded BYTES NOT NULL,
    state BYTES NOT NULL,
    blocks BYTES NOT NULL,
    PRIMARY KEY (server, folded)
  );

  ALTER TABLE bans ADD COLUMN version BYTES;
  CREATE TABLE removals (
    server BYTES NOT NULL,
    subject BYTES NOT NULL,
    marker BYTES NOT NULL,
    PRIMARY KEY (server, subject)
  );

  ALTER TABLE accounts ADD COLUMN raw_stored_key BYTES;
  ALTER TABLE accounts ADD COLUMN raw_server_key BYTES;
  ALTER TABLE accounts ADD COLUMN email BYTES;
  ALTER TABLE accounts ADD COLUMN verify_by INTEGER;
  ALTER TABLE accounts ADD COLUMN suspended_until INTEGER;
  ALTER TABLE accounts ADD COLUMN suspension_reason BYTES;
  CREATE INDEX accounts_unverified ON accounts (verify_by) WHERE verify_by IS NOT NULL;

  CREATE TABLE account_settings (
    account BYTES NOT NULL REFERENCES accounts ON DELETE CASCADE,
    setting BYTES NOT NULL,
    value BYTES NOT NULL,
    PRIMARY KEY (account, setting)
  );
  CREATE TABLE account_codes (
    account BYTES NOT NULL REFERENCES accounts ON DELETE CASCADE,
    purpose BYTES NOT NULL,
    digest BYTES NOT NULL,
    email BYTES NOT NULL,
    expires INTEGER NOT NULL,
    PRIMARY KEY (account, purpose)
  );
  CREATE TABLE device_tokens (
    token_id BYTES NOT NULL PRIMARY KEY,
    account BYTES NOT NULL REFERENCES accounts ON DELETE CASCADE,
    digest BYTES NOT NULL,
    label BYTES NOT NULL,
    made INTEGER NOT NULL,
    used INTEGER NOT NULL
  );
  CREATE INDEX device_tokens_by_account ON device_tokens (account);
  CREATE TABLE push_subscriptions (
    endpoint BYTES NOT NULL PRIMARY KEY,
    account BYTES NOT NULL REFERENCES accounts ON DELETE CASCADE,
    token_id BYTES REFERENCES device_tokens ON DELETE CASCADE,
    p256dh BYTES NOT NULL,
    auth BYTES NOT NULL,
    capabilities BYTES NOT NULL,
    secure INTEGER NOT NULL,
    renewed INTEGER NOT NULL
  );
  CREATE INDEX push_subscriptions_by_account ON push_subscriptions (account);
  CREATE INDEX push_subscriptions_by_token ON push_subscriptions (token_id);

  CREATE TABLE always_on (
    account BYTES NOT NULL PRIMARY KEY REFERENCES accounts ON DELETE CASCADE,
    server BYTES NOT NULL,
    seen INTEGER NOT NULL,
    state BYTES NOT NULL
  );
  CREATE TABLE always_on_channels (
    server BYTES NOT NULL,
    folded BYTES NOT NULL,
    state BYTES NOT NULL,
    PRIMARY KEY (server, folded)
  );
  CREATE TABLE devices (
    account BYTES NOT NULL,
    device BYTES NOT NULL,
    time INTEGER NOT NULL,
    msgid BYTES NOT NULL,
    server BYTES,
    PRIMARY KEY (account, device)
  );
  CREATE TABLE checkpoints (
    server BYTES NOT NULL PRIMARY KEY,
    time INTEGER NOT NULL,
    msgid BYTES NOT NULL
  );
  CREATE TABLE offline_messages (
    account BYTES NOT NULL REFERENCES accounts ON DELETE CASCADE,
    token BYTES NOT NULL,
    sender BYTES NOT NULL,
    from_guest INTEGER NOT NULL,
    time INTEGER NOT NULL,
    PRIMARY KEY (account, token)
  );
  CREATE INDEX offline_messages_by_sender ON offline_messages (sender);
  CREATE INDEX offline_messages_by_age ON offline_messages (time);

  CREATE TABLE network_rules (
    server BYTES NOT NULL,
    name BYTES NOT NULL,
    version BYTES NOT NULL,
    words BYTES NOT NULL,
    PRIMARY KEY (server, name)
  );

  CREATE TABLE registered_channels (
    folded BYTES NOT NULL PRIMARY KEY,
    name BYTES NOT NULL,
    registered INTEGER NOT NULL,
    founder BYTES NOT NULL REFERENCES accounts ON DELETE CASCADE,
    offered_to BYTES REFERENCES accounts ON DELETE SET NULL,
    history BYTES NOT NULL
  );
  CREATE INDEX registered_channels_by_founder ON registered_channels (founder);
  CREATE INDEX registered_channels_by_offer ON registered_channels (offered_to);
  CREATE TABLE kept_ranks (
    channel BYTES NOT NULL REFERENCES registered_channels ON DELETE CASCADE,
    account BYTES NOT NULL REFERENCES accounts ON DELETE CASCADE,
    letter BYTES NOT NULL,
    standing INTEGER NOT NULL,
    since INTEGER NOT NULL,
    PRIMARY KEY (channel, account)
  );
  CREATE INDEX kept_ranks_by_account ON kept_ranks (account);
  CREATE TABLE configured_founders (
    channel BYTES NOT NULL,
    founder_name BYTES NOT NULL,
    PRIMARY KEY (channel, founder_name)
  );

  CREATE TABLE memberships (
    account BYTES NOT NULL,
    channel BYTES NOT NULL,
    joined_id BYTES NOT NULL,
    joined_time INTEGER NOT NULL,
    incarnation BYTES NOT NULL,
    server BYTES NOT NULL,
    left_id BYTES,
    left_time INTEGER,
    for_good INTEGER NOT NULL,
    PRIMARY KEY (account, channel, joined_id)
  );
  CREATE INDEX memberships_by_end ON memberships (left_time);
  CREATE INDEX memberships_by_channel ON memberships (channel, incarnation);
  CREATE TABLE membership_clocks (
    server BYTES NOT NULL PRIMARY KEY,
    alive_time INTEGER NOT NULL,
    alive_id BYTES NOT NULL
  )`,
];

/** The tables that hold data, each after those it refers to, with its primary key. */
export const TABLES: Readonly<Record<string, readonly string[]>> = {
  accounts: ["id"],
  fingerprints: ["fingerprint"],
  account_settings: ["account", "setting"],
  account_codes: ["account", "purpose"],
  device_tokens: ["token_id"],
  push_subscriptions: ["endpoint"],
  always_on: ["account"],
  always_on_channels: ["server", "folded"],
  devices: ["account", "device"],
  checkpoints: ["server"],
  offline_messages: ["account", "token"],
  history: ["msgid", "conversation"],
  correspondents: ["owner", "peer"],
  markers: ["account", "target"],
  bans: ["server", "folded"],
  channels: ["server", "folded"],
  configured_channels: ["server"],
  correspondent_nicks: ["owner", "folded"],
  removals: ["server", "subject"],
  network_rules: ["server", "name"],
  dormant_channels: ["server", "folded"],
  registered_channels: ["folded"],
  kept_ranks: ["channel", "account"],
  configured_founders: ["channel", "founder_name"],
  memberships: ["account", "channel", "joined_id"],
  membership_clocks: ["server"],
};
