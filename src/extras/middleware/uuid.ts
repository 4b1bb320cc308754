const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));
const RANDOM_BYTES = 10;

/** Makes version 7 UUIDs (RFC 9562): 48 bits of Unix time in milliseconds, then 74 random bits. */
export function uuidV7Generator(): () => string {
  // Randomness is cheaper in bulk. It is first fetched in a request, since workerd allows none while a module loads.
  const pool = new Uint8Array(RANDOM_BYTES * 256);
  let used = pool.length;
  const byte = (mask = 0xff, fixed = 0): string => HEX[((pool[used++] as number) & mask) | fixed] as string;

  return () => {
    if (used === pool.length) {
      crypto.getRandomValues(pool);
      used = 0;
    }
    const time = Date.now().toString(16).padStart(12, "0");
    const version = byte(0x0f, 0x70) + byte();
    const variant = byte(0x3f, 0x80) + byte();
    const rest = byte() + byte() + byte() + byte() + byte() + byte();
    return `${time.slice(0, 8)}-${time.slice(8)}-${version}-${variant}-${rest}`;
  };
}
