// What the processes that tests start must not inherit: the developer's own settings, and the FORCE_COLOR that Nx
// sets, of which Node warns when NO_COLOR is set too. They need no outside certificates, and loading those slows each start.
for (const name of Object.keys(process.env)) {
  if (/^(ONEM2M_|FORCE_COLOR$|NODE_EXTRA_CA_CERTS$)/.test(name)) Reflect.deleteProperty(process.env, name);
}
