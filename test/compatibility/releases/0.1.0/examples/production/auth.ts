import { errors, jwtVerify, SignJWT } from "jose";
import { z } from "zod";
import { config } from "./config.js";

/** Anyone who reads this file can sign a token with it. */
const DEVELOPMENT_SECRET = "a public secret, for development only";
const AUDIENCE = "articles";

const Claims = z.object({ sub: z.string().min(1), roles: z.array(z.string()).default([]) });

export interface User {
  readonly id: string;
  readonly roles: readonly string[];
}

/** Development must be asked for by name, so that a deployment that forgets NODE_ENV is still safe. */
export function signingKey(): Uint8Array {
  const secret = config.JWT_SECRET ?? DEVELOPMENT_SECRET;
  if (secret === DEVELOPMENT_SECRET && config.NODE_ENV !== "development") {
    throw new Error("Set JWT_SECRET to 32 or more random characters, or NODE_ENV=development to use the built-in one.");
  }
  return new TextEncoder().encode(secret);
}

export async function verifyToken(token: string): Promise<User | undefined> {
  try {
    const rules = { algorithms: ["HS256"], audience: AUDIENCE, requiredClaims: ["exp"] };
    const claims = Claims.safeParse((await jwtVerify(token, signingKey(), rules)).payload).data;
    return claims && { id: claims.sub, roles: claims.roles };
  } catch (error) {
    if (error instanceof errors.JOSEError) return undefined;
    throw error;
  }
}

export function issueToken({ id, roles }: User): Promise<string> {
  const token = new SignJWT({ roles }).setProtectedHeader({ alg: "HS256" }).setSubject(id).setAudience(AUDIENCE);
  return token.setExpirationTime("1h").sign(signingKey());
}
