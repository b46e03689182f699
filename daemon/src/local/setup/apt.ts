export const aptGet = '/usr/bin/apt-get'

/** The end of what a failed apt or dpkg command said, which is where they put the cause. */
export function complaintOf(result: { stderr: string; shortMessage?: string | undefined }): string {
  return result.stderr.trim().split('\n').slice(-6).join('\n') || (result.shortMessage ?? '')
}
