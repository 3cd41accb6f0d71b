// The forms of the lines that the fuzz tests send. words.ts fills their slots.

/** What both clients and links send. */
export const SHARED_SHAPES = [
  ...["MODE #c +j|+W|-j|-W 1:1|1|text", "MODE #c +b|-b|+e t:1s:al|t:1h:m:bo|t:0:|t:1w:a:"],
  ...["JOIN channel", "JOIN channel text", "PART channel text", "KICK channel nick text"],
  ...["MODE channel modes nick", "MODE channel modes mask number", "MODE nick modes"],
  ...["PRIVMSG channel text", "PRIVMSG nick text", "NOTICE server text", "TAGMSG channel"],
  ...["TOPIC channel text", "INVITE nick channel", "NICK nick", "AWAY text", "KILL nick text"],
  ...["WHOIS server nick", "WHOWAS nick number server", "NAMES channel server", "LIST text"],
  ...["PING text server", "STATS l|L|g|k|m server", "TRACE nick", "SQUIT server text"],
  ...["KICK #c al|bo|far|op", "WALLOPS text", "GLINE mask 0|1 text", "GLINE mask", "QUIT text"],
  ...["ERROR text", "PONG nick text", "SQUERY nick text"],
];

/** What only clients send. */
export const CLIENT_SHAPES = [
  ...["METADATA *|al|far|#c SET url|avatar text", "METADATA * SUB|UNSUB|SET|GET url|avatar"],
  ...["METADATA nick LIST|SYNC|CLEAR|SUBS", "METADATA channel LIST|SYNC|CLEAR", "ISUPPORT"],
  ...["RELAYMSG channel x/y|bo/y|bo text", "METADATA al|bo|far|#c SET url|avatar"],
  ...["FILTER ADD nick notify|block|ban:1 *|nick,topic mask text", "FILTER DEL|TEST nick"],
  ...["ACCEPT nick", "ACCEPT *|-al|-bo|-far|al,bo,far", "MODE al|bo|op +g|-g"],
  ...["PURGE channel nick", "PURGE #c al|far|a:*|* 1h|number text", "PURGE channel mask number"],
  ...["FILTER LIST", "LOCKDOWN 1|2|OFF number text", "LOCKDOWN"],
  // No text is a valid key, so nothing is subscribed and nothing is dialled.
  ...["WEBPUSH REGISTER text text", "WEBPUSH UNREGISTER text"],
  ...["UPLOADS LIST", "UPLOADS LIST|DELETE nick"],
  ...["CAP LS|REQ|END|CLEAR 302|sasl|-batch", "USER nick 0 * text", "PASS al:text|text"],
  ...["WEBIRC gate nick text 127.0.0.2|0::1", "AUTHENTICATE PLAIN|EXTERNAL|+|AGFsAHRleHQ="],
  ...["REGISTER * * text", "ACCOUNT DELETE|ADDCERT|DELCERT text", "ACCOUNT PASSWORD text text"],
  ...["ACCOUNT ADDTOKEN|DELTOKEN text", "ACCOUNT TOKENS", "VERIFY nick text", "SENDPASS nick"],
  ...["RESETPASS nick text text", "NS HELP|INFO|LIST|REGISTER|DROP|UNSUSPEND nick", "NS LOGOUT"],
  ...["NS IDENTIFY|GHOST|REGAIN|VERIFY|SAREGISTER|SAPASSWD nick text", "NS CERT ADD|DEL text"],
  ...["NS SET PASSWORD|EMAIL text text", "NS SUSPEND nick number text", "PRIVMSG NickServ text"],
  ...["CS REGISTER|UNREGISTER|INFO|INVITE|UNBAN|AMODE|SADROP channel", "CS LIST mask"],
  ...["CS OP|DEOP|HALFOP|VOICE|TRANSFER|TAKEOVER channel nick", "CS TRANSFER ACCEPT channel"],
  ...["CS AMODE channel +q|+v|-o|text nick", "CS SET HISTORY channel all|since-join|off|text"],
  ...["BATCH +b draft/multiline channel", "BATCH -b", "MONITOR +|-|S|L|C nick", "SETNAME text"],
  ...["WHO channel text", "WHO mask text", "CHARCONV latin1|gb18030|utf-8", "REDACT channel text"],
  ...["CHATHISTORY LATEST|BEFORE|AROUND channel point number", "MARKREAD channel point"],
  ...["HISTORY channel number", "HISTORY nick text", "PRIVMSG *playback play|text", "NS CLIENTS"],
  ...["NS CLIENTS LOGOUT number", "NS SET MULTICLIENT OFF|text", "PERSISTENCE GET|SET OFF|text"],
  ...[
    "NS CERT LIST",
    "NS SENDPASS nick",
    "NS RESETPASS nick text text",
    "CS SET channel text text",
  ],
  ...["NS SET ALWAYS-ON ON|OFF|text"],
  ...["ADMIN server", "INFO server", "LINKS server mask", "LUSERS mask server", "MOTD server"],
  ...["TIME server", "VERSION server", "SERVLIST mask number", "SUMMON nick", "USERS server"],
  ...["HELP text", "HELPOP text", "ISON nick nick", "USERHOST nick nick", "GET text", "POST text"],
  ...["OPER root|nick secret|text", "KLINE *!*@far.example 0|1 text", "KLINE mask", "REHASH"],
  ...["CAPAB text", "SERVER server number text", "DISCONNECT server", "NICKSERV text"],
  ...["CHANSERV text", "MEMOSERV text", "MS text", "OPERSERV text", "OS text"],
  ...["CHATHISTORY LATEST nick point number", "CHATHISTORY TARGETS point point number"],
];

