import { z } from "zod";
import { CURRENCIES, ROLES, SKU } from "./domain.js";

export const User = z.object({
  id: z.int(),
  name: z.string(),
  email: z.string(),
  role: z.enum(ROLES),
  active: z.boolean(),
  tags: z.array(z.string()),
  joined: z.string(),
});
export const Users = z.array(User);
export const DatedUsers = z.array(User.extend({ joined: z.date() }));

export const Item = z.object({
  sku: z.string().regex(SKU),
  quantity: z.int().min(1).max(100),
  price: z.number().min(0),
});
export const Order = z.object({ email: z.email(), currency: z.enum(CURRENCIES), items: z.array(Item).min(1) });
export const Receipt = z.object({ id: z.string(), items: z.int(), total: z.number() });

const lookupOf = (integer, boolean) => ({
  path: z.object({ id: integer.min(1) }),
  query: z.object({ maxTags: integer.min(0).max(10).default(2), upperCase: boolean.default(false) }),
});

/** For servers that turn text into numbers and booleans themselves. */
export const typedLookup = lookupOf(z.int(), z.boolean());
/** For servers that leave that to the schema. */
export const textLookup = lookupOf(z.coerce.number().int(), z.stringbool());
