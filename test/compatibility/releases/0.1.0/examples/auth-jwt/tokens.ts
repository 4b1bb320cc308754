import { errors, jwtVerify, SignJWT } from "jose";
import { z } from "zod";

const Claims = z.object({ sub: z.string(), roles: z.array(z.string()) });
const ISSUER = "zornica-example";
const AUDIENCE = "notes";

export interface User {
  readonly name: string;
  readonly roles: readonly string[];
}

// Without JWT_SECRET the key is random, so there is none in the source to leak, and tokens end with the process.
const secret = process.env.JWT_SECRET;
const key = secret === undefined ? crypto.getRandomValues(new Uint8Array(32)) : new TextEncoder().encode(secret);
if (key.length < 32) throw new Error("JWT_SECRET needs at least 32 bytes. Try: openssl rand -base64 32");

export function issueToken({ name, roles }: User): Promise<string> {
  return new SignJWT({ roles })
    .setProtectedHeader({ alg: "HS256" })
    .setSubject(name)
    .setIssuer(ISSUER)
    .setAudience(AUDIENCE)
    .setIssuedAt()
    .setExpirationTime("1h")
    .sign(key);
}

/** The user that a token was issued to, or undefined if it is forged, expired or meant for another service. */
export async function verifyToken(token: string): Promise<User | undefined> {
  try {
    const expected = { algorithms: ["HS256"], issuer: ISSUER, audience: AUDIENCE, requiredClaims: ["exp"] };
    const { data } = Claims.safeParse((await jwtVerify(token, key, expected)).payload);
    return data && { name: data.sub, roles: data.roles };
  } catch (error) {
    // A bad token is the caller's fault and a 401. Anything else is ours, and a 500.
    if (error instanceof errors.JOSEError) return undefined;
    throw error;
  }
}
