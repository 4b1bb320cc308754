// Stands in for an identity provider. Usage: tsx examples/production/token.ts <user> [role…]
import { issueToken } from "./auth.js";

const [id = "ada", ...roles] = process.argv.slice(2);
console.log(await issueToken({ id, roles }));
