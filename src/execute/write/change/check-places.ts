import type { Entity } from '../../../model/entity.js';
import type { RowImage } from '../../../sql/build/row-image.js';
import {
  PartitionedShardError,
  placeColumnsOf,
  placesIn,
  placesStatement,
  sharedPlaceStatement,
  tookOldPlace,
} from '../../../sql/build/shard-places.js';
import type { Places } from '../../../sql/build/shard-places.js';
import { identitiesOf } from '../job.js';
import type { WriteJob } from '../job.js';

/** Before rows on a shard are updated or deleted. A shard keeps one snapshot, so the answer holds for the statement. */
export async function checkPlaces(
  { reader }: WriteJob,
  entity: Entity,
  rows: readonly { image: RowImage }[],
): Promise<Places[]> {
  if (placeColumnsOf(entity).length === 0) return [];
  const found = placesIn(await reader.run('lookup', placesStatement(reader.em, entity, identitiesOf(entity, rows))));
  for (const places of found) {
    const [shared] = await reader.run('lookup', sharedPlaceStatement(reader.em, entity, places));
    if (shared) throw new PartitionedShardError();
  }
  return found;
}

/** After they are updated. */
export function checkNewPlaces(entity: Entity, old: readonly Places[], updated: readonly { image: RowImage }[]): void {
  if (old.length === 0) return;
  const moved = updated.map(({ image }) => image.keys(placeColumnsOf(entity)));
  if (tookOldPlace(old, moved)) throw new PartitionedShardError();
}
