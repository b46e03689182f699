import { basename } from 'node:path'
import { noChanges, type Colony as ColonyView } from '#proto'
import { limitsOf } from '../contracts/machine/index.ts'
import { ownerName } from './access/index.ts'
import { membershipOf } from './broods/index.ts'
import {
  foundPortsOf,
  foundServicesOf,
  servicesOf,
  targetOf,
  warnOfGuesses,
  type ColonyRecord,
} from './colonies/index.ts'
import { conversationOf } from './conversations/index.ts'
import type { PreviewPorts } from './previews/index.ts'
import { findingsOf, mergesOf, parentOf, placeOf } from './work/index.ts'

/** A colony as clients see it, put together from each feature's part of its record. */
export function viewOf(record: ColonyRecord, previewPorts: PreviewPorts): ColonyView {
  const { id, name, state, failure, ip, createdAt, timeline, origin, config } = record
  const { changes = noChanges, tree, conflicts = [], conflictWarning } = findingsOf({ record })
  return {
    id,
    name,
    project: basename(origin.checkout),
    owner: record.owner ?? ownerName,
    repo: origin.checkout,
    target: targetOf(record),
    ...placeOf({ record }),
    parent: parentOf({ record })?.name ?? null,
    state,
    failure,
    workspace: record.workspace.path,
    ip,
    createdAt,
    timeline,
    limits: limitsOf(config),
    limitHit: record.limitHit,
    isDetected: config.isDetected,
    found: config.found,
    warnings: [
      ...record.warnings,
      ...record.toolset.warnings,
      ...(conflictWarning ? [conflictWarning] : []),
      ...warnOfGuesses(record, foundPortsOf(record)),
    ],
    services: [...servicesOf(record, previewPorts), ...foundServicesOf(record, previewPorts)],
    isPreviewStrict: config.preview.strict,
    forwards: record.forwards,
    merge: mergesOf({ record }).merge ?? null,
    agent: conversationOf({ record }).agent,
    brood: membershipOf({ record })?.name ?? null,
    changes,
    tree: tree ?? null,
    conflicts,
  }
}
