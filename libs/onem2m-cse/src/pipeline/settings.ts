export const pipelineSettings = {};
