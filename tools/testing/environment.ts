// What the processes that tests start must not inherit: the developer's own settings, and the FORCE_COLOR that Nx
// sets, of which Node warns when NO_COLOR is set too.
for (const name of Object.keys(process.env)) {
  if (/^(ONEM2M_|FORCE_COLOR$)/.test(name)) Reflect.deleteProperty(process.env, name);
}