/** What only links send. */
export const LINK_SHAPES = [
  ...["ENCAP * PROFILE url|avatar text", "ENCAP * PROFILE url|avatar", "ENCAP nick UNPROFILE url"],
  ...["ENCAP * RULE filter/a|lockdown 0000000001000 nick notify * mask text", "ENCAP * ALERT text"],
  ...["NICK nick 1 ~user host 1|2 modes text", "NICK nick 1", "USER ~user host server text"],
  ...["SERVER server 2 number text", "SERVICE nick 1|2 * modes 1 text", "SVSNICK nick nick"],
  ...["NJOIN channel @far,+deep|al|~&@%+new", "CHANINFO channel modes text number text"],
  ...["METADATA nick host|user|info|cloakhost|accountname|certfp text", "CHANINFO channel modes"],
  ...[
    "ENCAP server AWAY text",
    "ENCAP * AWAY text",
    "ENCAP * USERINFO host tls 127.0.0.9",
    "ENCAP irc.test|* STORE text",
    "ENCAP * LOGIN nick nick",
    "ENCAP nick SVSJOIN|SVSPART channel text",
    "ENCAP irc.test|* SASLMECHS PLAIN|*|text",
    "ENCAP irc.test|* SASL number START|DATA|ABORT|SUCCESS|FAILURE text text",
  ],
  ...["ENCAP * REDACT channel text o|* text", "433 nick text", "311 nick text"],
];

const VERSION = "0000000001000one.test|0zzzzzzzzz000one.test";
const USER = "7|=2|=3|al";

/** What only a link with CONVERGE sends. */
export const CONVERGE_SHAPES = [
  ...[
    "SET +topic|-topic|+meta/url|-meta/url text",
    "SET +b|-b|+k|+l|+W|+j|+Z 1|1:1|al!*@*|t:1s:al",
  ],
  ...[`RANK +o|-o|+q|+v ${USER} ${VERSION}`, `RENAME ${USER} al|far|new ${VERSION}`],
  ...["CHANNEL #c|#d number x|y whole|part @7|7|8", "IDENTITY #c|#d number x|y x|y"],
  ...[`REMOVED gline|channel|message x|y ${VERSION} channel P`, "CLOCK number"],
  ...["SYNC #c|#d", "SYNCED #c|#d"],
];
