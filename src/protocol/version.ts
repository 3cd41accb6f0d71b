export const SOFTWARE = "denircd";
export const VERSION = "0.1.0";

/** The form in 002, 004 and 351. */
export const RELEASE = `${SOFTWARE}-${VERSION}`;
