import { mimes } from "mrmime";

const OFFICE = "application/vnd.openxmlformats-officedocument";

/** Common types that the library leaves out, as it does all vendors' and unregistered ones. */
const MORE: Readonly<Record<string, string>> = {
  "7z": "application/x-7z-compressed",
  avi: "video/x-msvideo",
  docx: `${OFFICE}.wordprocessingml.document`,
  eot: "application/vnd.ms-fontobject",
  flac: "audio/flac",
  ico: "image/x-icon",
  m3u8: "application/vnd.apple.mpegurl",
  mkv: "video/x-matroska",
  pptx: `${OFFICE}.presentationml.presentation`,
  tar: "application/x-tar",
  xlsx: `${OFFICE}.spreadsheetml.sheet`,
};

/** The Content-Type that a name's extension stands for, if it is a known one. Text is taken to be UTF-8. */
export function mediaTypeOf(name: string): string | undefined {
  const extension = /\.([^./]+)$/.exec(name)?.[1]?.toLowerCase() ?? "";
  const type = [MORE, mimes].find((table) => Object.hasOwn(table, extension))?.[extension];
  return type?.startsWith("text/") ? `${type}; charset=utf-8` : type;
}
