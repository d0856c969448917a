import { anyFlexContainer, fieldOf, type FlexContainer, toText } from '#core';
import type { Behaviour, Draft } from '../tree/behaviour.js';
import type { WriteContext } from '../tree/context.js';

/** `cs` counts the bytes of the custom attributes' values (TS-0004 7.4.37.2.1). */
function measure(_context: WriteContext, { attributes }: Draft<FlexContainer>): void {
  attributes.cs = Object.entries(attributes)
    .filter(([name]) => !fieldOf(anyFlexContainer, name))
    .reduce((sum, [, value]) => sum + Buffer.byteLength(toText(value)), 0);
}

export const flexContainer: Behaviour<FlexContainer> = { beforeCreate: measure, beforeUpdate: measure };
