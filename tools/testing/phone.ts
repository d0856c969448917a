/** The homes that the phone shows. */
export async function homesOf(phone: { url: string }): Promise<any[]> {
  return ((await (await fetch(`${phone.url}/api/homes`)).json()) as any).homes;
}

/** Sends what a tap on the page sends. `name` is a light's, or `all`. */
export async function tap(phone: { url: string }, name: string, state: 'ON' | 'OFF'): Promise<any> {
  const [home] = await homesOf(phone);
  const target = name === 'all' ? home.group : home.lights.find((light: any) => light.name === name).id;
  const response = await fetch(`${phone.url}/api/state`, {
    method: 'PUT',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify({ target, state }),
  });
  return { status: response.status, ...((await response.json()) as object) };
}
