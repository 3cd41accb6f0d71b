/** For `startServer`: writes a certificate into the server's folder, and names it before `extra`. */
export const sslSection = ({ cert, key }, extra) => async (folder) => {
  await Deno.writeTextFile(`${folder}/cert.pem`, cert);
  await Deno.writeTextFile(`${folder}/key.pem`, key);
  return `[SSL]\nCertFile = ${folder}/cert.pem\nKeyFile = ${folder}/key.pem\n${extra}`;
};
