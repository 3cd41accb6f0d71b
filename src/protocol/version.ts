export const SOFTWARE = "denircd";
export const VERSION = "0.1.0";
