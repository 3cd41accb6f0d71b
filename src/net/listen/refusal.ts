/** A handshake that we turned down, as opposed to one that broke off. */
export class Refusal extends Error {}
