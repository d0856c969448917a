import { expect, test } from 'vitest';
import { addressToPath, canonicalOriginator, isHostedBy, parseAddress, pathToAddress } from '#core';
import { failureOf } from './failure.js';

const cse = { cseId: '/mn-cse', cseName: 'home_gateway', spId: 'example.invalid' };

test.each([
  ['home_gateway/light', { segments: ['home_gateway', 'light'] }, true],
  ['home_gateway/', { segments: ['home_gateway'] }, true],
  ['/mn-cse', { cseId: '/mn-cse', segments: [] }, true],
  ['/mn-cse2/cnt1', { cseId: '/mn-cse2', segments: ['cnt1'] }, false],
  ['//EXAMPLE.invalid/mn-cse/cnt1', { provider: 'EXAMPLE.invalid', cseId: '/mn-cse', segments: ['cnt1'] }, true],
  ['//other.invalid/mn-cse/cnt1', { provider: 'other.invalid', cseId: '/mn-cse', segments: ['cnt1'] }, false],
])('the address %s', (text, address, hosted) => {
  expect(parseAddress(text)).toEqual(address);
  expect(isHostedBy(address, cse)).toBe(hosted);
});

test.each(['', '/', '//', '//example.invalid', 'a//b', 'a/../b', '/mn-cse/./a'])('%j is no address', (text) => {
  expect(failureOf(() => parseAddress(text))).toEqual({ status: 4000, message: expect.stringContaining(`"${text}"`) });
});

test.each([
  ['Cx', '/mn-cse/Cx'],
  ['/mn-cse/Cx', '/mn-cse/Cx'],
  ['//example.invalid/mn-cse/Cx', '/mn-cse/Cx'],
  ['/in-cse/Cx', '/in-cse/Cx'],
  ['//other.invalid/mn-cse/Cx', '//other.invalid/mn-cse/Cx'],
  ['//example.invalid.other/mn-cse/Cx', '//example.invalid.other/mn-cse/Cx'],
  ['Sx', '/Sx'],
  ['//example.invalid/Sx', '/Sx'],
])('at /mn-cse the originator %s is %s', (originator, canonical) => {
  expect(canonicalOriginator(originator, cse)).toBe(canonical);
});

test.each([
  ['home_gateway/light', '/home_gateway/light'],
  ['/mn-cse/cnt1', '/~/mn-cse/cnt1'],
  ['//example.invalid/mn-cse/cnt1', '/_/example.invalid/mn-cse/cnt1'],
  ['a/b c?d#é%', '/a/b%20c%3Fd%23%C3%A9%25'],
])('%s has the path %s (TS-0009 6.2.2.1)', (address, path) => {
  expect(addressToPath(address)).toBe(path);
  expect(pathToAddress(path)).toBe(address);
});
