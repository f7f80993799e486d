import type { PipelineCheckpoint } from './checkpoints.ts';
import type { Bounds, TopicIdentity, TopicPartition } from '../kafka/port.ts';

/** The part of a checkpoint that says where it stands, and in which topic. */
export type StoredPosition = Pick<PipelineCheckpoint, 'position' | 'topicIdentity' | 'recreatedAt'>;

interface KnownOffsets<C = StoredPosition> {
  committed?: number;
  checkpoint?: C;
  bounds: Bounds;
  /** The identity of the topic that now has the name, if the broker has topic ids. */
  identity?: TopicIdentity;
}

/** How long the condition `TopicRecreated` stays after a workload has begun to read the new topic. */
export const recreatedConditionMs = 24 * 3_600_000;

/**
 * Whether the checkpoint was written for an earlier topic of the same name. Ids say so only within one cluster, since a
 * mirror of a topic has an id of its own. Without them, the evidence is that Kafka deletes a group's offsets along with
 * a topic, and that the checkpoint lies past the end of the log.
 */
export function wasRecreated({ committed, checkpoint, bounds, identity }: KnownOffsets): boolean {
  if (!checkpoint) return false;
  const stored = checkpoint.topicIdentity;
  if (stored && stored.clusterId === identity?.clusterId) return stored.topicId !== identity.topicId;
  return committed === undefined && checkpoint.position > bounds.end;
}

/**
 * The offset at which a partition resumes. The group's committed offset wins, so that Kafka's own reset tools work.
 * The checkpoint is used once Kafka has expired that offset.
 */
export function resumeOffset(known: KnownOffsets): number {
  const { committed, checkpoint, bounds } = known;
  if (wasRecreated(known)) {
    // A commit that was under way during the deletion leaves the old topic's offset in the group. Any other is a reset.
    // Nothing of the new topic has been read, so whatever retention has removed from it counts as missed.
    return committed === undefined || committed === checkpoint?.position ? 0 : committed;
  }
  return committed ?? (checkpoint && checkpoint.position <= bounds.end ? checkpoint.position : bounds.start);
}

export const emptyCheckpoint = (source: TopicPartition): PipelineCheckpoint => ({
  ...source,
  position: 0,
  processed: 0,
  routes: [],
  missed: 0,
  deadLetters: 0,
  deadLettersClosed: 0,
  nextRequest: 0,
});

/** If the partition resumes before offsets that it has read, where those end. */
function readTo(known: KnownOffsets<PipelineCheckpoint>): number | undefined {
  const highest = Math.max(known.checkpoint?.position ?? 0, known.checkpoint?.readTo ?? 0);
  return !wasRecreated(known) && resumeOffset(known) < highest ? highest : undefined;
}

/** The checkpoint with which a partition resumes. Its counts carry over, even if its position does not. */
export function resume(
  source: TopicPartition,
  known: KnownOffsets<PipelineCheckpoint>,
  now = Date.now(),
): PipelineCheckpoint {
  const position = resumeOffset(known);
  const continues = position === known.checkpoint?.position && !wasRecreated(known);
  return {
    ...emptyCheckpoint(source),
    ...known.checkpoint,
    position,
    ...(!continues && { deadLettersInARow: undefined }),
    readTo: readTo(known),
    ...(known.identity && { topicIdentity: known.identity }),
    ...(wasRecreated(known) && { recreatedAt: now }),
  };
}

/** Whether status should say that the topic was recreated: the workload has yet to find out, or did so lately. */
export const showsRecreated = (known: KnownOffsets, now: number): boolean =>
  wasRecreated(known) || now < (known.checkpoint?.recreatedAt ?? -Infinity) + recreatedConditionMs;
