import type { Environment } from '../../system/index.ts'

export function modelUrls({ variables }: Environment): string[] {
  if (variables.CLAUDE_CODE_USE_BEDROCK) {
    const region = variables.AWS_REGION || 'us-east-1'
    if (variables.ANTHROPIC_BEDROCK_BASE_URL) return [variables.ANTHROPIC_BEDROCK_BASE_URL]
    return ['bedrock-runtime', 'bedrock', 'sts'].map(
      (service) => `https://${service}.${region}.amazonaws.com`,
    )
  }
  if (variables.CLAUDE_CODE_USE_VERTEX) {
    const region = variables.CLOUD_ML_REGION || 'us-east5'
    const prefix = region === 'global' ? '' : `${region}-`
    return [
      variables.ANTHROPIC_VERTEX_BASE_URL || `https://${prefix}aiplatform.googleapis.com`,
      'https://oauth2.googleapis.com',
    ]
  }
  const loginRefresh = 'https://platform.claude.com'
  const hasKey = Boolean(variables.ANTHROPIC_API_KEY || variables.ANTHROPIC_AUTH_TOKEN)
  const baseUrl = variables.ANTHROPIC_BASE_URL
  if (baseUrl && hasKey) return [baseUrl]
  return [baseUrl || 'https://api.anthropic.com', loginRefresh]
}
