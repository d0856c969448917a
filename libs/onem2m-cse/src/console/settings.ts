export const consoleSettings = {};
