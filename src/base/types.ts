/** `Uint8Array<ArrayBuffer>`, which Web Crypto and `Blob` ask for, spelled so that TypeScript before 5.7 reads it too. */
export type Bytes = ReturnType<Uint8Array["slice"]>;

/** Shows an intersection as one object in hints and error messages. */
export type Flat<T> = { [Key in keyof T]: T[Key] } & {};
