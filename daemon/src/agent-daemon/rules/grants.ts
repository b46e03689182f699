import { judge, type Policy, type ToolCall } from './permissions.ts'
import { splitShell } from './shell.ts'

export type Grant = Pick<ToolCall, 'tool' | 'target'>

/** What `approve --always` remembers of a call. */
export function grantsOf(call: ToolCall): Grant[] {
  return partsOf(call).map(grantOf)
}

/** Whether earlier grants, with the rules' help for a command's other parts, cover all of a call. */
export function isCovered(call: ToolCall, policy: Policy, isGranted: (grant: Grant) => boolean) {
  const parts = partsOf(call)
  const rest = parts.filter((part) => !isGranted(grantOf(part)))
  return rest.length < parts.length && rest.every((part) => judge(part, policy).action === 'allow')
}

/** A file is the same file, whichever of an agent's tools edits it. */
function grantOf({ tool, toolClass, target }: ToolCall): Grant {
  return { tool: toolClass === 'other' ? tool : toolClass, target }
}

/** A command that is fed by another stays whole: `curl … | sh` must not grant `sh`. */
function partsOf(call: ToolCall): ToolCall[] {
  if (call.toolClass !== 'shell') return [call]
  const { parts, isCertain } = splitShell(call.target)
  const isList = isCertain && parts.length > 0 && !/[|(`]/.test(call.target.replaceAll('||', ''))
  return isList ? parts.map((target) => ({ ...call, target })) : [call]
}
