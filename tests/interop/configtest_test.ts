import assert from "node:assert/strict";
import { configTestReport } from "../../src/config/config_test_report.ts";
import { loadConfig } from "../../src/config/load_config.ts";
import { folderWith } from "../config/files.ts";

/** Settles the keys whose defaults depend on how ngIRCd was built. */
const BASE = `[Global]
Name = irc.example.test
Info = Test
HelpFile = $DIR/text
MotdFile = $DIR/text
ServerUID = root
ServerGID = root
[Options]
IncludeDir = $DIR/more
PAM = no
[SSL]
CipherList = NORMAL
`;

const CONFIGURATIONS = {
  "defaults": "",
  "every section": `[Global]
    AdminInfo1 = Zoë # is no comment
    AdminInfo2 = "quoted"
    AdminEMail = a=b@example.test
    Listen = 127.0.0.1,::1
    MotdPhrase = ; hello
    Network = Net
    PidFile = /run/x.pid
    Ports = 1
    ports = 7000, 7001
    [LIMITS]
    ConnectRetry = 7
    IdleTimeout = 8
    MaxConnections = 009
    MaxConnectionsIP = 0
    MaxJoins = +11
    MaxNickLength = 12
    MaxPenaltyTime = 0
    MaxListSize = 13
    PingTimeout = 14
    PongTimeout = 15
    [options]
    AllowedChannelTypes = #
    AllowRemoteOper = TRUE
    ChrootDir = /var/empty
    CloakHost = %x.a
    CloakHostModeX = %x.b
    CloakUserToNick = 1
    ConnectIPv4 = no
    ConnectIPv6 = 0
    DefaultUserModes = iw
    DNS = false
    MorePrivacy = yes
    NoticeBeforeRegistration = 7
    OperCanUseMode = yes
    OperChanPAutoOp = no
    OperServerMode = yes
    PAMIsOptional = yes
    PAMServiceName = irc
    RequireAuthPing = yes
    ScrubCTCP = yes
    SyslogFacility = Daemon
    [Operator]
    Name = one
    Mask = *!*@127.0.0.1
    [Operator]
    Name = two
    [Server]
    Name = peer.example.test
    Host = 127.0.0.1
    Port = 7002
    Group = 3
    Passive = yes
    SSLConnect = yes
    SSLVerify = no
    ServiceMask = *Serv,Global
    [Server]
    Name = other.example.test
    [Channel]
    Name = bare
    Modes = tnl
    Modes = +b x!*@*
    MaxUsers = 4
    Topic = a ; b
    KeyFile = $DIR/text`,
  "TLS only": "[SSL]\nPorts = 6697,6698\nCertFile = $DIR/text\nKeyFile = $DIR/absent",
  "mistakes": `stray line
    [Global]
    MaxJoins = 1
    Info = ${"long ".repeat(40)}
    Network = two words
    Ports = 70000, x, 7000
    [Limits]
    ConnectRetry = 1
    PingTimeout = soon
    MaxNickLength = 99
    MaxConnections = 12abc
    MaxPenaltyTime = -5
    [Options]
    AllowedChannelTypes = #x#+
    DefaultUserModes = +iZ
    DNS = maybe
    SyslogFacility = none
    [Limit]
    MaxJoins = 2
    [Channel]
    Topic = nameless`,
  "a name without a dot": "[Global]\nName = irc",
};

/** The dump as lines of "[SECTION] Key = value", without secrets, which only denircd masks. */
function settingsIn(dump) {
  let section;
  return dump.split("\n").flatMap((line) => {
    if (line.startsWith("[")) section = line;
    const isSetting = section && /^ {2}\w+ =/.test(line) && !/^ {2}\w*(Password|Salt) =/.test(line);
    return isSetting ? [`${section} ${line.trim()}`] : [];
  });
}

for (const [name, text] of Object.entries(CONFIGURATIONS)) {
  Deno.test(`--configtest agrees with ngIRCd on ${name}`, async () => {
    await using folder = await folderWith({
      "main.conf": BASE + text,
      "more/last.conf": "[Global]\nAdminInfo2 = included",
      "more/other.txt": "[Global]\nAdminInfo2 = not included",
      "text": "text\n",
    });
    const theirs = await new Deno.Command("ngircd", {
      args: ["--configtest", "--config", folder.path("main.conf")],
    }).output();
    const ours = configTestReport(await loadConfig(folder.path("main.conf")));

    const expected = settingsIn(new TextDecoder().decode(theirs.stdout));
    const keyOf = (setting) => setting.split(" =")[0];
    const known = new Set(expected.map(keyOf));
    assert.ok(known.size > 40);
    assert.deepEqual(settingsIn(ours.text).filter((it) => known.has(keyOf(it))), expected);
    assert.equal(ours.status, theirs.code);
  });
}
