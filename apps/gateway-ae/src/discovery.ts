import type { Application } from 'onem2m-kit/ae';

/** The resource IDs of one type with any of some labels, sorted so that two results compare. An AE's is its AE-ID. */
export async function discoverIds(ae: Application, base: string, type: number, ...lbl: string[]): Promise<string[]> {
  const found = await ae.discover(base, { ty: [type], lbl }, { unstructured: true });
  return found.map((address) => address.slice(address.lastIndexOf('/') + 1)).sort();
}
