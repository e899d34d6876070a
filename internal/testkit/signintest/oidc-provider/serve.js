// Runs oidc-provider on loopback, with its own sign-in and consent pages. Clients register themselves.
// Usage: node serve.js PORT ACCOUNTS, where ACCOUNTS is a JSON object of claims by login. Any password will do.
import Provider from "oidc-provider";

const [port, accounts] = [Number(process.argv[2]), JSON.parse(process.argv[3])];

new Provider(`http://localhost:${port}`, {
  claims: { openid: ["sub"], email: ["email", "email_verified"], profile: ["name"], groups: ["groups"] },
  features: { registration: { enabled: true } },
  findAccount: (_, login) => ({ accountId: login, claims: () => ({ sub: login, ...accounts[login] }) }),
}).listen(port, "127.0.0.1");
