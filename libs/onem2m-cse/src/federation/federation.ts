import type { Feature } from '../features.js';
import { RegistrarLink } from './registrar-link.js';

export const startFederation: Feature = (cse, { poa, health }) => {
  if (!cse.registrarId) return undefined;
  const link = new RegistrarLink(cse, cse.registrarId, poa);
  health.set('registered', () => link.registered);
  return link;
};
