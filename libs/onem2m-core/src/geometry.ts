/** The shapes of `loc` and of a geo-query, read into GeoJSON (RFC 7946). */
import { isRecord } from './primitives.js';

export type Position = readonly [longitude: number, latitude: number];

export interface Geometry {
  readonly type: string;
  readonly coordinates: unknown;
}

export const GEOMETRY_TYPES: Readonly<Record<number, string>> = {
  1: 'Point',
  2: 'LineString',
  3: 'Polygon',
  4: 'MultiPoint',
  5: 'MultiLineString',
  6: 'MultiPolygon',
};

/** Gives the coordinates as GeoJSON has them, or undefined when they are not of the shape. */
type Reader<T = unknown> = (value: unknown) => T | undefined;

function position(value: unknown): Position | undefined {
  if (!Array.isArray(value) || value.length < 2 || value.length > 3 || !value.every(Number.isFinite)) return undefined;
  const [longitude, latitude] = value as [number, number];
  return Math.abs(longitude) <= 180 && Math.abs(latitude) <= 90 ? [longitude, latitude] : undefined;
}

function many<T>(read: Reader<T>, least = 1): Reader<T[]> {
  return (value) => {
    const items = Array.isArray(value) ? value.map(read) : [];
    return items.length >= least && !items.includes(undefined) ? (items as T[]) : undefined;
  };
}

function ring(value: unknown): Position[] | undefined {
  const corners = many(position, 4)(value);
  return String(corners?.[0]) === String(corners?.at(-1)) ? corners : undefined;
}

/** GeoJSON's list of rings, or as ACME has it the outer ring alone. */
const polygon: Reader = (value) => many(ring)(value) ?? many(ring)([value]);

const SHAPES: Readonly<Record<string, readonly [read: Reader, example: string]>> = {
  Point: [position, '[13.4,52.5]'],
  LineString: [many(position, 2), '[[0,0],[1,1]]'],
  Polygon: [polygon, '[[0,0],[1,0],[1,1],[0,0]], which ends where it begins'],
  MultiPoint: [many(position), '[[0,0],[1,1]]'],
  MultiLineString: [many(many(position, 2)), '[[[0,0],[1,1]]]'],
  MultiPolygon: [many(polygon), '[[[0,0],[1,0],[1,1],[0,0]]], each ending where it begins'],
};

function fromJson(value: unknown): unknown {
  try {
    return typeof value === 'string' ? JSON.parse(value) : value;
  } catch {
    return undefined;
  }
}

/** From a value of `gmty` or `typ`, and coordinates as JSON text. */
export function readGeometry(kind: number, text: string): Geometry | undefined {
  const type = GEOMETRY_TYPES[kind] ?? '';
  const coordinates = SHAPES[type]?.[0](fromJson(text));
  return coordinates === undefined ? undefined : { type, coordinates };
}

/** What the coordinates of that kind must look like. */
export function describeGeometry(kind: number): string {
  const type = GEOMETRY_TYPES[kind] ?? '';
  return `the longitudes and latitudes of a ${type}, such as ${SHAPES[type]?.[1]}`;
}

/** A GeoJSON Point, as a value or as text. */
export function readPoint(value: unknown): Position | undefined {
  const point = fromJson(value);
  return isRecord(point) && point.type === 'Point' ? position(point.coordinates) : undefined;
}

/** A GeoJSON Polygon or a list of corners, as a value or as text. Its rings need not be closed (TS-0001 9.6.10). */
export function readArea(value: unknown): Geometry | undefined {
  const area = fromJson(value);
  const given = isRecord(area) && area.type === 'Polygon' ? area.coordinates : [area];
  const rings = many(many(position, 3))(given);
  return rings && { type: 'Polygon', coordinates: rings.map((corners) => [...corners, corners[0]]) };
}
