import { type Model, standardModel } from '#core';
import type { CseSettings } from '../settings.js';

export function loadModel(_settings: CseSettings): Model {
  return standardModel;
}
