interface ModelError {
  /** Of the model's HTTP response, if there was one. */
  status?: number
  isUnreachable: boolean
  /** In the agent's own words. */
  detail: string
}

/** The cause and the next step, in the same words for every agent. */
export function explainModelError(error: ModelError, loginHint: string): string {
  const { status } = error
  const detail = error.detail.replace(/[.\s]+$/, '')
  if (status === 401) return `The model refused the login or key: ${detail}. ${loginHint}`
  if (status === 429) {
    return `The model's rate limit was reached: ${detail}. Prompt again later, or lower COLONY_MAX_AGENTS.`
  }
  if (status === undefined && error.isUnreachable) {
    return `The model is unreachable: ${detail}. Check its URL and the network, then prompt again.`
  }
  return `The turn failed: ${detail}. A new prompt continues the conversation.`
}
