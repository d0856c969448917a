export const bindingSettings = {};
