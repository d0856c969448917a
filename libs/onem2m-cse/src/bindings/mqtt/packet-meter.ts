/** Follows the lengths in a stream of MQTT packets, since the broker would gather 256 MB before it showed one. */
export class PacketMeter {
  /** Bytes of the current packet that are still to come. */
  #left = 0;
  /** Of the next packet's fixed header: its type, then up to four bytes of length (MQTT 3.1.1, 2.2.3). */
  #headerBytes = 0;
  #length = 0;
  #begun = 0;

  /** The number of the packet of which only a part has come. */
  get unfinished(): number | undefined {
    return this.#left > 0 || this.#headerBytes > 0 ? this.#begun : undefined;
  }

  /** The length of the longest packet that this chunk announces. */
  largestIn(chunk: Uint8Array): number {
    let largest = 0;
    let at = this.#left;
    while (at < chunk.length) {
      const byte = chunk[at++] ?? 0;
      if (this.#headerBytes++ === 0) {
        this.#begun++;
        continue;
      }
      this.#length += (byte & 127) * 128 ** (this.#headerBytes - 2);
      if (byte >= 128 && this.#headerBytes < 5) continue;
      largest = Math.max(largest, this.#length);
      at += this.#length;
      this.#headerBytes = this.#length = 0;
    }
    this.#left = at - chunk.length;
    return largest;
  }
}
