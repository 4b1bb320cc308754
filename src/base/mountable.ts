/** The key of the method that `api.mount` calls on a middleware or provider which was given paths of its own API. */
export const MOUNTED = Symbol("zornica.mounted");

interface Mountable<Member> {
  /** Gives the member to run in its place under `prefix`. The original must not change: other APIs may use it too. */
  readonly [MOUNTED]?: (prefix: string) => Member;
}

/** The middleware or provider to run in place of `member` once its API is mounted at `prefix`. */
export function mountMember<Member extends object>(prefix: string, member: Member): Member {
  return (member as Mountable<Member>)[MOUNTED]?.(prefix) ?? member;
}
