/** The emoji that the picker offers and `:name` completes. Any other can be typed or pasted. */
export const EMOJI = `
👍 thumbs_up  ❤️ heart  😂 joy  🎉 tada  👀 eyes  🙏 thanks  🔥 fire  ✅ check
😀 grin  😊 blush  🙂 smile  😉 wink  😍 heart_eyes  🥰 in_love  😎 cool  🤩 star_struck
😅 sweat_smile  🤣 rofl  🙃 upside_down  😋 yum  😜 tongue  🤗 hug  🤔 thinking  🤨 doubt
😐 neutral  🙄 eye_roll  😬 grimace  😴 sleeping  🤯 mind_blown  🥳 party  😮 wow  😳 flushed
😢 cry  😭 sob  😱 scream  😡 angry  🤒 ill  🥺 pleading  😇 halo  💀 skull
👎 thumbs_down  👋 wave  👏 clap  🙌 hooray  👌 ok  🤞 fingers_crossed  💪 strong  🤝 handshake
🤷 shrug  🤦 facepalm  💯 hundred  ✨ sparkles  ⭐ star  💔 broken_heart  💡 idea  🚀 rocket
❌ cross  ❓ question  ⚠️ warning  📌 pin  🐛 bug  🔧 wrench  🎂 cake  🎁 gift
☕ coffee  🍕 pizza  🍻 cheers  🍿 popcorn  🎵 music  🎮 game  📷 camera  🏆 trophy
🐱 cat  🐶 dog  🦕 dinosaur  🌱 seedling  🌈 rainbow  ☀️ sun  🌧️ rain  ⛰️ mountain`
  .trim().split(/ {2}|\n/).map((pair) => {
    const [emoji, name] = pair.split(" ") as [string, string];
    return { emoji, name };
  });

/** Whether a text is a few emoji and nothing else. Such a message is shown large. */
export function isOnlyEmoji(text: string): boolean {
  return text.length < 30 &&
    /^(\p{Extended_Pictographic}|\p{Emoji_Modifier}|\u200d|\ufe0f| )+$/u.test(text);
}
