import { isUtf8 } from "node:buffer";
import { ValueError } from "../path.ts";
import { heldByTerraform } from "../value.ts";

/** The families of msgpack formats that start with a length. */
type Sized = "text" | "array" | "map" | "extension";

/**
 * A cursor over msgpack. Each method takes the next item if it is of that family, and otherwise gives `undefined`.
 *
 * The library's decoder allocates whatever a header claims, so that a few kilobytes of nested arrays take gigabytes.
 * It also refuses the key `__proto__` and drops a leading byte-order mark, both of which Terraform can send.
 */
export class MsgpackReader {
  readonly #bytes: Buffer;
  #at = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get done(): boolean {
    return this.#at === this.#bytes.length;
  }

  nil(): null | undefined {
    return this.#skip(0xc0) ? null : undefined;
  }

  bool(): boolean | undefined {
    return this.#skip(0xc3) || (this.#skip(0xc2) ? false : undefined);
  }

  number(): number | bigint | undefined {
    const [bytes, code] = [this.#bytes, this.#peek()];
    if (code < 0x80 || code >= 0xe0) return bytes.readInt8(this.#take(1));
    if (code < 0xca || code > 0xd3) return undefined;
    const width = 1 << (code % 4);
    const at = this.#take(1 + width) + 1;
    if (code < 0xcc) return width === 4 ? bytes.readFloatBE(at) : bytes.readDoubleBE(at);
    if (code < 0xd0) return width === 8 ? bytes.readBigUInt64BE(at) : bytes.readUIntBE(at, width);
    return width === 8 ? bytes.readBigInt64BE(at) : bytes.readIntBE(at, width);
  }

  /** A str or a bin. */
  text(): string | undefined {
    const length = this.length("text");
    if (length === undefined) return undefined;
    const start = this.#take(length);
    const text = this.#bytes.toString("utf8", start, this.#at);
    if (text.includes("\ufffd") && !isUtf8(this.#bytes.subarray(start, this.#at))) {
      throw new ValueError(
        "the text is not valid UTF-8. If it comes from an environment variable or a command line, convert that, as with iconv",
      );
    }
    return heldByTerraform(text);
  }

  extension(): { code: number; payload: Uint8Array } | undefined {
    const length = this.length("extension");
    if (length === undefined) return undefined;
    const at = this.#take(1 + length);
    return { code: this.#bytes.readInt8(at), payload: Uint8Array.from(this.#bytes.subarray(at + 1, this.#at)) };
  }

  /** The header of an item. For an array or map, the caller then reads that many items or pairs. */
  length(family: Sized): number | undefined {
    const code = this.#peek();
    switch (family) {
      case "array":
        return this.#fixed(code, 0x90, 16) ?? this.#wide(code, 0xdc, 2);
      case "map":
        return this.#fixed(code, 0x80, 16) ?? this.#wide(code, 0xde, 2);
      case "text":
        return this.#fixed(code, 0xa0, 32) ?? this.#wide(code, 0xd9, 1) ?? this.#wide(code, 0xc4, 1);
      default: {
        const power = this.#fixed(code, 0xd4, 5);
        return power === undefined ? this.#wide(code, 0xc7, 1) : 1 << power;
      }
    }
  }

  /** A length held in the code itself, for the `count` codes from `first`. */
  #fixed(code: number, first: number, count: number): number | undefined {
    if (code < first || code >= first + count) return undefined;
    this.#at++;
    return code - first;
  }

  /** A length that follows the code. It takes `narrowest` bytes after `first`, and doubles with each code up to 4. */
  #wide(code: number, first: number, narrowest: number): number | undefined {
    const width = narrowest * 2 ** (code - first);
    return code < first || width > 4 ? undefined : this.#bytes.readUIntBE(this.#take(1 + width) + 1, width);
  }

  #skip(code: number): boolean {
    return this.#fixed(this.#peek(), code, 1) !== undefined;
  }

  #peek(): number {
    return this.#bytes[this.#at] ?? this.#take(1);
  }

  /** Moves past `count` bytes, and gives where they start. */
  #take(count: number): number {
    const start = this.#at;
    if (start + count > this.#bytes.length) throw new ValueError("the msgpack ends too soon");
    this.#at += count;
    return start;
  }
}
