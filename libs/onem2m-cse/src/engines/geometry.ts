/** Relations between shapes, by JSTS. Coordinates are taken as lying in a plane. */
import SimplePointInAreaLocator from 'jsts/org/locationtech/jts/algorithm/locate/SimplePointInAreaLocator.js';
import Coordinate from 'jsts/org/locationtech/jts/geom/Coordinate.js';
import GeometryFactory from 'jsts/org/locationtech/jts/geom/GeometryFactory.js';
import GeoJSONReader from 'jsts/org/locationtech/jts/io/GeoJSONReader.js';
import RelateOp from 'jsts/org/locationtech/jts/operation/relate/RelateOp.js';
import type { Geometry, Position } from '#core';
import type { Job } from './jobs.js';

const reader = new GeoJSONReader(new GeometryFactory());

export function relate({ shape, relation, places }: Extract<Job, { kind: 'relate' }>): number[] {
  const asked: unknown = reader.read(shape);
  const holds = (place: unknown): unknown =>
    relation === 'within' ? RelateOp.contains(place, asked) : RelateOp[relation](asked, place);
  return places.flatMap((place, index) => {
    try {
      return holds(reader.read(place)) ? [index] : [];
    } catch (error) {
      // A polygon that crosses itself has no inside, and must not spoil the search for the others.
      if (error instanceof Error && error.name === 'TopologyException') return [];
      throw error;
    }
  });
}

/** Takes time in proportion to the number of corners, so it needs no process of its own. */
export function isInside([longitude, latitude]: Position, area: Geometry): boolean {
  return SimplePointInAreaLocator.isContained(new Coordinate(longitude, latitude), reader.read(area)) === true;
}
