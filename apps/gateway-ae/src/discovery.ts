import type { Application } from 'onem2m-kit/ae';

/** The resource IDs of one type with one label, sorted so that two results compare. An AE's is its AE-ID. */
export async function discoverIds(ae: Application, base: string, type: number, label: string): Promise<string[]> {
  const found = await ae.discover(base, { ty: [type], lbl: [label] }, { unstructured: true });
  return found.map((address) => address.slice(address.lastIndexOf('/') + 1)).sort();
}
